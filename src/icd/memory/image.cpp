#include "icd/memory/image.hpp"

#include "base/error.hpp"
#include "debug/inspector.hpp"
#include "icd/api.hpp"
#include "icd/chain.hpp"
#include "icd/device/device.hpp"
#include "icd/device/limits.hpp"
#include "icd/failure.hpp"
#include "icd/memory/device_memory.hpp"
#include "icd/present/swapchain.hpp"

namespace retriever::icd {
namespace {

// `plane` is 0 for all of an image that is not disjoint.
void set_requirements(VkMemoryRequirements2& requirements, const texture::Image& image, VkImageAspectFlags plane) {
  set_memory_requirements(requirements, plane ? image.plane_size_bytes(image.plane_of(plane)) : image.size_bytes(),
                          texture::image_alignment_bytes);
}

void set_layout(VkSubresourceLayout2& layout, const texture::Image& image, const VkImageSubresource2& subresource) {
  layout.subresourceLayout = image.subresource_layout(subresource.imageSubresource);
  if (auto* copy = find_in_chain<VkSubresourceHostMemcpySize>(layout.pNext)) copy->size = layout.subresourceLayout.size;
}

}  // namespace

Image::Image(const VkImageCreateInfo& info) : texels(info) {
  if (info.flags & VK_IMAGE_CREATE_SPARSE_BINDING_BIT) fail_unsupported("sparse images are not supported");
  if (!(info.samples & sample_counts())) fail_unsupported("images of %u samples are not supported", info.samples);
  if (texels.size_bytes() > texture::max_image_bytes) throw Failure{VK_ERROR_OUT_OF_DEVICE_MEMORY};
}

const texture::Image& bound_image(VkImage handle) {
  const Image& image = *Image::from(handle);
  if (!image.is_bound) fail_invalid("the image is bound to no memory");
  return image.texels;
}

VkResult api::create_image(Device& device, const VkImageCreateInfo& info, Callbacks callbacks, VkImage* handle) {
  create<Image>(device, callbacks, handle, info);
  if (device.inspector) device.inspector->objects.add(VK_OBJECT_TYPE_IMAGE, *handle);
  return VK_SUCCESS;
}

void api::destroy_image(Device& device, Image* image, Callbacks callbacks) {
  if (device.inspector) device.inspector->objects.mark_destroyed(image);
  destroy(device, image, callbacks);
}

void api::get_device_image_memory_requirements(Device&, const VkDeviceImageMemoryRequirements& info,
                                               VkMemoryRequirements2& requirements) {
  const bool is_disjoint = info.pCreateInfo->flags & VK_IMAGE_CREATE_DISJOINT_BIT;
  set_requirements(requirements, texture::Image(*info.pCreateInfo), is_disjoint ? info.planeAspect : 0);
}

void api::get_image_memory_requirements2(Device&, const VkImageMemoryRequirementsInfo2& info,
                                         VkMemoryRequirements2& requirements) {
  auto* plane = find_in_chain<VkImagePlaneMemoryRequirementsInfo>(info.pNext);
  set_requirements(requirements, Image::from(info.image)->texels, plane ? plane->planeAspect : 0);
}

void api::get_image_memory_requirements(Device&, Image& image, VkMemoryRequirements& requirements) {
  auto all = blank<VkMemoryRequirements2>();
  set_requirements(all, image.texels, 0);
  requirements = all.memoryRequirements;
}

VkResult api::bind_image_memory2(Device& device, uint32_t count, const VkBindImageMemoryInfo* infos) {
  for (const VkBindImageMemoryInfo& info : std::span(infos, count)) {
    Image& image = *Image::from(info.image);
    texture::Image& texels = image.texels;
    VkDeviceMemory memory = info.memory;
    if (auto* disjoint = find_in_chain<VkBindImagePlaneMemoryInfo>(info.pNext)) {
      const uint32_t plane = texels.plane_of(disjoint->planeAspect);
      texels.bind_plane(plane,
                        bound_address(info.memory, info.memoryOffset, texels.plane_size_bytes(plane), info.pNext));
    } else if (auto* shared = find_in_chain<VkBindImageMemorySwapchainInfoKHR>(info.pNext);
               shared && shared->swapchain) {
      memory = SwapchainKHR::from(shared->swapchain)->memory(shared->imageIndex);
      texels.bind(bound_address(memory, 0, texels.size_bytes(), info.pNext));
    } else {
      texels.bind(bound_address(info.memory, info.memoryOffset, texels.size_bytes(), info.pNext));
    }
    image.is_bound = true;
    if (device.inspector) device.inspector->objects.bind_image(info.image, memory);
  }
  return VK_SUCCESS;
}

VkResult api::bind_image_memory(Device& device, Image& image, DeviceMemory& memory, VkDeviceSize offset_bytes) {
  const auto info = blank<VkBindImageMemoryInfo>(image.handle(), memory.handle(), offset_bytes);
  return bind_image_memory2(device, 1, &info);
}

void api::get_device_image_subresource_layout(Device&, const VkDeviceImageSubresourceInfo& info,
                                              VkSubresourceLayout2& layout) {
  set_layout(layout, texture::Image(*info.pCreateInfo), *info.pSubresource);
}

void api::get_image_subresource_layout2(Device&, Image& image, const VkImageSubresource2& subresource,
                                        VkSubresourceLayout2& layout) {
  set_layout(layout, image.texels, subresource);
}

void api::get_image_subresource_layout(Device&, Image& image, const VkImageSubresource& subresource,
                                       VkSubresourceLayout& layout) {
  layout = image.texels.subresource_layout(subresource);
}

}  // namespace retriever::icd
