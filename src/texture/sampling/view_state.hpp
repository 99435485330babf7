// A view as its routines see it: the state that they are specialised on, and the data that they read.
#pragma once

#include <vulkan/vulkan_core.h>

#include <array>
#include <cstddef>
#include <cstdint>

#include "ir/memory.hpp"
#include "texture/layout/image.hpp"
#include "texture/sampling/descriptor.hpp"

namespace retriever::texture {

struct TexelBatch;

// Components 0 to 3, or one of these.
constexpr uint8_t swizzle_zero = 4;
constexpr uint8_t swizzle_one = 5;
using Swizzle = std::array<uint8_t, 4>;

// The members hold Vulkan's enumerators.
struct ConversionState {
  uint8_t enabled = 0;
  uint8_t model = 0;
  uint8_t range = 0;
  uint8_t chroma_filter = 0;
  std::array<uint8_t, 2> chroma_location{};
  Swizzle swizzle{};
};

struct ViewState {
  VkFormat format = VK_FORMAT_UNDEFINED;
  Swizzle swizzle{0, 1, 2, 3};
  ConversionState conversion;
  uint8_t has_mipmaps = 0;
  uint8_t has_min_lod = 0;
  uint8_t is_large = 0;  // Prefetching pays.
  std::array<uint8_t, 3> reserved{};
};

// Each member is indexed by the view's level; in a planar view, by the plane.
struct LevelTable {
  using Column = std::array<uint32_t, 16>;
  Column width{};
  Column height{};
  Column slices{};
  Column offset_bytes{};
  Column row_pitch_bytes{};
  Column slice_pitch_bytes{};
};

// What does not fit in the ImageDescriptor.
struct ViewData {
  LevelTable levels;
  std::array<std::byte*, 3> planes{};
  float min_lod = 0;  // From the view's first level.
  // For the compressed formats that routines do not decode themselves: see block_cache.hpp.
  uint64_t (*decode_texels)(const format::Format* format, const std::byte* plane, TexelBatch* batch) = nullptr;
  const format::Format* format = nullptr;
};

struct ViewDescription {
  ViewData data;
  ViewState state;
  ImageDescriptor descriptor;  // Without its `run` and its `view`.
};

// The descriptor's traits are complete.
ViewState state_of(uint16_t format, ViewTraits traits);

// Where generated code finds a view.
struct ViewAddresses {
  ir::Address descriptor;
  // Of any ImageDescriptor with the same sizes and levels. Images that name the same one share their arithmetic.
  ir::Address sizes = descriptor;

  ir::Address data() const { return ir::load_field<ir::Address>(descriptor, offsetof(ImageDescriptor, view)); }
  ir::U32 last_level() const {
    return ir::convert<ir::U32>(ir::load_field<ir::U16>(sizes, offsetof(ImageDescriptor, levels))) - 1U;
  }
  ir::F32 min_lod() const { return ir::load_field<ir::F32>(data(), offsetof(ViewData, min_lod)); }
};

// `conversion` may be null.
ViewDescription describe_view(const Image& image, const VkImageViewCreateInfo& info,
                              const VkSamplerYcbcrConversionCreateInfo* conversion);
ViewDescription describe_view(VkFormat format, std::byte* address, uint64_t size_bytes);

}  // namespace retriever::texture
