#include "stages/control_routine.hpp"

#include "base/align.hpp"
#include "ir/builder.hpp"
#include "ir/control.hpp"
#include "ir/memory.hpp"
#include "ir/passes/passes.hpp"

namespace retriever::stages {
namespace {

using namespace ir;

// A group is some whole patches in one vector, or one patch in several.
struct Grouping {
  Grouping(const Shader& control, uint32_t output_vertices)
      : patches(has_barriers(control) ? 1 : std::max(lane_count / output_vertices, 1U)),
        vectors(divide_up(output_vertices, lane_count)) {}

  uint32_t patches;
  uint32_t vectors;
};

}  // namespace

uint32_t patch_bytes(const Shader& control) { return align_up(control.shared_bytes, 16); }

uint32_t control_vectors(const Shader& control, uint32_t output_vertices, uint32_t patch_count) {
  const Grouping group(control, output_vertices);
  return divide_up(patch_count, group.patches) * group.vectors;
}

Function generate_control_routine(const Shader& control, const RecordLayout& inputs, uint32_t output_vertices) {
  Builder builder("tessellation control");
  const Grouping group(control, output_vertices);
  const auto patch_count = load_field<U32>(parameter(0), offsetof(ControlWork, patch_count));
  const auto run_vector = [&](U32 first_patch, U32 subgroup) {
    const U32 index = subgroup * lane_count + lane_index();
    const U32 wanted = group.patches == 1 ? first_patch : first_patch + index / output_vertices;
    const U32 patch = min(wanted, patch_count - 1U);
    const U32 primitive = load_field<U32>(parameter(0), offsetof(ControlWork, first_primitive)) + patch;
    const auto provide = [&](const InputRequest& request) -> Value {
      switch (request.port.kind) {
        case PortKind::invocation_id: return group.patches == 1 ? index : index % output_vertices;
        case PortKind::shared_memory: return load_field<Address>(parameter(0), offsetof(ControlWork, patches));
        case PortKind::patch_offset: return patch * patch_bytes(control);
        default: return provide_primitive_input(request, inputs, primitive);
      }
    };
    when((index < group.patches * output_vertices) & (wanted < patch_count), [&] { inline_shader(control, provide); });
  };

  const bool in_phases = has_barriers(control);
  if (in_phases) {
    builder.reserve_frame(0);
    run_vector(0U, load_field<U32>(parameter(1), 0));
  } else {
    repeat((patch_count + (group.patches - 1)) / group.patches * group.vectors, 1U,
           [&](U32 vector) { run_vector(vector / group.vectors * group.patches, vector % group.vectors); });
  }
  return add_polls(lower(builder.finish()), control.body,
                   {.offset_bytes = offsetof(PrimitiveWork, polled), .outer_loops_end = !in_phases});
}

}  // namespace retriever::stages
