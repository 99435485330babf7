// Render passes and framebuffers, kept in the form from which each subpass becomes one dynamic rendering.
#pragma once

#include <vector>

#include "icd/object.hpp"

namespace retriever::icd {

struct Subpass {
  struct Target {
    uint32_t attachment = VK_ATTACHMENT_UNUSED;
    bool clear = false;  // The attachment's load op clears, and this is the first use of all these views.
    uint32_t resolve_attachment = VK_ATTACHMENT_UNUSED;
    VkResolveModeFlagBits resolve_mode = VK_RESOLVE_MODE_NONE;
    VkImageLayout layout = VK_IMAGE_LAYOUT_UNDEFINED;  // For the checks.
  };

  // A load op that the subpass's own rendering cannot do: of an input attachment, or of only some of its views.
  struct EarlyClear {
    uint32_t attachment;
    uint32_t view_mask;
    bool colour_or_depth;
    bool stencil;
  };

  uint32_t view_mask = 0;
  // More than 1 if single-sampled attachments are drawn to with that many.
  VkSampleCountFlagBits implicit_samples = VK_SAMPLE_COUNT_1_BIT;
  std::vector<uint32_t> inputs;  // For the checks.
  std::vector<Target> colours;
  Target depth;
  Target stencil;
  std::vector<EarlyClear> early_clears;
};

class RenderPass : public Object<RenderPass, VkRenderPass> {
 public:
  explicit RenderPass(const VkRenderPassCreateInfo2& info);

  const uint32_t attachment_count;
  std::vector<VkFormat> formats;  // Of the attachments, for the checks.
  std::vector<Subpass> subpasses;
};

class Framebuffer : public Object<Framebuffer, VkFramebuffer> {
 public:
  explicit Framebuffer(const VkFramebufferCreateInfo& info);

  const uint32_t layer_count;
  std::vector<VkImageView> views;  // Empty if it is imageless.
};

}  // namespace retriever::icd
