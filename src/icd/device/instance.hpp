// The instance, and its one physical device.
#pragma once

#include "debug/messengers.hpp"
#include "icd/device/advertised.hpp"
#include "icd/object.hpp"

namespace retriever::icd {

class Instance;

class PhysicalDevice : public Object<PhysicalDevice, VkPhysicalDevice> {
 public:
  explicit PhysicalDevice(Instance& owner) : instance(owner) {}

  Instance& instance;
};

class Instance : public Object<Instance, VkInstance> {
 public:
  Instance(const VkInstanceCreateInfo& info, const Allocator& own_allocator);

  const Allocator allocator;
  const uint32_t requested_version;
  const ExtensionSet enabled_extensions;
  debug::Messengers messengers;
  PhysicalDevice physical_device{*this};
};

}  // namespace retriever::icd
