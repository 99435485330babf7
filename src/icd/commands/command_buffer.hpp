// A command buffer: the list that the queue runs, and the state that exists only while it is recorded.
#pragma once

#include <span>

#include "exec/command_list.hpp"
#include "icd/commands/draw_recorder.hpp"
#include "icd/object.hpp"
#include "spirv/resources/resources.hpp"
#include "stages/feedback.hpp"
#include "texture/transfer/resolve.hpp"

namespace retriever::icd {

class CommandChecks;
class Device;
class RenderPass;

// The descriptor sets and push constants of one bind point.
class BoundResources {
 public:
  spirv::ShaderResources& change() {
    snapshot_ = nullptr;
    return resources_;
  }
  const void* snapshot(exec::CommandList& list) { return snapshot_ ? snapshot_ : snapshot_ = list.keep(resources_); }

  // The last set that was pushed. A pipeline layout has at most one such set.
  std::span<const std::byte> pushed;

 private:
  spirv::ShaderResources resources_;
  const spirv::ShaderResources* snapshot_ = nullptr;
};

struct Rendering {
  bool is_active = false;
  uint32_t view_mask = 0;
  const raster::RenderTarget* target = nullptr;  // Null where it is inherited.
  std::span<const texture::Resolve> resolves;
};

struct RenderPassInstance {
  const RenderPass* pass = nullptr;
  uint32_t subpass = 0;
  VkRect2D area{};
  uint32_t layer_count = 1;
  std::span<const VkImageView> views;
  std::span<const VkClearValue> clear_values;
};

struct RecordingState {
  VkResult result = VK_SUCCESS;     // Of the first command that failed.
  CommandChecks* checks = nullptr;  // In the list's arena, if the device has an inspector.
  DrawRecorder draws;
  const exec::ComputeProgram* compute_program = nullptr;
  BoundResources graphics_resources;
  BoundResources compute_resources;
  std::array<std::byte*, spirv::max_descriptor_sets> descriptor_buffers{};
  Rendering rendering;
  RenderPassInstance render_pass;
  stages::FeedbackBuffers feedback_buffers;
  bool is_feedback_active = false;
};

class CommandBuffer : public Object<CommandBuffer, VkCommandBuffer>, public RecordingState {
 public:
  CommandBuffer(Device& owner, VkCommandBufferLevel own_level) : device(owner), level(own_level) {}

  void reset(bool release_memory);

  Device& device;
  const VkCommandBufferLevel level;
  size_t index_in_pool = 0;
  exec::CommandList list;
};

}  // namespace retriever::icd
