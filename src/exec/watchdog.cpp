#include "exec/watchdog.hpp"

#include <algorithm>
#include <utility>

#include "base/log.hpp"
#include "base/os/thread.hpp"

namespace retriever::exec {

using std::chrono::milliseconds;

ShaderTimeout::ShaderTimeout(const char* stage, const std::string& name, uint32_t timeout_ms)
    : std::runtime_error(format_text("the %s shader %s did not end within %u ms (RETRIEVER_TIMEOUT_MS)", stage,
                                     name.c_str(), timeout_ms)),
      shader_name(name) {}

// The first to come here is a worker that the watchdog pulled. It stops the others, which throw what it found.
void WatchedWorker::fail(const char* stage, const ir::Shader* shader) {
  const std::lock_guard lock(watchdog_.mutex_);
  for (WatchedWorker& watched : watchdog_.watched_workers_) watched.words.must_return = 1;
  if (!watchdog_.verdict_)
    watchdog_.verdict_.emplace(stage, shader ? shader->body.name : "(none)", watchdog_.timeout_ms_);
  throw ShaderTimeout(*watchdog_.verdict_);
}

Watchdog::Watchdog(uint32_t timeout_ms, unsigned worker_count) : timeout_ms_(timeout_ms) {
  for (unsigned worker = 0; worker < worker_count; ++worker) watched_workers_.emplace_back(*this);
}

Watchdog::~Watchdog() {
  {
    const std::lock_guard lock(mutex_);
    is_stopping_ = true;
  }
  stop_asked_.notify_one();
  if (thread_.joinable()) thread_.join();
}

void Watchdog::start() {
  if (timeout_ms_ == 0 || std::exchange(was_started_, true)) return;
  thread_ = os::start_thread("retriever-watch", [this] { serve(); });
}

void Watchdog::serve() {
  const milliseconds interval(std::clamp(timeout_ms_ / 8, 1U, 2000U));
  std::unique_lock lock(mutex_);
  while (!stop_asked_.wait_for(lock, interval, [this] { return is_stopping_; })) {
    for (WatchedWorker& watched : watched_workers_) examine(watched);
  }
}

// Only time that was read while the mark stayed is counted, so this thread may be worker up anywhere in here.
void Watchdog::examine(WatchedWorker& watched) const {
  const os::ThreadClock clock = watched.clock_.load(std::memory_order_acquire);
  if (clock == os::ThreadClock::none) return;
  const auto now = os::read_clock(clock);
  if (watched.words.is_stalled.exchange(1) == 0 || clock != watched.seen_clock_) {
    watched.seen_clock_ = clock;
    watched.seen_time_ = os::read_clock(clock);
  } else if (now - watched.seen_time_ >= milliseconds(timeout_ms_) && watched.clock_ == clock) {
    watched.words.must_return = 1;
  }
}

}  // namespace retriever::exec
