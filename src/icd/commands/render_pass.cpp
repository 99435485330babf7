#include "icd/commands/render_pass.hpp"

#include "base/arena.hpp"
#include "icd/api.hpp"
#include "icd/chain.hpp"
#include "icd/commands/rendering.hpp"
#include "icd/device/device.hpp"
#include "icd/device/limits.hpp"
#include "raster/state.hpp"

namespace retriever::icd {
namespace {

// Gives each attachment's load op to the first subpass that uses it, view by view.
class SubpassReader {
 public:
  explicit SubpassReader(const VkRenderPassCreateInfo2& info)
      : attachments_(info.pAttachments, info.attachmentCount), loaded_views_(info.attachmentCount) {}

  Subpass read(const VkSubpassDescription2& given) {
    check_range("colour attachment", 0, given.colorAttachmentCount, raster::max_colour_attachments);
    Subpass subpass{.view_mask = given.viewMask};
    auto* implicit = find_in_chain<VkMultisampledRenderToSingleSampledInfoEXT>(given.pNext);
    if (implicit && implicit->multisampledRenderToSingleSampledEnable)
      subpass.implicit_samples = implicit->rasterizationSamples;
    // Inputs come first, so that one that is also drawn to has been cleared in memory when a shader reads it.
    for (const auto& input : std::span(given.pInputAttachments, given.inputAttachmentCount)) {
      load(subpass, input.attachment, false);
      subpass.inputs.push_back(input.attachment);
    }
    for (uint32_t index = 0; index < given.colorAttachmentCount; ++index) {
      subpass.colours.push_back(read_colour(subpass, given, index));
    }
    if (given.pDepthStencilAttachment) read_depth_stencil(subpass, given);
    return subpass;
  }

 private:
  // True if the subpass's rendering is to do the load op.
  bool load(Subpass& subpass, uint32_t attachment, bool is_target) {
    if (attachment == VK_ATTACHMENT_UNUSED) return false;
    check_range("attachment", attachment, 1, attachments_.size());
    const uint32_t views = subpass.view_mask ? subpass.view_mask : 1;
    const uint32_t new_views = views & ~loaded_views_[attachment];
    loaded_views_[attachment] |= views;
    if (is_target && new_views == views) return true;
    if (new_views && (clears(attachment) || clears_stencil(attachment))) {
      subpass.early_clears.push_back(
          {attachment, new_views & subpass.view_mask, clears(attachment), clears_stencil(attachment)});
    }
    return false;
  }

  bool clears(uint32_t attachment) const { return attachments_[attachment].loadOp == VK_ATTACHMENT_LOAD_OP_CLEAR; }
  bool clears_stencil(uint32_t attachment) const {
    return attachments_[attachment].stencilLoadOp == VK_ATTACHMENT_LOAD_OP_CLEAR;
  }

  Subpass::Target read_colour(Subpass& subpass, const VkSubpassDescription2& given, uint32_t index) {
    Subpass::Target target{.attachment = given.pColorAttachments[index].attachment,
                           .layout = given.pColorAttachments[index].layout};
    target.clear = load(subpass, target.attachment, true) && clears(target.attachment);
    if (given.pResolveAttachments && target.attachment != VK_ATTACHMENT_UNUSED) {
      target.resolve_attachment = given.pResolveAttachments[index].attachment;
      target.resolve_mode = usual_resolve_mode(attachments_[target.attachment].format);
      // The resolve overwrites all that the load op would clear.
      load(subpass, target.resolve_attachment, true);
    }
    return target;
  }

  void read_depth_stencil(Subpass& subpass, const VkSubpassDescription2& given) {
    const uint32_t attachment = given.pDepthStencilAttachment->attachment;
    const bool loads = load(subpass, attachment, true);
    subpass.depth = {attachment, loads && clears(attachment)};
    subpass.stencil = {attachment, loads && clears_stencil(attachment)};
    subpass.depth.layout = given.pDepthStencilAttachment->layout;
    auto* stencil = find_in_chain<VkAttachmentReferenceStencilLayout>(given.pDepthStencilAttachment->pNext);
    subpass.stencil.layout = stencil ? stencil->stencilLayout : subpass.depth.layout;
    auto* resolve = find_in_chain<VkSubpassDescriptionDepthStencilResolve>(given.pNext);
    if (!resolve) return;
    subpass.depth.resolve_mode = resolve->depthResolveMode;
    subpass.stencil.resolve_mode = resolve->stencilResolveMode;
    if (!resolve->pDepthStencilResolveAttachment) return;
    subpass.depth.resolve_attachment = resolve->pDepthStencilResolveAttachment->attachment;
    subpass.stencil.resolve_attachment = subpass.depth.resolve_attachment;
    // An aspect that is not resolved keeps what its load op gives it.
    load(subpass, subpass.depth.resolve_attachment, false);
  }

  std::span<const VkAttachmentDescription2> attachments_;
  std::vector<uint32_t> loaded_views_;
};

const VkAttachmentReference2* upgrade(Arena& arena, const VkAttachmentReference* references, uint32_t count) {
  if (count == 0 || !references) return nullptr;
  std::vector<VkAttachmentReference2> upgraded;
  for (const VkAttachmentReference& reference : std::span(references, count)) {
    upgraded.push_back(blank<VkAttachmentReference2>(reference.attachment, reference.layout));
  }
  return arena.copy<VkAttachmentReference2>(upgraded).data();
}

}  // namespace

// Dependencies and layouts need no work: each subpass ends before the next begins.
RenderPass::RenderPass(const VkRenderPassCreateInfo2& info) : attachment_count(info.attachmentCount) {
  for (const auto& attachment : std::span(info.pAttachments, info.attachmentCount))
    formats.push_back(attachment.format);
  SubpassReader reader(info);
  for (const auto& subpass : std::span(info.pSubpasses, info.subpassCount)) subpasses.push_back(reader.read(subpass));
}

Framebuffer::Framebuffer(const VkFramebufferCreateInfo& info) : layer_count(info.layers) {
  if (!(info.flags & VK_FRAMEBUFFER_CREATE_IMAGELESS_BIT)) {
    views.assign(info.pAttachments, info.pAttachments + info.attachmentCount);
  }
}

VkResult api::create_render_pass2(Device& device, const VkRenderPassCreateInfo2& info, Callbacks callbacks,
                                  VkRenderPass* handle) {
  return create<RenderPass>(device, callbacks, handle, info);
}

VkResult api::create_render_pass(Device& device, const VkRenderPassCreateInfo& info, Callbacks callbacks,
                                 VkRenderPass* handle) {
  std::vector<VkAttachmentDescription2> attachments;
  for (const VkAttachmentDescription& given : std::span(info.pAttachments, info.attachmentCount)) {
    attachments.push_back(blank<VkAttachmentDescription2>(given.flags, given.format, given.samples, given.loadOp,
                                                          given.storeOp, given.stencilLoadOp, given.stencilStoreOp));
  }
  auto* multiview = find_in_chain<VkRenderPassMultiviewCreateInfo>(info.pNext);
  Arena arena;
  std::vector<VkSubpassDescription2> subpasses;
  for (const VkSubpassDescription& given : std::span(info.pSubpasses, info.subpassCount)) {
    const uint32_t view_mask = multiview && multiview->subpassCount ? multiview->pViewMasks[subpasses.size()] : 0;
    subpasses.push_back(blank<VkSubpassDescription2>(
        given.flags, given.pipelineBindPoint, view_mask, given.inputAttachmentCount,
        upgrade(arena, given.pInputAttachments, given.inputAttachmentCount), given.colorAttachmentCount,
        upgrade(arena, given.pColorAttachments, given.colorAttachmentCount),
        upgrade(arena, given.pResolveAttachments, given.colorAttachmentCount),
        upgrade(arena, given.pDepthStencilAttachment, 1)));
  }
  const auto upgraded = blank<VkRenderPassCreateInfo2>(info.flags, info.attachmentCount, attachments.data(),
                                                       info.subpassCount, subpasses.data());
  return create_render_pass2(device, upgraded, callbacks, handle);
}

void api::destroy_render_pass(Device& device, RenderPass* pass, Callbacks callbacks) {
  destroy(device, pass, callbacks);
}

void api::get_render_area_granularity(Device& device, RenderPass&, VkExtent2D& granularity) {
  get_rendering_area_granularity(device, blank<VkRenderingAreaInfo>(), granularity);
}

VkResult api::create_framebuffer(Device& device, const VkFramebufferCreateInfo& info, Callbacks callbacks,
                                 VkFramebuffer* handle) {
  return create<Framebuffer>(device, callbacks, handle, info);
}

void api::destroy_framebuffer(Device& device, Framebuffer* framebuffer, Callbacks callbacks) {
  destroy(device, framebuffer, callbacks);
}

}  // namespace retriever::icd
