#include "client/commands.hpp"

#include "client/shader_objects.hpp"

namespace client {
namespace {

VkRenderingAttachmentInfo attachment(const Image& image, const Rendering& rendering, VkClearValue clear) {
  return {.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
          .imageView = image.view(),
          .imageLayout = VK_IMAGE_LAYOUT_GENERAL,
          .loadOp = rendering.load,
          .storeOp = rendering.store,
          .clearValue = clear};
}

VkRect2D render_area(const Rendering& rendering) {
  if (rendering.area.extent.width != 0) return rendering.area;
  const Image* first = rendering.colors.empty() ? rendering.depth : rendering.colors[0];
  return {.extent = first ? first->extent() : VkExtent2D{1, 1}};
}

}  // namespace

Commands::Commands(const Device& device, VkCommandBufferLevel level) : vk(device.vk), device_(device) {
  const VkCommandPoolCreateInfo pool_info{.sType = VK_STRUCTURE_TYPE_COMMAND_POOL_CREATE_INFO,
                                          .queueFamilyIndex = device.queue_family};
  pool_ = device.create(vk.CreateCommandPool, vk.DestroyCommandPool, pool_info, "vkCreateCommandPool");
  const VkFenceCreateInfo fence_info{.sType = VK_STRUCTURE_TYPE_FENCE_CREATE_INFO};
  fence_ = device.create(vk.CreateFence, vk.DestroyFence, fence_info, "vkCreateFence");
  const VkCommandBufferAllocateInfo info{.sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_ALLOCATE_INFO,
                                         .commandPool = pool_,
                                         .level = level,
                                         .commandBufferCount = 1};
  check(vk.AllocateCommandBuffers(device, &info, &buffer_), "vkAllocateCommandBuffers");
}

void Commands::begin(VkCommandBufferUsageFlags flags, const VkCommandBufferInheritanceInfo* inheritance) {
  check(vk.ResetCommandPool(device_, pool_, 0), "vkResetCommandPool");
  draws_with_shader_objects_ = false;
  viewports_.clear();
  scissors_.clear();
  const VkCommandBufferBeginInfo info{
      .sType = VK_STRUCTURE_TYPE_COMMAND_BUFFER_BEGIN_INFO, .flags = flags, .pInheritanceInfo = inheritance};
  check(vk.BeginCommandBuffer(buffer_, &info), "vkBeginCommandBuffer");
}

void Commands::submit() {
  barrier();
  check(vk.EndCommandBuffer(buffer_), "vkEndCommandBuffer");
  const VkSubmitInfo info{.sType = VK_STRUCTURE_TYPE_SUBMIT_INFO, .commandBufferCount = 1, .pCommandBuffers = &buffer_};
  check(vk.QueueSubmit(device_.queue, 1, &info, fence_), "vkQueueSubmit");
  check(vk.WaitForFences(device_, 1, fence_.address(), VK_TRUE, UINT64_MAX), "vkWaitForFences");
  check(vk.ResetFences(device_, 1, fence_.address()), "vkResetFences");
}

void Commands::begin_rendering(const Rendering& rendering) {
  std::vector<VkRenderingAttachmentInfo> colors;
  for (const Image* image : rendering.colors) {
    colors.push_back(attachment(*image, rendering, {.color = rendering.clear_color}));
  }
  if (rendering.resolve) {
    colors.at(0).resolveMode = VK_RESOLVE_MODE_AVERAGE_BIT;
    colors.at(0).resolveImageView = rendering.resolve->view();
    colors.at(0).resolveImageLayout = VK_IMAGE_LAYOUT_GENERAL;
  }
  VkRenderingAttachmentInfo depth{};
  if (rendering.depth) depth = attachment(*rendering.depth, rendering, {.depthStencil = rendering.clear_depth});
  const VkImageAspectFlags aspects = rendering.depth ? rendering.depth->aspects() : 0;
  const VkRenderingInfo info{.sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
                             .pNext = rendering.next,
                             .flags = rendering.flags,
                             .renderArea = render_area(rendering),
                             .layerCount = rendering.layers,
                             .viewMask = rendering.view_mask,
                             .colorAttachmentCount = uint32_t(colors.size()),
                             .pColorAttachments = colors.data(),
                             .pDepthAttachment = aspects & VK_IMAGE_ASPECT_DEPTH_BIT ? &depth : nullptr,
                             .pStencilAttachment = aspects & VK_IMAGE_ASPECT_STENCIL_BIT ? &depth : nullptr};
  set_viewport(info.renderArea);
  vk.CmdBeginRendering(buffer_, &info);
}

void Commands::set_viewport(const VkRect2D& area) {
  const VkViewport viewport{
      float(area.offset.x), float(area.offset.y), float(area.extent.width), float(area.extent.height), 0, 1};
  viewports_.assign(1, viewport);
  record_viewports();
  set_scissor(area);
}

void Commands::set_scissor(const VkRect2D& area) {
  scissors_.assign(1, area);
  record_scissors();
}

void Commands::set_viewports(std::vector<VkViewport> viewports, std::vector<VkRect2D> scissors) {
  viewports_ = std::move(viewports);
  scissors_ = std::move(scissors);
  record_viewports();
  record_scissors();
}

void Commands::record_viewports() {
  if (viewports_.empty()) return;
  const auto count = uint32_t(viewports_.size());
  draws_with_shader_objects_ ? vk.CmdSetViewportWithCount(buffer_, count, viewports_.data())
                             : vk.CmdSetViewport(buffer_, 0, count, viewports_.data());
}

void Commands::record_scissors() {
  if (scissors_.empty()) return;
  const auto count = uint32_t(scissors_.size());
  draws_with_shader_objects_ ? vk.CmdSetScissorWithCount(buffer_, count, scissors_.data())
                             : vk.CmdSetScissor(buffer_, 0, count, scissors_.data());
}

void Commands::barrier() {
  const VkMemoryBarrier barrier{
      .sType = VK_STRUCTURE_TYPE_MEMORY_BARRIER,
      .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
      .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT | VK_ACCESS_HOST_READ_BIT};
  vk.CmdPipelineBarrier(buffer_, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT,
                        VK_PIPELINE_STAGE_ALL_COMMANDS_BIT | VK_PIPELINE_STAGE_HOST_BIT, 0, 1, &barrier, 0, nullptr, 0,
                        nullptr);
}

void Commands::bind(const Pipeline& pipeline, const std::vector<VkDescriptorSet>& sets) {
  layout_ = pipeline.layout();
  const ShaderObjects* objects = pipeline.shader_objects();
  objects ? objects->bind(buffer_) : vk.CmdBindPipeline(buffer_, pipeline.bind_point(), pipeline);
  if (pipeline.bind_point() == VK_PIPELINE_BIND_POINT_GRAPHICS && draws_with_shader_objects_ != bool(objects)) {
    draws_with_shader_objects_ = objects;
    record_viewports();
    record_scissors();
  }
  if (sets.empty()) return;
  vk.CmdBindDescriptorSets(buffer_, pipeline.bind_point(), layout_, 0, uint32_t(sets.size()), sets.data(), 0, nullptr);
}

void Commands::set_vertex_input(const std::vector<VertexBinding>& bindings,
                                const std::vector<VkVertexInputAttributeDescription>& attributes) {
  DynamicVertexInput(bindings, attributes).record(vk, buffer_);
}

}  // namespace client
