// A logical device with one queue, and the owner of any handle made from it.
#pragma once

#include <string>
#include <utility>
#include <vector>

#include "client/instance.hpp"

namespace client {

struct DeviceOptions {
  // Each comes with its dependencies and with all of its features that the device supports.
  // Dynamic rendering is always enabled.
  std::vector<const char*> extensions;
  std::vector<const char*> optional_extensions;
  // Enables the divisor under its EXT name, which older validation layers know, or else under its KHR name.
  bool divisor = false;
  VkPhysicalDeviceFeatures features{};
  // Enables every supported Vulkan 1.0 feature, in place of `features`.
  bool all_features = false;
  // Creates every queue of every family, and not only the one that the device uses itself.
  bool all_queues = false;
  // Feature structs, which replace those of the same type that an extension would bring.
  const void* next = nullptr;
  uint32_t api_version = VK_API_VERSION_1_1;
  bool validate = false;
  std::vector<const char*> instance_extensions;
};

template <typename Handle>
using DestroyCommand = void(VKAPI_PTR*)(VkDevice, Handle, const VkAllocationCallbacks*);

template <typename Handle>
class Owned {
 public:
  Owned() = default;
  Owned(VkDevice device, Handle handle, DestroyCommand<Handle> destroy)
      : device_(device), handle_(handle), destroy_(destroy) {}
  Owned(Owned&& other) noexcept { *this = std::move(other); }
  Owned& operator=(Owned&& other) noexcept {
    std::swap(device_, other.device_);
    std::swap(handle_, other.handle_);
    std::swap(destroy_, other.destroy_);
    return *this;
  }
  ~Owned() {
    if (handle_) destroy_(device_, handle_, nullptr);
  }

  operator Handle() const { return handle_; }
  const Handle* address() const { return &handle_; }

 private:
  VkDevice device_ = VK_NULL_HANDLE;
  Handle handle_ = VK_NULL_HANDLE;
  DestroyCommand<Handle> destroy_ = nullptr;
};

class Device : public Instance {
 public:
  explicit Device(const DeviceOptions& options = {});
  ~Device();

  operator VkDevice() const { return device_; }

  // Any object without a class of its own: device.create(vk.CreateFence, vk.DestroyFence, info).
  template <typename Info, typename Handle>
  Owned<Handle> create(VkResult(VKAPI_PTR* command)(VkDevice, const Info*, const VkAllocationCallbacks*, Handle*),
                       DestroyCommand<Handle> destroy, const Info& info,
                       const char* name = "creating an object") const {
    Handle handle = VK_NULL_HANDLE;
    check(command(device_, &info, nullptr, &handle), name);
    return {device_, handle, destroy};
  }

  Owned<VkDeviceMemory> allocate(const VkMemoryRequirements& requirements, VkMemoryPropertyFlags properties,
                                 const void* next = nullptr) const;

  bool has_enabled(std::string_view extension) const;

  VkPhysicalDeviceFeatures enabled_features{};
  VkQueue queue = VK_NULL_HANDLE;
  uint32_t queue_family = 0;

 private:
  VkDevice device_ = VK_NULL_HANDLE;
  std::vector<std::string> enabled_extensions_;
};

}  // namespace client
