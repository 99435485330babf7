// What the passes of a whole frame are made of: attachments that are sampled later, pipelines that are made on first
// use, and the triangle over the whole screen.
#pragma once

#include <optional>

#include "client/commands.hpp"
#include "client/descriptors.hpp"

namespace bench {

constexpr VkExtent2D frame_extent{1280, 720};
constexpr VkFormat radiance_format = VK_FORMAT_R16G16B16A16_SFLOAT;
constexpr VkFormat scene_depth_format = VK_FORMAT_D32_SFLOAT;

client::Image sampled_attachment(const client::Device& device, VkFormat format, VkExtent2D extent = frame_extent);

// Clamps to the edge. With `compare` it is a shadow sampler.
client::Owned<VkSampler> attachment_sampler(const client::Device& device, VkFilter filter,
                                            std::optional<VkCompareOp> compare = {});

// A scene that has only these makes no pipeline before its first frame.
class LazyPipeline {
 public:
  LazyPipeline() = default;
  LazyPipeline(const client::Device& device, client::GraphicsDescription description)
      : device_(&device), description_(std::move(description)) {}

  const client::Pipeline& get();

 private:
  const client::Device* device_ = nullptr;
  client::GraphicsDescription description_;
  std::optional<client::Pipeline> pipeline_;
};

// Runs a fragment shader on every pixel of an attachment. Its location 0 is the texture coordinate.
class ScreenPass {
 public:
  ScreenPass() = default;
  ScreenPass(const client::Device& device, client::Spirv fragment, VkFormat format,
             std::vector<VkDescriptorSetLayout> set_layouts,
             const VkPipelineColorBlendAttachmentState& blend = client::no_blend);

  // A render pass, after a barrier.
  void record(client::Commands& commands, const client::Image& target, const std::vector<VkDescriptorSet>& sets);

 private:
  LazyPipeline pipeline_;
  VkAttachmentLoadOp load_ = VK_ATTACHMENT_LOAD_OP_DONT_CARE;
};

}  // namespace bench
