#include "exec/compute_routine.hpp"

#include <algorithm>

#include "base/align.hpp"
#include "ir/builder.hpp"
#include "ir/control.hpp"
#include "ir/memory.hpp"
#include "ir/passes/passes.hpp"

namespace retriever::exec {
namespace {

using namespace ir;

uint32_t invocation_count(const Shader& shader) {
  return shader.local_size[0] * shader.local_size[1] * shader.local_size[2];
}

// Written so that lowering can tell which coordinates are uniform, or consecutive from lane to lane.
U32 local_invocation_id(const Shader& shader, uint32_t sharing, U32 subgroup, uint32_t axis) {
  const auto& size = shader.local_size;
  if (size[axis] == 1) return 0U;
  const uint32_t step = axis == 0 ? 1 : axis == 1 ? size[0] : size[0] * size[1];
  const U32 first = subgroup * lane_count;
  if (sharing > 1) return lane_index() / step % size[axis];
  if (step % lane_count == 0) return first / step % size[axis];
  if (step == 1 && (size[axis] % lane_count == 0 || size[axis] == invocation_count(shader)))
    return first % size[axis] + lane_index();
  return (first + lane_index()) / step % size[axis];
}

void run_subgroup(const Shader& shader, uint32_t sharing, U32 subgroup) {
  const Address workgroup = parameter(0);
  const uint32_t count = invocation_count(shader);
  const U32 first_x = load_field<U32>(workgroup, offsetof(Workgroup, id));
  const U32 further_x = sharing > 1 ? lane_index() / count : U32(0U);
  const auto provide = [&](const InputRequest& request) -> Value {
    const size_t index = request.port.index;
    switch (request.port.kind) {
      case PortKind::resources: return load_field<Address>(workgroup, offsetof(Workgroup, resources));
      case PortKind::shared_memory: return load_field<Address>(workgroup, offsetof(Workgroup, shared_memory));
      case PortKind::workgroup_id:
        return index == 0 ? first_x + further_x : load_field<U32>(workgroup, offsetof(Workgroup, id) + index * 4);
      case PortKind::workgroup_count: return load_field<U32>(workgroup, offsetof(Workgroup, count) + index * 4);
      case PortKind::local_invocation_id: return local_invocation_id(shader, sharing, subgroup, request.port.index);
      case PortKind::subgroup_id: return subgroup;
      case PortKind::view_index: return U32(0U);
      default: return {};
    }
  };
  Bool exists = count % lane_count == 0 ? Bool(true) : subgroup * lane_count + lane_index() < count;
  if (sharing > 1)
    exists = further_x < min(load_field<U32>(workgroup, offsetof(Workgroup, end_x)) - first_x, U32(sharing));
  when(exists, [&] { inline_shader(shader, provide); });
}

uint32_t count_sharing(const Shader& shader) {
  // `first` takes for uniform what is so only within a workgroup, and lanes that wait for each other would never end.
  const auto joins_lanes = [](const Instruction& instruction) {
    return instruction.op == Op::first || instruction.op == Op::suspend;
  };
  const auto& code = shader.body.instructions;
  if (invocation_count(shader) > lane_count / 2 || shader.sees_subgroup || shader.shared_bytes != 0 ||
      std::ranges::any_of(code, joins_lanes) ||
      (has_loops(shader) && std::ranges::count(code, Op::atomic, &Instruction::op) != 0))
    return 1;
  return lane_count / invocation_count(shader);
}

}  // namespace

uint32_t subgroup_count(const Shader& shader) { return divide_up(invocation_count(shader), lane_count); }

ComputeShape::ComputeShape(const Shader& shader)
    : runs_by_subgroup(has_barriers(shader) || has_loops(shader)), workgroups_per_vector(count_sharing(shader)) {}

Function generate_compute_routine(const Shader& shader, const ComputeShape& shape) {
  Builder builder("compute");
  if (has_barriers(shader)) builder.reserve_frame(0);
  const auto run = [&](U32 subgroup) { run_subgroup(shader, shape.workgroups_per_vector, subgroup); };
  if (shape.runs_by_subgroup) {
    run(subgroup_count(shader) == 1 ? U32(0U) : load_field<U32>(parameter(1), 0));
  } else {
    repeat(subgroup_count(shader), 1U, run);
  }
  return add_polls(lower(builder.finish()), shader.body, {.offset_bytes = offsetof(Workgroup, polled)});
}

}  // namespace retriever::exec
