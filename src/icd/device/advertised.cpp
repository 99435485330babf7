#include "icd/device/advertised.hpp"

#include <algorithm>
#include <cstdio>
#include <string_view>

#include "base/function_ref.hpp"
#include "base/log.hpp"
#include "icd/api.hpp"
#include "icd/chain.hpp"
#include "icd/device/hidden.hpp"
#include "icd/failure.hpp"
#include "icd/output_array.hpp"

namespace retriever::icd {
namespace {

const FeatureStructure* find_features(VkStructureType type) {
  const auto all = feature_structures();
  const auto found = std::ranges::find(all, type, &FeatureStructure::type);
  return found == all.end() ? nullptr : &*found;
}

using FeatureVisitor = FunctionRef<void(std::string_view name, bool is_supported)>;

void visit_row(const FeatureStructure& structure, const VkBool32* enabled, FeatureVisitor visit) {
  std::string_view names = structure.names;
  for (uint32_t index = 0; index < structure.count; ++index) {
    const std::string_view name = take_name(names);
    if (enabled[index]) visit(name, (structure.supported >> index & 1) != 0);
  }
}

void for_each_enabled(const VkDeviceCreateInfo& info, FeatureVisitor visit) {
  if (info.pEnabledFeatures) {
    visit_row(*find_features(VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_FEATURES_2), &info.pEnabledFeatures->robustBufferAccess,
              visit);
  }
  for (auto* link = static_cast<const VkBaseInStructure*>(info.pNext); link; link = link->pNext) {
    if (const auto* structure = find_features(link->sType)) {
      visit_row(*structure, reinterpret_cast<const VkBool32*>(link + 1), visit);
    }
  }
}

VkResult list_extensions(ExtensionKind kind, const char* layer, uint32_t* count, VkExtensionProperties* properties) {
  if (layer) return VK_ERROR_LAYER_NOT_PRESENT;
  OutputArray output(count, properties);
  for (const Extension& extension : extensions()) {
    if (extension.kind != kind || is_hidden(extension.name)) continue;
    if (VkExtensionProperties* entry = output.append()) {
      *entry = {.specVersion = extension.spec_version};
      std::snprintf(entry->extensionName, sizeof entry->extensionName, "%s", extension.name);
    }
  }
  return output.result();
}

[[noreturn]] void refuse(const char* kind, std::string_view name, VkResult result) {
  log_line("the %s %.*s is %s", kind, static_cast<int>(name.size()), name.data(),
           is_hidden(name) ? "hidden by RETRIEVER_HIDE" : "not supported");
  throw Failure{result};
}

}  // namespace

ExtensionSet enable_extensions(ExtensionKind kind, std::span<const char* const> names) {
  const auto all = extensions();
  ExtensionSet enabled;
  for (const char* name : names) {
    const auto found = std::ranges::find(all, std::string_view(name), &Extension::name);
    if (found == all.end() || found->kind != kind || is_hidden(name))
      refuse("extension", name, VK_ERROR_EXTENSION_NOT_PRESENT);
    enabled.set(found - all.begin());
  }
  return enabled;
}

bool has_extension(const ExtensionSet& set, std::string_view name) {
  const auto all = extensions();
  const auto found = std::ranges::find(all, name, &Extension::name);
  return found != all.end() && set[found - all.begin()];
}

void check_features(const VkDeviceCreateInfo& info) {
  for_each_enabled(info, [](std::string_view name, bool is_supported) {
    if (!is_supported || is_hidden(name)) refuse("feature", name, VK_ERROR_FEATURE_NOT_PRESENT);
  });
}

std::vector<std::string_view> enabled_names(const VkDeviceCreateInfo& info) {
  std::vector<std::string_view> names(info.ppEnabledExtensionNames,
                                      info.ppEnabledExtensionNames + info.enabledExtensionCount);
  for_each_enabled(info, [&](std::string_view name, bool) { names.push_back(name); });
  return names;
}

VkResult api::enumerate_instance_version(uint32_t* version) {
  *version = api_version;
  return VK_SUCCESS;
}

VkResult api::enumerate_instance_extension_properties(const char* layer, uint32_t* count,
                                                      VkExtensionProperties* properties) {
  return list_extensions(ExtensionKind::instance, layer, count, properties);
}

VkResult api::enumerate_device_extension_properties(PhysicalDevice&, const char* layer, uint32_t* count,
                                                    VkExtensionProperties* properties) {
  return list_extensions(ExtensionKind::device, layer, count, properties);
}

VkResult api::enumerate_instance_layer_properties(uint32_t* count, VkLayerProperties* layers) {
  return OutputArray(count, layers).result();
}

VkResult api::enumerate_device_layer_properties(PhysicalDevice&, uint32_t* count, VkLayerProperties* layers) {
  return OutputArray(count, layers).result();
}

void api::get_physical_device_features2(PhysicalDevice&, VkPhysicalDeviceFeatures2& features) {
  for (auto* link = reinterpret_cast<VkBaseOutStructure*>(&features); link; link = link->pNext) {
    const FeatureStructure* structure = find_features(link->sType);
    if (!structure) continue;
    auto* row = reinterpret_cast<VkBool32*>(link + 1);
    std::string_view names = structure->names;
    for (uint32_t index = 0; index < structure->count; ++index)
      row[index] = !is_hidden(take_name(names)) && (structure->supported >> index & 1) != 0;
  }
}

void api::get_physical_device_features(PhysicalDevice& physical_device, VkPhysicalDeviceFeatures& features) {
  auto all = blank<VkPhysicalDeviceFeatures2>();
  get_physical_device_features2(physical_device, all);
  features = all.features;
}

}  // namespace retriever::icd
