// retriever info: describes the driver as the Vulkan loader sees it, or stops at the step that fails.
#include <dlfcn.h>
#include <unistd.h>
#include <vulkan/vulkan_core.h>

#include <algorithm>
#include <cstdio>
#include <cstdlib>

#include "base/log.hpp"
#include "base/settings.hpp"
#include "command/manifest.hpp"
#include "command_build.hpp"
#include "jit/cache/disk_cache.hpp"

namespace retriever::command {
namespace {

void show(const char* title, const std::string& text) {
  std::printf("%-11s%s\n", (std::string(title) + ":").c_str(), text.c_str());
  std::fflush(stdout);
}

std::string dotted(uint32_t version) {
  return format_text("%u.%u.%u", VK_API_VERSION_MAJOR(version), VK_API_VERSION_MINOR(version),
                     VK_API_VERSION_PATCH(version));
}

// Also takes them out of the environment, so that the driver neither repeats a complaint nor writes a file.
void show_settings() {
  const Settings& chosen = settings();
  show("CPU path", isa_name(chosen.isa));
  show("Threads", std::to_string(chosen.threads));
  const std::optional<std::string> objection = jit::why_cache_is_ignored(chosen.cache_folder);
  show("Cache", chosen.cache_folder.empty() ? "off"
                : objection                 ? chosen.cache_folder + ", ignored in part or whole: " + *objection
                                            : chosen.cache_folder);
  std::vector<std::string> given;
  for (char** entry = environ; *entry; ++entry) {
    if (std::string_view(*entry).starts_with("RETRIEVER_")) given.emplace_back(*entry);
  }
  if (given.empty()) show("Settings", "all at their defaults");
  for (const std::string& entry : given) {
    show("Setting", entry);
    // Only the driver knows which of these names are wrong.
    if (!entry.starts_with("RETRIEVER_HIDE=")) unsetenv(entry.substr(0, entry.find('=')).c_str());
  }
  setenv("RETRIEVER_ISA", isa_name(chosen.isa), 1);
}

// Several manifests may name one library: a checkout's icd.json, and the one in its build folder. A folder in one of
// the loader's variables stands for the manifests in it.
bool leads_to(const Path& path, const Path& library) {
  const auto names_library = [&](const Path& manifest) {
    try {
      return manifest.extension() == ".json" && std::filesystem::equivalent(library_of(manifest), library);
    } catch (const std::exception&) {
      return false;
    }
  };
  std::error_code ignored;
  return names_library(path) || std::ranges::any_of(std::filesystem::directory_iterator(path, ignored), names_library);
}

// What a program gets in this environment without `retriever run`.
std::string selection(const Path& library) {
  for (const char* name : {driver_variables[0], driver_variables[1], "VK_ADD_DRIVER_FILES"}) {
    const char* value = std::getenv(name);
    if (!value || !*value) continue;
    std::string verdict = "does not name this driver's manifest";
    for (std::string_view rest = value; !rest.empty();) {
      const Path path = rest.substr(0, rest.find(':'));
      rest.remove_prefix(std::min(path.native().size() + 1, rest.size()));
      if (leads_to(path, library)) return std::string("by ") + name;
      if (std::error_code ignored; !std::filesystem::exists(path, ignored))
        verdict = "names " + path.string() + ", which does not exist";
    }
    return std::string("by `retriever run`; ") + name + " " + verdict;
  }
  return "by `retriever run`, or by setting VK_DRIVER_FILES to the manifest";
}

void* find_symbol(const std::string& library, const char* what, const char* name) {
  void* handle = dlopen(library.c_str(), RTLD_NOW | RTLD_LOCAL);
  void* symbol = handle ? dlsym(handle, name) : nullptr;
  if (!symbol) throw Failure(std::string("cannot load ") + what + ": " + dlerror());
  return symbol;
}

std::string compiler_state(const Path& library) {
  Path module = library.parent_path() / "libretriever_orc.so";
  const Path in_build = library.parent_path().parent_path() / "jit" / module.filename();
  if (std::error_code ignored; std::filesystem::exists(in_build, ignored)) module = in_build;
  if (dlopen(module.c_str(), RTLD_NOW | RTLD_LOCAL)) return module;
  return std::string("none, so large draws are slower: ") + dlerror();
}

void ask_loader() {
  const auto get = reinterpret_cast<PFN_vkGetInstanceProcAddr>(
      find_symbol("libvulkan.so.1", "the Vulkan loader (Debian's libvulkan1)", "vkGetInstanceProcAddr"));
  uint32_t version = VK_API_VERSION_1_0;
  if (const auto ask = reinterpret_cast<PFN_vkEnumerateInstanceVersion>(get(nullptr, "vkEnumerateInstanceVersion")))
    ask(&version);
  show("Loader", dotted(version));

  const VkInstanceCreateInfo create_info{.sType = VK_STRUCTURE_TYPE_INSTANCE_CREATE_INFO};
  VkInstance instance = VK_NULL_HANDLE;
  const auto create = reinterpret_cast<PFN_vkCreateInstance>(get(nullptr, "vkCreateInstance"));
  if (const VkResult result = create(&create_info, nullptr, &instance); result != VK_SUCCESS)
    throw Failure(format_text("the loader refuses the driver: vkCreateInstance returns %d", result));
  VkPhysicalDevice device = VK_NULL_HANDLE;
  uint32_t count = 1;
  VkPhysicalDeviceProperties properties{};
  reinterpret_cast<PFN_vkEnumeratePhysicalDevices>(get(instance, "vkEnumeratePhysicalDevices"))(instance, &count,
                                                                                                &device);
  if (device) {
    reinterpret_cast<PFN_vkGetPhysicalDeviceProperties>(get(instance, "vkGetPhysicalDeviceProperties"))(device,
                                                                                                        &properties);
  }
  reinterpret_cast<PFN_vkDestroyInstance>(get(instance, "vkDestroyInstance"))(instance, nullptr);
  if (!device) throw Failure("the loader finds no device in the driver");
  const std::string name = properties.deviceName;
  if (!name.starts_with("Retriever"))
    throw Failure("the loader gives " + name + " instead: it ignores VK_DRIVER_FILES in a program with raised rights");
  show("Device", name + ", driver " + dotted(properties.driverVersion) + ", Vulkan " + dotted(properties.apiVersion));
}

}  // namespace

void info() {
  show("Build", "Retriever " RETRIEVER_VERSION " (" RETRIEVER_BUILD ")");
  show_settings();
  const Path manifest = find_manifest();
  show("Manifest", manifest);
  const Path library = library_of(manifest);
  show("Selected", selection(library));
  show("Library", library);
  find_symbol(library, "the driver", "vk_icdGetInstanceProcAddr");
  show("Compiler", compiler_state(library));
  select_driver(manifest);
  // The loader then gives its own reasons on stderr.
  setenv("VK_LOADER_DEBUG", "error", 0);
  ask_loader();
}

}  // namespace retriever::command
