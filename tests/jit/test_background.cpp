// The order in which background jobs run.
#include <atomic>
#include <catch2/catch_test_macros.hpp>
#include <latch>
#include <string>

#include "jit/background.hpp"

using retriever::jit::Background;

TEST_CASE("the job that is worth most when the thread is free runs first, and of equal ones the older") {
  std::latch started(1);
  std::latch released(1);
  std::latch finished(4);
  std::atomic<double> rising = 0;
  std::string order;
  Background background;
  const auto hold = [&] {
    started.count_down();
    released.wait();
  };
  const auto add = [&](char name, const std::function<double()>& worth) {
    const auto run = [&, name] {
      order += name;
      finished.count_down();
    };
    CHECK(background.add({worth, run}));
  };
  REQUIRE(background.add({[] { return 0.0; }, hold}));
  started.wait();
  add('a', [] { return 1.0; });
  add('b', [&] { return rising.load(); });
  add('c', [] { return 2.0; });
  add('d', [] { return 1.0; });
  rising = 3;
  released.count_down();
  finished.wait();
  CHECK(order == "bcad");
}

TEST_CASE("a long job is left to end on its own") {
  struct Steps {
    std::latch started{1};
    std::latch released{1};
    std::latch finished{1};
  };
  const auto steps = std::make_shared<Steps>();
  const auto run = [steps] {
    steps->started.count_down();
    steps->released.wait();
    steps->finished.count_down();
  };
  {
    Background background;
    REQUIRE(background.add({.worth = [] { return 0.0; }, .run = run, .is_long = true}));
    steps->started.wait();
  }
  CHECK(!steps->finished.try_wait());
  steps->released.count_down();
  steps->finished.wait();
}
