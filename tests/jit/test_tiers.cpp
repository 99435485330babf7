#include <sys/prctl.h>

#include <atomic>
#include <catch2/catch_test_macros.hpp>
#include <chrono>
#include <thread>

#include "base/error.hpp"
#include "jit/counter_routine.hpp"

namespace retriever::jit::test {
namespace {

constexpr uint64_t huge_draw = uint64_t{1} << 32;

// Runs one of this program's hidden cases in a process of its own, and gives what it printed.
std::string run_alone(const std::filesystem::path& program, const std::string& name) {
  FILE* pipe = popen(("'" + program.string() + "' '" + name + "' 2>&1").c_str(), "r");
  REQUIRE(pipe);
  std::string output;
  for (int c = 0; (c = std::fgetc(pipe)) != EOF;) output += static_cast<char>(c);
  pclose(pipe);
  return output;
}

void check_compiling_is_refused() {
  for (const uint32_t step : {1, 2}) {
    Session session({.isa = best_isa()});
    const auto routine = session.routine(counter(step));
    routine->expect(huge_draw);
    CHECK(!routine->is_compiled());
    CHECK(count(*routine, 3) == 3 * step);
  }
  CHECK_THROWS_AS(Session({.tier = Tier::jit}).routine(counter(1)), Error);
}

void check_said_once(const std::string& output, const std::string& words) {
  INFO(output);
  CHECK(output.find("All tests passed") != std::string::npos);
  CHECK(output.find(words) != std::string::npos);
  CHECK(output.find(words) == output.rfind(words));
}

}  // namespace

TEST_CASE("a demanded tier is kept whatever the work", "[tiers]") {
  for (const Tier tier : {Tier::jit, Tier::baseline, Tier::interpreter}) {
    Session session({.isa = best_isa(), .tier = tier});
    const auto routine = session.routine(counter(2));
    CHECK(routine->is_compiled() == (tier == Tier::jit));
    routine->expect(huge_draw);
    CHECK(routine->is_compiled() == (tier == Tier::jit));
    CHECK(count(*routine, 21) == 42);
  }
}

TEST_CASE("small work is interpreted, and large work is compiled before it starts", "[tiers]") {
  Session session({});
  const auto routine = session.routine(counter(2));
  routine->expect(100);
  CHECK(count(*routine, 100) == 200);
  CHECK(!routine->is_compiled());
  routine->expect(huge_draw);
  CHECK(routine->is_compiled());
  CHECK(count(*routine, 100) == 200);
}

TEST_CASE("a long routine that skips most of itself is not compiled on a guess", "[tiers]") {
  Session session({.isa = best_isa()});
  const auto routine = session.routine(lowered_from([] {
    for (uint32_t way = 0; way < 2000; ++way) {
      ir::when(ir::load<ir::U32>({ir::parameter(1)}) == way, [&] { ir::store({ir::parameter(0)}, ir::U32(2 * way)); });
    }
  }));
  routine->expect(huge_draw);
  CHECK(!routine->is_compiled());
  CHECK(count(*routine, 21) == 42);
}

TEST_CASE("a hot routine changes tier while threads run it", "[tiers]") {
  Session session({.threads = 3, .isa = best_isa()});
  const auto routine = session.routine(counter(3));
  const auto deadline = std::chrono::steady_clock::now() + std::chrono::minutes(1);
  std::atomic<int> wrong = 0;
  const auto work = [&] {
    for (int after = 0; after < 10 && std::chrono::steady_clock::now() < deadline; after += routine->is_compiled()) {
      wrong += count(*routine, 1000) != 3000;
    }
  };
  {
    const std::jthread workers[] = {std::jthread(work), std::jthread(work), std::jthread(work)};
  }
  CHECK(routine->is_compiled());
  CHECK(wrong == 0);
}

TEST_CASE("routines and their session may end with compiles waiting", "[tiers]") {
  std::weak_ptr<Routine> last;
  {
    Session session({.threads = 1024});
    for (uint32_t step = 1; step < 20; ++step) {
      const auto routine = session.routine(counter(step));
      routine->expect(20'000'000);
      last = routine;
    }
  }
  CHECK(last.expired());
}

TEST_CASE("equal functions share a routine, and unused ones do not pile up", "[tiers]") {
  Session session({});
  const auto held = session.routine(counter(1));
  const std::weak_ptr<Routine> dropped = session.routine(counter(2));
  CHECK(session.routine(counter(2)) == dropped.lock());
  for (uint32_t step = 3; step < 1000; ++step) session.routine(counter(step));
  CHECK(dropped.expired());
  CHECK(session.routine(counter(1)) == held);
}

TEST_CASE("alone without the module", "[.]") { check_compiling_is_refused(); }

TEST_CASE("without the module the driver says so once and goes on", "[tiers]") {
  const TemporaryFolder folder;
  std::filesystem::copy_file(std::filesystem::canonical("/proc/self/exe"), folder.path / "tests");
  check_said_once(run_alone(folder.path / "tests", "alone without the module"), "cannot open the compiler");
}

TEST_CASE("alone without executable memory", "[.]") {
  constexpr int set_memory_deny_write_execute = 65;
  if (prctl(set_memory_deny_write_execute, 1, 0, 0, 0) != 0) SKIP("older than Linux 6.3");
  check_compiling_is_refused();
}

TEST_CASE("where executable memory is forbidden the driver says so once and goes on", "[tiers]") {
  const std::string output = run_alone(std::filesystem::canonical("/proc/self/exe"), "alone without executable memory");
  if (output.find("older than Linux 6.3") != std::string::npos) SKIP("this kernel cannot forbid executable memory");
  check_said_once(output, "cannot make memory executable");
}

}  // namespace retriever::jit::test
