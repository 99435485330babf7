#include "icd/rendering.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "debug/dump.hpp"
#include "exec/executor.hpp"
#include "icd/api.hpp"
#include "icd/command_checks.hpp"
#include "icd/device.hpp"
#include "icd/image_view.hpp"
#include "icd/limits.hpp"
#include "texture/resolve.hpp"

namespace retriever::icd {
namespace {

constexpr uint32_t attachment_count = raster::Clear::stencil + 1;

// Attachments are numbered as in raster::Clear.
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

texture::Surface& slot_of(raster::RenderTarget& target, uint32_t index) {
  if (index == raster::Clear::depth) return target.depth;
  return index == raster::Clear::stencil ? target.stencil : target.colours[index];
}

void add_resolves(CommandBuffer& commands, const Rendering& ended) {
  commands.list.add_action([&routines = commands.device.routines, ended](exec::Executor& executor) {
    for (const Resolve& resolve : ended.resolves) {
      for_layers(ended.view_mask, ended.target->layer_count, [&](uint32_t first, uint32_t count) {
        texture::resolve_surface(routines, from_layer(resolve.source, first), from_layer(resolve.destination, first),
                                 ended.target->area, count, resolve.mode, &executor.workers());
      });
    }
  });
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

void check_area(const texture::Surface& surface, const VkRect2D& area) {
  if (area.offset.x < 0 || area.offset.y < 0 || int64_t{area.offset.x} + area.extent.width > surface.width ||
      int64_t{area.offset.y} + area.extent.height > surface.height) {
    fail_invalid("the render area, %ux%u at (%d, %d), leaves an attachment of %ux%u", area.extent.width,
                 area.extent.height, area.offset.x, area.offset.y, surface.width, surface.height);
  }
}

// A suspended instance simply ends without its resolves, and its successor begins without its clears.
void api::cmd_begin_rendering(CommandBuffer& commands, const VkRenderingInfo& info) {
  if (commands.rendering.is_active) fail_invalid("a render pass instance is already active");
  check_range("colour attachment", 0, info.colorAttachmentCount, raster::max_colour_attachments);
  check_range("view", 0, std::bit_width(info.viewMask), raster::max_views);
  auto* target = commands.list.arena().make<raster::RenderTarget>();
  target->area = info.renderArea;
  target->layer_count = info.viewMask ? 1 : info.layerCount;
  target->view_mask = info.viewMask;
  commands.list.add(exec::BeginRendering{target});
  if (commands.checks) {
    const RenderPassInstance& instance = commands.render_pass;
    commands.checks->begin_pass(
        {target, instance.pass ? std::optional(instance.subpass) : std::nullopt, info.colorAttachmentCount});
  }

  std::array<Resolve, attachment_count> resolves;
  size_t resolve_count = 0;
  for (uint32_t index = 0; index < attachment_count; ++index) {
    const VkRenderingAttachmentInfo* attachment = attachment_of(info, index);
    const texture::Surface surface = attachment ? surface_of(attachment->imageView, index) : texture::Surface{};
    if (!surface.address) continue;
    check_area(surface, info.renderArea);
    slot_of(*target, index) = surface;
    if (attachment->loadOp == VK_ATTACHMENT_LOAD_OP_CLEAR && !(info.flags & VK_RENDERING_RESUMING_BIT)) {
      commands.list.add(exec::LoadClear{{index, attachment->clearValue, info.renderArea, 0, target->layer_count}});
    }
    if (attachment->resolveMode == VK_RESOLVE_MODE_NONE || (info.flags & VK_RENDERING_SUSPENDING_BIT)) continue;
    const texture::Surface destination = surface_of(attachment->resolveImageView, index);
    if (!destination.address) continue;
    check_area(destination, info.renderArea);
    resolves[resolve_count++] = {surface, destination, attachment->resolveMode};
  }
  commands.rendering = {true, info.viewMask, target,
                        commands.list.arena().copy(std::span<const Resolve>(resolves.data(), resolve_count))};
}

void api::cmd_end_rendering(CommandBuffer& commands) {
  const Rendering ended = std::exchange(commands.rendering, {});
  if (!ended.target) fail_invalid("this command buffer has begun no render pass instance");
  commands.list.add(exec::EndRendering{});
  if (!ended.resolves.empty()) add_resolves(commands, ended);
  if (!settings().dump_folder.empty()) commands.list.add_action([ended](exec::Executor&) { dump(ended); });
}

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

// A draw's pipeline must state the same locations, so they are taken from there.
void api::cmd_set_rendering_attachment_locations(CommandBuffer&, const VkRenderingAttachmentLocationInfo&) {}

// Shaders read input attachments through their descriptors, which need no index.
void api::cmd_set_rendering_input_attachment_indices(CommandBuffer&, const VkRenderingInputAttachmentIndexInfo&) {}

void api::get_rendering_area_granularity(Device&, const VkRenderingAreaInfo&, VkExtent2D& granularity) {
  granularity = {1, 1};
}

}  // namespace retriever::icd
