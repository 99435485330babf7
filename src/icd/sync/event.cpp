// Events and barriers. Outside rendering, each command already sees all that earlier ones wrote.
#include <algorithm>

#include "icd/api.hpp"
#include "icd/commands/command_buffer.hpp"
#include "icd/device/device.hpp"

namespace retriever::icd {

class Event : public Object<Event, VkEvent> {
 public:
  bool is_set = false;  // Under the scheduler's lock.
};

namespace {

void record_change(CommandBuffer& commands, Event& event, bool is_set) {
  commands.list.add_action([&scheduler = commands.device.scheduler, &event, is_set](exec::Executor&) {
    scheduler.signal([&] { event.is_set = is_set; });
  });
}

void record_barrier(CommandBuffer& commands) {
  if (commands.rendering.is_active) commands.list.add(exec::Barrier{});
}

}  // namespace

VkResult api::create_event(Device& device, const VkEventCreateInfo&, Callbacks callbacks, VkEvent* handle) {
  return create<Event>(device, callbacks, handle);
}

void api::destroy_event(Device& device, Event* event, Callbacks callbacks) { destroy(device, event, callbacks); }

VkResult api::get_event_status(Device& device, Event& event) {
  const VkResult result = device.scheduler.wait([&] { return event.is_set; }, 0);
  if (result == VK_ERROR_DEVICE_LOST) return result;
  return result == VK_SUCCESS ? VK_EVENT_SET : VK_EVENT_RESET;
}

VkResult api::set_event(Device& device, Event& event) {
  device.scheduler.signal([&] { event.is_set = true; });
  return VK_SUCCESS;
}

VkResult api::reset_event(Device& device, Event& event) {
  device.scheduler.signal([&] { event.is_set = false; });
  return VK_SUCCESS;
}

void api::cmd_set_event2(CommandBuffer& commands, Event& event, const VkDependencyInfo&) {
  record_change(commands, event, true);
}

void api::cmd_set_event(CommandBuffer& commands, Event& event, VkPipelineStageFlags) {
  record_change(commands, event, true);
}

void api::cmd_reset_event2(CommandBuffer& commands, Event& event, VkPipelineStageFlags2) {
  record_change(commands, event, false);
}

void api::cmd_reset_event(CommandBuffer& commands, Event& event, VkPipelineStageFlags) {
  record_change(commands, event, false);
}

void api::cmd_wait_events2(CommandBuffer& commands, uint32_t count, const VkEvent* handles, const VkDependencyInfo*) {
  const auto events = commands.list.arena().copy(std::span(handles, count));
  commands.list.add_action([&scheduler = commands.device.scheduler, events](exec::Executor&) {
    const auto is_set = [](VkEvent handle) { return Event::from(handle)->is_set; };
    scheduler.wait_in_queue([&] { return std::ranges::all_of(events, is_set); });
  });
}

void api::cmd_wait_events(CommandBuffer& commands, uint32_t count, const VkEvent* handles, VkPipelineStageFlags,
                          VkPipelineStageFlags, uint32_t, const VkMemoryBarrier*, uint32_t,
                          const VkBufferMemoryBarrier*, uint32_t, const VkImageMemoryBarrier*) {
  cmd_wait_events2(commands, count, handles, nullptr);
}

void api::cmd_pipeline_barrier2(CommandBuffer& commands, const VkDependencyInfo&) { record_barrier(commands); }

void api::cmd_pipeline_barrier(CommandBuffer& commands, VkPipelineStageFlags, VkPipelineStageFlags, VkDependencyFlags,
                               uint32_t, const VkMemoryBarrier*, uint32_t, const VkBufferMemoryBarrier*, uint32_t,
                               const VkImageMemoryBarrier*) {
  record_barrier(commands);
}

}  // namespace retriever::icd
