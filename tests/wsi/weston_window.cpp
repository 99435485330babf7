#include "weston_window.hpp"

#include <poll.h>
#include <sys/mman.h>
#include <unistd.h>
#include <vulkan/vulkan_wayland.h>

#include <algorithm>
#include <csignal>
#include <cstdlib>

namespace wsi_test {
namespace {

// As much of Weston's fullscreen shell and screenshooter as is used here. No package of the build has their XML.
const wl_interface* any_types[3] = {};
const wl_message shell_requests[] = {{"release", "", any_types}, {"present_surface", "?ou?o", any_types}};
const wl_message shell_events[] = {{"capability", "u", any_types}};
const wl_interface shell_interface{"zwp_fullscreen_shell_v1", 1, 2, shell_requests, 1, shell_events};
constexpr uint32_t present_surface = 1;
constexpr uint32_t centred = 1;

const wl_message screenshooter_requests[] = {{"take_shot", "oo", any_types}};
const wl_message screenshooter_events[] = {{"done", "", any_types}};
const wl_interface screenshooter_interface{"weston_screenshooter", 1, 1,
                                           screenshooter_requests, 1, screenshooter_events};
constexpr uint32_t take_shot = 0;

void require(bool holds, const std::string& failure) {
  if (!holds) throw std::runtime_error(failure);
}

uint32_t xrgb(const Rgba& colour) { return colour[0] << 16 | colour[1] << 8 | colour[2]; }

}  // namespace

WestonWindow::WestonWindow(uint32_t surface_version) : display(wl_display_connect(nullptr)) {
  require(display, "cannot connect to Weston");
  static const wl_registry_listener list_globals{
      [](void* self, wl_registry*, uint32_t name, const char* interface, uint32_t) {
        static_cast<WestonWindow*>(self)->globals_.emplace_back(interface, name);
      },
      [](void*, wl_registry*, uint32_t) {}};
  registry_ = keep(wl_display_get_registry(display));
  wl_registry_add_listener(registry_, &list_globals, this);
  wl_display_roundtrip(display);

  auto* compositor = static_cast<wl_compositor*>(bind(wl_compositor_interface, surface_version));
  auto* shm = static_cast<wl_shm*>(bind(wl_shm_interface));
  output_ = static_cast<wl_output*>(bind(wl_output_interface));
  screenshooter_ = static_cast<wl_proxy*>(bind(screenshooter_interface));
  static void (*note_done)(void*, wl_proxy*) = [](void* flag, wl_proxy*) { *static_cast<bool*>(flag) = true; };
  wl_proxy_add_listener(screenshooter_, reinterpret_cast<void (**)()>(&note_done), &has_screenshot_);
  screenshot_ = make_screen_buffer(shm);
  backdrop_ = make_screen_buffer(shm);
  std::ranges::fill(backdrop_.pixels, xrgb(backdrop_colour));

  wl_surface* parent = keep(wl_compositor_create_surface(compositor));
  window_ = keep(wl_compositor_create_surface(compositor));
  hidden_ = keep(wl_compositor_create_surface(compositor));
  auto* subcompositor = static_cast<wl_subcompositor*>(bind(wl_subcompositor_interface));
  wl_subsurface_set_desync(keep(wl_subcompositor_get_subsurface(subcompositor, window_, parent)));
  wl_proxy_marshal(static_cast<wl_proxy*>(bind(shell_interface)), present_surface, parent, centred, output_);
  wl_surface_attach(parent, backdrop_.buffer, 0, 0);
  wl_surface_damage(parent, 0, 0, INT32_MAX, INT32_MAX);
  wl_surface_commit(parent);
  require(wl_display_roundtrip(display) >= 0, "Weston has refused the window");
}

WestonWindow::~WestonWindow() {
  for (wl_proxy* proxy : proxies_) wl_proxy_destroy(proxy);
  wl_display_disconnect(display);
  for (const ScreenBuffer& buffer : {backdrop_, screenshot_}) munmap(buffer.pixels.data(), buffer.pixels.size_bytes());
}

void* WestonWindow::bind(const wl_interface& interface, uint32_t version) {
  const auto global = std::ranges::find_if(globals_, [&](const auto& entry) { return entry.first == interface.name; });
  require(global != globals_.end(), std::string("this Weston has no ") + interface.name);
  return keep(wl_registry_bind(registry_, global->second, &interface, version));
}

WestonWindow::ScreenBuffer WestonWindow::make_screen_buffer(wl_shm* shm) {
  constexpr int32_t width = screen_extent.width, height = screen_extent.height, size_bytes = width * height * 4;
  const int file = memfd_create("screen", MFD_CLOEXEC);
  require(ftruncate(file, size_bytes) == 0, "cannot make a buffer");
  void* pixels = mmap(nullptr, size_bytes, PROT_READ | PROT_WRITE, MAP_SHARED, file, 0);
  wl_shm_pool* pool = wl_shm_create_pool(shm, file, size_bytes);
  wl_buffer* buffer = keep(wl_shm_pool_create_buffer(pool, 0, width, height, width * 4, WL_SHM_FORMAT_XRGB8888));
  wl_shm_pool_destroy(pool);
  close(file);
  return {buffer, {static_cast<uint32_t*>(pixels), size_bytes / 4}};
}

VkSurfaceKHR WestonWindow::vulkan_surface(Gpu& gpu, wl_surface* surface) const {
  const VkWaylandSurfaceCreateInfoKHR info{VK_STRUCTURE_TYPE_WAYLAND_SURFACE_CREATE_INFO_KHR, nullptr, 0, display,
                                           surface};
  VkSurfaceKHR handle = VK_NULL_HANDLE;
  check(gpu.command<PFN_vkCreateWaylandSurfaceKHR>("vkCreateWaylandSurfaceKHR")(gpu.instance, &info, nullptr, &handle));
  return gpu.keep(handle);
}

// The request follows the driver's on the same connection, and the shot is of the next repaint.
size_t WestonWindow::wrong_pixels(VkExtent2D extent, const std::function<Rgba(uint32_t, uint32_t)>& expected) const {
  has_screenshot_ = false;
  wl_proxy_marshal(screenshooter_, take_shot, output_, screenshot_.buffer);
  while (!has_screenshot_) require(wl_display_dispatch(display) >= 0, "Weston has closed the connection");
  size_t count = 0;
  for (uint32_t n = 0; n < screenshot_.pixels.size(); ++n) {
    const uint32_t x = n % screen_extent.width, y = n / screen_extent.width;
    const Rgba colour = x < extent.width && y < extent.height ? expected(x, y) : backdrop_colour;
    count += (screenshot_.pixels[n] & 0xFFFFFF) != xrgb(colour);
  }
  return count;
}

size_t WestonWindow::wrong_pixels(VkExtent2D extent, uint32_t frame) const {
  return wrong_pixels(extent, [&](uint32_t x, uint32_t y) { return pattern(x, y, frame); });
}

void kill_weston(wl_display* display) {
  const char* pid = std::getenv("WESTON_PID");
  require(pid && std::atoi(pid) > 1 && kill(std::atoi(pid), SIGKILL) == 0, "WESTON_PID names no process");
  pollfd hang_up{.fd = wl_display_get_fd(display)};
  while (poll(&hang_up, 1, -1) != 1) continue;
}

}  // namespace wsi_test
