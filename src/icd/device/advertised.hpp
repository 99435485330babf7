// The version, extensions and features of advertised.txt, whose tables the build generates.
#pragma once

#include <vulkan/vulkan_core.h>

#include <bitset>
#include <span>
#include <string_view>
#include <vector>

namespace retriever::icd {

extern const uint32_t api_version;

enum class ExtensionKind : uint8_t { instance, device };

struct Extension {
  const char* name;
  uint32_t spec_version;
  ExtensionKind kind;
};

// Sorted by name.
std::span<const Extension> extensions();

// One bit for each element of extensions().
using ExtensionSet = std::bitset<254>;

// Each of these is sType, pNext and a row of booleans.
struct FeatureStructure {
  VkStructureType type;
  uint32_t count;
  uint64_t supported;  // One bit for each boolean.
  const char* names;   // Separated by spaces.
};

std::span<const FeatureStructure> feature_structures();

// These two throw a Failure that names what is not supported.
ExtensionSet enable_extensions(ExtensionKind kind, std::span<const char* const> names);
void check_features(const VkDeviceCreateInfo& info);

bool has_extension(const ExtensionSet& set, std::string_view name);

// The names of the features and extensions that it enables.
std::vector<std::string_view> enabled_names(const VkDeviceCreateInfo& info);

}  // namespace retriever::icd
