// Writes what the workers have captured to the buffers of transform feedback.
#pragma once

#include "base/worker_pool.hpp"
#include "exec/counters.hpp"
#include "stages/feedback.hpp"

namespace retriever::exec {

// Takes the chunks of the jobs before `job_end`. `queues` has an entry for each worker, which may be null.
void commit_feedback(std::span<stages::FeedbackQueue* const> queues, uint32_t job_end, stages::FeedbackBuffers& buffers,
                     WorkerPool& pool, Counters& counters);

}  // namespace retriever::exec
