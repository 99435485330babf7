// Records each subpass of a render pass as one dynamic rendering.
#include "base/error.hpp"
#include "exec/executor.hpp"
#include "icd/api.hpp"
#include "icd/chain.hpp"
#include "icd/checks/pass_checks.hpp"
#include "icd/commands/command_buffer.hpp"
#include "icd/commands/render_pass.hpp"
#include "icd/commands/rendering.hpp"
#include "icd/device/limits.hpp"
#include "icd/memory/image_view.hpp"
#include "texture/transfer/transfer.hpp"

namespace retriever::icd {
namespace {

VkImageView view_of(const RenderPassInstance& instance, uint32_t attachment) {
  return attachment == VK_ATTACHMENT_UNUSED ? VK_NULL_HANDLE : instance.views[attachment];
}

VkClearValue clear_value_of(const RenderPassInstance& instance, uint32_t attachment) {
  return attachment < instance.clear_values.size() ? instance.clear_values[attachment] : VkClearValue{};
}

VkRenderingAttachmentInfo describe(const RenderPassInstance& instance, const Subpass::Target& target) {
  auto info = blank<VkRenderingAttachmentInfo>(view_of(instance, target.attachment), target.layout);
  info.resolveMode = target.resolve_mode;
  info.resolveImageView = view_of(instance, target.resolve_attachment);
  info.loadOp = target.clear ? VK_ATTACHMENT_LOAD_OP_CLEAR : VK_ATTACHMENT_LOAD_OP_LOAD;
  info.clearValue = clear_value_of(instance, target.attachment);
  return info;
}

void record_early_clear(CommandBuffer& commands, const Subpass::EarlyClear& clear) {
  const RenderPassInstance& instance = commands.render_pass;
  const auto record = [&](const texture::Surface& surface) {
    if (!surface.address) return;
    check_fit(instance.views[clear.attachment], surface, instance.area, clear.view_mask, instance.layer_count);
    auto* kept = commands.list.arena().make<texture::Surface>(surface);
    if (commands.checks) guard_attachment(commands, instance.views[clear.attachment], {kept});
    for_layers(clear.view_mask, instance.layer_count, [&](uint32_t first, uint32_t count) {
      commands.list.add_action([kept, first, count, value = clear_value_of(instance, clear.attachment),
                                area = instance.area](exec::Executor& executor) {
        if (kept->address) texture::clear_surface(from_layer(*kept, first), value, area, count, &executor.workers());
      });
    });
  };
  const ImageView& view = *ImageView::from(instance.views[clear.attachment]);
  if (clear.colour_or_depth) record(view.colour.address ? view.colour : view.depth);
  if (clear.stencil) record(view.stencil);
}

void begin_subpass(CommandBuffer& commands) {
  const RenderPassInstance& instance = commands.render_pass;
  if (!instance.pass) fail_invalid("no render pass has begun");
  check_range("subpass", instance.subpass, 1, instance.pass->subpasses.size());
  const Subpass& subpass = instance.pass->subpasses[instance.subpass];
  for (const Subpass::EarlyClear& clear : subpass.early_clears) record_early_clear(commands, clear);

  std::array<VkRenderingAttachmentInfo, raster::max_colour_attachments> colours;
  const auto colour_count = static_cast<uint32_t>(subpass.colours.size());
  for (uint32_t index = 0; index < colour_count; ++index) colours[index] = describe(instance, subpass.colours[index]);
  const VkRenderingAttachmentInfo depth = describe(instance, subpass.depth);
  const VkRenderingAttachmentInfo stencil = describe(instance, subpass.stencil);
  const auto implicit = blank<VkMultisampledRenderToSingleSampledInfoEXT>(VK_TRUE, subpass.implicit_samples);
  auto info = blank<VkRenderingInfo>(VkRenderingFlags{0}, instance.area, instance.layer_count, subpass.view_mask,
                                     colour_count, colours.data(), &depth, &stencil);
  info.pNext = &implicit;
  api::cmd_begin_rendering(commands, info);
}

}  // namespace

void api::cmd_begin_render_pass2(CommandBuffer& commands, const VkRenderPassBeginInfo& info,
                                 const VkSubpassBeginInfo&) {
  const RenderPass& pass = *RenderPass::from(info.renderPass);
  const Framebuffer& framebuffer = *Framebuffer::from(info.framebuffer);
  std::span<const VkImageView> views = framebuffer.views;
  if (auto* imageless = find_in_chain<VkRenderPassAttachmentBeginInfo>(info.pNext); imageless && views.empty()) {
    views = commands.list.arena().copy(std::span(imageless->pAttachments, imageless->attachmentCount));
  }
  if (views.size() < pass.attachment_count) {
    fail_invalid("the render pass has %u attachments, but the framebuffer %zu", pass.attachment_count, views.size());
  }
  commands.render_pass = {&pass, 0, render_area(info.pNext, info.renderArea), framebuffer.layer_count, views};
  if (info.pClearValues) {
    commands.render_pass.clear_values =
        commands.list.arena().copy(std::span(info.pClearValues, std::min(info.clearValueCount, pass.attachment_count)));
  }
  begin_subpass(commands);
}

void api::cmd_next_subpass2(CommandBuffer& commands, const VkSubpassBeginInfo&, const VkSubpassEndInfo&) {
  cmd_end_rendering(commands);
  ++commands.render_pass.subpass;
  begin_subpass(commands);
}

void api::cmd_end_render_pass2(CommandBuffer& commands, const VkSubpassEndInfo&) {
  cmd_end_rendering(commands);
  commands.render_pass = {};
}

void api::cmd_begin_render_pass(CommandBuffer& commands, const VkRenderPassBeginInfo& info,
                                VkSubpassContents contents) {
  cmd_begin_render_pass2(commands, info, blank<VkSubpassBeginInfo>(contents));
}

void api::cmd_next_subpass(CommandBuffer& commands, VkSubpassContents contents) {
  cmd_next_subpass2(commands, blank<VkSubpassBeginInfo>(contents), blank<VkSubpassEndInfo>());
}

void api::cmd_end_render_pass(CommandBuffer& commands) { cmd_end_render_pass2(commands, blank<VkSubpassEndInfo>()); }

}  // namespace retriever::icd
