// A device with the checks on, and a correct draw for the tests to spoil.
#pragma once

#include <catch2/catch_test_macros.hpp>

#include "client/commands.hpp"
#include "debug/debug_utils.hpp"

// Each is a VUID without that prefix. A note has "note " before it.
using Rules = std::vector<std::string>;

inline const Rules dead_object{"vkQueueSubmit-pCommandBuffers-00070"};
inline Rules draw_rule(const char* rule) { return {std::string("vkCmdDraw-") + rule}; }

// A set with one binding, which is an array.
struct DescriptorArray {
  // `write` has the count and the descriptors of its first elements. A variable count is that count.
  DescriptorArray(const client::Device& gpu, const VkDescriptorSetLayoutBinding& binding,
                  VkDescriptorBindingFlags flags, VkWriteDescriptorSet write);

  client::Owned<VkDescriptorSetLayout> layout;
  client::Owned<VkDescriptorPool> pool;
  VkDescriptorSet set = VK_NULL_HANDLE;
};

struct Lab {
  using Record = std::function<void(client::Commands&)>;

  explicit Lab(client::DeviceOptions options = {});

  // These give the messages that have come since the last call of any of them.
  Rules rules();
  Rules of_pipeline(const std::function<void(client::GraphicsDescription&)>& change);
  // Records alone, without a render pass instance.
  Rules of_recording(const Record& record);
  // Begins `rendering`, binds a pipeline of `description` and `data` as its vertices, records, and submits.
  Rules of_pass(const Record& record);
  Rules of_draw() {
    return of_pass([](client::Commands& commands) { commands.draw(3); });
  }

  // One that the client's table lacks.
  template <class Command>
  Command command(const char* name) const {
    return reinterpret_cast<Command>(vk.GetDeviceProcAddr(gpu, name));
  }

  const client::Device gpu;
  const client::Api& vk = gpu.vk;
  DebugUtils utils{gpu};
  const client::Buffer data{gpu, 256};
  const client::Image target{gpu, {.width = 8, .height = 8}};
  client::GraphicsDescription description;
  client::Rendering rendering{.colors = {&target}};
};
