// Swapchains on headless surfaces. [invalid] marks what the validation layer would object to, and
// [newest] what Debian 12's layer does not know.
#include <catch2/catch_test_macros.hpp>
#include <set>

#include "fixture.hpp"

// Last, because it needs Vulkan's core.
#include <vulkan/vulkan_wayland.h>

namespace wsi_test {
namespace {

constexpr VkExtent2D extent{37, 21};

TEST_CASE("a headless surface takes its size from the swapchain") {
  Gpu gpu;
  VkSurfaceKHR surface = gpu.headless_surface();
  CHECK(gpu.supports(surface));
  VkSurfaceCapabilitiesKHR capabilities{};
  check(gpu.wsi.GetPhysicalDeviceSurfaceCapabilitiesKHR(gpu.physical_device, surface, &capabilities));
  CHECK(capabilities.currentExtent.width == UINT32_MAX);
  CHECK(capabilities.currentExtent.height == UINT32_MAX);
  CHECK(Swapchain(gpu, swapchain_info(surface, capabilities.minImageExtent)).show(0) == VK_SUCCESS);
  CHECK(Swapchain(gpu, swapchain_info(surface, {capabilities.maxImageExtent.width, 2})).show(0) == VK_SUCCESS);
}

TEST_CASE("every format of a surface can be presented") {
  Gpu gpu;
  VkSurfaceKHR surface = gpu.headless_surface();
  VkSurfaceFormatKHR formats[8];
  uint32_t count = 1;
  CHECK(gpu.wsi.GetPhysicalDeviceSurfaceFormatsKHR(gpu.physical_device, surface, &count, formats) == VK_INCOMPLETE);
  count = std::size(formats);
  CHECK(gpu.wsi.GetPhysicalDeviceSurfaceFormatsKHR(gpu.physical_device, surface, &count, formats) == VK_SUCCESS);
  REQUIRE(count == 4);
  for (uint32_t n = 0; n < count; ++n) {
    auto info = swapchain_info(surface, extent);
    info.imageFormat = formats[n].format;
    info.imageUsage |= VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT;
    CHECK(Swapchain(gpu, info).show(n) == VK_SUCCESS);
  }
}

TEST_CASE("images take turns, and keep their contents") {
  Gpu gpu;
  auto info = swapchain_info(gpu.headless_surface(), extent);
  info.imageFormat = VK_FORMAT_R8G8B8A8_UNORM;
  Swapchain swapchain(gpu, info);
  REQUIRE(swapchain.images.size() == 3);
  for (uint32_t frame = 0; frame < 10; ++frame) {
    REQUIRE(swapchain.acquire() == VK_SUCCESS);
    CHECK(swapchain.index == frame % 3);
    if (frame >= 3) CHECK(gpu.read(swapchain.images[swapchain.index], extent).back() == pattern(36, 20, frame - 3));
    swapchain.draw(frame);
    CHECK(swapchain.present() == VK_SUCCESS);
  }
}

TEST_CASE("an image that is held cannot be acquired until it is released") {
  Gpu gpu;
  Swapchain swapchain(gpu, swapchain_info(gpu.headless_surface(), extent));
  for (int n = 0; n < 3; ++n) REQUIRE(swapchain.acquire(0) == VK_SUCCESS);
  CHECK(swapchain.acquire(0) == VK_NOT_READY);
  CHECK(swapchain.acquire(1000) == VK_TIMEOUT);
  const uint32_t released = 1;
  const VkReleaseSwapchainImagesInfoEXT release{VK_STRUCTURE_TYPE_RELEASE_SWAPCHAIN_IMAGES_INFO_EXT, nullptr, swapchain,
                                                1, &released};
  check(gpu.wsi.ReleaseSwapchainImagesEXT(gpu, &release));
  CHECK(swapchain.acquire(0) == VK_SUCCESS);
  CHECK(swapchain.index == released);
}

TEST_CASE("a present follows the queue's earlier work, and then frees its image, fence and identifier") {
  Gpu gpu;
  Swapchain swapchain(gpu, swapchain_info(gpu.headless_surface(), extent));
  for (int n = 0; n < 3; ++n) REQUIRE(swapchain.acquire(0) == VK_SUCCESS);
  swapchain.draw(0);
  const auto fence = gpu.fence();
  const uint64_t id = 7;
  const VkPresentIdKHR ids{VK_STRUCTURE_TYPE_PRESENT_ID_KHR, nullptr, 1, &id};
  const VkSwapchainPresentFenceInfoEXT fences{VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_EXT, &ids, 1,
                                              fence.address()};
  {
    const Gate gate(gpu);
    CHECK(swapchain.present(&fences) == VK_SUCCESS);
    CHECK(swapchain.acquire(0) == VK_NOT_READY);
    CHECK(swapchain.acquire(1000) == VK_TIMEOUT);
    CHECK(gpu.vk.GetFenceStatus(gpu, fence) == VK_NOT_READY);
    CHECK(gpu.wsi.WaitForPresentKHR(gpu, swapchain, id, 1000) == VK_TIMEOUT);
  }
  CHECK(gpu.vk.WaitForFences(gpu, 1, fence.address(), VK_TRUE, 0) == VK_SUCCESS);
  CHECK(gpu.wsi.WaitForPresentKHR(gpu, swapchain, id - 1, 0) == VK_SUCCESS);
  CHECK(gpu.wsi.WaitForPresentKHR(gpu, swapchain, id, forever) == VK_SUCCESS);
  CHECK(gpu.wsi.WaitForPresentKHR(gpu, swapchain, id + 1, 0) == VK_TIMEOUT);
  CHECK(swapchain.acquire(0) == VK_SUCCESS);
}

TEST_CASE("a surface offers the second versions of present ids and waits", "[newest]") {
  Gpu gpu(Names::newest);
  const VkPhysicalDeviceSurfaceInfo2KHR info{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SURFACE_INFO_2_KHR, nullptr,
                                             gpu.headless_surface()};
  VkSurfaceCapabilitiesPresentId2KHR ids{VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_PRESENT_ID_2_KHR};
  VkSurfaceCapabilitiesPresentWait2KHR waits{VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_PRESENT_WAIT_2_KHR, &ids};
  VkSurfaceCapabilities2KHR capabilities{VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_2_KHR, &waits};
  check(gpu.wsi.GetPhysicalDeviceSurfaceCapabilities2KHR(gpu.physical_device, &info, &capabilities));
  CHECK(ids.presentId2Supported);
  CHECK(waits.presentWait2Supported);
}

TEST_CASE("the second version of the wait ends with the present that has its id", "[newest]") {
  Gpu gpu(Names::newest);
  auto info = swapchain_info(gpu.headless_surface(), extent);
  info.flags = VK_SWAPCHAIN_CREATE_PRESENT_ID_2_BIT_KHR | VK_SWAPCHAIN_CREATE_PRESENT_WAIT_2_BIT_KHR;
  Swapchain swapchain(gpu, info);
  const auto wait = [&](uint64_t id, uint64_t timeout_ns) {
    const VkPresentWait2InfoKHR awaited{VK_STRUCTURE_TYPE_PRESENT_WAIT_2_INFO_KHR, nullptr, id, timeout_ns};
    return gpu.command<PFN_vkWaitForPresent2KHR>("vkWaitForPresent2KHR")(gpu, swapchain, &awaited);
  };
  uint64_t id = 3;
  const VkPresentId2KHR ids{VK_STRUCTURE_TYPE_PRESENT_ID_2_KHR, nullptr, 1, &id};
  REQUIRE(swapchain.show(0, &ids) == VK_SUCCESS);
  REQUIRE(swapchain.acquire() == VK_SUCCESS);
  swapchain.draw(1);
  Gate gate(gpu);
  id = 7;
  CHECK(swapchain.present(&ids) == VK_SUCCESS);
  CHECK(wait(3, 0) == VK_SUCCESS);
  CHECK(wait(7, 1000) == VK_TIMEOUT);
  gate.open();
  CHECK(wait(7, forever) == VK_SUCCESS);
}

TEST_CASE("images are released under the KHR name too", "[newest]") {
  Gpu gpu(Names::newest);
  Swapchain swapchain(gpu, swapchain_info(gpu.headless_surface(), extent));
  for (int n = 0; n < 3; ++n) REQUIRE(swapchain.acquire(0) == VK_SUCCESS);
  const uint32_t released = 1;
  const VkReleaseSwapchainImagesInfoKHR release{VK_STRUCTURE_TYPE_RELEASE_SWAPCHAIN_IMAGES_INFO_KHR, nullptr, swapchain,
                                                1, &released};
  check(gpu.command<PFN_vkReleaseSwapchainImagesKHR>("vkReleaseSwapchainImagesKHR")(gpu, &release));
  CHECK(swapchain.acquire(0) == VK_SUCCESS);
  CHECK(swapchain.index == released);
}

TEST_CASE("one command presents to several swapchains, after a semaphore") {
  Gpu gpu;
  Swapchain first(gpu, swapchain_info(gpu.headless_surface(), extent));
  Swapchain second(gpu, swapchain_info(gpu.headless_surface(), {8, 8}));
  for (Swapchain* swapchain : {&first, &second}) {
    REQUIRE(swapchain->acquire() == VK_SUCCESS);
    swapchain->draw(0);
  }
  const auto drawn = gpu.semaphore();
  const VkSubmitInfo submit{
      .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .signalSemaphoreCount = 1, .pSignalSemaphores = drawn.address()};
  check(gpu.vk.QueueSubmit(gpu.queue, 1, &submit, VK_NULL_HANDLE));
  const VkSwapchainKHR handles[] = {first, second};
  const uint32_t indices[] = {first.index, second.index};
  const uint64_t id_values[] = {0, 4};
  const VkPresentIdKHR ids{VK_STRUCTURE_TYPE_PRESENT_ID_KHR, nullptr, 2, id_values};
  VkResult results[] = {VK_ERROR_UNKNOWN, VK_ERROR_UNKNOWN};
  const VkPresentInfoKHR info{
      VK_STRUCTURE_TYPE_PRESENT_INFO_KHR, &ids, 1, drawn.address(), 2, handles, indices, results};
  CHECK(gpu.wsi.QueuePresentKHR(gpu.queue, &info) == VK_SUCCESS);
  CHECK(results[0] == VK_SUCCESS);
  CHECK(results[1] == VK_SUCCESS);
  CHECK(gpu.wsi.WaitForPresentKHR(gpu, second, 4, forever) == VK_SUCCESS);
  CHECK(gpu.wsi.WaitForPresentKHR(gpu, first, 4, 0) == VK_TIMEOUT);
  check(gpu.vk.QueueWaitIdle(gpu.queue));
}

TEST_CASE("a retired swapchain presents what was acquired, and gives no more", "[invalid]") {
  Gpu gpu;
  auto info = swapchain_info(gpu.headless_surface(), extent);
  Swapchain old(gpu, info);
  REQUIRE(old.acquire() == VK_SUCCESS);
  old.draw(0);
  info.oldSwapchain = old;
  Swapchain successor(gpu, info);
  CHECK(old.present() == VK_SUCCESS);
  CHECK(old.acquire() == VK_ERROR_OUT_OF_DATE_KHR);
  CHECK(successor.show(1) == VK_SUCCESS);
}

TEST_CASE("an image that is bound to a swapchain shares its memory") {
  Gpu gpu;
  const auto info = swapchain_info(gpu.headless_surface(), extent);
  Swapchain swapchain(gpu, info);
  REQUIRE(swapchain.show(0) == VK_SUCCESS);
  const auto fence = gpu.fence();
  const VkAcquireNextImageInfoKHR acquire{
      VK_STRUCTURE_TYPE_ACQUIRE_NEXT_IMAGE_INFO_KHR, nullptr, swapchain, forever, VK_NULL_HANDLE, fence, 1};
  REQUIRE(gpu.wsi.AcquireNextImage2KHR(gpu, &acquire, &swapchain.index) == VK_SUCCESS);
  check(gpu.vk.WaitForFences(gpu, 1, fence.address(), VK_TRUE, forever));

  const VkImageSwapchainCreateInfoKHR of_swapchain{VK_STRUCTURE_TYPE_IMAGE_SWAPCHAIN_CREATE_INFO_KHR, nullptr,
                                                   swapchain};
  const auto image = gpu.create(gpu.vk.CreateImage, gpu.vk.DestroyImage,
                                VkImageCreateInfo{.sType = VK_STRUCTURE_TYPE_IMAGE_CREATE_INFO,
                                                  .pNext = &of_swapchain,
                                                  .imageType = VK_IMAGE_TYPE_2D,
                                                  .format = info.imageFormat,
                                                  .extent = {extent.width, extent.height, 1},
                                                  .mipLevels = 1,
                                                  .arrayLayers = 1,
                                                  .samples = VK_SAMPLE_COUNT_1_BIT,
                                                  .usage = info.imageUsage});
  const VkBindImageMemorySwapchainInfoKHR place{VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_SWAPCHAIN_INFO_KHR, nullptr,
                                                swapchain, swapchain.index};
  const VkBindImageMemoryInfo bind{VK_STRUCTURE_TYPE_BIND_IMAGE_MEMORY_INFO, &place, image};
  REQUIRE(gpu.wsi.BindImageMemory2(gpu, 1, &bind) == VK_SUCCESS);
  swapchain.draw(5);
  const std::vector<Rgba> texels(size_t{extent.width} * extent.height, Rgba{1, 2, 3, 4});
  gpu.write(image, extent, texels);
  CHECK(gpu.read(swapchain.images[swapchain.index], extent) == texels);
}

TEST_CASE("a group of one device presents its own images") {
  Gpu gpu;
  VkDeviceGroupPresentCapabilitiesKHR group{VK_STRUCTURE_TYPE_DEVICE_GROUP_PRESENT_CAPABILITIES_KHR};
  check(gpu.wsi.GetDeviceGroupPresentCapabilitiesKHR(gpu, &group));
  CHECK(group.presentMask[0] == 1);
  CHECK(group.presentMask[1] == 0);
  CHECK(group.modes == VK_DEVICE_GROUP_PRESENT_MODE_LOCAL_BIT_KHR);
  VkDeviceGroupPresentModeFlagsKHR modes = 0;
  check(gpu.wsi.GetDeviceGroupSurfacePresentModesKHR(gpu, gpu.headless_surface(), &modes));
  CHECK(modes == VK_DEVICE_GROUP_PRESENT_MODE_LOCAL_BIT_KHR);
}

void check_clear_in_srgb(const Gpu& gpu, const VkSwapchainCreateInfoKHR& info, const void* rendering_next = nullptr) {
  Swapchain swapchain(gpu, info);
  REQUIRE(swapchain.acquire() == VK_SUCCESS);
  VkImage image = swapchain.images[swapchain.index];
  const auto view = gpu.create(gpu.vk.CreateImageView, gpu.vk.DestroyImageView,
                               VkImageViewCreateInfo{.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                                     .image = image,
                                                     .viewType = VK_IMAGE_VIEW_TYPE_2D,
                                                     .format = VK_FORMAT_B8G8R8A8_SRGB,
                                                     .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, 1, 0, 1}});
  const VkRenderingAttachmentInfo attachment{.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                             .imageView = view,
                                             .imageLayout = VK_IMAGE_LAYOUT_GENERAL,
                                             .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                                             .clearValue = {.color = {.float32 = {0.2F, 0, 1, 0.2F}}}};
  const VkRenderingInfo rendering{
      VK_STRUCTURE_TYPE_RENDERING_INFO, rendering_next, 0, {{}, extent}, 1, 0, 1, &attachment};
  client::run(gpu, [&](VkCommandBuffer commands) {
    gpu.change_layout(commands, image, VK_IMAGE_LAYOUT_UNDEFINED, VK_IMAGE_LAYOUT_GENERAL);
    gpu.vk.CmdBeginRendering(commands, &rendering);
    gpu.vk.CmdEndRendering(commands);
    gpu.change_layout(commands, image, VK_IMAGE_LAYOUT_GENERAL, VK_IMAGE_LAYOUT_PRESENT_SRC_KHR);
  });
  // 1.055 * 0.2^(1 / 2.4) - 0.055 is 123.55 / 255.
  CHECK(gpu.read(image, extent).back() == Rgba{255, 0, 124, 51});
  CHECK(swapchain.present() == VK_SUCCESS);
}

TEST_CASE("a mutable UNORM swapchain is rendered through an sRGB view") {
  Gpu gpu;
  const VkFormat formats[] = {VK_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_B8G8R8A8_SRGB};
  const VkImageFormatListCreateInfo list{VK_STRUCTURE_TYPE_IMAGE_FORMAT_LIST_CREATE_INFO, nullptr, 2, formats};
  auto info = swapchain_info(gpu.headless_surface(), extent);
  info.pNext = &list;
  info.flags = VK_SWAPCHAIN_CREATE_MUTABLE_FORMAT_BIT_KHR;
  check_clear_in_srgb(gpu, info);
}

TEST_CASE("samples stand for a swapchain's image", "[newest]") {
  Gpu gpu(Names::newest);
  auto info = swapchain_info(gpu.headless_surface(), extent);
  info.imageFormat = VK_FORMAT_B8G8R8A8_SRGB;
  info.flags = VK_SWAPCHAIN_CREATE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_BIT_EXT;
  const VkPhysicalDeviceSurfaceInfo2KHR asked{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SURFACE_INFO_2_KHR, nullptr,
                                              info.surface};
  VkSwapchainFlagsSurfaceCapabilitiesEXT flags{VK_STRUCTURE_TYPE_SWAPCHAIN_FLAGS_SURFACE_CAPABILITIES_EXT};
  VkSurfaceCapabilities2KHR capabilities{VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_2_KHR, &flags};
  check(gpu.wsi.GetPhysicalDeviceSurfaceCapabilities2KHR(gpu.physical_device, &asked, &capabilities));
  CHECK((flags.swapchainSupportedFlags & info.flags) == info.flags);
  const VkMultisampledRenderToSingleSampledInfoEXT implicit{
      VK_STRUCTURE_TYPE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_INFO_EXT, nullptr, VK_TRUE, VK_SAMPLE_COUNT_4_BIT};
  check_clear_in_srgb(gpu, info, &implicit);
}

TEST_CASE("a present mode is compatible with every other, and first with itself") {
  Gpu gpu;
  VkSurfaceKHR surface = gpu.headless_surface();
  VkPresentModeKHR modes[8];
  uint32_t count = std::size(modes);
  check(gpu.wsi.GetPhysicalDeviceSurfacePresentModesKHR(gpu.physical_device, surface, &count, modes));
  const std::set offered(modes, modes + count);
  CHECK(offered.contains(VK_PRESENT_MODE_FIFO_KHR));
  for (const VkPresentModeKHR mode : offered) {
    const VkSurfacePresentModeEXT asked{VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_EXT, nullptr, mode};
    const VkPhysicalDeviceSurfaceInfo2KHR info{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_SURFACE_INFO_2_KHR, &asked, surface};
    VkSurfacePresentModeCompatibilityEXT compatible{VK_STRUCTURE_TYPE_SURFACE_PRESENT_MODE_COMPATIBILITY_EXT, nullptr,
                                                    std::size(modes), modes};
    VkSurfaceCapabilities2KHR capabilities{VK_STRUCTURE_TYPE_SURFACE_CAPABILITIES_2_KHR, &compatible};
    check(gpu.wsi.GetPhysicalDeviceSurfaceCapabilities2KHR(gpu.physical_device, &info, &capabilities));
    CHECK(modes[0] == mode);
    CHECK(std::multiset(modes, modes + compatible.presentModeCount) == std::multiset(offered.begin(), offered.end()));
  }
}

TEST_CASE("a swapchain that the surface does not allow is refused", "[invalid]") {
  Gpu gpu;
  VkSurfaceKHR surface = gpu.headless_surface();
  std::vector infos(6, swapchain_info(surface, extent));
  infos[0].imageExtent.width = 0;
  infos[1].imageExtent = {UINT32_MAX, UINT32_MAX};
  infos[2].imageFormat = VK_FORMAT_R8_UNORM;
  infos[3].imageArrayLayers = 2;
  infos[4].minImageCount = 0;
  infos[5].minImageCount = UINT32_MAX;
  for (const auto& info : infos) {
    VkSwapchainKHR handle = VK_NULL_HANDLE;
    CHECK(gpu.wsi.CreateSwapchainKHR(gpu, &info, nullptr, &handle) == VK_ERROR_UNKNOWN);
  }
}

TEST_CASE("misusing images gets an error, and leaves the swapchain usable", "[invalid]") {
  Gpu gpu;
  Swapchain swapchain(gpu, swapchain_info(gpu.headless_surface(), extent));
  for (const uint32_t not_acquired : {0U, 3U}) {
    swapchain.index = not_acquired;
    CHECK(swapchain.present() == VK_ERROR_UNKNOWN);
  }
  for (int n = 0; n < 3; ++n) REQUIRE(swapchain.acquire(0) == VK_SUCCESS);
  CHECK(swapchain.acquire(forever) == VK_ERROR_UNKNOWN);
  CHECK(swapchain.present() == VK_SUCCESS);
  CHECK(swapchain.present() == VK_ERROR_UNKNOWN);
  CHECK(swapchain.show(0) == VK_SUCCESS);
}

TEST_CASE("Wayland is not supported without its library", "[.][no-wayland]") {
  const Gpu gpu;
  const auto supports = gpu.command<PFN_vkGetPhysicalDeviceWaylandPresentationSupportKHR>(
      "vkGetPhysicalDeviceWaylandPresentationSupportKHR");
  // Without the library no program can have a display.
  for (int n = 0; n < 2; ++n) CHECK_FALSE(supports(gpu.physical_device, 0, nullptr));
}

// test_programs.py reads these frames from RETRIEVER_DUMP.
TEST_CASE("presenting headless loads no library of a window system", "[frames]") {
  Gpu gpu;
  auto info = swapchain_info(gpu.headless_surface(), extent);
  CHECK(Swapchain(gpu, info).show(1) == VK_SUCCESS);
  info.imageFormat = VK_FORMAT_R8G8B8A8_SRGB;
  info.compositeAlpha = VK_COMPOSITE_ALPHA_PRE_MULTIPLIED_BIT_KHR;
  CHECK(Swapchain(gpu, info).show(2) == VK_SUCCESS);
  CHECK(is_mapped("libvulkan_retriever"));
  CHECK_FALSE(is_mapped("libxcb"));
  CHECK_FALSE(is_mapped("libX11"));
  CHECK_FALSE(is_mapped("libwayland"));
}

}  // namespace
}  // namespace wsi_test
