#include "texture/layout/features.hpp"

#include <bit>

namespace retriever::texture {
namespace {

using format::Format;
using format::Kind;
using format::Numeric;
using Features = VkFormatFeatureFlags2;

constexpr Features transfer = VK_FORMAT_FEATURE_2_TRANSFER_SRC_BIT | VK_FORMAT_FEATURE_2_TRANSFER_DST_BIT |
                              VK_FORMAT_FEATURE_2_HOST_IMAGE_TRANSFER_BIT |
                              VK_FORMAT_FEATURE_2_COPY_IMAGE_INDIRECT_DST_BIT_KHR;
constexpr Features readable = transfer | VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_BIT | VK_FORMAT_FEATURE_2_BLIT_SRC_BIT;
constexpr Features filterable =
    VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_LINEAR_BIT | VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_MINMAX_BIT;
constexpr Features without_format =
    VK_FORMAT_FEATURE_2_STORAGE_READ_WITHOUT_FORMAT_BIT | VK_FORMAT_FEATURE_2_STORAGE_WRITE_WITHOUT_FORMAT_BIT;
constexpr Features convertible =
    transfer | VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_BIT | VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_LINEAR_BIT |
    VK_FORMAT_FEATURE_2_MIDPOINT_CHROMA_SAMPLES_BIT | VK_FORMAT_FEATURE_2_COSITED_CHROMA_SAMPLES_BIT |
    VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_YCBCR_CONVERSION_LINEAR_FILTER_BIT;

bool is_scaled(const Format& format) {
  return format.numeric == Numeric::uscaled || format.numeric == Numeric::sscaled;
}

// Whether a texel is one aligned piece of memory that a shader's values can be written to.
bool is_writable(const Format& format) {
  return format.kind == Kind::colour && std::has_single_bit(format.size_bytes) && !is_scaled(format);
}

bool has_atomics(const Format& format) {
  const bool is_one_number = format.channel_count() == 1 && format.channels[0].bits >= 32;
  return is_one_number && (format.is_integer() || format.id == VK_FORMAT_R32_SFLOAT);
}

Features colour_features(const Format& format) {
  // The spec lists this one among the formats that need a YCbCr conversion.
  if (format.id == VK_FORMAT_R10X6G10X6B10X6A10X6_UNORM_4PACK16 ||
      format.id == VK_FORMAT_R12X4G12X4B12X4A12X4_UNORM_4PACK16) {
    return convertible;
  }
  const Features storage = VK_FORMAT_FEATURE_2_STORAGE_IMAGE_BIT | without_format |
                           (has_atomics(format) ? VK_FORMAT_FEATURE_2_STORAGE_IMAGE_ATOMIC_BIT : 0);
  if (format.is_64_bit()) return has_atomics(format) ? transfer | storage : 0;

  Features features = readable | VK_FORMAT_FEATURE_2_BLIT_DST_BIT | (format.is_integer() ? 0 : filterable);
  if (!is_writable(format)) return features;
  features |= VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BIT;
  if (!format.is_integer()) features |= VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BLEND_BIT;
  return format.numeric == Numeric::srgb ? features : features | storage;
}

}  // namespace

VkFormatFeatureFlags2 image_features(const Format& format) {
  constexpr Features depth_stencil =
      readable | VK_FORMAT_FEATURE_2_BLIT_DST_BIT | VK_FORMAT_FEATURE_2_DEPTH_STENCIL_ATTACHMENT_BIT;
  constexpr Features depth = depth_stencil | filterable | VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_DEPTH_COMPARISON_BIT |
                             VK_FORMAT_FEATURE_2_DEPTH_COPY_ON_COMPUTE_QUEUE_BIT_KHR |
                             VK_FORMAT_FEATURE_2_DEPTH_COPY_ON_TRANSFER_QUEUE_BIT_KHR;
  constexpr Features stencil = depth_stencil | VK_FORMAT_FEATURE_2_STENCIL_COPY_ON_COMPUTE_QUEUE_BIT_KHR |
                               VK_FORMAT_FEATURE_2_STENCIL_COPY_ON_TRANSFER_QUEUE_BIT_KHR;
  switch (format.kind) {
    case Kind::colour:
    case Kind::shared_exponent: return colour_features(format);
    case Kind::depth: return depth;
    case Kind::depth_stencil: return depth | stencil;
    case Kind::stencil: return stencil;
    case Kind::compressed: return readable | filterable;
    case Kind::interleaved: return convertible;
    case Kind::planar: return convertible | VK_FORMAT_FEATURE_2_DISJOINT_BIT;
  }
  return 0;
}

VkFormatFeatureFlags2 texel_buffer_features(const Format& format) {
  const Features of_images = format.is_colour() ? colour_features(format) : 0;
  Features features = of_images & without_format;
  if (of_images & VK_FORMAT_FEATURE_2_BLIT_SRC_BIT) features |= VK_FORMAT_FEATURE_2_UNIFORM_TEXEL_BUFFER_BIT;
  if (of_images & VK_FORMAT_FEATURE_2_STORAGE_IMAGE_BIT) features |= VK_FORMAT_FEATURE_2_STORAGE_TEXEL_BUFFER_BIT;
  if (of_images & VK_FORMAT_FEATURE_2_STORAGE_IMAGE_ATOMIC_BIT) {
    features |= VK_FORMAT_FEATURE_2_STORAGE_TEXEL_BUFFER_ATOMIC_BIT;
  }
  return features;
}

bool fits_in(const Format& viewed, const Format& stored) {
  if (viewed.is_colour()) return viewed.size_bytes <= stored.size_bytes;
  // A compressed view has the image's size in texels, so smaller blocks would be more than the image has.
  return viewed.kind != Kind::compressed ||
         (viewed.size_bytes <= stored.size_bytes && viewed.block_width >= stored.block_width &&
          viewed.block_height >= stored.block_height);
}

}  // namespace retriever::texture
