// Images, texel buffers and samplers as plain memory in a descriptor set. All zeros is the null descriptor.
#pragma once

#include <cstddef>
#include <cstdint>

namespace retriever::texture {

struct ViewData;

// With the format, what routines are specialised on. It is in the descriptor, which may outlive its view.
struct ViewTraits {
  uint32_t swizzle : 12 = 0;  // Three bits for each component.
  uint32_t has_mipmaps : 1 = 0;
  uint32_t has_min_lod : 1 = 0;
  uint32_t is_large : 1 = 0;
  uint32_t are_complete : 1 = 0;  // Not so for a null descriptor, YCbCr, or a format without its number here.
  uint32_t reserved : 16 = 0;

  bool operator==(const ViewTraits&) const = default;
};

// From View::descriptor, for every kind of image and texel buffer. It describes the view's first level.
struct ImageDescriptor {
  uint64_t (*run)(const ImageDescriptor* image, const void* sampler, void* arguments) = nullptr;
  const ViewData* view = nullptr;
  std::byte* address = nullptr;
  uint32_t width = 0;
  uint32_t height = 0;
  uint32_t slices = 0;  // Array layers (six to a cube), or the depth.
  uint16_t levels = 0;
  uint16_t samples = 0;
  ViewTraits traits;
  uint32_t row_pitch_bytes = 0;
  uint32_t slice_pitch_bytes = 0;
  uint32_t sample_pitch_bytes = 0;
  uint16_t texel_bytes = 0;
  uint16_t format = 0;  // The VkFormat, or 0xFFFF for a later one than any that a shader can name.
  uint32_t serial = 0;  // Names the view to the checks. No shader reads it.
};

// The part of a sampler that routines are specialised on. Each member holds the Vulkan enumerator.
struct SamplerState {
  uint8_t mag_filter : 1 = 0;
  uint8_t min_filter : 1 = 0;
  uint8_t mipmap_mode : 1 = 0;
  uint8_t reduction : 2 = 0;
  uint8_t anisotropic : 1 = 0;
  uint8_t unnormalised : 1 = 0;
  uint8_t seamless : 1 = 0;
  uint8_t address_u : 4 = 0;
  uint8_t address_v : 4 = 0;
  uint8_t address_w : 4 = 0;
  uint8_t compare_op : 4 = 0;
  uint8_t stays_on_first_level = 0;  // Its limits of the level of detail allow no other.

  bool operator==(const SamplerState&) const = default;
};

// From make_sampler. It refers to nothing, so it outlives its VkSampler.
struct SamplerDescriptor {
  SamplerState state;
  float lod_bias = 0;
  float min_lod = 0;
  float max_lod = 0;
  float max_anisotropy = 0;  // At least 1, in a descriptor that was written.
  uint32_t border[4] = {};   // Floats or integers.
  uint32_t reserved[3] = {};
};

static_assert(sizeof(ImageDescriptor) == 64 && sizeof(SamplerDescriptor) == 48);

}  // namespace retriever::texture
