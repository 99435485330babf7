#include "debug/checks/state_rules.hpp"

#include <algorithm>
#include <bit>

#include "debug/checks/input_rules.hpp"
#include "debug/text.hpp"
#include "stages/assembly.hpp"

namespace retriever::debug {
namespace {

enum class Part : uint8_t { any, tessellation, rasteriser, fragment_shader, depth_stencil, colour };

bool always(const DrawFacts&) { return true; }
bool rasterises(const DrawFacts& draw) { return !draw.primitive.rasterizer_discard; }
bool biases(const DrawFacts& draw) { return rasterises(draw) && draw.primitive.depth_bias; }
bool tests_depth(const DrawFacts& draw) { return rasterises(draw) && draw.fragment.depth_test; }
bool tests_bounds(const DrawFacts& draw) { return rasterises(draw) && draw.fragment.depth_bounds_test; }
bool tests_stencil(const DrawFacts& draw) { return rasterises(draw) && draw.fragment.stencil_test; }
bool clamps_depth(const DrawFacts& draw) { return rasterises(draw) && draw.primitive.depth_clamp; }
bool moves_samples(const DrawFacts& draw) { return rasterises(draw) && draw.fragment.has_sample_locations; }
bool has_logic_op(const DrawFacts& draw) { return rasterises(draw) && draw.fragment.logic_op_enable; }

bool tessellates(const DrawFacts& draw) { return draw.tessellated_corners != 0; }
bool has_geometry(const DrawFacts& draw) { return draw.last_shader.stage == ir::Stage::geometry; }

// A number for the class of points, lines, triangles or patches.
uint32_t class_of(VkPrimitiveTopology topology) {
  return topology >= VK_PRIMITIVE_TOPOLOGY_PATCH_LIST ? 0 : stages::Topology::of(topology, false).corners;
}

bool stipples(const DrawFacts& draw) { return draws_lines(draw) && draw.primitive.line_stipple; }

bool blends(const DrawFacts& draw) {
  return rasterises(draw) && std::ranges::any_of(draw.fragment.blend, &raster::BlendState::enable);
}

bool blends_constants(const DrawFacts& draw) {
  const auto is_constant = [](VkBlendFactor factor) {
    return factor >= VK_BLEND_FACTOR_CONSTANT_COLOR && factor <= VK_BLEND_FACTOR_ONE_MINUS_CONSTANT_ALPHA;
  };
  return rasterises(draw) && std::ranges::any_of(draw.fragment.blend, [&](const raster::BlendState& blend) {
           return blend.enable && (is_constant(blend.source_colour) || is_constant(blend.destination_colour) ||
                                   is_constant(blend.source_alpha) || is_constant(blend.destination_alpha));
         });
}

struct StateRule {
  VkDynamicState state;
  const char* command;  // After vkCmdSet.
  const char* rule;
  Part part;
  bool (*is_needed)(const DrawFacts&);
  const char* feature = nullptr;  // Without which it is never needed.
};

// clang-format off
constexpr StateRule rules[] = {
    {VK_DYNAMIC_STATE_VERTEX_INPUT_EXT, "VertexInputEXT", "None-04914", Part::any, always},
    {VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY, "PrimitiveTopology", "None-07842", Part::any, always},
    {VK_DYNAMIC_STATE_PRIMITIVE_RESTART_ENABLE, "PrimitiveRestartEnable", "None-04879", Part::any, always},
    {VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE, "RasterizerDiscardEnable", "None-04876", Part::any, always},
    {VK_DYNAMIC_STATE_PATCH_CONTROL_POINTS_EXT, "PatchControlPointsEXT", "None-04875", Part::tessellation, tessellates},
    {VK_DYNAMIC_STATE_TESSELLATION_DOMAIN_ORIGIN_EXT, "TessellationDomainOriginEXT", "None-07619", Part::tessellation,
     tessellates},
    {VK_DYNAMIC_STATE_RASTERIZATION_STREAM_EXT, "RasterizationStreamEXT", "None-07630", Part::any, has_geometry,
     "geometryStreams"},
    {VK_DYNAMIC_STATE_DEPTH_CLAMP_ENABLE_EXT, "DepthClampEnableEXT", "None-07620", Part::any, rasterises, "depthClamp"},
    {VK_DYNAMIC_STATE_DEPTH_CLAMP_RANGE_EXT, "DepthClampRangeEXT", "None-09650", Part::rasteriser, clamps_depth,
     "depthClampControl"},
    {VK_DYNAMIC_STATE_SAMPLE_LOCATIONS_ENABLE_EXT, "SampleLocationsEnableEXT", "None-07634", Part::rasteriser,
     rasterises, "VK_EXT_sample_locations"},
    {VK_DYNAMIC_STATE_SAMPLE_LOCATIONS_EXT, "SampleLocationsEXT", "None-06666", Part::rasteriser, moves_samples},
    {VK_DYNAMIC_STATE_RASTERIZATION_SAMPLES_EXT, "RasterizationSamplesEXT", "None-07622", Part::rasteriser, rasterises},
    {VK_DYNAMIC_STATE_SAMPLE_MASK_EXT, "SampleMaskEXT", "None-07623", Part::rasteriser, rasterises},
    {VK_DYNAMIC_STATE_ATTACHMENT_FEEDBACK_LOOP_ENABLE_EXT, "AttachmentFeedbackLoopEnableEXT", "None-08877",
     Part::fragment_shader, rasterises, "attachmentFeedbackLoopDynamicState"},
    {VK_DYNAMIC_STATE_VIEWPORT, "Viewport", "None-07831", Part::rasteriser, rasterises},
    {VK_DYNAMIC_STATE_SCISSOR, "Scissor", "None-07832", Part::rasteriser, rasterises},
    {VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT, "ViewportWithCount", "viewportCount-03417", Part::rasteriser, rasterises},
    {VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT, "ScissorWithCount", "scissorCount-03418", Part::rasteriser, rasterises},
    {VK_DYNAMIC_STATE_CULL_MODE, "CullMode", "None-07840", Part::any, rasterises},
    {VK_DYNAMIC_STATE_FRONT_FACE, "FrontFace", "None-07841", Part::any, rasterises},
    {VK_DYNAMIC_STATE_POLYGON_MODE_EXT, "PolygonModeEXT", "None-07621", Part::any, rasterises},
    {VK_DYNAMIC_STATE_PROVOKING_VERTEX_MODE_EXT, "ProvokingVertexModeEXT", "None-07636", Part::any, rasterises},
    {VK_DYNAMIC_STATE_DEPTH_BIAS_ENABLE, "DepthBiasEnable", "None-04877", Part::any, rasterises},
    {VK_DYNAMIC_STATE_DEPTH_BIAS, "DepthBias", "None-07834", Part::any, biases},
    {VK_DYNAMIC_STATE_DEPTH_CLIP_ENABLE_EXT, "DepthClipEnableEXT", "None-07633", Part::any, always, "depthClipEnable"},
    {VK_DYNAMIC_STATE_DEPTH_CLIP_NEGATIVE_ONE_TO_ONE_EXT, "DepthClipNegativeOneToOneEXT", "None-07639",
     Part::rasteriser, always, "depthClipControl"},
    {VK_DYNAMIC_STATE_LINE_WIDTH, "LineWidth", "None-07833", Part::any, draws_lines},
    {VK_DYNAMIC_STATE_LINE_RASTERIZATION_MODE_EXT, "LineRasterizationModeEXT", "None-07637", Part::any, draws_lines},
    {VK_DYNAMIC_STATE_LINE_STIPPLE_ENABLE_EXT, "LineStippleEnableEXT", "None-07638", Part::any, draws_lines},
    {VK_DYNAMIC_STATE_LINE_STIPPLE, "LineStipple", "None-07849", Part::any, stipples},
    {VK_DYNAMIC_STATE_ALPHA_TO_COVERAGE_ENABLE_EXT, "AlphaToCoverageEnableEXT", "None-07624", Part::rasteriser,
     rasterises},
    {VK_DYNAMIC_STATE_ALPHA_TO_ONE_ENABLE_EXT, "AlphaToOneEnableEXT", "None-07625", Part::rasteriser, rasterises,
     "alphaToOne"},
    {VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE, "DepthTestEnable", "None-07843", Part::depth_stencil, rasterises},
    {VK_DYNAMIC_STATE_DEPTH_WRITE_ENABLE, "DepthWriteEnable", "None-07844", Part::depth_stencil, tests_depth},
    {VK_DYNAMIC_STATE_DEPTH_COMPARE_OP, "DepthCompareOp", "None-07845", Part::depth_stencil, tests_depth},
    {VK_DYNAMIC_STATE_DEPTH_BOUNDS_TEST_ENABLE, "DepthBoundsTestEnable", "None-07846", Part::depth_stencil, rasterises,
     "depthBounds"},
    {VK_DYNAMIC_STATE_DEPTH_BOUNDS, "DepthBounds", "None-07836", Part::depth_stencil, tests_bounds},
    {VK_DYNAMIC_STATE_STENCIL_TEST_ENABLE, "StencilTestEnable", "None-07847", Part::depth_stencil, rasterises},
    {VK_DYNAMIC_STATE_STENCIL_OP, "StencilOp", "None-07848", Part::depth_stencil, tests_stencil},
    {VK_DYNAMIC_STATE_STENCIL_COMPARE_MASK, "StencilCompareMask", "None-07837", Part::depth_stencil, tests_stencil},
    {VK_DYNAMIC_STATE_STENCIL_WRITE_MASK, "StencilWriteMask", "None-07838", Part::depth_stencil, tests_stencil},
    {VK_DYNAMIC_STATE_STENCIL_REFERENCE, "StencilReference", "None-07839", Part::depth_stencil, tests_stencil},
    {VK_DYNAMIC_STATE_LOGIC_OP_ENABLE_EXT, "LogicOpEnableEXT", "None-07626", Part::colour, rasterises, "logicOp"},
    {VK_DYNAMIC_STATE_LOGIC_OP_EXT, "LogicOpEXT", "logicOp-04878", Part::colour, has_logic_op},
    {VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT, "ColorBlendEnableEXT", "None-07627", Part::colour, rasterises},
    {VK_DYNAMIC_STATE_COLOR_BLEND_EQUATION_EXT, "ColorBlendEquationEXT", "None-07628", Part::colour, blends},
    {VK_DYNAMIC_STATE_COLOR_BLEND_ADVANCED_EXT, "ColorBlendAdvancedEXT", "rasterizerDiscardEnable-10863", Part::colour, blends},
    {VK_DYNAMIC_STATE_BLEND_CONSTANTS, "BlendConstants", "None-07835", Part::colour, blends_constants},
    {VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT, "ColorWriteMaskEXT", "None-07629", Part::colour, rasterises},
    {VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT, "ColorWriteEnableEXT", "None-07749", Part::colour, rasterises},
};
// clang-format on
static_assert(std::size(rules) <= sizeof(StateSet) * 8);

template <VkDynamicState state>
constexpr StateSet bit_of = StateSet{1} << (std::ranges::find(rules, state, &StateRule::state) - rules);

bool has_part(const PipelineRecord& record, PipelineParts parts, Part part) {
  switch (part) {
    case Part::any: return true;
    case Part::tessellation: return record.stage(ir::Stage::tessellation_control).is_present();
    case Part::rasteriser: return parts.rasterises;
    case Part::fragment_shader: return record.stage(ir::Stage::fragment).is_present();
    case Part::depth_stencil: return parts.has_depth_or_stencil;
    case Part::colour: return parts.has_colour;
  }
  return false;
}

void check_setting(Subject& subject, const DrawFacts& draw) {
  const RecordedCommand& recorded = subject.recorded;
  // Of the two commands that give an equation one is enough, and the plain one is named if neither was called.
  const StateSet equations = recorded.pipeline->dynamic_states & blend_equation_states();
  StateSet unset = recorded.unset_states;
  if (equations == blend_equation_states())
    unset &= (unset & equations) == equations ? ~bit_of<VK_DYNAMIC_STATE_COLOR_BLEND_ADVANCED_EXT> : ~equations;
  for (StateSet rest = unset | recorded.overridden_states; rest != 0; rest &= rest - 1) {
    const int index = std::countr_zero(rest);
    const StateRule& rule = rules[index];
    if (recorded.overridden_states >> index & 1) {
      subject.add("None-08608", join("vkCmdSet", rule.command, " was called, but the bound pipeline fixes that state"));
    } else if (rule.is_needed(draw) && (!rule.feature || subject.features().has(rule.feature))) {
      subject.lacks_state = true;
      subject.add(rule.rule,
                  join(recorded.pipeline->is_of_objects ? "the shaders need" : "the pipeline needs", " vkCmdSet",
                       rule.command, "\n  it was not called, or a pipeline that fixes the state was bound after it"));
    }
  }
}

// A state that is an array must be set for each element that the draw uses.
void check_elements(Subject& subject, const DrawFacts& draw) {
  const RecordedCommand& recorded = subject.recorded;
  const SetElements& set = recorded.set_elements;
  const StateSet given = recorded.pipeline->dynamic_states & ~recorded.unset_states;
  constexpr StateSet counted =
      bit_of<VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT> | bit_of<VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT>;
  if ((given & counted) == counted && set.scissor_count != draw.viewports.size()) {
    subject.add("viewportCount-03419",
                join("there are ", draw.viewports.size(), " viewports, but ", set.scissor_count, " scissors"));
  }
  const AttachmentRecord& attachments = recorded.pipeline->attachments;
  for (uint32_t slot = 0; rasterises(draw) && slot < attachments.colour_count; ++slot) {
    if (attachments.formats[slot] == VK_FORMAT_UNDEFINED || draw.fragment.locations[slot] == VK_ATTACHMENT_UNUSED)
      continue;
    const auto need = [&](StateSet state, uint32_t slots, const char* rule) {
      if (!(given & state) || (slots >> slot & 1)) return;
      subject.add(rule, join("vkCmdSet", rules[std::countr_zero(state)].command,
                             " gave no value for colour attachment ", slot));
    };
    need(bit_of<VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT>, set.blend_enables, "firstAttachment-07476");
    if (draw.fragment.blend[slot].enable)
      need(bit_of<VK_DYNAMIC_STATE_COLOR_BLEND_EQUATION_EXT>, set.blend_equations, "None-10862");
    need(bit_of<VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT>, set.write_masks, "firstAttachment-07478");
    need(bit_of<VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT>, set.write_enables, "attachmentCount-07750");
  }
}

}  // namespace

bool draws_lines(const DrawFacts& draw) {
  const uint32_t corners = draw.corners;
  return rasterises(draw) && (corners == 2 || (corners == 3 && draw.primitive.polygon_mode == VK_POLYGON_MODE_LINE));
}

StateSet set_of(VkDynamicState state) {
  const auto* rule = std::ranges::find(rules, state, &StateRule::state);
  return rule == std::end(rules) ? 0 : StateSet{1} << (rule - rules);
}

StateSet blend_equation_states() {
  return bit_of<VK_DYNAMIC_STATE_COLOR_BLEND_EQUATION_EXT> | bit_of<VK_DYNAMIC_STATE_COLOR_BLEND_ADVANCED_EXT>;
}

StateSet states_of_objects(const Features& features) {
  StateSet states = ~(bit_of<VK_DYNAMIC_STATE_VIEWPORT> | bit_of<VK_DYNAMIC_STATE_SCISSOR>);
  const auto only_with = [&](StateSet some, std::initializer_list<std::string_view> names) {
    if (std::ranges::none_of(names, [&](std::string_view name) { return features.has(name); })) states &= ~some;
  };
  only_with(bit_of<VK_DYNAMIC_STATE_PROVOKING_VERTEX_MODE_EXT>, {"VK_EXT_provoking_vertex"});
  only_with(bit_of<VK_DYNAMIC_STATE_COLOR_BLEND_ADVANCED_EXT>, {"VK_EXT_blend_operation_advanced"});
  only_with(bit_of<VK_DYNAMIC_STATE_SAMPLE_LOCATIONS_ENABLE_EXT> | bit_of<VK_DYNAMIC_STATE_SAMPLE_LOCATIONS_EXT>,
            {"VK_EXT_sample_locations"});
  only_with(bit_of<VK_DYNAMIC_STATE_DEPTH_CLAMP_RANGE_EXT>, {"depthClampControl"});
  only_with(bit_of<VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT>, {"colorWriteEnable"});
  only_with(bit_of<VK_DYNAMIC_STATE_LINE_RASTERIZATION_MODE_EXT> | bit_of<VK_DYNAMIC_STATE_LINE_STIPPLE_ENABLE_EXT>,
            {"stippledRectangularLines", "stippledBresenhamLines", "stippledSmoothLines"});
  return states;
}

void divide_states(PipelineRecord& record, StateSet dynamic, PipelineParts parts) {
  StateSet present = 0;
  for (size_t index = 0; index < std::size(rules); ++index) {
    if (has_part(record, parts, rules[index].part)) present |= StateSet{1} << index;
  }
  record.dynamic_states = present & dynamic;
  record.fixed_states = record.is_of_objects ? 0 : present & ~dynamic;
  // Each of these pairs is one state, with or without its count.
  for (const StateSet pair : {set_of(VK_DYNAMIC_STATE_VIEWPORT) | set_of(VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT),
                              set_of(VK_DYNAMIC_STATE_SCISSOR) | set_of(VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT)}) {
    if (dynamic & pair) record.fixed_states &= ~pair;
  }
}

void check_states(Subject& subject, const DrawFacts& draw) {
  const RecordedCommand& recorded = subject.recorded;
  const PipelineRecord& pipeline = *recorded.pipeline;
  if (recorded.unset_states | recorded.overridden_states) check_setting(subject, draw);
  check_elements(subject, draw);
  const VkPrimitiveTopology topology = draw.primitive.topology;
  if (!pipeline.is_of_objects && class_of(topology) != class_of(pipeline.topology) &&
      !(recorded.unset_states & set_of(VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY))) {
    subject.add("dynamicPrimitiveTopologyUnrestricted-07500",
                join("the dynamic topology ", topology_name(topology), " is of another class than the pipeline's ",
                     topology_name(pipeline.topology)));
  }
  if (!draw.primitive.primitive_restart ||
      !(pipeline.dynamic_states & set_of(VK_DYNAMIC_STATE_PRIMITIVE_RESTART_ENABLE)))
    return;
  if (is_list(topology) && !subject.features().list_restart)
    subject.add("None-09637", "a list has primitive restart, but primitiveTopologyListRestart is not enabled");
  if (topology == VK_PRIMITIVE_TOPOLOGY_PATCH_LIST && !subject.features().has("primitiveTopologyPatchListRestart"))
    subject.add("None-10909",
                "a patch list has primitive restart, but primitiveTopologyPatchListRestart is not enabled");
}

}  // namespace retriever::debug
