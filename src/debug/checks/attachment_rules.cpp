#include "debug/checks/attachment_rules.hpp"

#include "debug/text.hpp"

namespace retriever::debug {
namespace {

using raster::Clear;

constexpr const char* incompatible = "renderPass-02684";

// A surface holds one aspect, so it has the format of that aspect alone.
VkFormat plane_format(VkFormat format, uint32_t slot) {
  if (slot == Clear::stencil && format != VK_FORMAT_UNDEFINED) return VK_FORMAT_S8_UINT;
  if (format == VK_FORMAT_D16_UNORM_S8_UINT) return VK_FORMAT_D16_UNORM;
  if (format == VK_FORMAT_D24_UNORM_S8_UINT) return VK_FORMAT_X8_D24_UNORM_PACK32;
  return format == VK_FORMAT_D32_SFLOAT_S8_UINT ? VK_FORMAT_D32_SFLOAT : format;
}

const char* name_of(VkFormat id) {
  const format::Format* format = id == VK_FORMAT_UNDEFINED ? nullptr : format::find_format(id);
  return format ? format->name : "none";
}

struct SlotRules {
  const char* absent;
  const char* format;
  const char* format_if_used;  // Where attachments may go unused.
  const char* samples;
};

constexpr SlotRules colour_rules{"dynamicRenderingUnusedAttachments-08912", "dynamicRenderingUnusedAttachments-08910",
                                 "dynamicRenderingUnusedAttachments-08911", "multisampledRenderToSingleSampled-07285"};
constexpr SlotRules depth_rules{"dynamicRenderingUnusedAttachments-08913", "dynamicRenderingUnusedAttachments-08914",
                                "dynamicRenderingUnusedAttachments-08915", "multisampledRenderToSingleSampled-07286"};
constexpr SlotRules stencil_rules{"dynamicRenderingUnusedAttachments-08916", "dynamicRenderingUnusedAttachments-08917",
                                  "dynamicRenderingUnusedAttachments-08918", "multisampledRenderToSingleSampled-07287"};
constexpr SlotRules render_pass_rules{incompatible, incompatible, incompatible,
                                      "multisampledRenderToSingleSampled-07284"};

// Whether the pipeline and the rendering may each have attachments that the other lacks.
bool allows_unused(const Subject& subject) {
  return !subject.recorded.pass->subpass &&
         (subject.recorded.pipeline->is_of_objects || subject.features().unused_attachments);
}

void check_slot(Subject& subject, const DrawFacts& draw, uint32_t slot) {
  const PassRecord& pass = *subject.recorded.pass;
  const texture::Surface& surface = surface_of(*pass.target, slot);
  const VkFormat expected = subject.recorded.pipeline->attachments.formats[slot];
  const VkFormat actual = surface.address ? surface.format : VK_FORMAT_UNDEFINED;
  const bool has_format = actual == plane_format(expected, slot) ||
                          (allows_unused(subject) && (!surface.address || expected == VK_FORMAT_UNDEFINED));
  if (has_format && (!surface.address || surface.samples == draw.fragment.samples)) return;

  const SlotRules& rules = pass.subpass             ? render_pass_rules
                           : slot == Clear::depth   ? depth_rules
                           : slot == Clear::stencil ? stencil_rules
                                                    : colour_rules;
  const std::string name = slot_title(slot);
  if (has_format) {
    subject.add(rules.samples, join(name, " has ", surface.samples, " samples for each pixel, but the pipeline has ",
                                    draw.fragment.samples));
  } else if (surface.address) {
    subject.add(allows_unused(subject) ? rules.format_if_used : rules.format,
                join(name, " holds ", name_of(actual), ", but the pipeline expects ", name_of(expected)));
  } else {
    // The rules of dynamic rendering speak only of a structure with a null view.
    subject.add(rules.absent, join(name, " is absent, but the pipeline expects ", name_of(expected)), nullptr,
                !pass.subpass && (pass.omitted_slots >> slot & 1));
  }
}

void check_remapping(Subject& subject, const PassRecord& pass) {
  const Remapping& own = subject.recorded.pipeline->attachments.remapping;
  const Remapping& set = pass.remapping;
  const auto compare = [&](const char* rule, uint32_t slot, const char* what, std::optional<uint32_t> current,
                           std::optional<uint32_t> expected) {
    const auto text = [](std::optional<uint32_t> index) {
      return !index ? "none" : *index == VK_ATTACHMENT_UNUSED ? "VK_ATTACHMENT_UNUSED" : join(*index);
    };
    if (current == expected) return;
    subject.add(rule, join("the ", what, " of ", slot_title(slot), " is ", text(current), ", but the pipeline's is ",
                           text(expected)));
  };
  for (uint32_t slot = 0; slot < pass.colour_count; ++slot) {
    compare("None-09548", slot, "location", set.locations[slot], own.locations[slot]);
    compare("None-09549", slot, "input index", set.input_indices[slot], own.input_indices[slot]);
  }
  compare("None-10927", Clear::depth, "input index", set.depth_input_index, own.depth_input_index);
  compare("None-10928", Clear::stencil, "input index", set.stencil_input_index, own.stencil_input_index);
}

}  // namespace

const texture::Surface& surface_of(const raster::RenderTarget& target, uint32_t slot) {
  return slot == Clear::depth ? target.depth : slot == Clear::stencil ? target.stencil : target.colours[slot];
}

std::string slot_title(uint32_t slot) {
  if (slot < Clear::depth) return join("colour attachment ", slot);
  return slot == Clear::depth ? "the depth attachment" : "the stencil attachment";
}

std::optional<uint32_t> slot_at(const raster::RenderTarget& target, const std::byte* address) {
  for (uint32_t slot = 0; slot <= Clear::stencil; ++slot) {
    if (surface_of(target, slot).address == address) return slot;
  }
  return std::nullopt;
}

bool writes_slot(const PipelineRecord& pipeline, const DrawFacts& draw, uint32_t slot) {
  const raster::FragmentState& fragment = draw.fragment;
  if (draw.primitive.rasterizer_discard) return false;
  if (slot == Clear::depth) return fragment.depth_test && fragment.depth_write;
  if (slot == Clear::stencil) {
    const auto changes = [&](size_t face) {
      return draw.values.stencil[face].write_mask != 0 && fragment.stencil[face].changes();
    };
    return fragment.stencil_test && (changes(0) || changes(1));
  }
  const uint32_t location = fragment.locations[slot];
  return fragment.blend[slot].write_mask != 0 && location < raster::max_colour_attachments &&
         (pipeline.stage(ir::Stage::fragment).description.written_locations >> location & 1);
}

void check_attachments(Subject& subject, const DrawFacts& draw) {
  const AttachmentRecord& expected = subject.recorded.pipeline->attachments;
  const uint64_t last_instance = uint64_t{draw.call.first_instance} + draw.call.instance_count - 1;
  if (expected.view_mask != 0 && draw.call.instance_count != 0 && last_instance > INT32_MAX) {
    subject.add("maxMultiviewInstanceIndex-02688",
                join("the last instance is ", last_instance, ", but with multiview the most is ", INT32_MAX));
  }
  const PassRecord* pass = subject.recorded.pass;
  if (!pass) return;
  if (pass->forbids_draws)
    subject.add("flags-10582", "the rendering was begun to take its draws from secondary command buffers");
  if (pass->subpass && subject.recorded.pipeline->is_of_objects)
    return subject.add("None-08876", "a render pass has begun, but shader objects need dynamic rendering");
  if (pass->subpass && !expected.subpass)
    return subject.add(incompatible, "a render pass has begun, but the pipeline is for dynamic rendering");
  if (!pass->subpass && expected.subpass)
    return subject.add("renderPass-06198", "dynamic rendering has begun, but the pipeline is for a render pass");
  if (pass->subpass != expected.subpass) {
    return subject.add("subpass-02685",
                       join("this is subpass ", *pass->subpass, ", but the pipeline is for ", *expected.subpass));
  }
  if (pass->target->view_mask != expected.view_mask) {
    subject.add(pass->subpass ? incompatible : "viewMask-06178",
                join("the view mask is ", pass->target->view_mask, ", but the pipeline's is ", expected.view_mask));
  }
  if (!expected.has_formats || draw.primitive.rasterizer_discard) return;
  if (!pass->subpass && pass->colour_count != expected.colour_count && !allows_unused(subject)) {
    return subject.add("colorAttachmentCount-06179", join("colorAttachmentCount is ", pass->colour_count,
                                                          ", but the pipeline's is ", expected.colour_count));
  }
  for (uint32_t slot = 0; slot < std::max(pass->colour_count, expected.colour_count); ++slot)
    check_slot(subject, draw, slot);
  check_slot(subject, draw, Clear::depth);
  check_slot(subject, draw, Clear::stencil);
  if (!pass->subpass && !subject.recorded.pipeline->is_of_objects) check_remapping(subject, *pass);
}

}  // namespace retriever::debug
