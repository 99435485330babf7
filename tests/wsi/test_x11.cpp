// Swapchains in windows. test_programs.py starts the servers, and picks by tag the tests that suit each.
#include <sys/socket.h>

#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>
#include <csignal>
#include <future>

#include "x_window.hpp"

// Last, because Xlib has macros with common names.
#include <X11/Xlib.h>
#include <vulkan/vulkan_xcb.h>
#include <vulkan/vulkan_xlib.h>

namespace wsi_test {
namespace {

constexpr VkExtent2D extent{67, 45};
constexpr const char* segment_name = "memfd:retriever-frame";

// A second connection, through Xlib, to a window.
struct XlibSurface {
  XlibSurface(Gpu& gpu, const XWindow& window) {
    const VkXlibSurfaceCreateInfoKHR info{VK_STRUCTURE_TYPE_XLIB_SURFACE_CREATE_INFO_KHR, nullptr, 0, display,
                                          window.id};
    check(gpu.command<PFN_vkCreateXlibSurfaceKHR>("vkCreateXlibSurfaceKHR")(gpu.instance, &info, nullptr, &surface));
    gpu.keep(surface);
  }
  ~XlibSurface() { XCloseDisplay(display); }

  Display* display = XInitThreads() ? XOpenDisplay(nullptr) : nullptr;
  VkSurfaceKHR surface = VK_NULL_HANDLE;
};

VkSurfaceCapabilitiesKHR capabilities_of(const Gpu& gpu, VkSurfaceKHR surface) {
  VkSurfaceCapabilitiesKHR capabilities{};
  check(gpu.wsi.GetPhysicalDeviceSurfaceCapabilitiesKHR(gpu.physical_device, surface, &capabilities));
  return capabilities;
}

bool supports_visual(const Gpu& gpu, const XWindow& window) {
  return gpu.command<PFN_vkGetPhysicalDeviceXcbPresentationSupportKHR>("vkGetPhysicalDeviceXcbPresentationSupportKHR")(
      gpu.physical_device, 0, window.connection, window.visual.visual_id);
}

bool shares_memory() {
  Gpu gpu;
  const XWindow window(extent);
  const Swapchain swapchain(gpu, swapchain_info(window.surface(gpu), extent));
  return is_mapped(segment_name);
}

TEST_CASE("memory is shared with the server while the swapchain lives", "[shared]") {
  CHECK(shares_memory());
  CHECK_FALSE(is_mapped(segment_name));
}

TEST_CASE("no memory is shared with the server", "[plain]") { CHECK_FALSE(shares_memory()); }

TEST_CASE("an XCB window shows each frame, in every format", "[any]") {
  Gpu gpu;
  const XWindow window(extent);
  auto info = swapchain_info(window.surface(gpu), extent);
  CHECK(supports_visual(gpu, window));
  CHECK(gpu.supports(info.surface));
  uint32_t frame = 0;
  for (const VkFormat format :
       {VK_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_B8G8R8A8_SRGB, VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_R8G8B8A8_SRGB}) {
    info.imageFormat = format;
    Swapchain swapchain(gpu, info);
    for (int n = 0; n < 4; ++n) {
      CHECK(swapchain.show(++frame) == VK_SUCCESS);
      CHECK(window.wrong_pixels(frame) == 0);
    }
  }
  CHECK_FALSE(window.has_event());
}

TEST_CASE("an Xlib window shows a frame to other clients once its present has ended", "[any]") {
  Gpu gpu;
  const XWindow window(extent);
  const XlibSurface xlib(gpu, window);
  CHECK(gpu.command<PFN_vkGetPhysicalDeviceXlibPresentationSupportKHR>("vkGetPhysicalDeviceXlibPresentationSupportKHR")(
      gpu.physical_device, 0, xlib.display, window.visual.visual_id));
  CHECK(gpu.supports(xlib.surface));
  Swapchain swapchain(gpu, swapchain_info(xlib.surface, extent));
  for (uint64_t id = 1; id < 5; ++id) {
    REQUIRE(swapchain.acquire() == VK_SUCCESS);
    swapchain.draw(id);
    const VkPresentIdKHR ids{VK_STRUCTURE_TYPE_PRESENT_ID_KHR, nullptr, 1, &id};
    CHECK(swapchain.present(&ids) == VK_SUCCESS);
    XSync(xlib.display, False);
    CHECK(gpu.wsi.WaitForPresentKHR(gpu, swapchain, id, forever) == VK_SUCCESS);
    CHECK(window.wrong_pixels(id) == 0);
  }
}

TEST_CASE("a frame may be longer than the server's longest request", "[large]") {
  const VkExtent2D large{1201, 1000};
  Gpu gpu;
  const XWindow window(large);
  REQUIRE(xcb_get_maximum_request_length(window.connection) < large.width * large.height);
  Swapchain swapchain(gpu, swapchain_info(window.surface(gpu), large));
  CHECK(swapchain.show(1) == VK_SUCCESS);
  CHECK(window.wrong_pixels(1) == 0);
  CHECK_FALSE(window.has_event());
}

TEST_CASE("after a resize the swapchain is suboptimal, and its successor fills the window", "[any]") {
  Gpu gpu;
  XWindow window(extent);
  auto info = swapchain_info(window.surface(gpu), extent);
  Swapchain first(gpu, info);
  CHECK(first.show(1) == VK_SUCCESS);

  window.resize({30, 20});
  REQUIRE(first.acquire() == VK_SUBOPTIMAL_KHR);
  first.draw(2);
  CHECK(first.present() == VK_SUBOPTIMAL_KHR);
  check(gpu.vk.QueueWaitIdle(gpu.queue));
  CHECK(window.wrong_pixels(2) == 0);

  window.resize({201, 99});
  const VkSurfaceCapabilitiesKHR capabilities = capabilities_of(gpu, info.surface);
  uint32_t count = 1;
  VkRect2D rectangle{};
  check(gpu.wsi.GetPhysicalDevicePresentRectanglesKHR(gpu.physical_device, info.surface, &count, &rectangle));
  for (const VkExtent2D size :
       {capabilities.currentExtent, capabilities.minImageExtent, capabilities.maxImageExtent, rectangle.extent}) {
    CHECK(size.width == 201);
    CHECK(size.height == 99);
  }
  info.imageExtent = capabilities.currentExtent;
  info.oldSwapchain = first;
  Swapchain second(gpu, info);
  CHECK(second.show(3) == VK_SUCCESS);
  CHECK(window.wrong_pixels(3) == 0);
  CHECK_FALSE(window.has_event());
}

constexpr VkRectLayerKHR changed_rectangle{{11, 7}, {21, 30}, 0};
constexpr VkPresentRegionKHR changed_region{1, &changed_rectangle};
constexpr VkPresentRegionsKHR changed_regions{VK_STRUCTURE_TYPE_PRESENT_REGIONS_KHR, nullptr, 1, &changed_region};

TEST_CASE("a present with a changed area fills a window that has lost its contents", "[any]") {
  Gpu gpu;
  XWindow window(extent);
  auto info = swapchain_info(window.surface(gpu), extent);
  info.imageFormat = GENERATE(VK_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_R8G8B8A8_UNORM);
  Swapchain swapchain(gpu, info);
  CHECK(swapchain.show(1, GENERATE(true, false) ? &changed_regions : nullptr) == VK_SUCCESS);
  CHECK(window.wrong_pixels(1) == 0);

  window.unmap_and_map();
  CHECK(swapchain.show(1, &changed_regions) == VK_SUCCESS);
  CHECK(window.wrong_pixels(1) == 0);

  CHECK(swapchain.show(2) == VK_SUCCESS);
  window.resize({20, 20});
  window.resize(extent);
  CHECK(swapchain.show(2, &changed_regions) == VK_SUCCESS);
  CHECK(window.wrong_pixels(2) == 0);
  CHECK_FALSE(window.has_event());
}

TEST_CASE("in plain requests only the changed area is sent", "[plain]") {
  Gpu gpu;
  const XWindow window(extent);
  Swapchain swapchain(gpu, swapchain_info(window.surface(gpu), extent));
  CHECK(swapchain.show(1, &changed_regions) == VK_SUCCESS);
  CHECK(swapchain.show(2, &changed_regions) == VK_SUCCESS);
  CHECK(window.wrong_pixels([](uint32_t x, uint32_t y) {
    return opaque_pattern(x, y, x >= 11 && x < 32 && y >= 7 && y < 37 ? 2 : 1);
  }) == 0);
}

// The validation layer asks the server itself, and so waits for the grab to end.
TEST_CASE("acquiring with a timeout returns while another client has grabbed the server", "[any][grab]") {
  Gpu gpu;
  const XWindow other_client(extent);
  const XWindow window(extent);
  Swapchain swapchain(gpu, swapchain_info(window.surface(gpu), extent));
  const uint64_t timeout_ns = GENERATE(0, 1'000'000);
  other_client.grab_server();
  auto result = std::async(std::launch::async, [&] { return swapchain.acquire(timeout_ns); });
  // The limit only ends a test that has failed.
  CHECK(result.wait_for(std::chrono::seconds(20)) == std::future_status::ready);
  other_client.ungrab_server();
  CHECK(result.get() == VK_SUCCESS);
}

TEST_CASE("acquiring with a timeout learns of a resize by the next frame", "[any]") {
  Gpu gpu;
  XWindow window(extent);
  Swapchain swapchain(gpu, swapchain_info(window.surface(gpu), extent));
  window.resize({30, 20});
  check(swapchain.acquire(GENERATE(0, 1'000'000'000)));
  swapchain.draw(1);
  check(swapchain.present());
  check(gpu.vk.QueueWaitIdle(gpu.queue));
  CHECK(swapchain.acquire(0) == VK_SUBOPTIMAL_KHR);
}

TEST_CASE("a destroyed window loses its surface, and no X error reaches the application", "[any][invalid]") {
  Gpu gpu;
  const XWindow window(extent);
  const XlibSurface xlib(gpu, window);
  {
    const auto info = swapchain_info(xlib.surface, extent);
    Swapchain swapchain(gpu, info);
    REQUIRE(swapchain.acquire() == VK_SUCCESS);
    swapchain.draw(1);
    window.destroy();
    // The present itself finds out, so it may have returned by then.
    const auto fence = gpu.fence();
    const VkSwapchainPresentFenceInfoEXT fences{VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_EXT, nullptr, 1,
                                                fence.address()};
    const VkResult result = swapchain.present(&fences);
    CHECK((result == VK_SUCCESS || result == VK_ERROR_SURFACE_LOST_KHR));
    CHECK(gpu.vk.WaitForFences(gpu, 1, fence.address(), VK_TRUE, forever) == VK_SUCCESS);
    CHECK(gpu.wsi.WaitForPresentKHR(gpu, swapchain, 1, forever) == VK_ERROR_SURFACE_LOST_KHR);
    CHECK(swapchain.acquire() == VK_ERROR_SURFACE_LOST_KHR);
    VkSurfaceCapabilitiesKHR capabilities{};
    CHECK(gpu.wsi.GetPhysicalDeviceSurfaceCapabilitiesKHR(gpu.physical_device, xlib.surface, &capabilities) ==
          VK_ERROR_SURFACE_LOST_KHR);
    VkSwapchainKHR successor = VK_NULL_HANDLE;
    CHECK(gpu.wsi.CreateSwapchainKHR(gpu, &info, nullptr, &successor) == VK_ERROR_SURFACE_LOST_KHR);
  }
  // Xlib would end the process here.
  XSync(xlib.display, False);
}

TEST_CASE("a broken connection loses its surface", "[any][invalid]") {
  Gpu gpu;
  const XWindow window(extent);
  Swapchain swapchain(gpu, swapchain_info(window.surface(gpu), extent));
  CHECK(swapchain.show(1) == VK_SUCCESS);
  std::signal(SIGPIPE, SIG_IGN);
  shutdown(xcb_get_file_descriptor(window.connection), SHUT_RDWR);
  CHECK(swapchain.acquire() == VK_ERROR_SURFACE_LOST_KHR);
  CHECK_FALSE(supports_visual(gpu, window));
}

TEST_CASE("a window with alpha gets the image's, unless the swapchain is opaque", "[alpha]") {
  Gpu gpu;
  const XWindow without_alpha(extent);
  const XWindow window(extent, 32);
  auto info = swapchain_info(window.surface(gpu), extent);
  CHECK(Swapchain(gpu, info).show(1) == VK_SUCCESS);
  CHECK(window.wrong_pixels(1) == 0);
  info.compositeAlpha = VK_COMPOSITE_ALPHA_PRE_MULTIPLIED_BIT_KHR;
  CHECK((capabilities_of(gpu, info.surface).supportedCompositeAlpha & info.compositeAlpha) != 0);
  CHECK((capabilities_of(gpu, without_alpha.surface(gpu)).supportedCompositeAlpha & info.compositeAlpha) == 0);
  CHECK(Swapchain(gpu, info).show(2) == VK_SUCCESS);
  CHECK(window.wrong_pixels([](uint32_t x, uint32_t y) { return pattern(x, y, 2); }) == 0);
}

TEST_CASE("a window with a palette is not supported", "[palette]") {
  Gpu gpu;
  const XWindow window(extent, 8, XCB_VISUAL_CLASS_PSEUDO_COLOR);
  const auto info = swapchain_info(window.surface(gpu), extent);
  CHECK_FALSE(supports_visual(gpu, window));
  CHECK_FALSE(gpu.supports(info.surface));
  VkSwapchainKHR handle = VK_NULL_HANDLE;
  CHECK(gpu.wsi.CreateSwapchainKHR(gpu, &info, nullptr, &handle) == VK_ERROR_FEATURE_NOT_PRESENT);
}

TEST_CASE("only Xlib surfaces need libX11-xcb", "[no-x11-xcb]") {
  Gpu gpu;
  const XWindow window(extent);
  const XlibSurface xlib(gpu, window);
  CHECK_FALSE(gpu.supports(xlib.surface));
  CHECK(gpu.supports(window.surface(gpu)));
}

}  // namespace
}  // namespace wsi_test
