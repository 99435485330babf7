// What each format can do, and which images can be made of it.
#include <algorithm>
#include <bit>

#include "icd/api.hpp"
#include "icd/chain.hpp"
#include "icd/device/hidden.hpp"
#include "icd/device/hidden_properties.hpp"
#include "icd/device/limits.hpp"
#include "icd/memory/device_memory.hpp"
#include "texture/layout/features.hpp"
#include "texture/layout/image.hpp"

namespace retriever::icd {
namespace {

// The bits of VkFormatFeatureFlags2 that VkFormatFeatureFlags has too.
constexpr VkFormatFeatureFlags2 older_features = 0x7FFFFFFF;

struct UsageNeed {
  VkImageUsageFlags usage;
  VkFormatFeatureFlags2 any_of;
};

constexpr VkFormatFeatureFlags2 attachment_features =
    VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BIT | VK_FORMAT_FEATURE_2_DEPTH_STENCIL_ATTACHMENT_BIT;

constexpr UsageNeed usage_needs[] = {
    {VK_IMAGE_USAGE_TRANSFER_SRC_BIT, VK_FORMAT_FEATURE_2_TRANSFER_SRC_BIT},
    {VK_IMAGE_USAGE_TRANSFER_DST_BIT, VK_FORMAT_FEATURE_2_TRANSFER_DST_BIT},
    {VK_IMAGE_USAGE_SAMPLED_BIT, VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_BIT},
    {VK_IMAGE_USAGE_STORAGE_BIT, VK_FORMAT_FEATURE_2_STORAGE_IMAGE_BIT},
    {VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT, VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BIT},
    {VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT, VK_FORMAT_FEATURE_2_DEPTH_STENCIL_ATTACHMENT_BIT},
    {VK_IMAGE_USAGE_TRANSIENT_ATTACHMENT_BIT, attachment_features},
    {VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT, attachment_features},
    {VK_IMAGE_USAGE_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT, attachment_features},
    {VK_IMAGE_USAGE_HOST_TRANSFER_BIT, VK_FORMAT_FEATURE_2_HOST_IMAGE_TRANSFER_BIT},
};

constexpr VkImageCreateFlags supported_flags =
    VK_IMAGE_CREATE_MUTABLE_FORMAT_BIT | VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT | VK_IMAGE_CREATE_ALIAS_BIT |
    VK_IMAGE_CREATE_2D_ARRAY_COMPATIBLE_BIT | VK_IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT |
    VK_IMAGE_CREATE_EXTENDED_USAGE_BIT | VK_IMAGE_CREATE_DISJOINT_BIT | VK_IMAGE_CREATE_2D_VIEW_COMPATIBLE_BIT_EXT |
    VK_IMAGE_CREATE_ALIAS_SINGLE_LAYER_DESCRIPTOR_BIT_KHR | VK_IMAGE_CREATE_SAMPLE_LOCATIONS_COMPATIBLE_DEPTH_BIT_EXT |
    VK_IMAGE_CREATE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_BIT_EXT;

VkFormatFeatureFlags2 offered_features(const format::Format& format) {
  return texture::image_features(format) & ~hidden_image_features(format);
}

VkImageUsageFlags usages_of(const format::Format& format) {
  const VkFormatFeatureFlags2 features = offered_features(format);
  VkImageUsageFlags usages = 0;
  for (const UsageNeed& need : usage_needs) usages |= (features & need.any_of) ? need.usage : 0;
  return usages & ~hidden_image_usages();
}

// With extended usage, it is enough that the format of some possible view has the usage.
VkImageUsageFlags possible_usages(const format::Format& format, VkImageCreateFlags flags) {
  VkImageUsageFlags usages = usages_of(format);
  if (!(flags & VK_IMAGE_CREATE_EXTENDED_USAGE_BIT) || format.has_depth() || format.has_stencil()) return usages;
  if (format.kind == format::Kind::compressed && !(flags & VK_IMAGE_CREATE_BLOCK_TEXEL_VIEW_COMPATIBLE_BIT)) {
    return usages;
  }
  for (uint32_t plane = 0; plane < format.plane_count; ++plane) {
    const format::Format& stored = format::get_format(format.planes[plane]);
    for (const format::Format& view : format::all_formats()) {
      if (view.is_colour() && view.size_bytes == stored.size_bytes) usages |= usages_of(view);
    }
  }
  return usages;
}

bool has_type(const format::Format& format, VkImageType type) {
  if (type == VK_IMAGE_TYPE_2D) return true;
  if (format.is_ycbcr()) return false;
  return type == VK_IMAGE_TYPE_3D ? !format.has_depth() && !format.has_stencil()
                                  : format.kind != format::Kind::compressed;
}

bool is_supported(const format::Format& format, const VkPhysicalDeviceImageFormatInfo2& info) {
  VkImageUsageFlags usage = info.usage;
  if (auto* stencil = find_in_chain<VkImageStencilUsageCreateInfo>(info.pNext)) usage |= stencil->stencilUsage;
  auto* external = find_in_chain<VkPhysicalDeviceExternalImageFormatInfo>(info.pNext);
  if (external && external->handleType && !external_memory_properties(external->handleType).externalMemoryFeatures) {
    return false;
  }
  return offered_features(format) && has_type(format, info.type) &&
         !(info.flags & (~supported_flags | hidden_image_flags())) && !(usage & ~possible_usages(format, info.flags)) &&
         (info.tiling == VK_IMAGE_TILING_OPTIMAL || info.tiling == VK_IMAGE_TILING_LINEAR);
}

VkImageFormatProperties image_limits(const format::Format& format, const VkPhysicalDeviceImageFormatInfo2& info) {
  const bool is_3d = info.type == VK_IMAGE_TYPE_3D;
  const uint32_t size = is_3d ? max_3d_image_size : max_image_size;
  const bool lacks_storage = (info.usage & VK_IMAGE_USAGE_STORAGE_BIT) && is_hidden("shaderStorageImageMultisample");
  const bool multisampled = !lacks_storage && info.type == VK_IMAGE_TYPE_2D && info.tiling == VK_IMAGE_TILING_OPTIMAL &&
                            !(info.flags & VK_IMAGE_CREATE_CUBE_COMPATIBLE_BIT) && !format.is_ycbcr() &&
                            (offered_features(format) & attachment_features);
  return {
      .maxExtent = {size, info.type == VK_IMAGE_TYPE_1D ? 1 : size, is_3d ? size : 1},
      .maxMipLevels = format.is_ycbcr() ? 1 : static_cast<uint32_t>(std::bit_width(size)),
      .maxArrayLayers = is_3d ? 1 : max_image_layers,
      .sampleCounts = multisampled ? sample_counts() : VkSampleCountFlags{VK_SAMPLE_COUNT_1_BIT},
      .maxResourceSize = texture::max_image_bytes,
  };
}

}  // namespace

void api::get_physical_device_format_properties2(PhysicalDevice&, VkFormat id, VkFormatProperties2& properties) {
  VkFormatFeatureFlags2 image = 0;
  VkFormatFeatureFlags2 buffer = 0;
  if (const format::Format* format = format::find_format(id)) {
    image = offered_features(*format);
    buffer = texture::texel_buffer_features(*format);
    // A format that needs a YCbCr conversion must have no buffer features.
    const bool needs_conversion = image & VK_FORMAT_FEATURE_2_MIDPOINT_CHROMA_SAMPLES_BIT;
    if (format->is_colour() && !needs_conversion) buffer |= VK_FORMAT_FEATURE_2_VERTEX_BUFFER_BIT;
    buffer &= ~hidden_buffer_features(*format);
  }
  const auto older = [](VkFormatFeatureFlags2 bits) {
    return static_cast<VkFormatFeatureFlags>(bits & older_features);
  };
  properties.formatProperties = {older(image), older(image), older(buffer)};
  if (auto* wide = find_in_chain<VkFormatProperties3>(properties.pNext)) {
    wide->linearTilingFeatures = wide->optimalTilingFeatures = image;
    wide->bufferFeatures = buffer;
  }
  // Tiles resolve their own pixels.
  if (auto* resolve = find_in_chain<VkSubpassResolvePerformanceQueryEXT>(properties.pNext))
    resolve->optimal = (image & attachment_features) != 0;
}

void api::get_physical_device_format_properties(PhysicalDevice& physical_device, VkFormat id,
                                                VkFormatProperties& properties) {
  auto all = blank<VkFormatProperties2>();
  get_physical_device_format_properties2(physical_device, id, all);
  properties = all.formatProperties;
}

VkResult api::get_physical_device_image_format_properties2(PhysicalDevice&,
                                                           const VkPhysicalDeviceImageFormatInfo2& info,
                                                           VkImageFormatProperties2& properties) {
  properties.imageFormatProperties = {};
  if (auto* external = find_in_chain<VkExternalImageFormatProperties>(properties.pNext)) {
    auto* asked = find_in_chain<VkPhysicalDeviceExternalImageFormatInfo>(info.pNext);
    if (asked && asked->handleType) external->externalMemoryProperties = external_memory_properties(asked->handleType);
  }
  const format::Format* format = format::find_format(info.format);
  if (!format || !is_supported(*format, info)) return VK_ERROR_FORMAT_NOT_SUPPORTED;

  properties.imageFormatProperties = image_limits(*format, info);
  if (auto* conversion = find_in_chain<VkSamplerYcbcrConversionImageFormatProperties>(properties.pNext)) {
    conversion->combinedImageSamplerDescriptorCount = 1;
  }
  if (auto* host_copy = find_in_chain<VkHostImageCopyDevicePerformanceQuery>(properties.pNext)) {
    host_copy->optimalDeviceAccess = host_copy->identicalMemoryLayout = VK_TRUE;
  }
  return VK_SUCCESS;
}

VkResult api::get_physical_device_image_format_properties(PhysicalDevice& physical_device, VkFormat id,
                                                          VkImageType type, VkImageTiling tiling,
                                                          VkImageUsageFlags usage, VkImageCreateFlags flags,
                                                          VkImageFormatProperties& properties) {
  auto all = blank<VkImageFormatProperties2>();
  const VkResult result = get_physical_device_image_format_properties2(
      physical_device, blank<VkPhysicalDeviceImageFormatInfo2>(id, type, tiling, usage, flags), all);
  properties = all.imageFormatProperties;
  return result;
}

}  // namespace retriever::icd
