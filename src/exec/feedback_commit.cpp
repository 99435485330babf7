#include "exec/feedback_commit.hpp"

#include <algorithm>

#include "base/split_range.hpp"

namespace retriever::exec {
namespace {

// Less than this is copied sooner than a worker wakes.
constexpr size_t min_shared_bytes = 128 << 10;

}  // namespace

// Only the places are given out in order. Each worker then copies its own records, which are still in its cache.
void commit_feedback(std::span<stages::FeedbackQueue* const> queues, uint32_t job_end, stages::FeedbackBuffers& buffers,
                     WorkerPool& pool, Counters& counters) {
  using Chunk = stages::FeedbackQueue::Chunk;
  std::vector<Chunk*> chunks;
  size_t size_bytes = 0;
  for (stages::FeedbackQueue* queue : queues) {
    if (!queue) continue;
    for (Chunk& chunk : queue->chunks_before(job_end)) chunks.push_back(&chunk);
    size_bytes += queue->size_bytes();
  }
  // The chunks of one job lie in one array, in their order.
  std::ranges::sort(chunks, {}, [](const Chunk* chunk) { return std::pair(chunk->job, chunk); });
  for (Chunk* chunk : chunks) counters.streams[chunk->stream].written += chunk->take_room(buffers);

  const auto count = static_cast<uint32_t>(queues.size());
  const uint32_t worker_count = size_bytes < min_shared_bytes ? 1 : count;
  SplitRange range(count, worker_count);
  pool.for_each(worker_count, [&](uint32_t, unsigned worker) {
    range.take_all(worker, [&](uint32_t n, std::optional<uint32_t>) {
      if (queues[n]) queues[n]->write(job_end);
    });
  });
}

}  // namespace retriever::exec
