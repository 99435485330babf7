// Queries. One that counts is the difference of two readings of the executor's counters.
#include <algorithm>
#include <bit>

#include "base/error.hpp"
#include "exec/executor.hpp"
#include "icd/api.hpp"
#include "icd/clock.hpp"
#include "icd/commands/command_buffer.hpp"
#include "icd/device/device.hpp"
#include "icd/device/limits.hpp"
#include "icd/memory/buffer.hpp"
#include "icd/structure_types.hpp"

namespace retriever::icd {
namespace {

using Counter = uint64_t exec::Counters::*;
using StreamCounter = uint64_t exec::StreamCounters::*;

// By the bit of VkQueryPipelineStatisticFlags.
constexpr Counter statistics[] = {
    &exec::Counters::input_vertices,         &exec::Counters::input_primitives,     &exec::Counters::vertex_invocations,
    &exec::Counters::geometry_invocations,   &exec::Counters::geometry_primitives,  &exec::Counters::clipped_primitives,
    &exec::Counters::clipped_primitives,     &exec::Counters::fragment_invocations, &exec::Counters::control_patches,
    &exec::Counters::evaluation_invocations, &exec::Counters::compute_invocations,
};

using Values = std::array<uint64_t, std::size(statistics)>;

struct Query {
  // These two change under the scheduler's lock.
  bool is_available = false;
  Values values{};
  Values start{};
};

size_t value_bytes(VkQueryResultFlags flags) { return flags & VK_QUERY_RESULT_64_BIT ? 8 : 4; }

}  // namespace

class QueryPool : public Object<QueryPool, VkQueryPool> {
 public:
  explicit QueryPool(const VkQueryPoolCreateInfo& info) : queries_(info.queryCount) {
    if (info.queryType == VK_QUERY_TYPE_OCCLUSION) {
      counters_ = {&exec::Counters::samples_passed};
    } else if (info.queryType == VK_QUERY_TYPE_TIMESTAMP) {
      counters_ = {nullptr};
    } else if (info.queryType == VK_QUERY_TYPE_PIPELINE_STATISTICS) {
      for (size_t bit = 0; bit < std::size(statistics); ++bit) {
        if (info.pipelineStatistics >> bit & 1) counters_.push_back(statistics[bit]);
      }
    } else if (info.queryType == VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT) {
      stream_counters_ = {&exec::StreamCounters::written, &exec::StreamCounters::needed};
    } else if (info.queryType == VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT) {
      stream_counters_ = {&exec::StreamCounters::generated};
    } else {
      fail_unsupported("%s is not supported", name_of(info.queryType));
    }
  }

  std::span<Query> range(uint32_t first, uint32_t count) {
    check_range("query", first, count, queries_.size());
    return std::span(queries_).subspan(first, count);
  }

  Values read(const exec::Counters& counters, uint32_t stream) const {
    Values values{};
    std::ranges::transform(counters_, values.begin(), [&](Counter counter) { return counter ? counters.*counter : 0; });
    std::ranges::transform(stream_counters_, values.begin(),
                           [&](StreamCounter counter) { return counters.streams[stream].*counter; });
    return values;
  }

  // What write_results touches.
  uint64_t results_bytes(uint32_t count, VkDeviceSize stride_bytes, VkQueryResultFlags flags) const {
    const size_t values = value_count() + (flags & VK_QUERY_RESULT_WITH_AVAILABILITY_BIT ? 1 : 0);
    return count == 0 ? 0 : (count - 1) * stride_bytes + values * value_bytes(flags);
  }

  // A 32-bit result is the low half of its value. The partial result of an unfinished query is 0.
  void write_results(std::span<const Query> queries, std::byte* results, VkDeviceSize stride_bytes,
                     VkQueryResultFlags flags) const {
    const size_t size_bytes = value_bytes(flags);
    for (const Query& query : queries) {
      std::byte* result = results + (&query - queries.data()) * stride_bytes;
      if (query.is_available || (flags & VK_QUERY_RESULT_PARTIAL_BIT)) {
        for (size_t index = 0; index < value_count(); ++index) {
          std::memcpy(result + index * size_bytes, &query.values[index], size_bytes);
        }
      }
      const uint64_t availability = query.is_available;
      if (flags & VK_QUERY_RESULT_WITH_AVAILABILITY_BIT) {
        std::memcpy(result + value_count() * size_bytes, &availability, size_bytes);
      }
    }
  }

 private:
  size_t value_count() const { return counters_.size() + stream_counters_.size(); }

  std::vector<Query> queries_;
  // One of these two has an entry for each value of a result.
  std::vector<Counter> counters_;
  std::vector<StreamCounter> stream_counters_;
};

namespace {

// With multiview a query takes one slot for each view. The first gets the result, and the others zero.
std::span<Query> slots_of(const CommandBuffer& commands, QueryPool& pool, uint32_t query) {
  return pool.range(query, std::max(1, std::popcount(commands.rendering.view_mask)));
}

void finish(Scheduler& scheduler, std::span<Query> slots, const Values& values) {
  scheduler.signal([&] {
    std::ranges::fill(slots, Query{.is_available = true});
    slots.front().values = values;
  });
}

void reset(Scheduler& scheduler, std::span<Query> queries) {
  scheduler.signal([&] { std::ranges::fill(queries, Query{}); });
}

}  // namespace

VkResult api::create_query_pool(Device& device, const VkQueryPoolCreateInfo& info, Callbacks callbacks,
                                VkQueryPool* handle) {
  return create<QueryPool>(device, callbacks, handle, info);
}

void api::destroy_query_pool(Device& device, QueryPool* pool, Callbacks callbacks) { destroy(device, pool, callbacks); }

void api::reset_query_pool(Device& device, QueryPool& pool, uint32_t first, uint32_t count) {
  reset(device.scheduler, pool.range(first, count));
}

VkResult api::get_query_pool_results(Device& device, QueryPool& pool, uint32_t first, uint32_t count, size_t size_bytes,
                                     void* results, VkDeviceSize stride_bytes, VkQueryResultFlags flags) {
  const auto queries = pool.range(first, count);
  if (pool.results_bytes(count, stride_bytes, flags) > size_bytes) {
    fail_invalid("the results of %u queries do not fit in %zu bytes", count, size_bytes);
  }
  const bool waits = flags & VK_QUERY_RESULT_WAIT_BIT;
  const auto write_when_due = [&] {
    const bool all_available = std::ranges::all_of(queries, &Query::is_available);
    if (all_available || !waits) pool.write_results(queries, static_cast<std::byte*>(results), stride_bytes, flags);
    return all_available;
  };
  const VkResult result = device.scheduler.wait(write_when_due, waits ? Scheduler::forever : 0);
  return result == VK_TIMEOUT ? VK_NOT_READY : result;
}

void api::cmd_reset_query_pool(CommandBuffer& commands, QueryPool& pool, uint32_t first, uint32_t count) {
  commands.list.add_action([&scheduler = commands.device.scheduler,
                            queries = pool.range(first, count)](exec::Executor&) { reset(scheduler, queries); });
}

void api::cmd_begin_query_indexed(CommandBuffer& commands, QueryPool& pool, uint32_t query, VkQueryControlFlags,
                                  uint32_t index) {
  commands.list.add_reading(
      1, [&pool, slots = pool.range(query, 1), stream = checked_stream(index)](const exec::Counters& counters) {
        slots.front().start = pool.read(counters, stream);
      });
}

void api::cmd_end_query_indexed(CommandBuffer& commands, QueryPool& pool, uint32_t query, uint32_t index) {
  commands.list.add_reading(-1, [&scheduler = commands.device.scheduler, &pool, slots = slots_of(commands, pool, query),
                                 stream = checked_stream(index)](const exec::Counters& counters) {
    Values values = pool.read(counters, stream);
    std::ranges::transform(values, slots.front().start, values.begin(), std::minus());
    finish(scheduler, slots, values);
  });
}

void api::cmd_begin_query(CommandBuffer& commands, QueryPool& pool, uint32_t query, VkQueryControlFlags flags) {
  cmd_begin_query_indexed(commands, pool, query, flags, 0);
}

void api::cmd_end_query(CommandBuffer& commands, QueryPool& pool, uint32_t query) {
  cmd_end_query_indexed(commands, pool, query, 0);
}

void api::cmd_write_timestamp2(CommandBuffer& commands, VkPipelineStageFlags2, QueryPool& pool, uint32_t query) {
  commands.list.add_reading(0, [&scheduler = commands.device.scheduler, slots = slots_of(commands, pool, query)](
                                   const exec::Counters&) { finish(scheduler, slots, {now_ns()}); });
}

void api::cmd_write_timestamp(CommandBuffer& commands, VkPipelineStageFlagBits stage, QueryPool& pool, uint32_t query) {
  cmd_write_timestamp2(commands, stage, pool, query);
}

// Earlier commands have ended when this one runs, so there is nothing to wait for.
void api::cmd_copy_query_pool_results(CommandBuffer& commands, QueryPool& pool, uint32_t first, uint32_t count,
                                      Buffer& buffer, VkDeviceSize offset_bytes, VkDeviceSize stride_bytes,
                                      VkQueryResultFlags flags) {
  std::byte* results = checked_address(buffer, offset_bytes, pool.results_bytes(count, stride_bytes, flags));
  commands.list.add_action([&pool, queries = pool.range(first, count), results, stride_bytes, flags](exec::Executor&) {
    pool.write_results(queries, results, stride_bytes, flags);
  });
}

}  // namespace retriever::icd
