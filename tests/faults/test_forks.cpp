// What a forked child can do with the devices of its parent, and with its own.
#include <catch2/catch_test_macros.hpp>
#include <optional>

#include "faults/child.hpp"
#include "faults/driver_lines.hpp"
#include "faults/scene.hpp"

using namespace faults;

namespace {

bool dispatches(const client::Device& device, const Scene& scene) {
  client::run(device, [&](client::Commands& commands) { scene.record(commands, {}, 64); });
  return scene.is_right({});
}

}  // namespace

TEST_CASE("a device whose threads stayed in the parent is lost in the child, with one line", "[forks]") {
  std::optional<client::Device> device(std::in_place);
  std::optional<Scene> scene(std::in_place, *device, Kind::compute);
  REQUIRE(dispatches(*device, *scene));
  const DriverLines lines;
  CHECK(status_of_child([&] {
          const client::Api& vk = device->vk;
          int wrong = !scene->is_right({});
          wrong += vk.QueueSubmit(device->queue, 0, nullptr, VK_NULL_HANDLE) != VK_ERROR_DEVICE_LOST;
          wrong += vk.QueueWaitIdle(device->queue) != VK_ERROR_DEVICE_LOST;
          wrong += vk.DeviceWaitIdle(*device) != VK_ERROR_DEVICE_LOST;
          scene.reset();
          device.reset();
          return wrong;
        }) == 0);
  CHECK(lines.text() ==
        "retriever: vkQueueSubmit: the device is lost: it was created before a fork, and its threads are in the "
        "parent\n");
  CHECK(dispatches(*device, *scene));
}

TEST_CASE("a child does not wait for a fence of the parent's device", "[forks]") {
  const client::Device device;
  REQUIRE(dispatches(device, Scene(device, Kind::compute)));
  const auto fence =
      device.create(device.vk.CreateFence, device.vk.DestroyFence, {VK_STRUCTURE_TYPE_FENCE_CREATE_INFO});
  const DriverLines quiet;
  CHECK(status_of_child([&] {
          return device.vk.WaitForFences(device, 1, fence.address(), VK_TRUE, UINT64_MAX) != VK_ERROR_DEVICE_LOST;
        }) == 0);
}

TEST_CASE("a child can make a device of its own", "[forks]") {
  const client::Device parents;
  REQUIRE(dispatches(parents, Scene(parents, Kind::compute)));
  CHECK(status_of_child([] {
          const client::Device own;
          return !dispatches(own, Scene(own, Kind::compute));
        }) == 0);
}

TEST_CASE("a device that has started no thread works in the child", "[forks]") {
  const client::Device device;
  CHECK(status_of_child([&] { return !dispatches(device, Scene(device, Kind::compute)); }) == 0);
}
