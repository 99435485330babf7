#include "icd/pipeline/state_groups.hpp"

#include <algorithm>
#include <bit>
#include <optional>

#include "base/error.hpp"
#include "icd/structure_types.hpp"

namespace retriever::icd {
namespace {

struct Group {
  std::optional<VkDynamicState> state;
  LibraryParts part;
  bool is_data;
  void (*copy)(StateValues& to, const StateValues& from);
};

template <class Member>
void copy_blends(StateValues& to, const StateValues& from, Member member) {
  for (size_t n = 0; n < raster::max_colour_attachments; ++n)
    to.fragment.blend[n].*member = from.fragment.blend[n].*member;
}

#define COPY(member) to.member = from.member
#define COPY_FACES(member) COPY(fragment_values.stencil[0].member), COPY(fragment_values.stencil[1].member)
#define COPY_BLENDS(member) copy_blends(to, from, &raster::BlendState::member)
#define GROUP(state, part, is_data, ...) \
  {state, part##_part, is_data, [](StateValues& to, const StateValues& from) { __VA_ARGS__; }}
#define CODE(state, part, ...) GROUP(VK_DYNAMIC_STATE_##state, part, false, __VA_ARGS__)
#define DATA(state, part, ...) GROUP(VK_DYNAMIC_STATE_##state, part, true, __VA_ARGS__)

constexpr Group groups[] = {
    CODE(VERTEX_INPUT_EXT, vertex_input, COPY(vertex_layout)),
    // Strides travel with the vertex buffers: see BindingSteps.
    {VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE, vertex_input_part, false, [](StateValues&, const StateValues&) {}},
    CODE(PRIMITIVE_TOPOLOGY, vertex_input, COPY(primitive.topology)),
    CODE(PRIMITIVE_RESTART_ENABLE, vertex_input, COPY(primitive.primitive_restart)),

    CODE(PATCH_CONTROL_POINTS_EXT, pre_rasterisation, COPY(primitive.patch_vertices)),
    CODE(TESSELLATION_DOMAIN_ORIGIN_EXT, pre_rasterisation, COPY(primitive.has_lower_left_origin)),
    CODE(RASTERIZATION_STREAM_EXT, pre_rasterisation, COPY(primitive.stream)),
    CODE(RASTERIZER_DISCARD_ENABLE, pre_rasterisation, COPY(primitive.rasterizer_discard)),
    DATA(VIEWPORT, pre_rasterisation, COPY(viewports)),
    DATA(VIEWPORT_WITH_COUNT, pre_rasterisation, COPY(viewports), COPY(viewport_count)),
    DATA(SCISSOR, pre_rasterisation, COPY(scissors)),
    DATA(SCISSOR_WITH_COUNT, pre_rasterisation, COPY(scissors)),
    CODE(DEPTH_CLAMP_ENABLE_EXT, pre_rasterisation, COPY(primitive.depth_clamp)),
    CODE(DEPTH_CLAMP_RANGE_EXT, pre_rasterisation, COPY(primitive.has_clamp_range), COPY(primitive.clamp_range)),
    CODE(DEPTH_CLIP_ENABLE_EXT, pre_rasterisation, COPY(depth_clip)),
    CODE(DEPTH_CLIP_NEGATIVE_ONE_TO_ONE_EXT, pre_rasterisation, COPY(primitive.depth_negative_one_to_one)),
    CODE(PROVOKING_VERTEX_MODE_EXT, pre_rasterisation, COPY(primitive.provoking_vertex_last)),
    CODE(POLYGON_MODE_EXT, pre_rasterisation, COPY(primitive.polygon_mode)),
    CODE(CULL_MODE, pre_rasterisation, COPY(primitive.cull_mode)),
    CODE(FRONT_FACE, pre_rasterisation, COPY(primitive.front_face)),
    CODE(DEPTH_BIAS_ENABLE, pre_rasterisation, COPY(primitive.depth_bias)),
    CODE(DEPTH_BIAS, pre_rasterisation, COPY(primitive.depth_bias_constant), COPY(primitive.depth_bias_clamp),
         COPY(primitive.depth_bias_slope), COPY(primitive.depth_bias_representation),
         COPY(primitive.is_depth_bias_exact)),
    CODE(LINE_WIDTH, pre_rasterisation, COPY(primitive.line_width)),
    CODE(LINE_RASTERIZATION_MODE_EXT, pre_rasterisation, COPY(primitive.line_mode)),
    CODE(LINE_STIPPLE_ENABLE_EXT, pre_rasterisation, COPY(primitive.line_stipple)),
    CODE(LINE_STIPPLE, pre_rasterisation, COPY(primitive.line_stipple_factor), COPY(primitive.line_stipple_pattern)),

    GROUP(std::nullopt, fragment_shader, false, COPY(min_sample_shading)),
    CODE(DEPTH_TEST_ENABLE, fragment_shader, COPY(fragment.depth_test)),
    CODE(DEPTH_WRITE_ENABLE, fragment_shader, COPY(fragment.depth_write)),
    CODE(DEPTH_COMPARE_OP, fragment_shader, COPY(fragment.depth_compare)),
    CODE(DEPTH_BOUNDS_TEST_ENABLE, fragment_shader, COPY(fragment.depth_bounds_test)),
    DATA(DEPTH_BOUNDS, fragment_shader, COPY(fragment_values.min_depth_bound), COPY(fragment_values.max_depth_bound)),
    CODE(STENCIL_TEST_ENABLE, fragment_shader, COPY(fragment.stencil_test)),
    CODE(STENCIL_OP, fragment_shader, COPY(fragment.stencil)),
    DATA(STENCIL_COMPARE_MASK, fragment_shader, COPY_FACES(compare_mask)),
    DATA(STENCIL_WRITE_MASK, fragment_shader, COPY_FACES(write_mask)),
    DATA(STENCIL_REFERENCE, fragment_shader, COPY_FACES(reference)),

    GROUP(std::nullopt, fragment_output, false, COPY(unused_attachments), COPY(fragment.locations)),
    CODE(ATTACHMENT_FEEDBACK_LOOP_ENABLE_EXT, fragment_output, COPY(fragment.depth_stencil_feedback)),
    CODE(RASTERIZATION_SAMPLES_EXT, fragment_output, COPY(fragment.samples)),
    CODE(SAMPLE_MASK_EXT, fragment_output, COPY(fragment.sample_mask)),
    CODE(SAMPLE_LOCATIONS_ENABLE_EXT, fragment_output, COPY(fragment.has_sample_locations)),
    CODE(SAMPLE_LOCATIONS_EXT, fragment_output, COPY(fragment.sample_locations)),
    CODE(ALPHA_TO_COVERAGE_ENABLE_EXT, fragment_output, COPY(fragment.alpha_to_coverage)),
    CODE(ALPHA_TO_ONE_ENABLE_EXT, fragment_output, COPY(fragment.alpha_to_one)),
    CODE(LOGIC_OP_ENABLE_EXT, fragment_output, COPY(fragment.logic_op_enable)),
    CODE(LOGIC_OP_EXT, fragment_output, COPY(fragment.logic_op)),
    CODE(COLOR_BLEND_ENABLE_EXT, fragment_output, COPY_BLENDS(enable)),
    CODE(COLOR_BLEND_EQUATION_EXT, fragment_output, COPY_BLENDS(source_colour), COPY_BLENDS(destination_colour),
         COPY_BLENDS(colour_op), COPY_BLENDS(source_alpha), COPY_BLENDS(destination_alpha), COPY_BLENDS(alpha_op)),
    CODE(COLOR_BLEND_ADVANCED_EXT, fragment_output, COPY_BLENDS(colour_op), COPY_BLENDS(advanced)),
    DATA(BLEND_CONSTANTS, fragment_output, COPY(fragment_values.blend_constants)),
    CODE(COLOR_WRITE_MASK_EXT, fragment_output, COPY_BLENDS(write_mask)),
    CODE(COLOR_WRITE_ENABLE_EXT, fragment_output, COPY(colour_writes_disabled)),
};
static_assert(std::size(groups) <= sizeof(GroupSet) * 8);

template <class Predicate>
constexpr GroupSet groups_where(const Predicate& holds) {
  GroupSet set = 0;
  for (size_t index = 0; index < std::size(groups); ++index) set |= holds(groups[index]) ? GroupSet{1} << index : 0;
  return set;
}

}  // namespace

void CodeState::settle() {
  primitive.depth_clip = depth_clip == DepthClip::unless_clamped ? !primitive.depth_clamp : depth_clip == DepthClip::on;
  fragment.sample_shading = min_sample_shading * static_cast<float>(fragment.samples) > 1;
  for (unsigned attachment = 0; attachment < raster::max_colour_attachments; ++attachment) {
    if ((colour_writes_disabled | unused_attachments) >> attachment & 1) fragment.blend[attachment].write_mask = 0;
  }
  if (unused_attachments >> raster::Clear::depth & 1) fragment.depth_test = fragment.depth_bounds_test = VK_FALSE;
  if (unused_attachments >> raster::Clear::stencil & 1) fragment.stencil_test = VK_FALSE;
}

GroupSet group_of(VkDynamicState state) {
  const GroupSet set = groups_where([&](const Group& group) { return group.state == state; });
  if (set == 0) fail_unsupported("%s is not supported", name_of(state));
  return set;
}

GroupSet groups_of(LibraryParts parts) {
  return groups_where([&](const Group& group) { return (group.part & parts) != 0; });
}

GroupSet data_groups() {
  constexpr GroupSet set = groups_where([](const Group& group) { return group.is_data; });
  return set;
}

void copy_groups(GroupSet set, StateValues& to, const StateValues& from) {
  for (; set != 0; set &= set - 1) groups[std::countr_zero(set)].copy(to, from);
}

void for_each_dynamic_state(GroupSet set, FunctionRef<void(VkDynamicState)> visit) {
  for (; set != 0; set &= set - 1) {
    if (const auto state = groups[std::countr_zero(set)].state) visit(*state);
  }
}

}  // namespace retriever::icd
