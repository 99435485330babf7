#include "bench/engine/passes.hpp"

#include "screen_pass.vert.h"

namespace bench {

using namespace client;

Image sampled_attachment(const Device& device, VkFormat format, VkExtent2D extent) {
  const VkImageUsageFlags attachment =
      format == scene_depth_format ? VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT : VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT;
  return {device, {extent.width, extent.height, format, attachment | VK_IMAGE_USAGE_SAMPLED_BIT}};
}

Owned<VkSampler> attachment_sampler(const Device& device, VkFilter filter, std::optional<VkCompareOp> compare) {
  const VkSamplerCreateInfo info{.sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
                                 .magFilter = filter,
                                 .minFilter = filter,
                                 .addressModeU = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                                 .addressModeV = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                                 .addressModeW = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                                 .compareEnable = compare.has_value(),
                                 .compareOp = compare.value_or(VK_COMPARE_OP_NEVER),
                                 .maxLod = VK_LOD_CLAMP_NONE};
  return device.create(device.vk.CreateSampler, device.vk.DestroySampler, info, "vkCreateSampler");
}

const Pipeline& LazyPipeline::get() {
  if (!pipeline_) pipeline_ = Pipeline::graphics(*device_, description_);
  return *pipeline_;
}

ScreenPass::ScreenPass(const Device& device, Spirv fragment, VkFormat format,
                       std::vector<VkDescriptorSetLayout> set_layouts, const VkPipelineColorBlendAttachmentState& blend)
    : pipeline_(device, {.vertex = shaders::screen_pass_vert,
                         .fragment = fragment,
                         .color_formats = {format},
                         .blend = blend,
                         .set_layouts = std::move(set_layouts)}),
      load_(blend.blendEnable ? VK_ATTACHMENT_LOAD_OP_LOAD : VK_ATTACHMENT_LOAD_OP_DONT_CARE) {}

void ScreenPass::record(Commands& commands, const Image& target, const std::vector<VkDescriptorSet>& sets) {
  commands.barrier();
  commands.begin_rendering({.colors = {&target}, .load = load_});
  commands.bind(pipeline_.get(), sets);
  commands.draw(3);
  commands.end_rendering();
}

}  // namespace bench
