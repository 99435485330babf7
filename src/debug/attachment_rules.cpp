#include "debug/attachment_rules.hpp"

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
  const char* samples;
};

constexpr SlotRules colour_rules{"dynamicRenderingUnusedAttachments-08912", "dynamicRenderingUnusedAttachments-08910",
                                 "multisampledRenderToSingleSampled-07285"};
constexpr SlotRules depth_rules{"dynamicRenderingUnusedAttachments-08913", "dynamicRenderingUnusedAttachments-08914",
                                "multisampledRenderToSingleSampled-07286"};
constexpr SlotRules stencil_rules{"dynamicRenderingUnusedAttachments-08916", "dynamicRenderingUnusedAttachments-08917",
                                  "multisampledRenderToSingleSampled-07287"};
constexpr SlotRules render_pass_rules{incompatible, incompatible, "multisampledRenderToSingleSampled-07284"};

void check_slot(Subject& subject, const DrawFacts& draw, uint32_t slot) {
  const PassRecord& pass = *subject.recorded.pass;
  const texture::Surface& surface = slot == Clear::depth     ? pass.target->depth
                                    : slot == Clear::stencil ? pass.target->stencil
                                                             : pass.target->colours[slot];
  const VkFormat expected = subject.recorded.pipeline->attachments.formats[slot];
  const VkFormat actual = surface.address ? surface.format : VK_FORMAT_UNDEFINED;
  const bool has_format = actual == plane_format(expected, slot);
  if (has_format && (!surface.address || surface.samples == draw.fragment.samples)) return;

  const SlotRules& rules = pass.subpass             ? render_pass_rules
                           : slot == Clear::depth   ? depth_rules
                           : slot == Clear::stencil ? stencil_rules
                                                    : colour_rules;
  const std::string name = slot == Clear::depth     ? "the depth attachment"
                           : slot == Clear::stencil ? "the stencil attachment"
                                                    : join("colour attachment ", slot);
  if (has_format) {
    subject.add(rules.samples, join(name, " has ", surface.samples, " samples for each pixel, but the pipeline has ",
                                    draw.fragment.samples));
  } else if (surface.address) {
    subject.add(rules.format, join(name, " holds ", name_of(actual), ", but the pipeline expects ", name_of(expected)));
  } else {
    subject.add(rules.absent, join(name, " is absent, but the pipeline expects ", name_of(expected)));
  }
}

}  // namespace

void check_attachments(Subject& subject, const DrawFacts& draw) {
  const AttachmentRecord& expected = subject.recorded.pipeline->attachments;
  const uint64_t last_instance = uint64_t{draw.call.first_instance} + draw.call.instance_count - 1;
  if (expected.view_mask != 0 && draw.call.instance_count != 0 && last_instance > INT32_MAX) {
    subject.add("maxMultiviewInstanceIndex-02688",
                join("the last instance is ", last_instance, ", but with multiview the most is ", INT32_MAX));
  }
  const PassRecord* pass = subject.recorded.pass;
  if (!pass) return;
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
  if (!pass->subpass && pass->colour_count != expected.colour_count) {
    return subject.add("colorAttachmentCount-06179", join("colorAttachmentCount is ", pass->colour_count,
                                                          ", but the pipeline's is ", expected.colour_count));
  }
  for (uint32_t slot = 0; slot < std::max(pass->colour_count, expected.colour_count); ++slot)
    check_slot(subject, draw, slot);
  check_slot(subject, draw, Clear::depth);
  check_slot(subject, draw, Clear::stencil);
}

}  // namespace retriever::debug
