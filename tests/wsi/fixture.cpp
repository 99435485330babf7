#include "fixture.hpp"

#include <cstdlib>
#include <fstream>
#include <utility>

namespace wsi_test {
namespace {

client::DeviceOptions first_options() {
  static VkPhysicalDevicePresentIdFeaturesKHR id{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_ID_FEATURES_KHR, nullptr,
                                                 VK_TRUE};
  static VkPhysicalDevicePresentWaitFeaturesKHR wait{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_WAIT_FEATURES_KHR, &id,
                                                     VK_TRUE};
  static const VkPhysicalDeviceSwapchainMaintenance1FeaturesEXT maintenance{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SWAPCHAIN_MAINTENANCE_1_FEATURES_EXT, &wait, VK_TRUE};
  return {.extensions = {"VK_KHR_swapchain", "VK_KHR_swapchain_mutable_format", "VK_KHR_image_format_list",
                         "VK_KHR_incremental_present", "VK_KHR_present_id", "VK_KHR_present_wait",
                         "VK_EXT_swapchain_maintenance1", "VK_KHR_timeline_semaphore", "VK_EXT_hdr_metadata"},
          .next = &maintenance,
          .validate = std::getenv("WSI_VALIDATE") != nullptr,
          .instance_extensions = {"VK_KHR_surface", "VK_KHR_xcb_surface", "VK_KHR_xlib_surface",
                                  "VK_EXT_headless_surface", "VK_EXT_surface_maintenance1",
                                  "VK_KHR_get_surface_capabilities2", "VK_KHR_wayland_surface"}};
}

client::DeviceOptions newest_options() {
  // A loader refuses instance extensions that are newer than itself.
  setenv("VK_LOADER_DISABLE_INST_EXT_FILTER", "1", /*overwrite=*/true);
  static VkPhysicalDevicePresentId2FeaturesKHR id{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_ID_2_FEATURES_KHR, nullptr,
                                                  VK_TRUE};
  static VkPhysicalDevicePresentWait2FeaturesKHR wait{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRESENT_WAIT_2_FEATURES_KHR,
                                                      &id, VK_TRUE};
  static VkPhysicalDeviceMultisampledRenderToSingleSampledFeaturesEXT samples{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_FEATURES_EXT, &wait, VK_TRUE};
  static VkPhysicalDeviceMultisampledRenderToSwapchainFeaturesEXT shown_samples{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_MULTISAMPLED_RENDER_TO_SWAPCHAIN_FEATURES_EXT, &samples, VK_TRUE};
  static const VkPhysicalDeviceSwapchainMaintenance1FeaturesKHR maintenance{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SWAPCHAIN_MAINTENANCE_1_FEATURES_KHR, &shown_samples, VK_TRUE};
  return {.extensions = {"VK_KHR_swapchain", "VK_KHR_present_id2", "VK_KHR_present_wait2",
                         "VK_KHR_swapchain_maintenance1", "VK_KHR_timeline_semaphore",
                         "VK_EXT_multisampled_render_to_single_sampled", "VK_EXT_multisampled_render_to_swapchain"},
          .next = &maintenance,
          .instance_extensions = {"VK_KHR_surface", "VK_EXT_headless_surface", "VK_KHR_surface_maintenance1",
                                  "VK_KHR_get_surface_capabilities2", "VK_EXT_swapchain_colorspace"}};
}

VkBufferImageCopy whole_image(VkExtent2D extent) {
  return {.imageSubresource = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1}, .imageExtent = {extent.width, extent.height, 1}};
}

}  // namespace

Rgba pattern(uint32_t x, uint32_t y, uint32_t frame) {
  return {uint8_t(x * 7 + y / 256 + frame * 50), uint8_t(y * 5 + x / 256 + frame * 30), uint8_t(x + y * 3 + 100),
          uint8_t(x * 3 + y + frame)};
}

Gpu::Gpu(Names names) : Device(names == Names::newest ? newest_options() : first_options()) {
#define WSI_LOAD(name) wsi.name = command<PFN_vk##name>("vk" #name);
  WSI_COMMANDS(WSI_LOAD)
#undef WSI_LOAD
}

Gpu::~Gpu() {
  for (VkSurfaceKHR surface : surfaces_) wsi.DestroySurfaceKHR(instance, surface, nullptr);
}

Owned<VkFence> Gpu::fence() const {
  return create(vk.CreateFence, vk.DestroyFence, VkFenceCreateInfo{VK_STRUCTURE_TYPE_FENCE_CREATE_INFO});
}

Owned<VkSemaphore> Gpu::semaphore(VkSemaphoreType type) const {
  const VkSemaphoreTypeCreateInfo kind{VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO, nullptr, type};
  return create(vk.CreateSemaphore, vk.DestroySemaphore,
                VkSemaphoreCreateInfo{VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, &kind});
}

VkSurfaceKHR Gpu::headless_surface() {
  const VkHeadlessSurfaceCreateInfoEXT info{VK_STRUCTURE_TYPE_HEADLESS_SURFACE_CREATE_INFO_EXT};
  VkSurfaceKHR surface = VK_NULL_HANDLE;
  check(wsi.CreateHeadlessSurfaceEXT(instance, &info, nullptr, &surface));
  return keep(surface);
}

bool Gpu::supports(VkSurfaceKHR surface) const {
  VkBool32 supported = VK_FALSE;
  check(wsi.GetPhysicalDeviceSurfaceSupportKHR(physical_device, 0, surface, &supported));
  return supported;
}

void Gpu::change_layout(VkCommandBuffer commands, VkImage image, VkImageLayout from, VkImageLayout to) const {
  const VkImageMemoryBarrier barrier{.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                     .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
                                     .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT,
                                     .oldLayout = from,
                                     .newLayout = to,
                                     .image = image,
                                     .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}};
  vk.CmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0, nullptr,
                        0, nullptr, 1, &barrier);
}

void Gpu::write(VkImage image, VkExtent2D extent, const std::vector<Rgba>& texels) const {
  const auto buffer = client::Buffer::of(*this, texels);
  const VkBufferImageCopy region = whole_image(extent);
  client::run(*this, [&](VkCommandBuffer commands) {
    change_layout(commands, image, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL);
    vk.CmdCopyBufferToImage(commands, buffer, image, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, 1, &region);
    change_layout(commands, image, VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
  });
}

std::vector<Rgba> Gpu::read(VkImage image, VkExtent2D extent) const {
  const client::Buffer buffer(*this, sizeof(Rgba) * extent.width * extent.height);
  const VkBufferImageCopy region = whole_image(extent);
  client::run(*this, [&](VkCommandBuffer commands) {
    change_layout(commands, image, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL);
    vk.CmdCopyImageToBuffer(commands, image, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, buffer, 1, &region);
    change_layout(commands, image, VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
  });
  return {buffer.as<Rgba>().begin(), buffer.as<Rgba>().end()};
}

Gate::Gate(const Gpu& gpu) : gpu_(gpu), timeline_(gpu.semaphore(VK_SEMAPHORE_TYPE_TIMELINE)) {
  const uint64_t value = 1;
  const VkTimelineSemaphoreSubmitInfo values{VK_STRUCTURE_TYPE_TIMELINE_SEMAPHORE_SUBMIT_INFO, nullptr, 1, &value};
  const VkPipelineStageFlags stage = VK_PIPELINE_STAGE_ALL_COMMANDS_BIT;
  const VkSubmitInfo submit{VK_STRUCTURE_TYPE_SUBMIT_INFO, &values, 1, timeline_.address(), &stage};
  check(gpu.vk.QueueSubmit(gpu.queue, 1, &submit, VK_NULL_HANDLE));
}

Gate::~Gate() {
  open();
  gpu_.vk.QueueWaitIdle(gpu_.queue);
}

void Gate::open() {
  const VkSemaphoreSignalInfo signal{VK_STRUCTURE_TYPE_SEMAPHORE_SIGNAL_INFO, nullptr, timeline_, 1};
  if (!std::exchange(is_open_, true)) gpu_.vk.SignalSemaphore(gpu_, &signal);
}

VkSwapchainCreateInfoKHR swapchain_info(VkSurfaceKHR surface, VkExtent2D extent) {
  return {.sType = VK_STRUCTURE_TYPE_SWAPCHAIN_CREATE_INFO_KHR,
          .surface = surface,
          .minImageCount = 3,
          .imageFormat = VK_FORMAT_B8G8R8A8_UNORM,
          .imageExtent = extent,
          .imageArrayLayers = 1,
          .imageUsage =
              VK_IMAGE_USAGE_TRANSFER_SRC_BIT | VK_IMAGE_USAGE_TRANSFER_DST_BIT | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT,
          .preTransform = VK_SURFACE_TRANSFORM_IDENTITY_BIT_KHR,
          .compositeAlpha = VK_COMPOSITE_ALPHA_OPAQUE_BIT_KHR,
          .presentMode = VK_PRESENT_MODE_FIFO_KHR};
}

Swapchain::Swapchain(const Gpu& gpu, const VkSwapchainCreateInfoKHR& info)
    : gpu_(gpu), info_(info), handle_(gpu.create(gpu.wsi.CreateSwapchainKHR, gpu.wsi.DestroySwapchainKHR, info)) {
  uint32_t count = 0;
  check(gpu.wsi.GetSwapchainImagesKHR(gpu, handle_, &count, nullptr));
  images.resize(count);
  check(gpu.wsi.GetSwapchainImagesKHR(gpu, handle_, &count, images.data()));
}

VkResult Swapchain::acquire(uint64_t timeout_ns) {
  const auto fence = gpu_.fence();
  const VkResult result = gpu_.wsi.AcquireNextImageKHR(gpu_, handle_, timeout_ns, VK_NULL_HANDLE, fence, &index);
  if (result == VK_SUCCESS || result == VK_SUBOPTIMAL_KHR) {
    check(gpu_.vk.WaitForFences(gpu_, 1, fence.address(), VK_TRUE, forever));
  }
  return result;
}

void Swapchain::draw(uint32_t frame) const {
  draw([&](uint32_t x, uint32_t y) { return pattern(x, y, frame); });
}

void Swapchain::draw(const std::function<Rgba(uint32_t, uint32_t)>& colour) const {
  const auto [width, height] = info_.imageExtent;
  const bool is_bgra = info_.imageFormat == VK_FORMAT_B8G8R8A8_UNORM || info_.imageFormat == VK_FORMAT_B8G8R8A8_SRGB;
  std::vector<Rgba> texels(size_t{width} * height);
  for (size_t n = 0; n < texels.size(); ++n) {
    texels[n] = colour(n % width, n / width);
    if (is_bgra) std::swap(texels[n][0], texels[n][2]);
  }
  gpu_.write(images.at(index), info_.imageExtent, texels);
}

VkResult Swapchain::present(const void* next) const {
  const VkPresentInfoKHR info{.sType = VK_STRUCTURE_TYPE_PRESENT_INFO_KHR,
                              .pNext = next,
                              .swapchainCount = 1,
                              .pSwapchains = handle_.address(),
                              .pImageIndices = &index};
  return gpu_.wsi.QueuePresentKHR(gpu_.queue, &info);
}

VkResult Swapchain::show(uint32_t frame, const void* next) {
  check(acquire(), "vkAcquireNextImageKHR");
  draw(frame);
  const VkResult result = present(next);
  check(gpu_.vk.QueueWaitIdle(gpu_.queue));
  return result;
}

bool is_mapped(const char* name) {
  std::ifstream maps("/proc/self/maps");
  for (std::string line; std::getline(maps, line);) {
    if (line.find(name) != std::string::npos) return true;
  }
  return false;
}

}  // namespace wsi_test
