#include "icd/checks/pass_checks.hpp"

#include <algorithm>

#include "debug/subject.hpp"
#include "debug/text.hpp"
#include "icd/chain.hpp"
#include "icd/commands/render_pass.hpp"
#include "icd/commands/rendering.hpp"
#include "icd/device/device.hpp"
#include "icd/memory/image_view.hpp"

namespace retriever::icd {
namespace {

bool is_read_only(VkImageLayout layout, uint32_t slot) {
  switch (layout) {
    case VK_IMAGE_LAYOUT_READ_ONLY_OPTIMAL:
    case VK_IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL: return slot >= raster::Clear::depth;
    case VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_OPTIMAL:
    case VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_STENCIL_ATTACHMENT_OPTIMAL: return slot == raster::Clear::depth;
    case VK_IMAGE_LAYOUT_STENCIL_READ_ONLY_OPTIMAL:
    case VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_STENCIL_READ_ONLY_OPTIMAL: return slot == raster::Clear::stencil;
    default: return false;
  }
}

std::span<const debug::InputAddresses> inputs_of(CommandBuffer& commands) {
  const RenderPassInstance& instance = commands.render_pass;
  std::vector<debug::InputAddresses> inputs;
  for (const uint32_t attachment : instance.pass->subpasses[instance.subpass].inputs) {
    debug::InputAddresses& addresses = inputs.emplace_back();
    if (const ImageView* view =
            attachment == VK_ATTACHMENT_UNUSED ? nullptr : ImageView::from(instance.views[attachment]))
      addresses = {view->colour.address, view->depth.address, view->stencil.address};
  }
  return commands.list.arena().copy<debug::InputAddresses>(inputs);
}

void set_indices(debug::Remapping::Indices& indices, const uint32_t* given, uint32_t count) {
  indices = debug::Remapping::identity;
  if (given) std::copy_n(given, std::min<size_t>(count, indices.size()), indices.begin());
}

}  // namespace

debug::PassRecord record_pass(CommandBuffer& commands, const VkRenderingInfo& info,
                              const raster::RenderTarget& target) {
  debug::PassRecord pass{.target = &target, .colour_count = info.colorAttachmentCount};
  if (commands.render_pass.pass) {
    pass.subpass = commands.render_pass.subpass;
    pass.inputs = inputs_of(commands);
  }
  pass.forbids_draws = (info.flags & VK_RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT) &&
                       !(info.flags & VK_RENDERING_CONTENTS_INLINE_BIT_KHR);
  for (uint32_t slot = 0; slot < attachment_count; ++slot) {
    const VkRenderingAttachmentInfo* attachment = attachment_of(info, slot);
    if (!attachment) pass.omitted_slots |= 1U << slot;
    if (!attachment || !surface_of(attachment->imageView, slot).address) continue;
    if (is_read_only(attachment->imageLayout, slot)) pass.read_only_slots |= 1U << slot;
    auto* loop = find_in_chain<VkAttachmentFeedbackLoopInfoEXT>(attachment->pNext);
    if (attachment->imageLayout == VK_IMAGE_LAYOUT_ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT ||
        (loop && loop->feedbackLoopEnable))
      pass.feedback_slots |= 1U << slot;
    if (attachment->loadOp == VK_ATTACHMENT_LOAD_OP_CLEAR) pass.cleared_slots |= 1U << slot;
  }
  return pass;
}

void guard_attachment(CommandBuffer& commands, VkImageView view, std::array<texture::Surface*, 2> surfaces,
                      bool are_in_view) {
  const debug::Inspector& inspector = *commands.device.inspector;
  commands.list.add_action([&inspector, record = debug::SharedRecord(inspector.objects.find(view)), surfaces,
                            are_in_view](exec::Executor&) {
    if (!debug::is_gone(record)) return;
    const bool is_freed = record->freed_memory() || (are_in_view && record->is_destroyed);
    inspector.report("a render pass instance",
                     {debug::dead_object_rule,
                      debug::join("an attachment is ", record->title_and_loss(), is_freed ? "\n  it is left out" : ""),
                      {record}});
    for (texture::Surface* surface : surfaces) {
      if (surface && is_freed) surface->address = nullptr;
    }
  });
}

void remap(debug::Remapping& remapping, const VkRenderingAttachmentLocationInfo& info) {
  set_indices(remapping.locations, info.pColorAttachmentLocations, info.colorAttachmentCount);
}

void remap(debug::Remapping& remapping, const VkRenderingInputAttachmentIndexInfo& info) {
  set_indices(remapping.input_indices, info.pColorAttachmentInputIndices, info.colorAttachmentCount);
  const auto index_at = [](const uint32_t* index) { return index ? std::optional(*index) : std::nullopt; };
  remapping.depth_input_index = index_at(info.pDepthInputAttachmentIndex);
  remapping.stencil_input_index = index_at(info.pStencilInputAttachmentIndex);
}

}  // namespace retriever::icd
