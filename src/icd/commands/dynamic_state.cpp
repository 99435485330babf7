// The commands that set dynamic state, and which values each VkDynamicState stands for.
#include <algorithm>

#include "base/error.hpp"
#include "icd/api.hpp"
#include "icd/checks/command_checks.hpp"
#include "icd/device/limits.hpp"
#include "icd/structure_types.hpp"

namespace retriever::icd {
namespace {

struct DynamicRow {
  VkDynamicState state;
  PipelineState::CopyDynamic copy;
};

template <class Member>
void copy_blends(StateValues& to, const StateValues& from, Member member) {
  for (size_t n = 0; n < raster::max_colour_attachments; ++n)
    to.fragment.blend[n].*member = from.fragment.blend[n].*member;
}

#define RETRIEVER_COPY(member) to.member = from.member
#define RETRIEVER_COPY_FACES(member) \
  RETRIEVER_COPY(fragment_values.stencil[0].member), RETRIEVER_COPY(fragment_values.stencil[1].member)
#define RETRIEVER_COPY_BLENDS(member) copy_blends(to, from, &raster::BlendState::member)
#define RETRIEVER_ROW(state, ...) \
  {VK_DYNAMIC_STATE_##state, [](StateValues& to, const StateValues& from) { __VA_ARGS__; }}

constexpr DynamicRow dynamic_rows[] = {
    RETRIEVER_ROW(VIEWPORT, RETRIEVER_COPY(primitive.viewports)),
    RETRIEVER_ROW(VIEWPORT_WITH_COUNT, RETRIEVER_COPY(primitive.viewports), RETRIEVER_COPY(primitive.viewport_count)),
    RETRIEVER_ROW(SCISSOR, RETRIEVER_COPY(primitive.scissors)),
    RETRIEVER_ROW(SCISSOR_WITH_COUNT, RETRIEVER_COPY(primitive.scissors)),
    RETRIEVER_ROW(LINE_WIDTH, RETRIEVER_COPY(primitive.line_width)),
    RETRIEVER_ROW(LINE_STIPPLE, RETRIEVER_COPY(primitive.line_stipple_factor),
                  RETRIEVER_COPY(primitive.line_stipple_pattern)),
    RETRIEVER_ROW(DEPTH_BIAS, RETRIEVER_COPY(primitive.depth_bias_constant), RETRIEVER_COPY(primitive.depth_bias_clamp),
                  RETRIEVER_COPY(primitive.depth_bias_slope)),
    RETRIEVER_ROW(DEPTH_BIAS_ENABLE, RETRIEVER_COPY(primitive.depth_bias)),
    RETRIEVER_ROW(CULL_MODE, RETRIEVER_COPY(primitive.cull_mode)),
    RETRIEVER_ROW(FRONT_FACE, RETRIEVER_COPY(primitive.front_face)),
    RETRIEVER_ROW(PRIMITIVE_TOPOLOGY, RETRIEVER_COPY(primitive.topology)),
    RETRIEVER_ROW(PRIMITIVE_RESTART_ENABLE, RETRIEVER_COPY(primitive.primitive_restart)),
    RETRIEVER_ROW(RASTERIZER_DISCARD_ENABLE, RETRIEVER_COPY(primitive.rasterizer_discard)),
    RETRIEVER_ROW(DEPTH_TEST_ENABLE, RETRIEVER_COPY(fragment.depth_test)),
    RETRIEVER_ROW(DEPTH_WRITE_ENABLE, RETRIEVER_COPY(fragment.depth_write)),
    RETRIEVER_ROW(DEPTH_COMPARE_OP, RETRIEVER_COPY(fragment.depth_compare)),
    RETRIEVER_ROW(DEPTH_BOUNDS_TEST_ENABLE, RETRIEVER_COPY(fragment.depth_bounds_test)),
    RETRIEVER_ROW(DEPTH_BOUNDS, RETRIEVER_COPY(fragment_values.min_depth_bound),
                  RETRIEVER_COPY(fragment_values.max_depth_bound)),
    RETRIEVER_ROW(STENCIL_TEST_ENABLE, RETRIEVER_COPY(fragment.stencil_test)),
    RETRIEVER_ROW(STENCIL_OP, RETRIEVER_COPY(fragment.stencil)),
    RETRIEVER_ROW(STENCIL_COMPARE_MASK, RETRIEVER_COPY_FACES(compare_mask)),
    RETRIEVER_ROW(STENCIL_WRITE_MASK, RETRIEVER_COPY_FACES(write_mask)),
    RETRIEVER_ROW(STENCIL_REFERENCE, RETRIEVER_COPY_FACES(reference)),
    RETRIEVER_ROW(BLEND_CONSTANTS, RETRIEVER_COPY(fragment_values.blend_constants)),
    RETRIEVER_ROW(LOGIC_OP_EXT, RETRIEVER_COPY(fragment.logic_op)),
    RETRIEVER_ROW(COLOR_WRITE_ENABLE_EXT, RETRIEVER_COPY(colour_writes_disabled)),
    RETRIEVER_ROW(VERTEX_INPUT_EXT, RETRIEVER_COPY(vertex_layout)),
    RETRIEVER_ROW(POLYGON_MODE_EXT, RETRIEVER_COPY(primitive.polygon_mode)),
    RETRIEVER_ROW(DEPTH_CLIP_ENABLE_EXT, RETRIEVER_COPY(primitive.depth_clip)),
    RETRIEVER_ROW(DEPTH_CLIP_NEGATIVE_ONE_TO_ONE_EXT, RETRIEVER_COPY(primitive.depth_negative_one_to_one)),
    RETRIEVER_ROW(PROVOKING_VERTEX_MODE_EXT, RETRIEVER_COPY(primitive.provoking_vertex_last)),
    RETRIEVER_ROW(LINE_RASTERIZATION_MODE_EXT, RETRIEVER_COPY(primitive.line_mode)),
    RETRIEVER_ROW(LINE_STIPPLE_ENABLE_EXT, RETRIEVER_COPY(primitive.line_stipple)),
    RETRIEVER_ROW(ALPHA_TO_COVERAGE_ENABLE_EXT, RETRIEVER_COPY(fragment.alpha_to_coverage)),
    RETRIEVER_ROW(ALPHA_TO_ONE_ENABLE_EXT, RETRIEVER_COPY(fragment.alpha_to_one)),
    RETRIEVER_ROW(LOGIC_OP_ENABLE_EXT, RETRIEVER_COPY(fragment.logic_op_enable)),
    RETRIEVER_ROW(COLOR_BLEND_ENABLE_EXT, RETRIEVER_COPY_BLENDS(enable)),
    RETRIEVER_ROW(COLOR_WRITE_MASK_EXT, RETRIEVER_COPY_BLENDS(write_mask)),
    RETRIEVER_ROW(COLOR_BLEND_EQUATION_EXT, RETRIEVER_COPY_BLENDS(source_colour),
                  RETRIEVER_COPY_BLENDS(destination_colour), RETRIEVER_COPY_BLENDS(colour_op),
                  RETRIEVER_COPY_BLENDS(source_alpha), RETRIEVER_COPY_BLENDS(destination_alpha),
                  RETRIEVER_COPY_BLENDS(alpha_op)),
    // Strides travel with the vertex buffers: see BindingSteps.
    {VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE, nullptr},
};

raster::PrimitiveState& primitive(CommandBuffer& commands) { return commands.draws.dynamic.primitive; }
raster::FragmentState& fragment(CommandBuffer& commands) { return commands.draws.dynamic.fragment; }
raster::FragmentValues& fragment_values(CommandBuffer& commands) { return commands.draws.dynamic.fragment_values; }

template <class Set>
void for_faces(VkStencilFaceFlags faces, const Set& set) {
  if (faces & VK_STENCIL_FACE_FRONT_BIT) set(0);
  if (faces & VK_STENCIL_FACE_BACK_BIT) set(1);
}

}  // namespace

PipelineState::CopyDynamic copier_of(VkDynamicState state) {
  const auto* row = std::ranges::find(dynamic_rows, state, &DynamicRow::state);
  if (row == std::end(dynamic_rows)) fail_unsupported("%s is not supported", name_of(state));
  return row->copy;
}

void api::cmd_set_viewport(CommandBuffer& commands, uint32_t first, uint32_t count, const VkViewport* viewports) {
  note_state(commands, VK_DYNAMIC_STATE_VIEWPORT);
  check_range("viewport", first, count, raster::max_viewports);
  for (uint32_t index = 0; index < count; ++index) {
    commands.draws.set(primitive(commands).viewports[first + index], viewports[index]);
  }
}

void api::cmd_set_viewport_with_count(CommandBuffer& commands, uint32_t count, const VkViewport* viewports) {
  note_state(commands, VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT);
  cmd_set_viewport(commands, 0, count, viewports);
  commands.draws.set(primitive(commands).viewport_count, count);
}

void api::cmd_set_scissor(CommandBuffer& commands, uint32_t first, uint32_t count, const VkRect2D* scissors) {
  note_state(commands, VK_DYNAMIC_STATE_SCISSOR);
  check_range("scissor", first, count, raster::max_viewports);
  for (uint32_t index = 0; index < count; ++index) {
    commands.draws.set(primitive(commands).scissors[first + index], scissors[index]);
  }
}

void api::cmd_set_scissor_with_count(CommandBuffer& commands, uint32_t count, const VkRect2D* scissors) {
  note_state(commands, VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT, 0, count);
  cmd_set_scissor(commands, 0, count, scissors);
}

void api::cmd_set_line_width(CommandBuffer& commands, float width) {
  note_state(commands, VK_DYNAMIC_STATE_LINE_WIDTH);
  commands.draws.set(primitive(commands).line_width, width);
}

void api::cmd_set_line_stipple(CommandBuffer& commands, uint32_t factor, uint16_t pattern) {
  note_state(commands, VK_DYNAMIC_STATE_LINE_STIPPLE);
  commands.draws.set(primitive(commands).line_stipple_factor, factor);
  commands.draws.set(primitive(commands).line_stipple_pattern, pattern);
}

void api::cmd_set_depth_bias(CommandBuffer& commands, float constant, float clamp, float slope) {
  note_state(commands, VK_DYNAMIC_STATE_DEPTH_BIAS);
  commands.draws.set(primitive(commands).depth_bias_constant, constant);
  commands.draws.set(primitive(commands).depth_bias_clamp, clamp);
  commands.draws.set(primitive(commands).depth_bias_slope, slope);
}

void api::cmd_set_depth_bias_enable(CommandBuffer& commands, VkBool32 enable) {
  note_state(commands, VK_DYNAMIC_STATE_DEPTH_BIAS_ENABLE);
  commands.draws.set(primitive(commands).depth_bias, enable);
}

void api::cmd_set_cull_mode(CommandBuffer& commands, VkCullModeFlags mode) {
  note_state(commands, VK_DYNAMIC_STATE_CULL_MODE);
  commands.draws.set(primitive(commands).cull_mode, mode);
}

void api::cmd_set_front_face(CommandBuffer& commands, VkFrontFace face) {
  note_state(commands, VK_DYNAMIC_STATE_FRONT_FACE);
  commands.draws.set(primitive(commands).front_face, face);
}

void api::cmd_set_primitive_topology(CommandBuffer& commands, VkPrimitiveTopology topology) {
  note_state(commands, VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY);
  commands.draws.set(primitive(commands).topology, topology);
}

void api::cmd_set_primitive_restart_enable(CommandBuffer& commands, VkBool32 enable) {
  note_state(commands, VK_DYNAMIC_STATE_PRIMITIVE_RESTART_ENABLE);
  commands.draws.set(primitive(commands).primitive_restart, enable);
}

void api::cmd_set_rasterizer_discard_enable(CommandBuffer& commands, VkBool32 enable) {
  note_state(commands, VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE);
  commands.draws.set(primitive(commands).rasterizer_discard, enable);
}

void api::cmd_set_patch_control_points(CommandBuffer&, uint32_t) { fail_unsupported("tessellation is not supported"); }

void api::cmd_set_depth_test_enable(CommandBuffer& commands, VkBool32 enable) {
  note_state(commands, VK_DYNAMIC_STATE_DEPTH_TEST_ENABLE);
  commands.draws.set(fragment(commands).depth_test, enable);
}

void api::cmd_set_depth_write_enable(CommandBuffer& commands, VkBool32 enable) {
  note_state(commands, VK_DYNAMIC_STATE_DEPTH_WRITE_ENABLE);
  commands.draws.set(fragment(commands).depth_write, enable);
}

void api::cmd_set_depth_compare_op(CommandBuffer& commands, VkCompareOp compare) {
  note_state(commands, VK_DYNAMIC_STATE_DEPTH_COMPARE_OP);
  commands.draws.set(fragment(commands).depth_compare, compare);
}

void api::cmd_set_depth_bounds_test_enable(CommandBuffer& commands, VkBool32 enable) {
  note_state(commands, VK_DYNAMIC_STATE_DEPTH_BOUNDS_TEST_ENABLE);
  commands.draws.set(fragment(commands).depth_bounds_test, enable);
}

void api::cmd_set_depth_bounds(CommandBuffer& commands, float min, float max) {
  note_state(commands, VK_DYNAMIC_STATE_DEPTH_BOUNDS);
  commands.draws.set(fragment_values(commands).min_depth_bound, min);
  commands.draws.set(fragment_values(commands).max_depth_bound, max);
}

void api::cmd_set_stencil_test_enable(CommandBuffer& commands, VkBool32 enable) {
  note_state(commands, VK_DYNAMIC_STATE_STENCIL_TEST_ENABLE);
  commands.draws.set(fragment(commands).stencil_test, enable);
}

void api::cmd_set_stencil_op(CommandBuffer& commands, VkStencilFaceFlags faces, VkStencilOp fail, VkStencilOp pass,
                             VkStencilOp depth_fail, VkCompareOp compare) {
  note_state(commands, VK_DYNAMIC_STATE_STENCIL_OP);
  for_faces(faces,
            [&](int face) { commands.draws.set(fragment(commands).stencil[face], {fail, pass, depth_fail, compare}); });
}

void api::cmd_set_stencil_compare_mask(CommandBuffer& commands, VkStencilFaceFlags faces, uint32_t mask) {
  note_state(commands, VK_DYNAMIC_STATE_STENCIL_COMPARE_MASK);
  for_faces(faces, [&](int face) { commands.draws.set(fragment_values(commands).stencil[face].compare_mask, mask); });
}

void api::cmd_set_stencil_write_mask(CommandBuffer& commands, VkStencilFaceFlags faces, uint32_t mask) {
  note_state(commands, VK_DYNAMIC_STATE_STENCIL_WRITE_MASK);
  for_faces(faces, [&](int face) { commands.draws.set(fragment_values(commands).stencil[face].write_mask, mask); });
}

void api::cmd_set_stencil_reference(CommandBuffer& commands, VkStencilFaceFlags faces, uint32_t value) {
  note_state(commands, VK_DYNAMIC_STATE_STENCIL_REFERENCE);
  for_faces(faces, [&](int face) { commands.draws.set(fragment_values(commands).stencil[face].reference, value); });
}

void api::cmd_set_blend_constants(CommandBuffer& commands, const float constants[4]) {
  note_state(commands, VK_DYNAMIC_STATE_BLEND_CONSTANTS);
  commands.draws.set(fragment_values(commands).blend_constants,
                     {constants[0], constants[1], constants[2], constants[3]});
}

void api::cmd_set_logic_op(CommandBuffer& commands, VkLogicOp op) {
  note_state(commands, VK_DYNAMIC_STATE_LOGIC_OP_EXT);
  commands.draws.set(fragment(commands).logic_op, op);
}

void api::cmd_set_color_write_enable(CommandBuffer& commands, uint32_t count, const VkBool32* enables) {
  note_state(commands, VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT, 0, count);
  check_range("colour attachment", 0, count, raster::max_colour_attachments);
  uint32_t disabled = 0;
  for (uint32_t index = 0; index < count; ++index) disabled |= enables[index] ? 0 : 1U << index;
  commands.draws.set(commands.draws.dynamic.colour_writes_disabled, disabled);
}

}  // namespace retriever::icd
