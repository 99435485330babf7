// A window on the Weston that test_programs.py has started, and what that compositor's screen shows.
#pragma once

#include <wayland-client.h>

#include <functional>
#include <span>

#include "fixture.hpp"

namespace wsi_test {

constexpr VkExtent2D screen_extent{256, 128};  // As in servers.py.
constexpr Rgba backdrop_colour{0, 255, 255, 255};

// It has a connection of its own, and lies at the top left of a backdrop that fills the screen.
class WestonWindow {
 public:
  explicit WestonWindow(uint32_t surface_version = 4);
  WestonWindow(const WestonWindow&) = delete;
  ~WestonWindow();

  VkSurfaceKHR surface(Gpu& gpu) const { return vulkan_surface(gpu, window_); }
  // Without a role, so the compositor never paints it.
  VkSurfaceKHR hidden_surface(Gpu& gpu) const { return vulkan_surface(gpu, hidden_); }

  // Counts the pixels of the whole screen that differ, in colour, from a window of that extent on the backdrop.
  size_t wrong_pixels(VkExtent2D extent, const std::function<Rgba(uint32_t x, uint32_t y)>& expected) const;
  size_t wrong_pixels(VkExtent2D extent, uint32_t frame) const;

  wl_display* const display;

 private:
  struct ScreenBuffer {
    wl_buffer* buffer;
    std::span<uint32_t> pixels;
  };

  void* bind(const wl_interface& interface, uint32_t version = 1);
  ScreenBuffer make_screen_buffer(wl_shm* shm);
  VkSurfaceKHR vulkan_surface(Gpu& gpu, wl_surface* surface) const;
  template <class T>
  T* keep(T* proxy) {
    proxies_.push_back(reinterpret_cast<wl_proxy*>(proxy));
    return proxy;
  }

  std::vector<wl_proxy*> proxies_;
  std::vector<std::pair<std::string, uint32_t>> globals_;
  wl_registry* registry_ = nullptr;
  wl_surface* window_ = nullptr;
  wl_surface* hidden_ = nullptr;
  wl_output* output_ = nullptr;
  wl_proxy* screenshooter_ = nullptr;
  ScreenBuffer backdrop_{};
  ScreenBuffer screenshot_{};
  mutable bool has_screenshot_ = false;
};

// Ends the process that WESTON_PID names, and returns when its end of this connection is closed.
void kill_weston(wl_display* display);

}  // namespace wsi_test
