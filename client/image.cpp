#include "client/image.hpp"

#include <algorithm>

#include "client/commands.hpp"

namespace client {

Image::Image(const Device& device, const ImageDescription& description) : device_(&device), description_(description) {
  const Api& vk = device.vk;
  const VkImageUsageFlags attachment = aspects() == VK_IMAGE_ASPECT_COLOR_BIT
                                           ? VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT
                                           : VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT;
  const VkImageCreateInfo info{.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                               .flags = description.flags,
                               .imageType = VK_IMAGE_TYPE_2D,
                               .format = description.format,
                               .extent = {description.width, description.height, 1},
                               .mipLevels = description.levels,
                               .arrayLayers = description.layers,
                               .samples = description.samples,
                               .usage = (description.usage ? description.usage : attachment) |
                                        VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT};
  image_ = device.create(vk.CreateImage, vk.DestroyImage, info, "vkCreateImage");
  VkMemoryRequirements requirements{};
  vk.GetImageMemoryRequirements(device, image_, &requirements);
  memory_ = device.allocate(requirements, 0);
  check(vk.BindImageMemory(device, image_, memory_, 0), "vkBindImageMemory");

  const VkImageSubresourceRange range{aspects(), 0, description.levels, 0, description.layers};
  const VkImageViewCreateInfo view_info{
      .sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
      .image = image_,
      .viewType = description.layers > 1 ? VK_IMAGE_VIEW_TYPE_2D_ARRAY : VK_IMAGE_VIEW_TYPE_2D,
      .format = description.format,
      .subresourceRange = range};
  view_ = device.create(vk.CreateImageView, vk.DestroyImageView, view_info, "vkCreateImageView");

  run(device, [&](Commands& commands) { transition(commands, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL); });
}

void Image::transition(VkCommandBuffer commands, VkImageLayout from, VkImageLayout to) const {
  const VkImageMemoryBarrier barrier{.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                     .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
                                     .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT,
                                     .oldLayout = from,
                                     .newLayout = to,
                                     .srcQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                     .dstQueueFamilyIndex = VK_QUEUE_FAMILY_IGNORED,
                                     .image = image_,
                                     .subresourceRange = {aspects(), 0, description_.levels, 0, description_.layers}};
  device_->vk.CmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0,
                                 nullptr, 0, nullptr, 1, &barrier);
}

VkImageAspectFlags Image::aspects() const {
  const VkFormat format = description_.format;
  if (format < VK_FORMAT_D16_UNORM || format > VK_FORMAT_D32_SFLOAT_S8_UINT) return VK_IMAGE_ASPECT_COLOR_BIT;
  if (format < VK_FORMAT_S8_UINT) return VK_IMAGE_ASPECT_DEPTH_BIT;
  if (format == VK_FORMAT_S8_UINT) return VK_IMAGE_ASPECT_STENCIL_BIT;
  return VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT;
}

VkExtent2D Image::extent(uint32_t level) const {
  return {std::max(description_.width >> level, 1u), std::max(description_.height >> level, 1u)};
}

VkBufferImageCopy Image::whole_level(VkImageAspectFlags aspect, uint32_t level) const {
  const VkImageAspectFlags first_aspect = aspects() & -aspects();
  return {.imageSubresource = {aspect ? aspect : first_aspect, level, 0, description_.layers},
          .imageExtent = {extent(level).width, extent(level).height, 1}};
}

void Image::write(std::span<const std::byte> texels, uint32_t level) const {
  write_regions(texels, std::array{whole_level(0, level)});
}

void Image::write_regions(std::span<const std::byte> texels, std::span<const VkBufferImageCopy> regions) const {
  const Buffer staging(*device_, texels);
  run(*device_, [&](Commands& commands) {
    transition(commands, VK_IMAGE_LAYOUT_GENERAL, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    commands.vk.CmdCopyBufferToImage(commands, staging, image_, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL,
                                     uint32_t(regions.size()), regions.data());
    transition(commands, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, VK_IMAGE_LAYOUT_GENERAL);
  });
}

Buffer Image::read_back(size_t texel_bytes, VkImageAspectFlags aspect, uint32_t level) const {
  Buffer buffer(*device_, texel_bytes * extent(level).width * extent(level).height * description_.layers);
  const VkBufferImageCopy region = whole_level(aspect, level);
  run(*device_, [&](Commands& commands) {
    transition(commands, VK_IMAGE_LAYOUT_GENERAL, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL);
    commands.vk.CmdCopyImageToBuffer(commands, image_, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, buffer, 1, &region);
    transition(commands, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, VK_IMAGE_LAYOUT_GENERAL);
  });
  return buffer;
}

Picture Image::picture() const { return {description_.width, description_.height * description_.layers, read<Rgba>()}; }

Owned<VkSampler> make_sampler(const Device& device, VkFilter filter) {
  const VkSamplerCreateInfo info{
      .sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
      .magFilter = filter,
      .minFilter = filter,
      .mipmapMode = filter == VK_FILTER_LINEAR ? VK_SAMPLER_MIPMAP_MODE_LINEAR : VK_SAMPLER_MIPMAP_MODE_NEAREST,
      .maxLod = VK_LOD_CLAMP_NONE};
  return device.create(device.vk.CreateSampler, device.vk.DestroySampler, info, "vkCreateSampler");
}

}  // namespace client
