// What the tests of the API layer share: a device, and short ways to make its plainest objects.
#pragma once

#include <catch2/catch_test_macros.hpp>

#include "client/commands.hpp"

// A device command that the client's table lacks.
#define COMMAND(name) reinterpret_cast<PFN_##name>(api_test::vk().GetDeviceProcAddr(api_test::device(), #name))

namespace api_test {

const client::Device& device();
inline const client::Api& vk() { return device().vk; }

constexpr uint64_t forever = UINT64_MAX;
using Words = std::vector<uint32_t>;

Words words_of(const client::Buffer& buffer);
client::Owned<VkFence> make_fence(VkFenceCreateFlags flags = 0);
// Ends the recording, and does not wait.
void submit(client::Commands& commands, VkFence fence);

// For images of R32_SFLOAT: draws constant.frag's pushed value over the viewport, with three vertices.
client::GraphicsDescription constant_pipeline();

}  // namespace api_test
