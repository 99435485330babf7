#include "spirv/resources/built_in.hpp"

#include "base/align.hpp"

namespace retriever::spirv {
namespace {

using enum spv::BuiltIn;
using ir::PortKind;

constexpr unsigned input_of(Stage stage) { return 1U << static_cast<unsigned>(stage); }

constexpr unsigned vertex_in = input_of(Stage::vertex);
constexpr unsigned control_in = input_of(Stage::tessellation_control);
constexpr unsigned evaluation_in = input_of(Stage::tessellation_evaluation);
constexpr unsigned geometry_in = input_of(Stage::geometry);
constexpr unsigned fragment_in = input_of(Stage::fragment);
constexpr unsigned compute_in = input_of(Stage::compute);
constexpr unsigned primitive_in = control_in | evaluation_in | geometry_in;
constexpr unsigned per_vertex_in = 1U << 30;
constexpr unsigned out = 1U << 31;

struct BuiltInPort {
  spv::BuiltIn built_in;
  PortKind port;
  unsigned uses;
  ir::Type type = ir::Type::i32;
  uint32_t count = 1;
};

constexpr BuiltInPort ports[] = {
    {VertexIndex, PortKind::vertex_index, vertex_in},
    {InstanceIndex, PortKind::instance_index, vertex_in},
    {BaseVertex, PortKind::base_vertex, vertex_in},
    {BaseInstance, PortKind::base_instance, vertex_in},
    {DrawIndex, PortKind::draw_index, vertex_in},
    {ViewIndex, PortKind::view_index, vertex_in | primitive_in | fragment_in},
    {Position, PortKind::position, out | per_vertex_in, ir::Type::f32, 4},
    {PointSize, PortKind::point_size, out | per_vertex_in, ir::Type::f32},
    {ClipDistance, PortKind::clip_distance, out | per_vertex_in | fragment_in, ir::Type::f32, ir::max_distances},
    {CullDistance, PortKind::cull_distance, out | per_vertex_in | fragment_in, ir::Type::f32, ir::max_distances},
    {Layer, PortKind::layer, out | fragment_in},
    {ViewportIndex, PortKind::viewport_index, out | fragment_in},
    {InvocationId, PortKind::invocation_id, control_in | geometry_in},
    {PatchVertices, PortKind::patch_vertices, control_in | evaluation_in},
    {TessCoord, PortKind::tess_coord, evaluation_in, ir::Type::f32, 3},
    {TessLevelOuter, PortKind::tess_level_outer, out | evaluation_in, ir::Type::f32, 4},
    {TessLevelInner, PortKind::tess_level_inner, out | evaluation_in, ir::Type::f32, 2},
    {FragCoord, PortKind::frag_coord, fragment_in, ir::Type::f32, 4},
    {PointCoord, PortKind::point_coord, fragment_in, ir::Type::f32, 2},
    {FrontFacing, PortKind::front_facing, fragment_in, ir::Type::boolean},
    {HelperInvocation, PortKind::helper, fragment_in, ir::Type::boolean},
    {PrimitiveId, PortKind::primitive_id, out | primitive_in | fragment_in},
    {SampleId, PortKind::sample_id, fragment_in},
    {SamplePosition, PortKind::sample_position, fragment_in, ir::Type::f32, 2},
    {SampleMask, PortKind::sample_mask, out | fragment_in},
    {FragDepth, PortKind::frag_depth, out, ir::Type::f32},
    {FragStencilRefEXT, PortKind::stencil_reference, out},
    {WorkgroupId, PortKind::workgroup_id, compute_in, ir::Type::i32, 3},
    {NumWorkgroups, PortKind::workgroup_count, compute_in, ir::Type::i32, 3},
    {LocalInvocationId, PortKind::local_invocation_id, compute_in, ir::Type::i32, 3},
    {SubgroupId, PortKind::subgroup_id, compute_in},
};

const BuiltInPort& find_port(spv::BuiltIn built_in, unsigned use, uint32_t index) {
  for (const BuiltInPort& row : ports) {
    if (row.built_in == built_in && (row.uses & use) != 0 && index < row.count) return row;
  }
  fail_unsupported("built-in %s[%u] is not implemented in this stage", name_of(built_in), index);
}

U32 lane_mask(spv::BuiltIn built_in) {
  constexpr uint32_t all_lanes = (1U << ir::lane_count) - 1;
  const U32 own = U32(1) << ir::lane_index();
  switch (built_in) {
    case SubgroupLtMask: return own - 1U;
    case SubgroupLeMask: return own + own - 1U;
    case SubgroupGeMask: return (own - 1U) ^ all_lanes;
    case SubgroupGtMask: return (own + own - 1U) ^ all_lanes;
    default: return own;
  }
}

// Small workgroups may share a vector.
U32 place_in_workgroup(Context& context) {
  const auto& size = context.shader.local_size;
  const uint32_t count = size[0] * size[1] * size[2];
  const U32 place = U32(built_in_input(context, SubgroupId, 0)) * ir::lane_count + ir::lane_index();
  return count <= ir::lane_count / 2 ? place % count : place;
}

U32 id_among_quads(Context& context, uint32_t axis) {
  const auto& size = context.shader.local_size;
  const U32 place = place_in_workgroup(context);
  if (axis == 0) return place / 4U % (size[0] / 2) * 2U + place % 2U;
  return axis == 1 ? place / (2 * size[0]) % (size[1] / 2) * 2U + place / 2U % 2U : place / (size[0] * size[1]);
}

}  // namespace

Value built_in_input(Context& context, spv::BuiltIn built_in, uint32_t index, U32 vertex) {
  const auto other = [&](spv::BuiltIn name) { return U32(built_in_input(context, name, index)); };
  const auto& size = context.shader.local_size;
  switch (built_in) {
    case GlobalInvocationId: return other(WorkgroupId) * size.at(index) + other(LocalInvocationId);
    case LocalInvocationId:
      if (context.groups_quads) return id_among_quads(context, index);
      break;
    case LocalInvocationIndex:
      if (!context.groups_quads) return place_in_workgroup(context);
      return (id_among_quads(context, 2) * size[1] + id_among_quads(context, 1)) * size[0] + id_among_quads(context, 0);
    case WorkgroupSize: return U32(size.at(index));
    case NumSubgroups: return U32(divide_up(size[0] * size[1] * size[2], ir::lane_count));
    case SubgroupSize: return U32(ir::lane_count);
    case SubgroupLocalInvocationId: context.shader.sees_subgroup = true; return ir::lane_index();
    case DeviceIndex: return U32(0);
    case ViewIndex:
      if (context.source.options.view_index_is_device_index) return other(DeviceIndex);
      break;
    case SubgroupEqMask:
    case SubgroupLtMask:
    case SubgroupLeMask:
    case SubgroupGeMask:
    case SubgroupGtMask: context.shader.sees_subgroup = true; return index == 0 ? lane_mask(built_in) : U32(0);
    case SampleId:
    case SamplePosition: context.shader.sample_shading = true; break;
    case SampleMask:
      if (index > 0) return U32(0);
      break;
    default: break;
  }
  const BuiltInPort& row =
      find_port(built_in, vertex.present() ? per_vertex_in : input_of(context.source.stage), index);
  return ir::input({row.port, index}, row.type, vertex);
}

ir::Port built_in_output(spv::BuiltIn built_in, uint32_t index, ir::Type type) {
  const BuiltInPort& row = find_port(built_in, out, built_in == SampleMask ? 0 : index);
  if (row.type != type) fail_invalid("built-in %s has a wrong type", name_of(built_in));
  return {row.port, index};
}

}  // namespace retriever::spirv
