// What no X server or loader at hand can show.
#include <catch2/catch_test_macros.hpp>
#include <vector>

#define VK_USE_PLATFORM_WAYLAND_KHR
#define VK_USE_PLATFORM_XCB_KHR
#define VK_USE_PLATFORM_XLIB_KHR
#include "wsi/pixels.hpp"
#include "wsi/surface.hpp"

namespace retriever::wsi {
namespace {

using Bytes = std::vector<uint8_t>;

// One column of two texels, in rows of 16 bytes.
Bytes packed(const PixelLayout& layout) {
  uint8_t texels[2][16] = {{0xFF, 0x80, 0x00, 0x40}, {0x10, 0x20, 0x30, 0xFF}};
  const texture::Surface image{reinterpret_cast<std::byte*>(texels), VK_FORMAT_R8G8B8A8_UNORM, 1, 2, 16};
  Bytes pixels(2 * layout.row_bytes(1));
  PixelPacker(image.format, false, layout).pack(image, {{}, {1, 2}}, reinterpret_cast<std::byte*>(pixels.data()));
  return pixels;
}

TEST_CASE("a big-endian server gets each pixel's high byte first") {
  CHECK(packed({bgra_layout.masks, 4, 4, true}) == Bytes{0x40, 0xFF, 0x80, 0x00, 0xFF, 0x10, 0x20, 0x30});
  // 31, 32, 0 and 2, 8, 6 in fields of five, six and five bits.
  CHECK(packed({{0xF800, 0x07E0, 0x001F, 0}, 2, 4, true}) == Bytes{0xFC, 0x00, 0, 0, 0x11, 0x06, 0, 0});
}

TEST_CASE("pixels of three bytes are packed, and their rows padded") {
  CHECK(packed({{0xFF0000, 0xFF00, 0xFF, 0}, 3, 4, false}) == Bytes{0x00, 0x80, 0xFF, 0, 0x30, 0x20, 0x10, 0});
  CHECK(packed({{0xFF0000, 0xFF00, 0xFF, 0}, 3, 1, true}) == Bytes{0xFF, 0x80, 0x00, 0x10, 0x20, 0x30});
}

TEST_CASE("the changed area holds every rectangle, and stays inside the image") {
  const auto area = [](const std::vector<VkRectLayerKHR>& rectangles) {
    const auto [offset, extent] = changed_area({100, 50}, rectangles);
    return std::vector<int64_t>{offset.x, offset.y, extent.width, extent.height};
  };
  CHECK(area({}) == std::vector<int64_t>{0, 0, 100, 50});
  CHECK(area({{{10, 20}, {5, 5}}, {{40, 2}, {1, 1}}}) == std::vector<int64_t>{10, 2, 31, 23});
  CHECK(area({{{-5, 45}, {UINT32_MAX, 20}}}) == std::vector<int64_t>{0, 45, 100, 5});
  CHECK(area({{{INT32_MAX, INT32_MIN}, {9, 9}}}) == std::vector<int64_t>{100, 0, 0, 0});
}

TEST_CASE("a surface of the loader's reads as one of the driver's") {
  STATIC_CHECK(offsetof(Surface, xcb.connection) == offsetof(VkIcdSurfaceXcb, connection));
  STATIC_CHECK(offsetof(Surface, xcb.window) == offsetof(VkIcdSurfaceXcb, window));
  STATIC_CHECK(offsetof(Surface, xlib.display) == offsetof(VkIcdSurfaceXlib, dpy));
  STATIC_CHECK(offsetof(Surface, xlib.window) == offsetof(VkIcdSurfaceXlib, window));
  STATIC_CHECK(offsetof(Surface, wayland.display) == offsetof(VkIcdSurfaceWayland, display));
  STATIC_CHECK(offsetof(Surface, wayland.surface) == offsetof(VkIcdSurfaceWayland, surface));
}

TEST_CASE("a surface of another driver's platform is not supported") {
  const Surface display{.platform = VK_ICD_WSI_PLATFORM_DISPLAY};
  CHECK_FALSE(can_present(display));
  CHECK_FALSE(capabilities(display, 1));
  CHECK_THROWS(make_output(display, {.count = 2, .format = surface_formats[0], .extent = {1, 1}}, nullptr));
}

}  // namespace
}  // namespace retriever::wsi
