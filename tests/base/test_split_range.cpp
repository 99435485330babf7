#include <algorithm>
#include <catch2/catch_test_macros.hpp>
#include <thread>

#include "base/split_range.hpp"

using namespace retriever;

TEST_CASE("a worker takes its own stretch forwards, and the others' backwards") {
  SplitRange range(7, 3);
  std::vector<std::pair<uint32_t, int>> taken;
  range.take_all(1,
                 [&](uint32_t number, std::optional<uint32_t> next) { taken.emplace_back(number, next ? *next : -1); });
  CHECK(taken == decltype(taken){{2, 3}, {3, -1}, {6, 5}, {5, 4}, {4, -1}, {1, 0}, {0, -1}});
}

TEST_CASE("workers that race take each number once") {
  std::vector<std::atomic<int>> times(50'000);
  SplitRange range(times.size(), 5);
  {
    std::vector<std::jthread> threads;
    threads.reserve(4);
    for (unsigned worker = 0; worker < 4; ++worker) {
      threads.emplace_back([&, worker] { range.take_all(worker, [&](uint32_t number, auto) { ++times[number]; }); });
    }
  }
  CHECK(std::ranges::all_of(times, [](const auto& count) { return count == 1; }));
}
