#include "icd/support/fixture.hpp"

#include "constant.frag.h"
#include "screen.vert.h"

namespace api_test {

const client::Device& device() {
  static VkPhysicalDeviceInlineUniformBlockFeatures blocks{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_INLINE_UNIFORM_BLOCK_FEATURES, nullptr, VK_TRUE};
  static VkPhysicalDevicePrivateDataFeatures private_data{VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_PRIVATE_DATA_FEATURES,
                                                          &blocks, VK_TRUE};
  // Never destroyed: the loader may be gone before this file's statics are.
  static const client::Device& shared = *new client::Device({
      .extensions = {"VK_KHR_multiview", "VK_KHR_push_descriptor", "VK_KHR_timeline_semaphore",
                     "VK_EXT_extended_dynamic_state", "VK_EXT_inline_uniform_block", "VK_EXT_private_data",
                     "VK_EXT_pipeline_creation_feedback", "VK_EXT_attachment_feedback_loop_layout",
                     "VK_EXT_conditional_rendering", "VK_KHR_dynamic_rendering_local_read"},
      .all_features = true,
      .next = &private_data,
  });
  return shared;
}

Words words_of(const client::Buffer& buffer) { return {buffer.as<uint32_t>().begin(), buffer.as<uint32_t>().end()}; }

client::Owned<VkFence> make_fence(VkFenceCreateFlags flags) {
  return device().create(vk().CreateFence, vk().DestroyFence,
                         VkFenceCreateInfo{VK_STRUCTURE_TYPE_FENCE_CREATE_INFO, nullptr, flags});
}

void submit(client::Commands& commands, VkFence fence) {
  const VkCommandBuffer buffer = commands;
  client::check(vk().EndCommandBuffer(buffer));
  const VkSubmitInfo info{.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &buffer};
  client::check(vk().QueueSubmit(device().queue, 1, &info, fence));
}

client::GraphicsDescription constant_pipeline() {
  return {.vertex = shaders::screen_vert, .fragment = shaders::constant_frag, .color_formats = {VK_FORMAT_R32_SFLOAT}};
}

}  // namespace api_test
