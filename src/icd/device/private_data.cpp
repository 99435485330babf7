// Private data: values that the application keeps on the driver's objects.
#include <algorithm>

#include "icd/api.hpp"
#include "icd/device/device.hpp"

namespace retriever::icd {

// A number names the slot, since a later slot may have the address of an earlier one.
class PrivateDataSlot : public Object<PrivateDataSlot, VkPrivateDataSlot> {
 public:
  explicit PrivateDataSlot(Device& device) : number(++device.private_slots_made) {}

  const uint64_t number;
};

namespace {

AnyObject& object_of(uint64_t handle) { return *reinterpret_cast<AnyObject*>(handle); }

uint64_t* find_value(AnyObject& object, const PrivateDataSlot& slot) {
  const auto found = std::ranges::find(object.private_values, slot.number, &AnyObject::PrivateValue::slot);
  return found == object.private_values.end() ? nullptr : &found->value;
}

}  // namespace

VkResult api::create_private_data_slot(Device& device, const VkPrivateDataSlotCreateInfo&, Callbacks callbacks,
                                       VkPrivateDataSlot* handle) {
  return create<PrivateDataSlot>(device, callbacks, handle, device);
}

void api::destroy_private_data_slot(Device& device, PrivateDataSlot* slot, Callbacks callbacks) {
  destroy(device, slot, callbacks);
}

VkResult api::set_private_data(Device& device, VkObjectType, uint64_t handle, PrivateDataSlot& slot, uint64_t value) {
  const std::lock_guard lock(device.private_data_mutex);
  if (uint64_t* stored = find_value(object_of(handle), slot)) {
    *stored = value;
  } else {
    object_of(handle).private_values.push_front({slot.number, value});
  }
  return VK_SUCCESS;
}

void api::get_private_data(Device& device, VkObjectType, uint64_t handle, PrivateDataSlot& slot, uint64_t* value) {
  const std::lock_guard lock(device.private_data_mutex);
  const uint64_t* stored = find_value(object_of(handle), slot);
  *value = stored ? *stored : 0;
}

}  // namespace retriever::icd
