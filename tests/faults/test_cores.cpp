// Which cores the driver's threads may use. Each case has a new process, since the driver asks once.
#include <sched.h>

#include <catch2/catch_test_macros.hpp>
#include <filesystem>
#include <fstream>
#include <thread>

#include "faults/child.hpp"
#include "faults/scene.hpp"

using namespace faults;

namespace {

int core_count_of(int thread) {
  cpu_set_t cores;
  return sched_getaffinity(thread, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 0;
}

void pin_this_thread() {
  cpu_set_t one{};
  CPU_SET(sched_getcpu(), &one);
  sched_setaffinity(0, sizeof one, &one);
}

// Whether the driver then has threads, each with that many cores.
bool submits_with_cores(const client::Device& device, int count) {
  const Scene scene(device, Kind::compute);
  client::run(device, [&](client::Commands& commands) { scene.record(commands, {}, 64); });
  for (bool has_threads = false; !has_threads; std::this_thread::yield()) {
    for (const auto& task : std::filesystem::directory_iterator("/proc/self/task")) {
      std::string name;
      std::ifstream(task.path() / "comm") >> name;
      if (!name.starts_with("retriever")) continue;
      if (core_count_of(std::stoi(task.path().filename())) != count) return false;
      has_threads = true;
    }
  }
  return true;
}

}  // namespace

TEST_CASE("the driver's threads get the process's cores, not those of the thread that starts them", "[cores]") {
  const int all = core_count_of(0);
  if (all < 2) SKIP("this process has one core");
  CHECK(status_of_child([&] {
          const client::Device device;
          pin_this_thread();
          return !submits_with_cores(device, all);
        }) == 0);
  CHECK(status_of_child([&] {
          bool is_right = false;
          std::thread([&] {
            pin_this_thread();
            is_right = submits_with_cores(client::Device(), all);
          }).join();
          return !is_right;
        }) == 0);
}

TEST_CASE("a process that is held to one core stays on it", "[cores]") {
  CHECK(status_of_child([] {
          pin_this_thread();
          return !submits_with_cores(client::Device(), 1);
        }) == 0);
}
