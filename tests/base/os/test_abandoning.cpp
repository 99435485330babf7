// A program of its own, linked as the module is: abandoning is for good.
#include <atomic>
#include <catch2/catch_test_macros.hpp>
#include <mutex>
#include <shared_mutex>
#include <string>
#include <thread>
#include <vector>

#include "base/os/abandoning.hpp"

using namespace retriever::os;

namespace {

std::mutex mutex;
std::shared_mutex shared_mutex;
std::atomic<int> waiting_count;
std::atomic<bool> are_held;

// As in code without exceptions, nothing is unlocked on the way out.
void hold_all_and_abandon() {
  mutex.lock();
  shared_mutex.lock();
  are_held = true;
  while (waiting_count < 3) std::this_thread::yield();
  abandon("the reason");
}

}  // namespace

TEST_CASE("threads that wait for the locks of abandoned work leave too, and no work starts afterwards") {
  CHECK(run_unless_abandoned([] { const std::lock_guard lock(mutex); }) == nullptr);

  void (*const waits[])() = {[] { mutex.lock(); }, [] { shared_mutex.lock(); }, [] { shared_mutex.lock_shared(); }};
  const char* reasons[4] = {};
  std::vector<std::thread> threads;
  for (int index = 0; index < 3; ++index) {
    threads.emplace_back([&, index] {
      reasons[index] = run_unless_abandoned([&] {
        while (!are_held) std::this_thread::yield();
        ++waiting_count;
        waits[index]();
      });
    });
  }
  reasons[3] = run_unless_abandoned([] { hold_all_and_abandon(); });
  for (std::thread& thread : threads) thread.join();
  for (const char* reason : reasons) CHECK(std::string(reason ? reason : "") == "the reason");

  bool has_run = false;
  CHECK(run_unless_abandoned([&] { has_run = true; }) != nullptr);
  CHECK(!has_run);
}
