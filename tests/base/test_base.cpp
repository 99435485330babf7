#include <catch2/catch_test_macros.hpp>
#include <cfenv>

#include "base/arena.hpp"
#include "base/error.hpp"
#include "base/settings.hpp"
#include "base/worker_pool.hpp"

using namespace retriever;

TEST_CASE("a setting that is not understood changes nothing and gets one line") {
  const char* environment[] = {"RETRIEVER_THREADS=0", "RETRIEVER_TEIR=jit", "RETRIEVER_ISA=sse4", "HOME=/", nullptr};
  std::vector<std::string> complaints;
  const Settings parsed = parse_settings(environment, {.threads = 3, .isa = Isa::avx2}, complaints);
  CHECK(parsed.threads == 3);
  CHECK(parsed.tier == Tier::automatic);
  CHECK(parsed.isa == Isa::sse4);
  REQUIRE(complaints.size() == 2);
  CHECK(complaints[1].find("RETRIEVER_TIER") != std::string::npos);
}

TEST_CASE("the timeout is a number of milliseconds, and 0 turns it off") {
  const auto timeout_of = [](const char* entry) {
    const char* environment[] = {entry, nullptr};
    std::vector<std::string> complaints;
    return parse_settings(environment, {}, complaints).timeout_ms;
  };
  CHECK(timeout_of("RETRIEVER_TIMEOUT_MS=250") == 250);
  CHECK(timeout_of("RETRIEVER_TIMEOUT_MS=0") == 0);
  CHECK(timeout_of("RETRIEVER_TIMEOUT_MS=5s") == 30'000);
  CHECK(timeout_of("RETRIEVER_TIMEOUT_MS=4294967296") == 30'000);
}

TEST_CASE("an arena aligns its objects and destroys them on reset") {
  Arena arena;
  const auto shared = std::make_shared<int>();
  for (size_t size = 1; size < 100000; size *= 3) {
    CHECK(reinterpret_cast<uintptr_t>(arena.allocate(size, 64)) % 64 == 0);
    arena.make<std::shared_ptr<int>>(shared);
  }
  CHECK(shared.use_count() == 12);
  arena.reset();
  CHECK(shared.use_count() == 1);
}

TEST_CASE("workers run each item once, in the driver's rounding mode, and leave the caller's alone") {
  WorkerPool pool(4);
  std::vector<int> runs(1000);
  std::fesetround(FE_UPWARD);
  pool.for_each(1000, [&](uint32_t item, unsigned) {
    const volatile float tiny = 1e-20F;
    runs[item] += 1.0F + tiny == 1.0F ? 1 : 100;
  });
  const volatile float tiny = 1e-20F;
  const volatile float rounded_up = 1.0F + tiny;
  std::fesetround(FE_TONEAREST);
  CHECK(rounded_up > 1.0F);
  CHECK(runs == std::vector<int>(1000, 1));
}

TEST_CASE("a task's exception reaches the caller, and the pool goes on working") {
  WorkerPool pool(3);
  const auto fail_once = [](uint32_t item, unsigned) {
    if (item == 17) fail_invalid("item %u", item);
  };
  CHECK_THROWS_AS(pool.for_each(100, fail_once), Error);
  std::atomic<uint32_t> sum = 0;
  pool.for_each(100, [&](uint32_t item, unsigned) { sum += item; });
  CHECK(sum == 4950);
}
