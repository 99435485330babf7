// A device with every extension for presenting, and a swapchain whose frames are a known pattern.
#pragma once

#include <functional>
#include <vector>

#include "client/commands.hpp"

// clang-format off
#define WSI_COMMANDS(X) \
  X(AcquireNextImage2KHR) X(AcquireNextImageKHR) X(BindImageMemory2) X(CreateHeadlessSurfaceEXT) X(CreateSwapchainKHR) \
  X(DestroySurfaceKHR) X(DestroySwapchainKHR) X(GetDeviceGroupPresentCapabilitiesKHR) \
  X(GetDeviceGroupSurfacePresentModesKHR) X(GetPhysicalDevicePresentRectanglesKHR) \
  X(GetPhysicalDeviceSurfaceCapabilities2KHR) X(GetPhysicalDeviceSurfaceCapabilitiesKHR) \
  X(GetPhysicalDeviceSurfaceFormatsKHR) X(GetPhysicalDeviceSurfacePresentModesKHR) \
  X(GetPhysicalDeviceSurfaceSupportKHR) X(GetSwapchainImagesKHR) X(QueuePresentKHR) X(ReleaseSwapchainImagesEXT) \
  X(SetHdrMetadataEXT) X(WaitForPresentKHR)
// clang-format on

namespace wsi_test {

using client::check;
using client::Owned;
using client::Rgba;

constexpr uint64_t forever = UINT64_MAX;

// Differs between channels, neighbours and frames. test_programs.py has the same formula.
Rgba pattern(uint32_t x, uint32_t y, uint32_t frame);

struct WsiApi {
#define WSI_DECLARE(name) PFN_vk##name name = nullptr;
  WSI_COMMANDS(WSI_DECLARE)
#undef WSI_DECLARE
};

// Of the extensions for present ids, waits and maintenance.
enum class Names { first, newest };

// Runs under the validation layer if WSI_VALIDATE is set.
class Gpu : public client::Device {
 public:
  explicit Gpu(Names names = Names::first);
  ~Gpu();

  template <class Function>
  Function command(const char* name) const {
    return reinterpret_cast<Function>(client::loader()(instance, name));
  }

  Owned<VkFence> fence() const;
  Owned<VkSemaphore> semaphore(VkSemaphoreType type = VK_SEMAPHORE_TYPE_BINARY) const;

  // Surfaces live as long as this does.
  VkSurfaceKHR keep(VkSurfaceKHR surface) { return surfaces_.emplace_back(surface); }
  VkSurfaceKHR headless_surface();
  bool supports(VkSurfaceKHR surface) const;

  // These leave the image ready to present, and `read` expects that.
  void write(VkImage image, VkExtent2D extent, const std::vector<Rgba>& texels) const;
  std::vector<Rgba> read(VkImage image, VkExtent2D extent) const;
  void change_layout(VkCommandBuffer commands, VkImage image, VkImageLayout from, VkImageLayout to) const;

  WsiApi wsi;

 private:
  std::vector<VkSurfaceKHR> surfaces_;
};

// Holds up the queue from its construction until it is opened or destroyed.
class Gate {
 public:
  explicit Gate(const Gpu& gpu);
  ~Gate();

  void open();

 private:
  const Gpu& gpu_;
  Owned<VkSemaphore> timeline_;
  bool is_open_ = false;
};

// Of three opaque B8G8R8A8_UNORM images.
VkSwapchainCreateInfoKHR swapchain_info(VkSurfaceKHR surface, VkExtent2D extent);

class Swapchain {
 public:
  Swapchain(const Gpu& gpu, const VkSwapchainCreateInfoKHR& info);
  ~Swapchain() { gpu_.vk.DeviceWaitIdle(gpu_); }

  operator VkSwapchainKHR() const { return handle_; }

  // Sets `index`, and waits for the acquisition's fence.
  VkResult acquire(uint64_t timeout_ns = forever);
  // Fills the image that was acquired last with a frame of the pattern.
  void draw(uint32_t frame) const;
  void draw(const std::function<Rgba(uint32_t x, uint32_t y)>& colour) const;
  VkResult present(const void* next = nullptr) const;
  // All three, and waits for the queue. Returns what presenting does.
  VkResult show(uint32_t frame, const void* next = nullptr);

  std::vector<VkImage> images;
  uint32_t index = UINT32_MAX;

 private:
  const Gpu& gpu_;
  VkSwapchainCreateInfoKHR info_;
  Owned<VkSwapchainKHR> handle_;
};

// Whether /proc/self/maps has this text.
bool is_mapped(const char* name);

}  // namespace wsi_test
