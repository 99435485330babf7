// Descriptors in an application's own memory, where a set is laid out as an allocated one is.
#include <algorithm>
#include <cstring>

#include "base/error.hpp"
#include "icd/api.hpp"
#include "icd/descriptors/descriptor_update.hpp"
#include "icd/device/device.hpp"
#include "icd/device/limits.hpp"
#include "icd/structure_types.hpp"

namespace retriever::icd {
namespace {

struct ImageAndSampler {
  texture::ImageDescriptor image;
  texture::SamplerDescriptor sampler;
};

std::span<std::byte> range_at(const VkDescriptorAddressInfoEXT* info) {
  if (!info || info->address == 0) return {};
  return {host_address(info->address), std::min<VkDeviceSize>(info->range, max_buffer_range_bytes)};
}

[[noreturn]] void refuse_capture() { fail_unsupported("descriptorBufferCaptureReplay is not supported"); }

}  // namespace

void api::get_descriptor_set_layout_size(Device&, DescriptorSetLayout& layout, VkDeviceSize* size_bytes) {
  *size_bytes = layout.shape->size_bytes();
}

// A binding without descriptors lies where the next one does.
void api::get_descriptor_set_layout_binding_offset(Device&, DescriptorSetLayout& layout, uint32_t number,
                                                   VkDeviceSize* offset_bytes) {
  const auto& bindings = layout.shape->bindings;
  const auto binding = std::ranges::lower_bound(bindings, number, {}, &DescriptorBinding::binding);
  *offset_bytes = binding == bindings.end() ? layout.shape->size_bytes() : binding->offset_bytes;
}

void api::get_descriptor(Device& device, const VkDescriptorGetInfoEXT& info, size_t size_bytes, void* output) {
  const auto give = [&](const auto& descriptor) {
    if (size_bytes < sizeof descriptor)
      fail_invalid("%zu bytes are too few for %s, which has %zu", size_bytes, name_of(info.type), sizeof descriptor);
    std::memcpy(output, &descriptor, sizeof descriptor);
  };
  const auto image_of = [&](const VkDescriptorImageInfo* image) {
    return describe_image(image ? image->imageView : VK_NULL_HANDLE, info.type);
  };
  const auto give_texels = [&](const VkDescriptorAddressInfoEXT* texels) {
    const std::span<std::byte> range = range_at(texels);
    give(range.data() ? device.texel_formats.describe(device, texels->format, range) : texture::ImageDescriptor{});
  };
  const auto give_buffer = [&](std::span<std::byte> range) {
    give(spirv::BufferDescriptor{range.data(), static_cast<uint32_t>(range.size())});
  };
  const VkDescriptorDataEXT& data = info.data;
  switch (info.type) {
    case VK_DESCRIPTOR_TYPE_SAMPLER: return give(describe_sampler(*data.pSampler));
    case VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER: {
      const VkDescriptorImageInfo* both = data.pCombinedImageSampler;
      return give(ImageAndSampler{image_of(both), describe_sampler(both ? both->sampler : VK_NULL_HANDLE)});
    }
    case VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE: return give(image_of(data.pSampledImage));
    case VK_DESCRIPTOR_TYPE_STORAGE_IMAGE: return give(image_of(data.pStorageImage));
    case VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT: return give(image_of(data.pInputAttachmentImage));
    case VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER: return give_texels(data.pUniformTexelBuffer);
    case VK_DESCRIPTOR_TYPE_STORAGE_TEXEL_BUFFER: return give_texels(data.pStorageTexelBuffer);
    case VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER: return give_buffer(range_at(data.pUniformBuffer));
    case VK_DESCRIPTOR_TYPE_STORAGE_BUFFER: return give_buffer(range_at(data.pStorageBuffer));
    default: fail_invalid("a buffer cannot hold %s", name_of(info.type));
  }
}

VkResult api::get_buffer_opaque_capture_descriptor_data(Device&, const VkBufferCaptureDescriptorDataInfoEXT&, void*) {
  refuse_capture();
}

VkResult api::get_image_opaque_capture_descriptor_data(Device&, const VkImageCaptureDescriptorDataInfoEXT&, void*) {
  refuse_capture();
}

VkResult api::get_image_view_opaque_capture_descriptor_data(Device&, const VkImageViewCaptureDescriptorDataInfoEXT&,
                                                            void*) {
  refuse_capture();
}

VkResult api::get_sampler_opaque_capture_descriptor_data(Device&, const VkSamplerCaptureDescriptorDataInfoEXT&, void*) {
  refuse_capture();
}

}  // namespace retriever::icd
