#include "icd/dispatch.hpp"

// The loader's three functions are the library's only exports.
#pragma GCC visibility push(default)
#include <vulkan/vk_icd.h>
#pragma GCC visibility pop

#include <algorithm>
#include <string_view>

#include "icd/api.hpp"
#include "icd/device/device.hpp"
#include "icd/device/hidden.hpp"
#include "icd/device/instance.hpp"

namespace retriever::icd {
namespace {

constexpr uint32_t loader_interface_version = 7;

bool is_offered(const EntryPoint& entry) {
  const auto is_shown = [](uint8_t index) { return index != no_extension && !is_hidden(extensions()[index].name); };
  return entry.core_version != in_no_version || std::ranges::any_of(entry.extensions, is_shown);
}

const EntryPoint* find_entry_point(const char* name) {
  if (!name) return nullptr;
  const auto all = entry_points();
  const auto name_of_entry = [](const EntryPoint& entry) { return std::string_view(entry.name); };
  const auto found = std::ranges::lower_bound(all, std::string_view(name), {}, name_of_entry);
  return found != all.end() && name_of_entry(*found) == name && is_offered(*found) ? &*found : nullptr;
}

// From version 7 of the interface, the loader may ask for its own two functions by name.
PFN_vkVoidFunction find_loader_function(std::string_view name) {
  if (name == "vk_icdNegotiateLoaderICDInterfaceVersion") {
    return reinterpret_cast<PFN_vkVoidFunction>(vk_icdNegotiateLoaderICDInterfaceVersion);
  }
  if (name == "vk_icdGetPhysicalDeviceProcAddr") {
    return reinterpret_cast<PFN_vkVoidFunction>(vk_icdGetPhysicalDeviceProcAddr);
  }
  return nullptr;
}

}  // namespace

PFN_vkVoidFunction api::get_instance_proc_addr(Instance* instance, const char* name) {
  const EntryPoint* entry = find_entry_point(name);
  if (!entry) return name ? find_loader_function(name) : nullptr;
  const bool needs_instance = entry->scope != Scope::global && std::string_view(name) != "vkGetInstanceProcAddr";
  return needs_instance && !instance ? nullptr : entry->function;
}

PFN_vkVoidFunction api::get_device_proc_addr(Device& device, const char* name) {
  const EntryPoint* entry = find_entry_point(name);
  if (!entry || entry->scope != Scope::device) return nullptr;
  const ExtensionSet enabled = device.enabled_extensions | device.instance.enabled_extensions;
  const auto is_enabled = [&](uint8_t index) { return index != no_extension && enabled[index]; };
  const bool available =
      entry->core_version <= device.instance.requested_version || std::ranges::any_of(entry->extensions, is_enabled);
  return available ? entry->function : nullptr;
}

}  // namespace retriever::icd

VkResult VKAPI_CALL vk_icdNegotiateLoaderICDInterfaceVersion(uint32_t* version) {
  *version = std::min(*version, retriever::icd::loader_interface_version);
  return VK_SUCCESS;
}

PFN_vkVoidFunction VKAPI_CALL vk_icdGetInstanceProcAddr(VkInstance instance, const char* name) {
  using namespace retriever::icd;
  return api::get_instance_proc_addr(Instance::from(instance), name);
}

PFN_vkVoidFunction VKAPI_CALL vk_icdGetPhysicalDeviceProcAddr(VkInstance, const char* name) {
  using namespace retriever::icd;
  const EntryPoint* entry = find_entry_point(name);
  return entry && entry->scope == Scope::physical_device ? entry->function : nullptr;
}
