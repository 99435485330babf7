// Binding the buffers of transform feedback, and beginning and ending it.
#include <cstring>

#include "base/error.hpp"
#include "exec/executor.hpp"
#include "icd/api.hpp"
#include "icd/checks/command_checks.hpp"
#include "icd/device/limits.hpp"
#include "icd/memory/buffer.hpp"

namespace retriever::icd {
namespace {

// Where each buffer's count of written bytes is kept, or null.
using CounterAddresses = std::array<std::byte*, ir::max_feedback_buffers>;

const CounterAddresses& counters_of(CommandBuffer& commands, bool begins, uint32_t first, uint32_t count,
                                    const VkBuffer* buffers, const VkDeviceSize* offsets) {
  if (commands.checks) commands.checks->switch_feedback(begins, commands.is_feedback_active, commands.rendering);
  if (commands.is_feedback_active == begins)
    fail_invalid("transform feedback is %s active", begins ? "already" : "not");
  commands.is_feedback_active = begins;
  check_range("transform feedback counter", first, count, ir::max_feedback_buffers);
  CounterAddresses& addresses = *commands.list.arena().make<CounterAddresses>();
  for (uint32_t index = 0; buffers && index < count; ++index) {
    const debug::GivenRange range{buffers[index], offsets ? offsets[index] : 0, sizeof(uint32_t)};
    if (!range.buffer || (commands.checks && !commands.checks->check_counter(begins, range))) continue;
    addresses[first + index] = checked_address(*Buffer::from(range.buffer), range.offset_bytes, range.size_bytes);
    if (commands.checks) commands.checks->watch_counter(begins, range.buffer, addresses[first + index]);
  }
  return addresses;
}

}  // namespace

void api::cmd_bind_transform_feedback_buffers(CommandBuffer& commands, uint32_t first, uint32_t count,
                                              const VkBuffer* buffers, const VkDeviceSize* offsets,
                                              const VkDeviceSize* sizes) {
  check_range("transform feedback binding", first, count, ir::max_feedback_buffers);
  for (uint32_t index = 0; index < count; ++index) {
    const debug::GivenRange given{buffers[index], offsets[index], sizes ? sizes[index] : VK_WHOLE_SIZE};
    const bool is_alive =
        !commands.checks || commands.checks->bind_feedback_buffer(first + index, given, commands.is_feedback_active);
    const auto range = range_of(is_alive ? Buffer::from(given.buffer) : nullptr, given.offset_bytes, given.size_bytes);
    // A counter has 32 bits.
    commands.feedback_buffers[first + index] = {range.data(), std::min<uint64_t>(range.size(), max_feedback_bytes)};
  }
}

void api::cmd_begin_transform_feedback(CommandBuffer& commands, uint32_t first, uint32_t count, const VkBuffer* buffers,
                                       const VkDeviceSize* offsets) {
  const CounterAddresses& counters = counters_of(commands, true, first, count, buffers, offsets);
  commands.list.add_action([&counters, bound = commands.feedback_buffers](exec::Executor& executor) {
    stages::FeedbackBuffers& active = executor.feedback().emplace(bound);
    for (size_t n = 0; n < counters.size(); ++n) {
      uint32_t written_bytes = 0;
      if (counters[n]) std::memcpy(&written_bytes, counters[n], sizeof written_bytes);
      active[n].written_bytes = written_bytes;
    }
  });
  if (commands.checks) commands.checks->watch_overflow();
}

void api::cmd_end_transform_feedback(CommandBuffer& commands, uint32_t first, uint32_t count, const VkBuffer* buffers,
                                     const VkDeviceSize* offsets) {
  const CounterAddresses& counters = counters_of(commands, false, first, count, buffers, offsets);
  if (commands.checks) commands.checks->report_overflow();
  commands.list.add_action([&counters](exec::Executor& executor) {
    const std::optional<stages::FeedbackBuffers> ended = std::exchange(executor.feedback(), std::nullopt);
    for (size_t n = 0; ended && n < counters.size(); ++n) {
      const auto written_bytes = static_cast<uint32_t>((*ended)[n].written_bytes);
      if (counters[n]) std::memcpy(counters[n], &written_bytes, sizeof written_bytes);
    }
  });
}

}  // namespace retriever::icd
