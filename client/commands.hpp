// A command buffer that is recorded, submitted and waited for. Any other command is commands.vk.CmdName(commands, ...).
#pragma once

#include "client/image.hpp"
#include "client/pipeline.hpp"

namespace client {

struct Rendering {
  std::vector<const Image*> colors;
  const Image* depth = nullptr;
  // Takes the average of the first colour attachment's samples.
  const Image* resolve = nullptr;
  VkAttachmentLoadOp load = VK_ATTACHMENT_LOAD_OP_CLEAR;
  VkAttachmentStoreOp store = VK_ATTACHMENT_STORE_OP_STORE;
  VkClearColorValue clear_color{};
  VkClearDepthStencilValue clear_depth{1, 0};
  // Empty means the whole of the attachments, or one pixel without any.
  VkRect2D area{};
  uint32_t layers = 1;
  uint32_t view_mask = 0;
  VkRenderingFlags flags = 0;
  const void* next = nullptr;
};

class Commands {
 public:
  explicit Commands(const Device& device, VkCommandBufferLevel level = VK_COMMAND_BUFFER_LEVEL_PRIMARY);

  operator VkCommandBuffer() const { return buffer_; }

  // Discards what was recorded before. A secondary buffer needs `inheritance`.
  void begin(VkCommandBufferUsageFlags flags = 0, const VkCommandBufferInheritanceInfo* inheritance = nullptr);
  // Ends, submits and waits; every write is then visible to the host and to later submissions.
  void submit();

  // Also sets the viewport and the scissor to the render area.
  void begin_rendering(const Rendering& rendering);
  void end_rendering() { vk.CmdEndRendering(buffer_); }
  // These use the commands that suit what is bound, a pipeline or shader objects, and hold across a change between
  // them.
  void set_viewports(std::vector<VkViewport> viewports, std::vector<VkRect2D> scissors);
  // Sets the scissor to the same area.
  void set_viewport(const VkRect2D& area);
  void set_scissor(const VkRect2D& area);
  // Orders everything before it against everything after it.
  void barrier();

  void bind(const Pipeline& pipeline, const std::vector<VkDescriptorSet>& sets = {});
  void bind_vertices(uint32_t binding, VkBuffer buffer, VkDeviceSize offset = 0) {
    vk.CmdBindVertexBuffers(buffer_, binding, 1, &buffer, &offset);
  }
  void bind_indices(VkBuffer buffer, VkIndexType type, VkDeviceSize offset = 0) {
    vk.CmdBindIndexBuffer(buffer_, buffer, offset, type);
  }
  void set_vertex_input(const std::vector<VertexBinding>& bindings,
                        const std::vector<VkVertexInputAttributeDescription>& attributes);
  // Uses the layout of the pipeline that was bound last.
  template <typename Constants>
  void push(const Constants& constants) {
    static_assert(sizeof constants <= push_constant_bytes);
    vk.CmdPushConstants(buffer_, layout_, VK_SHADER_STAGE_ALL, 0, sizeof constants, &constants);
  }

  void draw(uint32_t vertices, uint32_t instances = 1, uint32_t first_vertex = 0, uint32_t first_instance = 0) {
    vk.CmdDraw(buffer_, vertices, instances, first_vertex, first_instance);
  }
  void draw_indexed(uint32_t indices, uint32_t instances = 1, uint32_t first_index = 0, int32_t vertex_offset = 0,
                    uint32_t first_instance = 0) {
    vk.CmdDrawIndexed(buffer_, indices, instances, first_index, vertex_offset, first_instance);
  }
  void bind_feedback(uint32_t binding, VkBuffer buffer, VkDeviceSize offset = 0, VkDeviceSize size = VK_WHOLE_SIZE) {
    vk.CmdBindTransformFeedbackBuffersEXT(buffer_, binding, 1, &buffer, &offset, &size);
  }
  // Resumes from, and stores to, a counter at the start of each buffer. They belong to the bindings from 0.
  void begin_feedback(const std::vector<VkBuffer>& counters = {}) {
    vk.CmdBeginTransformFeedbackEXT(buffer_, 0, uint32_t(counters.size()), counters.data(), nullptr);
  }
  void end_feedback(const std::vector<VkBuffer>& counters = {}) {
    vk.CmdEndTransformFeedbackEXT(buffer_, 0, uint32_t(counters.size()), counters.data(), nullptr);
  }
  void dispatch(uint32_t x, uint32_t y = 1, uint32_t z = 1) { vk.CmdDispatch(buffer_, x, y, z); }

  const Api& vk;

 private:
  void record_viewports();
  void record_scissors();

  const Device& device_;
  Owned<VkCommandPool> pool_;
  Owned<VkFence> fence_;
  VkCommandBuffer buffer_ = VK_NULL_HANDLE;
  VkPipelineLayout layout_ = VK_NULL_HANDLE;
  bool draws_with_shader_objects_ = false;
  std::vector<VkViewport> viewports_;
  std::vector<VkRect2D> scissors_;
};

// Records with `record(Commands&)`, submits and waits.
template <typename Record>
void run(const Device& device, const Record& record) {
  Commands commands(device);
  commands.begin();
  record(commands);
  commands.submit();
}

}  // namespace client
