#include "debug/checks/output_rules.hpp"

#include <algorithm>
#include <bit>

#include "debug/checks/attachment_rules.hpp"
#include "debug/checks/state_rules.hpp"
#include "debug/text.hpp"

namespace retriever::debug {
namespace {

bool is_dynamic(const Subject& subject, VkDynamicState state) {
  return (subject.recorded.pipeline->dynamic_states & set_of(state)) != 0;
}

// A pipeline's own state is checked here too, because it gets its name only after its creation.
void add(Subject& subject, bool is_of_draw, const char* draw_rule, std::string_view pipeline_rule, std::string text) {
  subject.add_finding({is_of_draw ? join("VUID-", subject.recorded.name, "-", draw_rule) : join("VUID-", pipeline_rule),
                       std::move(text)});
}

void check_points(Subject& subject) {
  if (subject.recorded.pipeline->stage(ir::Stage::vertex).description.writes_point_size ||
      subject.features().has("maintenance5"))
    return;
  add(subject, is_dynamic(subject, VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY), "primitiveTopology-10748",
      "VkGraphicsPipelineCreateInfo-topology-08773",
      "the vertex shader writes no PointSize, and maintenance5 is not enabled\n  the points have size 1");
}

struct StippleRule {
  const char* feature;
  const char* draw_rule;
  const char* pipeline_rule;
};

// By VkLineRasterizationMode.
constexpr StippleRule stipple_rules[] = {
    {"stippledRectangularLines", "stippledLineEnable-07498", "02774"},
    {"stippledRectangularLines", "stippledLineEnable-07495", "02771"},
    {"stippledBresenhamLines", "stippledLineEnable-07496", "02772"},
    {"stippledSmoothLines", "stippledLineEnable-07497", "02773"},
};

void check_lines(Subject& subject, const DrawFacts& draw) {
  const VkLineRasterizationMode mode = draw.primitive.line_mode;
  const bool has_dynamic_mode = is_dynamic(subject, VK_DYNAMIC_STATE_LINE_RASTERIZATION_MODE_EXT);
  const StippleRule& stipple = stipple_rules[mode % std::size(stipple_rules)];
  if (draw.primitive.line_stipple && !subject.features().has(stipple.feature)) {
    add(subject, has_dynamic_mode || is_dynamic(subject, VK_DYNAMIC_STATE_LINE_STIPPLE_ENABLE_EXT), stipple.draw_rule,
        join("VkPipelineRasterizationLineStateCreateInfo-stippledLineEnable-", stipple.pipeline_rule),
        join("the lines are stippled, but ", stipple.feature, " is not enabled"));
  }
  const raster::FragmentState& fragment = draw.fragment;
  if (mode >= VK_LINE_RASTERIZATION_MODE_BRESENHAM &&
      (fragment.alpha_to_coverage || fragment.alpha_to_one || fragment.sample_shading)) {
    add(subject, has_dynamic_mode, "None-10608", "VkGraphicsPipelineCreateInfo-lineRasterizationMode-02766",
        "Bresenham and smooth lines cannot have alpha to coverage, alpha to one or sample shading");
  }
}

bool uses_second_colour(const raster::BlendState& blend) {
  return std::max({blend.source_colour, blend.destination_colour, blend.source_alpha, blend.destination_alpha}) >=
         VK_BLEND_FACTOR_SRC1_COLOR;
}

void check_blending(Subject& subject, const DrawFacts& draw, uint32_t slot) {
  const PipelineRecord& pipeline = *subject.recorded.pipeline;
  if (const format::Format* format = format::find_format(pipeline.attachments.formats[slot]);
      format && format->is_integer()) {
    add(subject, is_dynamic(subject, VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT), "blendEnable-04727",
        join("VkGraphicsPipelineCreateInfo-renderPass-", pipeline.attachments.subpass ? "06041" : "06062"),
        join(slot_title(slot), " has blending, but ", format->name, " cannot be blended"));
  }
  if (const uint32_t locations = pipeline.stage(ir::Stage::fragment).description.written_locations;
      locations > 1 && uses_second_colour(draw.fragment.blend[slot])) {
    subject.add("maxFragmentDualSrcAttachments-09239",
                join(slot_title(slot), " blends two sources, so the shader may write only location 0, but it writes ",
                     std::bit_width(locations) - 1));
  }
}

void check_read_only(Subject& subject, const DrawFacts& draw, uint32_t slots) {
  if ((slots >> raster::Clear::depth & 1) && writes_slot(*subject.recorded.pipeline, draw, raster::Clear::depth))
    subject.add("None-06886", "depth writes are on, but the depth attachment has a read-only layout");
  if ((slots >> raster::Clear::stencil & 1) && writes_slot(*subject.recorded.pipeline, draw, raster::Clear::stencil) &&
      draw.values.stencil[0].write_mask != 0 && draw.values.stencil[1].write_mask != 0)
    subject.add("None-06887", "a stencil op is not KEEP, but the stencil attachment has a read-only layout");
}

}  // namespace

void check_output(Subject& subject, const DrawFacts& draw) {
  const RecordedCommand& recorded = subject.recorded;
  // A state that was never set has had its message, and its value means nothing.
  if (draw.primitive.rasterizer_discard || subject.lacks_state) return;
  if (draw.corners == 1 && draw.last_shader.stage == ir::Stage::vertex) check_points(subject);
  if (draws_lines(draw)) check_lines(subject, draw);
  const StageRecord& fragment = recorded.pipeline->stage(ir::Stage::fragment);
  if (draw.fragment.alpha_to_coverage && fragment.is_present() && !fragment.description.declares_alpha) {
    add(subject, is_dynamic(subject, VK_DYNAMIC_STATE_ALPHA_TO_COVERAGE_ENABLE_EXT), "alphaToCoverageEnable-08919",
        "VkGraphicsPipelineCreateInfo-alphaToCoverageEnable-08891",
        "alpha to coverage is on, but the fragment shader has no alpha at location 0");
  }
  const AttachmentRecord& attachments = recorded.pipeline->attachments;
  for (uint32_t slot = 0; slot < attachments.colour_count; ++slot) {
    if (draw.fragment.blend[slot].enable && attachments.formats[slot] != VK_FORMAT_UNDEFINED)
      check_blending(subject, draw, slot);
  }
  if (recorded.pass && recorded.pass->read_only_slots != 0)
    check_read_only(subject, draw, recorded.pass->read_only_slots);
}

}  // namespace retriever::debug
