// The commands that set dynamic state.
#include "icd/api.hpp"
#include "icd/chain.hpp"
#include "icd/checks/command_checks.hpp"
#include "icd/device/limits.hpp"

namespace retriever::icd {
namespace {

raster::PrimitiveState& primitive(CommandBuffer& commands) { return commands.draws.dynamic.primitive; }
raster::FragmentState& fragment(CommandBuffer& commands) { return commands.draws.dynamic.fragment; }
raster::FragmentValues& fragment_values(CommandBuffer& commands) { return commands.draws.dynamic.fragment_values; }

template <class Set>
void for_faces(VkStencilFaceFlags faces, const Set& set) {
  if (faces & VK_STENCIL_FACE_FRONT_BIT) set(0);
  if (faces & VK_STENCIL_FACE_BACK_BIT) set(1);
}

}  // namespace

void api::cmd_set_viewport(CommandBuffer& commands, uint32_t first, uint32_t count, const VkViewport* viewports) {
  note_state(commands, VK_DYNAMIC_STATE_VIEWPORT);
  check_range("viewport", first, count, raster::max_viewports);
  for (uint32_t index = 0; index < count; ++index) {
    commands.draws.set_data(commands.draws.dynamic.viewports[first + index], viewports[index]);
  }
}

void api::cmd_set_viewport_with_count(CommandBuffer& commands, uint32_t count, const VkViewport* viewports) {
  note_state(commands, VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT);
  cmd_set_viewport(commands, 0, count, viewports);
  commands.draws.set_data(commands.draws.dynamic.viewport_count, count);
}

void api::cmd_set_scissor(CommandBuffer& commands, uint32_t first, uint32_t count, const VkRect2D* scissors) {
  note_state(commands, VK_DYNAMIC_STATE_SCISSOR);
  check_range("scissor", first, count, raster::max_viewports);
  for (uint32_t index = 0; index < count; ++index) {
    commands.draws.set_data(commands.draws.dynamic.scissors[first + index], scissors[index]);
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

void api::cmd_set_depth_bias2(CommandBuffer& commands, const VkDepthBiasInfoEXT& info) {
  note_state(commands, VK_DYNAMIC_STATE_DEPTH_BIAS);
  const VkDepthBiasRepresentationInfoEXT given = bias_representation_in(info.pNext);
  commands.draws.set(primitive(commands).depth_bias_constant, info.depthBiasConstantFactor);
  commands.draws.set(primitive(commands).depth_bias_clamp, info.depthBiasClamp);
  commands.draws.set(primitive(commands).depth_bias_slope, info.depthBiasSlopeFactor);
  commands.draws.set(primitive(commands).depth_bias_representation, given.depthBiasRepresentation);
  commands.draws.set(primitive(commands).is_depth_bias_exact, given.depthBiasExact);
}

void api::cmd_set_depth_bias(CommandBuffer& commands, float constant, float clamp, float slope) {
  cmd_set_depth_bias2(commands, blank<VkDepthBiasInfoEXT>(constant, clamp, slope));
}

void api::cmd_set_depth_clamp_range(CommandBuffer& commands, VkDepthClampModeEXT mode,
                                    const VkDepthClampRangeEXT* range) {
  note_state(commands, VK_DYNAMIC_STATE_DEPTH_CLAMP_RANGE_EXT);
  const bool is_given = mode == VK_DEPTH_CLAMP_MODE_USER_DEFINED_RANGE_EXT;
  commands.draws.set(primitive(commands).has_clamp_range, is_given);
  if (is_given) commands.draws.set(primitive(commands).clamp_range, {range->minDepthClamp, range->maxDepthClamp});
}

void api::cmd_set_sample_locations(CommandBuffer& commands, const VkSampleLocationsInfoEXT& info) {
  note_state(commands, VK_DYNAMIC_STATE_SAMPLE_LOCATIONS_EXT);
  commands.draws.set(fragment(commands).sample_locations, sample_locations_of(info));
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

void api::cmd_set_patch_control_points(CommandBuffer& commands, uint32_t count) {
  note_state(commands, VK_DYNAMIC_STATE_PATCH_CONTROL_POINTS_EXT);
  commands.draws.set(primitive(commands).patch_vertices, count);
}

// A colour attachment is written after the shader in any case.
void api::cmd_set_attachment_feedback_loop_enable(CommandBuffer& commands, VkImageAspectFlags aspects) {
  note_state(commands, VK_DYNAMIC_STATE_ATTACHMENT_FEEDBACK_LOOP_ENABLE_EXT);
  commands.draws.set(fragment(commands).depth_stencil_feedback,
                     (aspects & (VK_IMAGE_ASPECT_DEPTH_BIT | VK_IMAGE_ASPECT_STENCIL_BIT)) != 0);
}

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
  commands.draws.set_data(fragment_values(commands).min_depth_bound, min);
  commands.draws.set_data(fragment_values(commands).max_depth_bound, max);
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
  for_faces(faces,
            [&](int face) { commands.draws.set_data(fragment_values(commands).stencil[face].compare_mask, mask); });
}

void api::cmd_set_stencil_write_mask(CommandBuffer& commands, VkStencilFaceFlags faces, uint32_t mask) {
  note_state(commands, VK_DYNAMIC_STATE_STENCIL_WRITE_MASK);
  for_faces(faces,
            [&](int face) { commands.draws.set_data(fragment_values(commands).stencil[face].write_mask, mask); });
}

void api::cmd_set_stencil_reference(CommandBuffer& commands, VkStencilFaceFlags faces, uint32_t value) {
  note_state(commands, VK_DYNAMIC_STATE_STENCIL_REFERENCE);
  for_faces(faces,
            [&](int face) { commands.draws.set_data(fragment_values(commands).stencil[face].reference, value); });
}

void api::cmd_set_blend_constants(CommandBuffer& commands, const float constants[4]) {
  note_state(commands, VK_DYNAMIC_STATE_BLEND_CONSTANTS);
  commands.draws.set_data(fragment_values(commands).blend_constants,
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
