// Hands out the numbers below a count to several workers. Each takes its own stretch from the front, and then what is
// left of the others' from the back. So a worker gets neighbours, and much the same ones each time.
#pragma once

#include <atomic>
#include <cstdint>
#include <optional>
#include <vector>

#include "base/cache_line.hpp"

namespace retriever {

class SplitRange {
 public:
  SplitRange(uint32_t count, unsigned worker_count) : stretches_(worker_count) {
    const auto start = [&](uint64_t worker) { return static_cast<uint32_t>(count * worker / worker_count); };
    for (unsigned n = 0; n < worker_count; ++n) stretches_[n].left = Bounds{start(n), start(n + 1)};
  }

  // Calls action(number, likely_next) until none is left. `likely_next` is what this worker takes unless another does.
  template <class Action>
  void take_all(unsigned worker, const Action& action) {
    for (size_t turn = 0; turn < stretches_.size(); ++turn) {
      std::atomic<Bounds>& left = stretches_[(worker + turn) % stretches_.size()].left;
      for (Bounds seen = left; seen.begin != seen.end;) {
        const Bounds rest = turn == 0 ? Bounds{seen.begin + 1, seen.end} : Bounds{seen.begin, seen.end - 1};
        if (!left.compare_exchange_weak(seen, rest)) continue;
        const auto next_of = [&](Bounds bounds) { return turn == 0 ? bounds.begin : bounds.end - 1; };
        action(next_of(seen), rest.begin != rest.end ? std::optional(next_of(rest)) : std::nullopt);
        seen = left;
      }
    }
  }

 private:
  struct alignas(8) Bounds {
    uint32_t begin;
    uint32_t end;
  };
  struct alignas(cache_line_bytes) Stretch {
    std::atomic<Bounds> left;
  };

  std::vector<Stretch> stretches_;
};

}  // namespace retriever
