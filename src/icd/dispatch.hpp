// The generated table of entry points, from which the loader asks by name.
#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <span>

namespace retriever::icd {

// What a command's first parameter belongs to.
enum class Scope : uint8_t { global, instance, physical_device, device };

constexpr uint32_t in_no_version = ~0U;
constexpr uint8_t no_extension = 0xFF;

struct EntryPoint {
  const char* name;
  PFN_vkVoidFunction function;
  Scope scope;
  uint32_t core_version;
  std::array<uint8_t, 2> extensions;  // Those that bring this name, as indices into extensions().
};

// Sorted by name.
std::span<const EntryPoint> entry_points();

}  // namespace retriever::icd
