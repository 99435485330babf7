#include "client/commands.hpp"

namespace client {
namespace {

VkRenderingAttachmentInfo attachment(const Image& image, VkAttachmentLoadOp load, VkClearValue clear) {
  return {.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
          .imageView = image.view(),
          .imageLayout = VK_IMAGE_LAYOUT_GENERAL,
          .loadOp = load,
          .storeOp = VK_ATTACHMENT_STORE_OP_STORE,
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
    colors.push_back(attachment(*image, rendering.load, {.color = rendering.clear_color}));
  }
  if (rendering.resolve) {
    colors.at(0).resolveMode = VK_RESOLVE_MODE_AVERAGE_BIT;
    colors.at(0).resolveImageView = rendering.resolve->view();
    colors.at(0).resolveImageLayout = VK_IMAGE_LAYOUT_GENERAL;
  }
  VkRenderingAttachmentInfo depth{};
  if (rendering.depth) depth = attachment(*rendering.depth, rendering.load, {.depthStencil = rendering.clear_depth});
  const VkImageAspectFlags aspects = rendering.depth ? rendering.depth->aspects() : 0;
  const VkRenderingInfo info{.sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
                             .flags = rendering.flags,
                             .renderArea = render_area(rendering),
                             .layerCount = 1,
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
  vk.CmdSetViewport(buffer_, 0, 1, &viewport);
  vk.CmdSetScissor(buffer_, 0, 1, &area);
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
  vk.CmdBindPipeline(buffer_, pipeline.bind_point(), pipeline);
  if (sets.empty()) return;
  vk.CmdBindDescriptorSets(buffer_, pipeline.bind_point(), layout_, 0, uint32_t(sets.size()), sets.data(), 0, nullptr);
}

void Commands::set_vertex_input(const std::vector<VertexBinding>& bindings,
                                const std::vector<VkVertexInputAttributeDescription>& attributes) {
  std::vector<VkVertexInputBindingDescription2EXT> dynamic_bindings;
  for (const auto& [binding, stride, rate, divisor] : bindings) {
    dynamic_bindings.push_back(
        {VK_STRUCTURE_TYPE_VERTEX_INPUT_BINDING_DESCRIPTION_2_EXT, nullptr, binding, stride, rate, divisor});
  }
  std::vector<VkVertexInputAttributeDescription2EXT> dynamic_attributes;
  for (const auto& [location, binding, format, offset] : attributes) {
    dynamic_attributes.push_back(
        {VK_STRUCTURE_TYPE_VERTEX_INPUT_ATTRIBUTE_DESCRIPTION_2_EXT, nullptr, location, binding, format, offset});
  }
  vk.CmdSetVertexInputEXT(buffer_, uint32_t(bindings.size()), dynamic_bindings.data(), uint32_t(attributes.size()),
                          dynamic_attributes.data());
}

}  // namespace client
