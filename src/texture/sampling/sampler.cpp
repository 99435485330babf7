#include "texture/sampling/sampler.hpp"

#include <algorithm>
#include <array>
#include <bit>

#include "base/chain.hpp"

namespace retriever::texture {
namespace {

std::array<uint32_t, 4> border_of(const VkSamplerCreateInfo& info) {
  constexpr auto one = std::bit_cast<uint32_t>(1.0F);
  switch (info.borderColor) {
    case VK_BORDER_COLOR_FLOAT_OPAQUE_BLACK: return {0, 0, 0, one};
    case VK_BORDER_COLOR_INT_OPAQUE_BLACK: return {0, 0, 0, 1};
    case VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE: return {one, one, one, one};
    case VK_BORDER_COLOR_INT_OPAQUE_WHITE: return {1, 1, 1, 1};
    case VK_BORDER_COLOR_FLOAT_CUSTOM_EXT:
    case VK_BORDER_COLOR_INT_CUSTOM_EXT: {
      const auto* custom = find_in_chain<VkSamplerCustomBorderColorCreateInfoEXT>(
          info.pNext, VK_STRUCTURE_TYPE_SAMPLER_CUSTOM_BORDER_COLOR_CREATE_INFO_EXT);
      return custom != nullptr ? std::to_array(custom->customBorderColor.uint32) : std::array<uint32_t, 4>{};
    }
    default: return {};
  }
}

SamplerState state_of(const VkSamplerCreateInfo& info) {
  const auto* reduction =
      find_in_chain<VkSamplerReductionModeCreateInfo>(info.pNext, VK_STRUCTURE_TYPE_SAMPLER_REDUCTION_MODE_CREATE_INFO);
  SamplerState state;
  state.mag_filter = info.magFilter == VK_FILTER_LINEAR;
  state.min_filter = info.minFilter == VK_FILTER_LINEAR;
  state.mipmap_mode = info.mipmapMode == VK_SAMPLER_MIPMAP_MODE_LINEAR;
  state.reduction = reduction != nullptr ? reduction->reductionMode : VK_SAMPLER_REDUCTION_MODE_WEIGHTED_AVERAGE;
  // A footprint is averaged, which neither a sampler that never blends nor a minimum or maximum asks for.
  const bool blends = state.mag_filter || state.min_filter || state.mipmap_mode;
  state.anisotropic = info.anisotropyEnable && info.maxAnisotropy > 1 && blends && state.reduction == 0;
  state.unnormalised = info.unnormalizedCoordinates != VK_FALSE;
  state.seamless = (info.flags & VK_SAMPLER_CREATE_NON_SEAMLESS_CUBE_MAP_BIT_EXT) == 0;
  state.address_u = info.addressModeU;
  state.address_v = info.addressModeV;
  state.address_w = info.addressModeW;
  state.compare_op = info.compareEnable ? info.compareOp : VK_COMPARE_OP_NEVER;
  state.stays_on_first_level = info.maxLod <= (state.mipmap_mode ? 0 : 0.5F);
  return state;
}

}  // namespace

SamplerDescriptor make_sampler(const VkSamplerCreateInfo& info) {
  SamplerDescriptor sampler{
      .state = state_of(info),
      .lod_bias = info.mipLodBias,
      .min_lod = info.minLod,
      .max_lod = info.maxLod,
      .max_anisotropy = info.anisotropyEnable ? std::clamp(info.maxAnisotropy, 1.0F, max_anisotropy) : 1};
  std::ranges::copy(border_of(info), sampler.border);
  return sampler;
}

}  // namespace retriever::texture
