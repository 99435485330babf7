// These run with RETRIEVER_TIMEOUT_MS=100. No result depends on how soon a thread is scheduled.
#include <sys/wait.h>

#include <algorithm>
#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>
#include <catch2/matchers/catch_matchers_string.hpp>
#include <csignal>
#include <ctime>
#include <future>

#include "faults/driver_lines.hpp"
#include "faults/scene.hpp"
#include "named.spvasm.h"

using namespace faults;
using Catch::Matchers::ContainsSubstring;

namespace {

constexpr uint64_t forever = UINT64_MAX;
constexpr std::chrono::milliseconds timeout(100);

template <class Record>
VkResult result_of(const client::Device& device, const Record& record) {
  try {
    client::run(device, record);
  } catch (const client::Error& error) {
    return error.result;
  }
  return VK_SUCCESS;
}

VkResult submit(const client::Device& device, VkCommandBuffer commands, VkFence fence = VK_NULL_HANDLE) {
  const VkSubmitInfo info{
      .sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &commands};
  return device.vk.QueueSubmit(device.queue, 1, &info, fence);
}

void give_name(const client::Device& device, VkObjectType type, const void* handle, const char* name) {
  const VkDebugUtilsObjectNameInfoEXT info{VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT, nullptr, type,
                                           reinterpret_cast<uint64_t>(handle), name};
  reinterpret_cast<PFN_vkSetDebugUtilsObjectNameEXT>(client::loader()(device.instance, "vkSetDebugUtilsObjectNameEXT"))(
      device, &info);
}

// The processor time of the whole process.
std::chrono::milliseconds time_of(const client::Device& device, const Scene& scene, Loop loop, uint32_t size) {
  const std::clock_t start = std::clock();
  REQUIRE(result_of(device, [&](client::Commands& commands) { scene.record(commands, loop, size); }) == VK_SUCCESS);
  return std::chrono::milliseconds((std::clock() - start) * 1000 / CLOCKS_PER_SEC);
}

}  // namespace

TEST_CASE("a shader that never ends loses the device, with one line that names it", "[timeout]") {
  const Kind kind = GENERATE(Kind::compute, Kind::one_lane, Kind::barrier_in_loop, Kind::loop_between_barriers,
                             Kind::empty_loop, Kind::vertex, Kind::fragment);
  CAPTURE(kind);
  const client::Device device({.instance_extensions = {"VK_EXT_debug_utils"}});
  const Scene healthy(device, Kind::compute);
  const Scene scene(device, kind);
  give_name(device, VK_OBJECT_TYPE_PIPELINE, scene.pipeline(), "blur\n");
  const DriverLines lines;
  CHECK(result_of(device, [&](client::Commands& commands) {
          healthy.record(commands, {});
          scene.record(commands, endless, 5000);
        }) == VK_ERROR_DEVICE_LOST);
  const std::string stage = kind == Kind::vertex ? "vertex" : kind == Kind::fragment ? "fragment" : "compute";
  CHECK_THAT(lines.text(),
             ContainsSubstring("the device is lost: the " + stage + " shader main (") &&
                 ContainsSubstring("within 100 ms (RETRIEVER_TIMEOUT_MS); it is in pipeline \"blur\\u000a\""));
  CHECK(std::ranges::count(lines.text(), '\n') == 1);
  CHECK(healthy.is_right({}));
}

TEST_CASE("a later stage that never ends loses the device, with one line that names the stage", "[timeout]") {
  const auto [kind, stage] = GENERATE(table<Kind, std::string>({{Kind::control, "tessellation control"},
                                                                {Kind::control_with_barrier, "tessellation control"},
                                                                {Kind::evaluation, "tessellation evaluation"},
                                                                {Kind::geometry, "geometry"}}));
  const client::Device device(with_all_stages());
  const Scene scene(device, kind);
  const auto result_with = [&](Loop loop) {
    return result_of(device, [&](client::Commands& commands) { scene.record(commands, loop, 5000); });
  };
  CHECK(result_with({.rounds = 0}) == VK_SUCCESS);
  const DriverLines lines;
  CHECK(result_with(endless) == VK_ERROR_DEVICE_LOST);
  CHECK_THAT(lines.text(), ContainsSubstring("the device is lost: the " + stage + " shader main ("));
  CHECK(std::ranges::count(lines.text(), '\n') == 1);
}

TEST_CASE("the line has the source file, the size and the debug name of the module", "[timeout]") {
  const client::Device device({.instance_extensions = {"VK_EXT_debug_utils"}});
  const client::Api& vk = device.vk;
  const auto module = device.create(vk.CreateShaderModule, vk.DestroyShaderModule,
                                    VkShaderModuleCreateInfo{VK_STRUCTURE_TYPE_SHADER_MODULE_CREATE_INFO, nullptr, 0,
                                                             sizeof shaders::named_spvasm, shaders::named_spvasm});
  give_name(device, VK_OBJECT_TYPE_SHADER_MODULE, module, "spinner");
  const Scene scene(device, Kind::compute);
  const VkComputePipelineCreateInfo info{.sType = VK_STRUCTURE_TYPE_COMPUTE_PIPELINE_CREATE_INFO,
                                         .stage = {VK_STRUCTURE_TYPE_PIPELINE_SHADER_STAGE_CREATE_INFO, nullptr, 0,
                                                   VK_SHADER_STAGE_COMPUTE_BIT, module, "spin"},
                                         .layout = scene.pipeline().layout()};
  VkPipeline handle = VK_NULL_HANDLE;
  REQUIRE(vk.CreateComputePipelines(device, VK_NULL_HANDLE, 1, &info, nullptr, &handle) == VK_SUCCESS);
  const client::Owned<VkPipeline> pipeline(device, handle, vk.DestroyPipeline);
  const DriverLines lines;
  CHECK(result_of(device, [&](client::Commands& commands) {
          vk.CmdBindPipeline(commands, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline);
          commands.dispatch(1);
        }) == VK_ERROR_DEVICE_LOST);
  CHECK_THAT(lines.text(), ContainsSubstring("shader spin of spin.comp (" +
                                             std::to_string(sizeof shaders::named_spvasm) + " bytes, XXH128 ") &&
                               ContainsSubstring("it is in shader module \"spinner\""));
}

TEST_CASE("every kind of wait returns when a shader never ends, and other devices go on", "[timeout]") {
  const client::Device device({.extensions = {"VK_KHR_timeline_semaphore"}});
  const client::Api& vk = device.vk;
  const Scene scene(device, Kind::compute);
  const auto fence = device.create(vk.CreateFence, vk.DestroyFence, {VK_STRUCTURE_TYPE_FENCE_CREATE_INFO});
  const auto event = device.create(vk.CreateEvent, vk.DestroyEvent, {VK_STRUCTURE_TYPE_EVENT_CREATE_INFO});
  const auto queries =
      device.create(vk.CreateQueryPool, vk.DestroyQueryPool,
                    {VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, nullptr, 0, VK_QUERY_TYPE_TIMESTAMP, 1});
  const VkSemaphoreTypeCreateInfo type{VK_STRUCTURE_TYPE_SEMAPHORE_TYPE_CREATE_INFO, nullptr,
                                       VK_SEMAPHORE_TYPE_TIMELINE};
  const auto timeline =
      device.create(vk.CreateSemaphore, vk.DestroySemaphore, {VK_STRUCTURE_TYPE_SEMAPHORE_CREATE_INFO, &type});
  client::Commands commands(device);
  commands.begin();
  vk.CmdResetQueryPool(commands, queries, 0, 1);
  scene.record(commands, endless);
  vk.CmdWriteTimestamp(commands, VK_PIPELINE_STAGE_BOTTOM_OF_PIPE_BIT, queries, 0);
  REQUIRE(vk.EndCommandBuffer(commands) == VK_SUCCESS);
  REQUIRE(submit(device, commands, fence) == VK_SUCCESS);

  uint64_t value = 1;
  const VkSemaphoreWaitInfo point{VK_STRUCTURE_TYPE_SEMAPHORE_WAIT_INFO, nullptr, 0, 1, timeline.address(), &value};
  uint32_t stamp = 0;
  const std::function<VkResult()> waits[] = {
      [&] { return vk.WaitForFences(device, 1, fence.address(), VK_TRUE, forever); },
      [&] { return vk.WaitForFences(device, 1, fence.address(), VK_TRUE, 3'600'000'000'000); },
      [&] { return vk.WaitSemaphores(device, &point, forever); },
      [&] { return vk.GetQueryPoolResults(device, queries, 0, 1, 4, &stamp, 4, VK_QUERY_RESULT_WAIT_BIT); },
      [&] { return vk.QueueWaitIdle(device.queue); },
  };
  std::vector<std::future<VkResult>> results;
  for (const auto& wait : waits) results.push_back(std::async(std::launch::async, wait));
  for (auto& result : results) CHECK(result.get() == VK_ERROR_DEVICE_LOST);
  CHECK(vk.DeviceWaitIdle(device) == VK_ERROR_DEVICE_LOST);
  CHECK(vk.GetFenceStatus(device, fence) == VK_ERROR_DEVICE_LOST);
  CHECK(vk.GetEventStatus(device, event) == VK_ERROR_DEVICE_LOST);
  CHECK(vk.GetSemaphoreCounterValue(device, timeline, &value) == VK_ERROR_DEVICE_LOST);
  CHECK(submit(device, commands) == VK_ERROR_DEVICE_LOST);

  const client::Device other;
  const Scene healthy(other, Kind::fragment);
  CHECK(result_of(other, [&](client::Commands& own) { healthy.record(own, {}); }) == VK_SUCCESS);
  CHECK(healthy.is_right({}));
}

TEST_CASE("a submission that takes several timeouts keeps its device while it makes progress", "[timeout]") {
  const Kind kind = GENERATE(Kind::compute, Kind::vertex, Kind::fragment);
  const client::Device device;
  const Scene scene(device, kind);
  const Loop loop{.rounds = 2000};
  for (uint32_t size = 256; time_of(device, scene, loop, size) < 3 * timeout;) size *= 4;
  if (kind != Kind::vertex) CHECK(scene.is_right(loop));
}

TEST_CASE("time that a process spends stopped does not count", "[stopped]") {
  const client::Device device;
  const Scene scene(device, Kind::compute);
  const pid_t stopper = fork();
  if (stopper == 0) {
    for (int stop = 0; stop < 3; ++stop) {
      std::this_thread::sleep_for(timeout / 2);
      kill(getppid(), SIGSTOP);
      std::this_thread::sleep_for(2 * timeout);
      kill(getppid(), SIGCONT);
    }
    _exit(0);
  }
  REQUIRE(stopper > 0);
  do {
    time_of(device, scene, {.rounds = 20'000}, 16);
  } while (waitpid(stopper, nullptr, WNOHANG) == 0);
}
