#include "texture/sampling/view_state.hpp"

#include "base/align.hpp"
#include "base/chain.hpp"
#include "texture/compressed/block_cache.hpp"
#include "texture/sampling/prefetch.hpp"

namespace retriever::texture {
namespace {

using format::Format;
using format::Kind;

Swizzle swizzle_of(const VkComponentMapping& mapping) {
  const auto source = [](VkComponentSwizzle swizzle, uint8_t identity) -> uint8_t {
    switch (swizzle) {
      case VK_COMPONENT_SWIZZLE_IDENTITY: return identity;
      case VK_COMPONENT_SWIZZLE_ZERO: return swizzle_zero;
      case VK_COMPONENT_SWIZZLE_ONE: return swizzle_one;
      default: return (swizzle - VK_COMPONENT_SWIZZLE_R) & 3;
    }
  };
  return {source(mapping.r, 0), source(mapping.g, 1), source(mapping.b, 2), source(mapping.a, 3)};
}

ConversionState conversion_of(const VkSamplerYcbcrConversionCreateInfo& info) {
  return {.enabled = 1,
          .model = static_cast<uint8_t>(info.ycbcrModel),
          .range = static_cast<uint8_t>(info.ycbcrRange),
          .chroma_filter = static_cast<uint8_t>(info.chromaFilter),
          .chroma_location = {static_cast<uint8_t>(info.xChromaOffset), static_cast<uint8_t>(info.yChromaOffset)},
          .swizzle = swizzle_of(info.components)};
}

void set_row(LevelTable& table, uint32_t row, const Surface& surface, const std::byte* origin, uint32_t slices) {
  table.width[row] = surface.width;
  table.height[row] = surface.height;
  table.slices[row] = slices;
  table.offset_bytes[row] = static_cast<uint32_t>(surface.address - origin);
  table.row_pitch_bytes[row] = surface.row_pitch_bytes;
  table.slice_pitch_bytes[row] = static_cast<uint32_t>(surface.layer_pitch_bytes);
}

// The slices of a 3D image are the layers of its 2D views.
uint32_t slice_count(const Image& image, const VkImageViewCreateInfo& info, uint32_t level) {
  const VkImageSubresourceRange& range = info.subresourceRange;
  const uint32_t all = image.extent(level).depth * image.layers();
  return info.viewType == VK_IMAGE_VIEW_TYPE_3D ? all : std::min(range.layerCount, all - range.baseArrayLayer);
}

// An interleaved format is read as a plane of luma and a plane of chroma, in the same memory.
void describe_planes(ViewData& data, const Image& image, const VkImageViewCreateInfo& info) {
  const VkImageSubresourceRange& range = info.subresourceRange;
  const bool is_interleaved = data.format->kind == Kind::interleaved;
  for (uint32_t plane = 0; plane < (is_interleaved ? 2U : data.format->plane_count); ++plane) {
    Surface surface = image.surface(VK_IMAGE_ASPECT_PLANE_0_BIT << (is_interleaved ? 0 : plane), range.baseMipLevel,
                                    range.baseArrayLayer);
    if (is_interleaved && plane == 1) surface.width = divide_up(surface.width, 2);
    data.planes[plane] = surface.address;
    set_row(data.levels, plane, surface, surface.address, slice_count(image, info, range.baseMipLevel));
  }
}

void describe_levels(ViewDescription& view, const Image& image, const VkImageViewCreateInfo& info) {
  const VkImageSubresourceRange& range = info.subresourceRange;
  ViewData& data = view.data;
  view.descriptor.levels = image.level_count(range.baseMipLevel, range.levelCount);
  for (uint32_t row = 0; row < view.descriptor.levels; ++row) {
    const uint32_t level = range.baseMipLevel + row;
    Surface surface = image.surface(range.aspectMask, level, range.baseArrayLayer);
    if (data.format->block_width == 1) {  // Each block of the image is one texel of the view.
      surface.width = divide_up(surface.width, image.format().block_width);
      surface.height = divide_up(surface.height, image.format().block_height);
    }
    if (row == 0) {
      data.planes[0] = surface.address;
      view.descriptor.sample_pitch_bytes = static_cast<uint32_t>(surface.sample_pitch_bytes);
    }
    set_row(data.levels, row, surface, data.planes[0], slice_count(image, info, level));
  }
}

constexpr unsigned swizzle_bits = 3;

void complete_descriptor(ViewDescription& view) {
  const auto& [data, state, descriptor] = view;
  constexpr uint32_t unlisted_format = 0xFFFF;
  ViewTraits traits{.has_mipmaps = state.has_mipmaps,
                    .has_min_lod = state.has_min_lod,
                    .is_large = state.is_large,
                    .are_complete = state.conversion.enabled == 0 && state.format < unlisted_format};
  for (unsigned n = 0; n < 4; ++n) traits.swizzle |= state.swizzle[n] << n * swizzle_bits;
  view.descriptor = {.address = data.planes[0],
                     .width = data.levels.width[0],
                     .height = data.levels.height[0],
                     .slices = data.levels.slices[0],
                     .levels = descriptor.levels,
                     .samples = descriptor.samples,
                     .traits = traits,
                     .row_pitch_bytes = data.levels.row_pitch_bytes[0],
                     .slice_pitch_bytes = data.levels.slice_pitch_bytes[0],
                     .sample_pitch_bytes = descriptor.sample_pitch_bytes,
                     .texel_bytes = data.format->size_bytes,
                     .format = static_cast<uint16_t>(std::min<uint32_t>(state.format, unlisted_format))};
}

}  // namespace

ViewState state_of(uint16_t format, ViewTraits traits) {
  ViewState state{.format = static_cast<VkFormat>(format),
                  .has_mipmaps = traits.has_mipmaps != 0,
                  .has_min_lod = traits.has_min_lod != 0,
                  .is_large = traits.is_large != 0};
  for (unsigned n = 0; n < 4; ++n)
    state.swizzle[n] = std::min<uint8_t>(traits.swizzle >> n * swizzle_bits & 7, swizzle_one);
  return state;
}

ViewDescription describe_view(const Image& image, const VkImageViewCreateInfo& info,
                              const VkSamplerYcbcrConversionCreateInfo* conversion) {
  const VkImageSubresourceRange& range = info.subresourceRange;
  const Format& whole = image.format();
  const VkFormat id = whole.kind == Kind::depth_stencil ? whole.planes[image.plane_of(range.aspectMask)] : info.format;
  ViewDescription view{.data = {.decode_texels = decode_texels, .format = &format::get_format(id)},
                       .state = {.format = id, .swizzle = swizzle_of(info.components)},
                       .descriptor = {.levels = 1, .samples = static_cast<uint16_t>(image.samples())}};
  if (view.data.format->is_ycbcr()) {
    describe_planes(view.data, image, info);
  } else {
    describe_levels(view, image, info);
  }
  if (conversion != nullptr) view.state.conversion = conversion_of(*conversion);
  if (const auto* limit = find_in_chain<VkImageViewMinLodCreateInfoEXT>(
          info.pNext, VK_STRUCTURE_TYPE_IMAGE_VIEW_MIN_LOD_CREATE_INFO_EXT)) {
    view.data.min_lod = std::max(limit->minLod - static_cast<float>(range.baseMipLevel), 0.0F);
  }
  view.state.is_large =
      uint64_t{view.data.levels.slice_pitch_bytes[0]} * view.data.levels.slices[0] >= least_prefetched_bytes;
  view.state.has_mipmaps = view.descriptor.levels > 1;
  view.state.has_min_lod = view.data.min_lod > 0;
  complete_descriptor(view);
  return view;
}

ViewDescription describe_view(VkFormat format, std::byte* address, uint64_t size_bytes) {
  ViewDescription view{.data = {.planes = {address}, .format = &format::get_format(format)},
                       .state = {.format = format},
                       .descriptor = {.levels = 1, .samples = 1}};
  const uint64_t texel_bytes = std::max<uint64_t>(view.data.format->size_bytes, 1);
  const auto texels = static_cast<uint32_t>(std::min(size_bytes, max_image_bytes) / texel_bytes);
  set_row(view.data.levels, 0, {.address = address, .width = texels, .height = 1}, address, 1);
  complete_descriptor(view);
  return view;
}

}  // namespace retriever::texture
