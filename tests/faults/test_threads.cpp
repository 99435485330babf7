#include <unistd.h>

#include <catch2/catch_test_macros.hpp>
#include <filesystem>
#include <fstream>
#include <future>
#include <mutex>
#include <thread>

#include "faults/scene.hpp"

using namespace faults;

namespace {

std::mutex queue_mutex;

PFN_vkQueueSubmit queue_submit = nullptr;

// Vulkan leaves it to the application to keep submissions apart. The waits for them overlap.
VkResult submit_in_turn(VkQueue queue, uint32_t count, const VkSubmitInfo* infos, VkFence fence) {
  const std::lock_guard lock(queue_mutex);
  return queue_submit(queue, count, infos, fence);
}

// Returns the number of wrong results.
unsigned work(const client::Device& device, VkPipelineCache cache, const Scene& shared, unsigned thread) {
  unsigned wrong = 0;
  for (uint32_t round = 0; round < 12; ++round) {
    constexpr Kind kinds[] = {Kind::compute, Kind::fragment, Kind::all_stages};
    const Scene own(device, kinds[(thread + round) % std::size(kinds)], cache);
    // Enough work that routines change their tier while others run them.
    const Loop loop{.rounds = 20 * round + thread};
    client::run(device, [&](client::Commands& commands) {
      shared.record(commands, loop, 100);
      own.record(commands, loop, 100);
    });
    wrong += own.is_right(loop) ? 0 : 1;
    size_t size_bytes = 0;
    client::check(device.vk.GetPipelineCacheData(device, cache, &size_bytes, nullptr));
    std::vector<std::byte> data(size_bytes);
    client::check(device.vk.GetPipelineCacheData(device, cache, &size_bytes, data.data()));
    device.create(device.vk.CreatePipelineCache, device.vk.DestroyPipelineCache,
                  {VK_STRUCTURE_TYPE_PIPELINE_CACHE_CREATE_INFO, nullptr, 0, size_bytes, data.data()});
  }
  return wrong;
}

unsigned work_on_own_device() {
  const client::Device device;
  const Scene scene(device, Kind::fragment);
  client::run(device, [&](client::Commands& commands) { scene.record(commands, {}); });
  return scene.is_right({}) ? 0 : 1;
}

// A letter for each, such as R for running and S for sleeping.
std::string states_of_other_threads() {
  std::string states;
  for (const auto& task : std::filesystem::directory_iterator("/proc/self/task")) {
    std::string line;
    if (task.path().filename() != std::to_string(gettid()) && std::getline(std::ifstream(task.path() / "stat"), line))
      states += line.at(line.rfind(')') + 2);
  }
  return states;
}

}  // namespace

TEST_CASE("threads create pipelines, record, submit and wait at once, on one device and on their own", "[threads]") {
  client::Device device(with_all_stages());
  queue_submit = std::exchange(device.vk.QueueSubmit, submit_in_turn);
  const auto cache = device.create(device.vk.CreatePipelineCache, device.vk.DestroyPipelineCache,
                                   {VK_STRUCTURE_TYPE_PIPELINE_CACHE_CREATE_INFO});
  const Scene shared(device, Kind::vertex);
  std::vector<std::future<unsigned>> threads;
  for (unsigned thread = 0; thread < 6; ++thread) {
    threads.push_back(std::async(std::launch::async, [&, thread] {
      return thread < 4 ? work(device, cache, shared, thread) : work_on_own_device();
    }));
  }
  for (auto& thread : threads) CHECK(thread.get() == 0);
}

TEST_CASE("the threads of an idle device go to sleep", "[threads]") {
  const client::Device device;
  const Scene scene(device, Kind::fragment);
  client::run(device, [&](client::Commands& commands) { scene.record(commands, {}, 100); });
  std::string states = states_of_other_threads();
  for (int attempt = 0; attempt < 6000 && states.find_first_not_of('S') != std::string::npos; ++attempt) {
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
    states = states_of_other_threads();
  }
  CHECK(!states.empty());
  CHECK(states == std::string(states.size(), 'S'));
}
