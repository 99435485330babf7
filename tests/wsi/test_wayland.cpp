// Swapchains on Wayland. test_programs.py starts the compositors, and picks by tag the tests that suit each.
#include <poll.h>

#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>
#include <cstring>
#include <filesystem>
#include <fstream>
#include <future>
#include <thread>

#include "weston_window.hpp"

// Last, because it needs Vulkan's core.
#include <vulkan/vulkan_wayland.h>

namespace wsi_test {
namespace {

using namespace std::chrono_literals;

constexpr VkExtent2D extent{67, 45};
constexpr const char* buffer_name = "memfd:retriever-frame";
constexpr uint64_t an_hour_ns = 3'600'000'000'000;

bool supports_display(const Gpu& gpu, const WestonWindow& window) {
  return gpu.command<PFN_vkGetPhysicalDeviceWaylandPresentationSupportKHR>(
      "vkGetPhysicalDeviceWaylandPresentationSupportKHR")(gpu.physical_device, 0, window.display);
}

auto descriptor_count() { return std::distance(std::filesystem::directory_iterator("/proc/self/fd"), {}); }

// How many of the buffers that are shared with the compositor start with these bytes.
int buffers_starting_with(const std::vector<Rgba>& pixels) {
  int count = 0;
  std::ifstream maps("/proc/self/maps");
  for (std::string line; std::getline(maps, line);) {
    if (line.find(buffer_name) == std::string::npos) continue;
    const auto* start = reinterpret_cast<const void*>(std::stoull(line, nullptr, 16));
    count += std::memcmp(start, pixels.data(), pixels.size() * sizeof(Rgba)) == 0;
  }
  return count;
}

// Leaves the first image with the compositor, which keeps what it shows, and acquires the other two.
void take_all_but_the_shown_image(Swapchain& swapchain) {
  REQUIRE(swapchain.show(1) == VK_SUCCESS);
  for (int n = 0; n < 2; ++n) REQUIRE(swapchain.acquire(0) == VK_SUCCESS);
  swapchain.draw(2);
}

TEST_CASE("a Wayland window shows each frame, in every format and mode", "[any]") {
  Gpu gpu;
  const WestonWindow window;
  auto info = swapchain_info(window.surface(gpu), extent);
  CHECK(supports_display(gpu, window));
  CHECK(gpu.supports(info.surface));
  uint32_t frame = 0;
  for (const auto& [format, mode] : {std::pair{VK_FORMAT_B8G8R8A8_UNORM, VK_PRESENT_MODE_FIFO_KHR},
                                     {VK_FORMAT_B8G8R8A8_SRGB, VK_PRESENT_MODE_MAILBOX_KHR},
                                     {VK_FORMAT_R8G8B8A8_UNORM, VK_PRESENT_MODE_IMMEDIATE_KHR},
                                     {VK_FORMAT_R8G8B8A8_SRGB, VK_PRESENT_MODE_FIFO_RELAXED_KHR}}) {
    info.imageFormat = format;
    info.presentMode = mode;
    Swapchain swapchain(gpu, info);
    for (int n = 0; n < 4; ++n) {
      CHECK(swapchain.show(++frame) == VK_SUCCESS);
      CHECK(window.wrong_pixels(extent, frame) == 0);
    }
  }
}

TEST_CASE("frames flow while the application reads no events", "[any]") {
  Gpu gpu;
  const WestonWindow window;
  auto info = swapchain_info(window.surface(gpu), extent);
  info.presentMode = VK_PRESENT_MODE_MAILBOX_KHR;
  Swapchain swapchain(gpu, info);
  const uint64_t timeout_ns = GENERATE(forever, an_hour_ns, uint64_t{0});
  for (uint32_t frame = 1; frame <= 20; ++frame) {
    VkResult result = swapchain.acquire(timeout_ns);
    while (result == VK_NOT_READY && timeout_ns == 0) {
      std::this_thread::sleep_for(1ms);
      result = swapchain.acquire(0);
    }
    REQUIRE(result == VK_SUCCESS);
    swapchain.draw(frame);
    CHECK(swapchain.present() == VK_SUCCESS);
  }
  CHECK(window.wrong_pixels(extent, 20) == 0);
}

TEST_CASE("a premultiplied swapchain is blended with what lies behind it", "[any]") {
  Gpu gpu;
  const WestonWindow window;
  auto info = swapchain_info(window.surface(gpu), extent);
  info.imageFormat = GENERATE(VK_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_R8G8B8A8_UNORM);
  info.compositeAlpha = VK_COMPOSITE_ALPHA_PRE_MULTIPLIED_BIT_KHR;
  Swapchain swapchain(gpu, info);
  REQUIRE(swapchain.acquire() == VK_SUCCESS);
  const Rgba texel = info.imageFormat == VK_FORMAT_R8G8B8A8_UNORM ? Rgba{10, 20, 30, 55} : Rgba{30, 20, 10, 55};
  gpu.write(swapchain.images[swapchain.index], extent, std::vector(size_t{extent.width} * extent.height, texel));
  CHECK(swapchain.present() == VK_SUCCESS);
  // 200 / 255 of the backdrop's green and blue show through.
  CHECK(window.wrong_pixels(extent, [](uint32_t, uint32_t) { return Rgba{10, 220, 230, 255}; }) == 0);
}

TEST_CASE("HDR metadata changes no pixel", "[any]") {
  Gpu gpu;
  const WestonWindow window;
  Swapchain swapchain(gpu, swapchain_info(window.surface(gpu), extent));
  const VkHdrMetadataEXT metadata{
      .sType = VK_STRUCTURE_TYPE_HDR_METADATA_EXT, .maxLuminance = 10, .maxContentLightLevel = 1000};
  const VkSwapchainKHR handle = swapchain;
  gpu.wsi.SetHdrMetadataEXT(gpu, 1, &handle, &metadata);
  CHECK(swapchain.show(1) == VK_SUCCESS);
  CHECK(window.wrong_pixels(extent, 1) == 0);
}

TEST_CASE("the compositor reads images in place, and nothing is left when the swapchain has gone", "[any]") {
  Gpu gpu;
  const WestonWindow window;
  auto info = swapchain_info(window.surface(gpu), extent);
  info.imageFormat = GENERATE(VK_FORMAT_B8G8R8A8_UNORM, VK_FORMAT_R8G8B8A8_UNORM);
  const auto descriptors_before = descriptor_count();
  {
    Swapchain swapchain(gpu, info);
    REQUIRE(swapchain.acquire() == VK_SUCCESS);
    gpu.write(swapchain.images[swapchain.index], extent,
              std::vector(size_t{extent.width} * extent.height, Rgba{1, 2, 3, 4}));
    CHECK(buffers_starting_with(std::vector(extent.width, Rgba{1, 2, 3, 4})) == 1);
    CHECK(swapchain.present() == VK_SUCCESS);
  }
  CHECK_FALSE(is_mapped(buffer_name));
  CHECK(descriptor_count() == descriptors_before);
}

TEST_CASE("a compositor that takes no RGBA gets converted pixels", "[bgra-only]") {
  Gpu gpu;
  const WestonWindow window;
  auto info = swapchain_info(window.surface(gpu), extent);
  info.imageFormat = VK_FORMAT_R8G8B8A8_UNORM;
  info.compositeAlpha = VK_COMPOSITE_ALPHA_PRE_MULTIPLIED_BIT_KHR;
  Swapchain swapchain(gpu, info);
  for (uint32_t frame = 1; frame <= 5; ++frame) {
    CHECK(swapchain.show(frame) == VK_SUCCESS);
    std::vector<Rgba> pixels;
    for (uint32_t n = 0; n < extent.width * extent.height; ++n) {
      const auto [red, green, blue, alpha] = pattern(n % extent.width, n / extent.width, frame);
      pixels.push_back({blue, green, red, alpha});
    }
    CHECK(buffers_starting_with(pixels) == 1);
  }
  CHECK(wl_display_roundtrip(window.display) >= 0);
}

TEST_CASE("a window takes the size of its swapchain, also after the old one is destroyed", "[any]") {
  Gpu gpu;
  const WestonWindow window;
  auto info = swapchain_info(window.surface(gpu), extent);
  VkSurfaceCapabilitiesKHR capabilities{};
  check(gpu.wsi.GetPhysicalDeviceSurfaceCapabilitiesKHR(gpu.physical_device, info.surface, &capabilities));
  CHECK(capabilities.currentExtent.width == UINT32_MAX);
  CHECK(capabilities.currentExtent.height == UINT32_MAX);
  auto swapchain = std::make_unique<Swapchain>(gpu, info);
  uint32_t frame = 1;
  CHECK(swapchain->show(frame) == VK_SUCCESS);
  for (const VkExtent2D size : {VkExtent2D{201, 99}, capabilities.minImageExtent, screen_extent}) {
    info.imageExtent = size;
    info.oldSwapchain = *swapchain;
    swapchain = std::make_unique<Swapchain>(gpu, info);
    CHECK(swapchain->show(++frame) == VK_SUCCESS);
    CHECK(window.wrong_pixels(size, frame) == 0);
  }
}

TEST_CASE("an image is not acquired before the compositor has released it", "[any][invalid]") {
  Gpu gpu;
  const WestonWindow window;
  Swapchain swapchain(gpu, swapchain_info(window.surface(gpu), extent));
  take_all_but_the_shown_image(swapchain);
  CHECK(window.wrong_pixels(extent, 1) == 0);
  CHECK(swapchain.acquire(0) == VK_NOT_READY);
  CHECK(swapchain.acquire(1'000'000) == VK_TIMEOUT);
  CHECK(swapchain.present() == VK_SUCCESS);
  CHECK(swapchain.acquire() == VK_SUCCESS);
  CHECK(swapchain.index == 0);
}

TEST_CASE("acquiring with a timeout returns while the application is about to read events", "[any][invalid]") {
  Gpu gpu;
  const WestonWindow window;
  Swapchain swapchain(gpu, swapchain_info(window.surface(gpu), extent));
  take_all_but_the_shown_image(swapchain);
  while (wl_display_prepare_read(window.display) != 0) wl_display_dispatch_pending(window.display);
  wl_callback_destroy(wl_display_sync(window.display));
  wl_display_flush(window.display);
  pollfd answer{wl_display_get_fd(window.display), POLLIN};
  REQUIRE(poll(&answer, 1, -1) == 1);
  CHECK(swapchain.acquire(0) == VK_NOT_READY);
  CHECK(swapchain.acquire(1'000'000) == VK_TIMEOUT);
  CHECK(wl_display_read_events(window.display) == 0);
  CHECK(swapchain.present() == VK_SUCCESS);
  CHECK(swapchain.acquire() == VK_SUCCESS);
}

TEST_CASE("the application's events wait until it dispatches them", "[any]") {
  Gpu gpu;
  const WestonWindow window;
  bool is_done = false;
  static const wl_callback_listener note_done{
      [](void* flag, wl_callback*, uint32_t) { *static_cast<bool*>(flag) = true; }};
  wl_callback* callback = wl_display_sync(window.display);
  wl_callback_add_listener(callback, &note_done, &is_done);
  Swapchain swapchain(gpu, swapchain_info(window.surface(gpu), extent));
  for (uint32_t frame = 1; frame <= 4; ++frame) CHECK(swapchain.show(frame) == VK_SUCCESS);
  CHECK_FALSE(is_done);
  wl_display_dispatch_pending(window.display);
  CHECK(is_done);
  wl_callback_destroy(callback);
}

TEST_CASE("a present commits before it returns, and so waits for the queue's earlier work", "[any][invalid]") {
  Gpu gpu;
  const WestonWindow window;
  Swapchain swapchain(gpu, swapchain_info(window.surface(gpu), extent));
  REQUIRE(swapchain.acquire() == VK_SUCCESS);
  swapchain.draw(1);
  Gate gate(gpu);
  auto result = std::async(std::launch::async, [&] { return swapchain.present(); });
  CHECK(result.wait_for(50ms) == std::future_status::timeout);
  gate.open();
  CHECK(result.get() == VK_SUCCESS);
  CHECK(window.wrong_pixels(extent, 1) == 0);
}

TEST_CASE("one thread waits for presents while another makes them", "[any][invalid]") {
  Gpu gpu;
  const WestonWindow window;
  auto info = swapchain_info(window.surface(gpu), extent);
  info.presentMode = GENERATE(VK_PRESENT_MODE_FIFO_KHR, VK_PRESENT_MODE_MAILBOX_KHR);
  Swapchain swapchain(gpu, info);
  constexpr uint64_t last_id = 12;
  auto seen_count = std::async(std::launch::async, [&] {
    uint64_t count = 0;
    for (uint64_t id = 1; id <= last_id; ++id) {
      count += gpu.wsi.WaitForPresentKHR(gpu, swapchain, id, id % 2 ? forever : an_hour_ns) == VK_SUCCESS;
    }
    return count;
  });
  for (uint64_t id = 1; id <= last_id; ++id) {
    const VkPresentIdKHR ids{VK_STRUCTURE_TYPE_PRESENT_ID_KHR, nullptr, 1, &id};
    CHECK(swapchain.show(id, &ids) == VK_SUCCESS);
  }
  CHECK(seen_count.get() == last_id);
  CHECK(gpu.wsi.WaitForPresentKHR(gpu, swapchain, last_id + 1, 0) == VK_TIMEOUT);
}

TEST_CASE("FIFO waits for a window that is never painted, but not for ever", "[any]") {
  Gpu gpu;
  const WestonWindow window;
  Swapchain swapchain(gpu, swapchain_info(window.hidden_surface(gpu), extent));
  const auto start = std::chrono::steady_clock::now();
  const uint64_t id = 1;
  const VkPresentIdKHR ids{VK_STRUCTURE_TYPE_PRESENT_ID_KHR, nullptr, 1, &id};
  CHECK(swapchain.show(1) == VK_SUCCESS);
  CHECK(swapchain.show(2, &ids) == VK_SUCCESS);
  CHECK(gpu.wsi.WaitForPresentKHR(gpu, swapchain, id, forever) == VK_SUCCESS);
  // A slow machine only adds to this.
  CHECK(std::chrono::steady_clock::now() - start >= 2 * 250ms);
}

// test_programs.py reads the requests of these two from WAYLAND_DEBUG.
TEST_CASE("changed rectangles reach the screen", "[any][damage]") {
  Gpu gpu;
  const WestonWindow window(GENERATE(4, 3));
  Swapchain swapchain(gpu, swapchain_info(window.surface(gpu), extent));
  std::vector<VkRectLayerKHR> rectangles{{{11, 7}, {21, 30}}, {{60, 0}, {7, 2}}};
  VkPresentRegionKHR region{2, rectangles.data()};
  const VkPresentRegionsKHR regions{VK_STRUCTURE_TYPE_PRESENT_REGIONS_KHR, nullptr, 1, &region};
  CHECK(swapchain.show(1, &regions) == VK_SUCCESS);
  CHECK(window.wrong_pixels(extent, 1) == 0);

  const auto changed = [](uint32_t x, uint32_t y) {
    return pattern(x, y, (x >= 11 && x < 32 && y >= 7 && y < 37) || (x >= 60 && y < 2) ? 2 : 1);
  };
  for (const uint32_t count : {2, 1000}) {
    rectangles.resize(count, rectangles[0]);
    region = {count, rectangles.data()};
    REQUIRE(swapchain.acquire() == VK_SUCCESS);
    swapchain.draw(changed);
    CHECK(swapchain.present(&regions) == VK_SUCCESS);
    CHECK(window.wrong_pixels(extent, changed) == 0);
  }
}

TEST_CASE("a swapchain keeps the present mode that it was last given", "[any][modes]") {
  Gpu gpu;
  const WestonWindow window;
  const VkPresentModeKHR modes[] = {VK_PRESENT_MODE_FIFO_KHR, VK_PRESENT_MODE_MAILBOX_KHR};
  const VkSwapchainPresentModesCreateInfoEXT both{VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODES_CREATE_INFO_EXT, nullptr, 2,
                                                  modes};
  auto info = swapchain_info(window.surface(gpu), extent);
  info.pNext = &both;
  info.presentMode = VK_PRESENT_MODE_MAILBOX_KHR;
  Swapchain swapchain(gpu, info);
  uint32_t frame = 0;
  for (const VkPresentModeKHR* mode :
       std::initializer_list<const VkPresentModeKHR*>{nullptr, modes, nullptr, modes + 1, nullptr}) {
    const VkSwapchainPresentModeInfoEXT change{VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_MODE_INFO_EXT, nullptr, 1, mode};
    CHECK(swapchain.show(++frame, mode ? &change : nullptr) == VK_SUCCESS);
    CHECK(window.wrong_pixels(extent, frame) == 0);
    // The frame callback follows the screenshot's event.
    wl_display_roundtrip(window.display);
  }
}

TEST_CASE("a swapchain whose memory cannot be shared is refused", "[no-memory]") {
  Gpu gpu;
  const WestonWindow window;
  const auto info = swapchain_info(window.surface(gpu), {1024, 1024});
  VkSwapchainKHR handle = VK_NULL_HANDLE;
  CHECK(gpu.wsi.CreateSwapchainKHR(gpu, &info, nullptr, &handle) == VK_ERROR_OUT_OF_HOST_MEMORY);
  CHECK(Swapchain(gpu, swapchain_info(info.surface, extent)).show(1) == VK_SUCCESS);
}

TEST_CASE("a swapchain of one image, which the compositor would keep, is refused", "[one-image]") {
  Gpu gpu;
  const WestonWindow window;
  auto info = swapchain_info(window.surface(gpu), extent);
  info.minImageCount = 1;
  VkSwapchainKHR handle = VK_NULL_HANDLE;
  CHECK(gpu.wsi.CreateSwapchainKHR(gpu, &info, nullptr, &handle) == VK_ERROR_UNKNOWN);
}

TEST_CASE("a compositor that is killed loses its surfaces, and nothing leaks", "[killed]") {
  Gpu gpu;
  const WestonWindow window;
  const auto info = swapchain_info(window.surface(gpu), extent);
  const auto descriptors_before = descriptor_count();
  {
    Swapchain swapchain(gpu, info);
    Swapchain other(gpu, swapchain_info(window.hidden_surface(gpu), extent));
    take_all_but_the_shown_image(swapchain);
    kill_weston(window.display);
    const auto fence = gpu.fence();
    const VkSwapchainPresentFenceInfoEXT fences{VK_STRUCTURE_TYPE_SWAPCHAIN_PRESENT_FENCE_INFO_EXT, nullptr, 1,
                                                fence.address()};
    CHECK(swapchain.present(&fences) == VK_ERROR_SURFACE_LOST_KHR);
    CHECK(gpu.vk.WaitForFences(gpu, 1, fence.address(), VK_TRUE, forever) == VK_SUCCESS);
    CHECK(gpu.wsi.WaitForPresentKHR(gpu, swapchain, 1, forever) == VK_ERROR_SURFACE_LOST_KHR);
    CHECK(swapchain.acquire() == VK_ERROR_SURFACE_LOST_KHR);
    CHECK(other.acquire(0) == VK_ERROR_SURFACE_LOST_KHR);
  }
  VkSurfaceCapabilitiesKHR capabilities{};
  CHECK(gpu.wsi.GetPhysicalDeviceSurfaceCapabilitiesKHR(gpu.physical_device, info.surface, &capabilities) ==
        VK_ERROR_SURFACE_LOST_KHR);
  VkSwapchainKHR successor = VK_NULL_HANDLE;
  CHECK(gpu.wsi.CreateSwapchainKHR(gpu, &info, nullptr, &successor) == VK_ERROR_SURFACE_LOST_KHR);
  CHECK_FALSE(supports_display(gpu, window));
  CHECK_FALSE(is_mapped(buffer_name));
  CHECK(descriptor_count() == descriptors_before);
}

TEST_CASE("a compositor that is killed ends the waits for an image and for a present", "[killed-waiting]") {
  Gpu gpu;
  const WestonWindow window;
  Swapchain swapchain(gpu, swapchain_info(window.surface(gpu), extent));
  take_all_but_the_shown_image(swapchain);
  auto result = std::async(std::launch::async, [&] { return swapchain.acquire(); });
  auto presented =
      std::async(std::launch::async, [&] { return gpu.wsi.WaitForPresentKHR(gpu, swapchain, 1, forever); });
  CHECK(result.wait_for(50ms) == std::future_status::timeout);
  kill_weston(window.display);
  CHECK(result.get() == VK_ERROR_SURFACE_LOST_KHR);
  CHECK(presented.get() == VK_ERROR_SURFACE_LOST_KHR);
}

}  // namespace
}  // namespace wsi_test
