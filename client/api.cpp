#include "client/api.hpp"

#include <dlfcn.h>

#include <string>

namespace client {
namespace {

std::string describe(VkResult result) {
  constexpr const char* names[] = {"OUT_OF_HOST_MEMORY",
                                   "OUT_OF_DEVICE_MEMORY",
                                   "INITIALIZATION_FAILED",
                                   "DEVICE_LOST",
                                   "MEMORY_MAP_FAILED",
                                   "LAYER_NOT_PRESENT",
                                   "EXTENSION_NOT_PRESENT",
                                   "FEATURE_NOT_PRESENT",
                                   "INCOMPATIBLE_DRIVER",
                                   "TOO_MANY_OBJECTS",
                                   "FORMAT_NOT_SUPPORTED",
                                   "FRAGMENTED_POOL",
                                   "UNKNOWN"};
  if (result < 0 && result >= VK_ERROR_UNKNOWN) return std::string("VK_ERROR_") + names[-result - 1];
  return "VkResult " + std::to_string(result);
}

// The suffixed names come first: some layers hand out a core name that the version in use does not have.
PFN_vkVoidFunction find_alias(const Api& vk, VkDevice device, const std::string& name) {
  for (const char* suffix : {"KHR", "EXT", ""}) {
    if (PFN_vkVoidFunction command = vk.GetDeviceProcAddr(device, (name + suffix).c_str())) return command;
  }
  return nullptr;
}

}  // namespace

Error::Error(VkResult code, const char* command)
    : std::runtime_error(std::string(command) + " returned " + describe(code)), result(code) {}

void check(VkResult result, const char* command) {
  if (result < 0) throw Error(result, command);
}

PFN_vkGetInstanceProcAddr loader() {
  static const auto entry = [] {
    void* library = dlopen("libvulkan.so.1", RTLD_NOW | RTLD_LOCAL);
    if (!library) throw std::runtime_error(std::string("cannot open the Vulkan loader: ") + dlerror());
    return reinterpret_cast<PFN_vkGetInstanceProcAddr>(dlsym(library, "vkGetInstanceProcAddr"));
  }();
  return entry;
}

void Api::load(VkInstance instance) {
#define CLIENT_LOAD(name) name = reinterpret_cast<PFN_vk##name>(loader()(instance, "vk" #name));
  CLIENT_INSTANCE_COMMANDS(CLIENT_LOAD)
#undef CLIENT_LOAD
}

void Api::load(VkDevice device) {
#define CLIENT_LOAD(name) name = reinterpret_cast<PFN_vk##name>(GetDeviceProcAddr(device, "vk" #name));
  CLIENT_DEVICE_COMMANDS(CLIENT_LOAD)
#undef CLIENT_LOAD
#define CLIENT_LOAD(name) name = reinterpret_cast<PFN_vk##name>(find_alias(*this, device, "vk" #name));
  CLIENT_EXTENSION_COMMANDS(CLIENT_LOAD)
#undef CLIENT_LOAD
}

}  // namespace client
