#include "icd/commands/rendering.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "debug/dump/dump.hpp"
#include "exec/executor.hpp"
#include "icd/api.hpp"
#include "icd/chain.hpp"
#include "icd/checks/command_checks.hpp"
#include "icd/checks/pass_checks.hpp"
#include "icd/device/device.hpp"
#include "icd/device/limits.hpp"
#include "icd/memory/image_view.hpp"
#include "texture/transfer/resolve.hpp"

namespace retriever::icd {
namespace {

using texture::Resolve;

texture::Surface& slot_of(raster::RenderTarget& target, uint32_t index) {
  if (index == raster::Clear::depth) return target.depth;
  return index == raster::Clear::stencil ? target.stencil : target.colours[index];
}

void check_resolve(const texture::Surface& source, const texture::Surface& destination) {
  const format::Format& from = format::get_format(source.format);
  const format::Format& to = format::get_format(destination.format);
  if (to.size_bytes < from.size_bytes)
    fail_invalid("an attachment of %s cannot be resolved into one of %s", from.name, to.name);
}

// 1 unless single-sampled attachments are drawn to with more.
uint32_t implicit_sample_count(const VkRenderingInfo& info) {
  auto* given = find_in_chain<VkMultisampledRenderToSingleSampledInfoEXT>(info.pNext);
  return given && given->multisampledRenderToSingleSampledEnable ? checked_samples(given->rasterizationSamples) : 1;
}

// Of the attachment, whose surface is `single`, into the samples that stand for it.
void record_implicit_load(CommandBuffer& commands, const VkRenderingInfo& info, VkImageView view,
                          const texture::Surface& single, const texture::Surface& samples) {
  auto* source = commands.list.arena().make<texture::Surface>(single);
  if (commands.checks) guard_attachment(commands, view, {source});
  for_layers(info.viewMask, info.layerCount, [&](uint32_t first, uint32_t count) {
    commands.list.add_action([source, &samples, first, count, area = info.renderArea](exec::Executor& executor) {
      executor.workers().for_each(source->address && samples.address ? count : 0, [&](uint32_t layer, unsigned) {
        replicate_samples(from_layer(*source, first + layer), from_layer(samples, first + layer), area);
      });
    });
  });
}

// Fills the target's attachments, and gives the resolves.
std::span<const Resolve> attach(CommandBuffer& commands, const VkRenderingInfo& info, raster::RenderTarget& target) {
  const uint32_t implicit_samples = implicit_sample_count(info);
  Resolve* resolves = nullptr;
  size_t resolve_count = 0;
  for (uint32_t index = 0; index < attachment_count; ++index) {
    const VkRenderingAttachmentInfo* attachment = attachment_of(info, index);
    texture::Surface& surface = slot_of(target, index);
    if (attachment) surface = surface_of(attachment->imageView, index);
    if (!surface.address) continue;
    check_fit(attachment->imageView, surface, info.renderArea, info.viewMask, info.layerCount);
    VkImageView resolved = attachment->resolveImageView;
    VkResolveModeFlagBits mode = attachment->resolveMode;
    const texture::Surface own = surface;
    const bool is_implicit = own.samples == 1 && implicit_samples > 1;
    if (is_implicit) {
      const ImageView& view = *ImageView::from(attachment->imageView);
      surface = view.implicit_samples.surface_for(own, view.view.descriptor().slices, implicit_samples);
      resolved = attachment->imageView;
      if (mode == VK_RESOLVE_MODE_NONE) mode = usual_resolve_mode(own.format);
    }
    const bool may_resolve = mode != VK_RESOLVE_MODE_NONE && !(info.flags & VK_RENDERING_SUSPENDING_BIT);
    const texture::Surface destination = surface_of(may_resolve ? resolved : VK_NULL_HANDLE, index);
    Resolve* resolve = nullptr;
    if (destination.address) {
      check_fit(resolved, destination, info.renderArea, info.viewMask, info.layerCount);
      check_resolve(surface, destination);
      if (!resolves) resolves = commands.list.arena().make<std::array<Resolve, attachment_count>>()->data();
      resolve = &(resolves[resolve_count++] = {surface, destination, mode});
    }
    if (commands.checks) {
      guard_attachment(commands, attachment->imageView, {&surface, resolve ? &resolve->source : nullptr}, is_implicit);
      if (resolve) guard_attachment(commands, resolved, {&resolve->destination});
    }
    if (is_implicit && attachment->loadOp != VK_ATTACHMENT_LOAD_OP_CLEAR && !(info.flags & VK_RENDERING_RESUMING_BIT))
      record_implicit_load(commands, info, attachment->imageView, own, surface);
  }
  return {resolves, resolve_count};
}

// Only shader objects use these, since a pipeline must state the same.
void set_locations(CommandBuffer& commands, const VkRenderingAttachmentLocationInfo* info) {
  commands.draws.set(commands.draws.dynamic.fragment.locations, locations_of(info));
}

// Shaders read input attachments through their descriptors, which need no index.
template <class Info>
void note_remapping(CommandBuffer& commands, const Info& info) {
  if (debug::Remapping* remapping = commands.checks ? commands.checks->change_remapping() : nullptr)
    remap(*remapping, info);
}

void dump(const Rendering& ended) {
  raster::RenderTarget resolved = *ended.target;
  for (uint32_t index = 0; index < attachment_count; ++index) {
    texture::Surface& slot = slot_of(resolved, index);
    const auto is_its = [&](const Resolve& resolve) { return resolve.source.address == slot.address; };
    const auto found = std::ranges::find_if(ended.resolves, is_its);
    slot = found == ended.resolves.end() ? texture::Surface{} : found->destination;
  }
  debug::dump_pass(settings().dump_folder, *ended.target, resolved);
}

}  // namespace

const VkRenderingAttachmentInfo* attachment_of(const VkRenderingInfo& info, uint32_t index) {
  if (index == raster::Clear::depth) return info.pDepthAttachment;
  if (index == raster::Clear::stencil) return info.pStencilAttachment;
  return index < info.colorAttachmentCount ? info.pColorAttachments + index : nullptr;
}

texture::Surface surface_of(VkImageView handle, uint32_t index) {
  const ImageView* view = ImageView::from(handle);
  if (!view) return {};
  if (index == raster::Clear::depth) return view->depth;
  return index == raster::Clear::stencil ? view->stencil : view->colour;
}

VkResolveModeFlagBits usual_resolve_mode(VkFormat id) {
  const format::Format& format = format::get_format(id);
  return format.is_colour() && !format.is_integer() ? VK_RESOLVE_MODE_AVERAGE_BIT : VK_RESOLVE_MODE_SAMPLE_ZERO_BIT;
}

VkRect2D render_area(const void* chain, const VkRect2D& given) {
  auto* group = find_in_chain<VkDeviceGroupRenderPassBeginInfo>(chain);
  return group && group->deviceRenderAreaCount != 0 ? group->pDeviceRenderAreas[0] : given;
}

void check_fit(VkImageView view, const texture::Surface& surface, const VkRect2D& area, uint32_t view_mask,
               uint32_t layer_count) {
  const uint32_t needed_layers = view_mask != 0 ? std::bit_width(view_mask) : layer_count;
  if (const uint32_t layers = ImageView::from(view)->view.descriptor().slices; needed_layers > layers)
    fail_invalid("the rendering has %u layers, but an attachment only %u", needed_layers, layers);
  if (area.offset.x < 0 || area.offset.y < 0 || int64_t{area.offset.x} + area.extent.width > surface.width ||
      int64_t{area.offset.y} + area.extent.height > surface.height) {
    fail_invalid("the render area, %ux%u at (%d, %d), leaves an attachment of %ux%u", area.extent.width,
                 area.extent.height, area.offset.x, area.offset.y, surface.width, surface.height);
  }
}

// A suspended instance simply ends without its resolves, and its successor begins without its clears.
void api::cmd_begin_rendering(CommandBuffer& commands, const VkRenderingInfo& given) {
  VkRenderingInfo info = given;
  info.renderArea = render_area(given.pNext, given.renderArea);
  if (commands.rendering.is_active) fail_invalid("a render pass instance is already active");
  check_range("colour attachment", 0, info.colorAttachmentCount, raster::max_colour_attachments);
  check_range("view", 0, std::bit_width(info.viewMask), raster::max_views);
  auto* target = commands.list.arena().make<raster::RenderTarget>();
  target->area = info.renderArea;
  target->layer_count = info.viewMask ? 1 : info.layerCount;
  target->view_mask = info.viewMask;
  const std::span<const Resolve> resolves = attach(commands, info, *target);
  commands.list.add(exec::BeginRendering{target});
  if (commands.checks) commands.checks->begin_pass(record_pass(commands, info, *target));
  for (uint32_t index = 0; index < attachment_count && !(info.flags & VK_RENDERING_RESUMING_BIT); ++index) {
    const VkRenderingAttachmentInfo* attachment = attachment_of(info, index);
    if (slot_of(*target, index).address && attachment->loadOp == VK_ATTACHMENT_LOAD_OP_CLEAR)
      commands.list.add(exec::LoadClear{{index, attachment->clearValue, info.renderArea, 0, target->layer_count}});
  }
  set_locations(commands, nullptr);
  commands.rendering = {true, info.viewMask, target, resolves};
}

void api::cmd_end_rendering(CommandBuffer& commands) {
  const Rendering ended = std::exchange(commands.rendering, {});
  if (!ended.target) fail_invalid("this command buffer has begun no render pass instance");
  if (commands.is_feedback_active) fail_invalid("transform feedback is still active");
  commands.list.add(exec::EndRendering{ended.resolves.data(), ended.resolves.size(), &commands.device.routines});
  if (!settings().dump_folder.empty()) commands.list.add_action([ended](exec::Executor&) { dump(ended); });
}

void api::cmd_end_rendering2(CommandBuffer& commands, const VkRenderingEndInfoKHR*) { cmd_end_rendering(commands); }

void api::cmd_clear_attachments(CommandBuffer& commands, uint32_t count, const VkClearAttachment* attachments,
                                uint32_t rectangle_count, const VkClearRect* rectangles) {
  if (!commands.rendering.is_active) fail_invalid("the clear is outside a render pass instance");
  for (const VkClearAttachment& attachment : std::span(attachments, count)) {
    const auto clear = [&](uint32_t index) {
      for (const VkClearRect& where : std::span(rectangles, rectangle_count)) {
        commands.list.add(
            raster::Clear{index, attachment.clearValue, where.rect, where.baseArrayLayer, where.layerCount});
      }
    };
    if ((attachment.aspectMask & VK_IMAGE_ASPECT_COLOR_BIT) &&
        attachment.colorAttachment < raster::max_colour_attachments) {
      clear(attachment.colorAttachment);
    }
    if (attachment.aspectMask & VK_IMAGE_ASPECT_DEPTH_BIT) clear(raster::Clear::depth);
    if (attachment.aspectMask & VK_IMAGE_ASPECT_STENCIL_BIT) clear(raster::Clear::stencil);
  }
}

void api::cmd_set_rendering_attachment_locations(CommandBuffer& commands,
                                                 const VkRenderingAttachmentLocationInfo& info) {
  set_locations(commands, &info);
  note_remapping(commands, info);
}

void api::cmd_set_rendering_input_attachment_indices(CommandBuffer& commands,
                                                     const VkRenderingInputAttachmentIndexInfo& info) {
  note_remapping(commands, info);
}

void api::get_rendering_area_granularity(Device&, const VkRenderingAreaInfo&, VkExtent2D& granularity) {
  granularity = {1, 1};
}

}  // namespace retriever::icd
