#include "stages/evaluation_routine.hpp"

#include <algorithm>

#include "ir/builder.hpp"
#include "ir/control.hpp"
#include "ir/memory.hpp"
#include "ir/passes/passes.hpp"
#include "stages/control_routine.hpp"

namespace retriever::stages {
namespace {

using namespace ir;

constexpr uint8_t in_range = flag::invariant | flag::all_lanes;

template <class V>
V work_field(size_t offset) {
  return load_field<V>(parameter(0), offset);
}

class VectorInputs {
 public:
  VectorInputs(const Shader& control, const TessellationModes& modes, EvaluationVariant variant, U32 first)
      : control_(control),
        modes_(modes),
        first_(first),
        patch_(variant.mixes_patches ? lanes<U32>(offsetof(EvaluationWork, patch_indices))
                                     : load_field<U32>(array(offsetof(EvaluationWork, patch_indices)), 0)) {}

  Bool is_real() const { return lanes<U32>(offsetof(EvaluationWork, real_lanes)) != 0U; }

  U32 primitive_id() const {
    return load<U32>(
        {.base = work_field<Address>(offsetof(EvaluationWork, ids)), .offset = patch_ * 4U, .flags = in_range});
  }

  Value provide(const InputRequest& request) const {
    switch (request.port.kind) {
      case PortKind::resources: return work_field<Address>(offsetof(EvaluationWork, resources));
      case PortKind::view_index: return work_field<U32>(offsetof(EvaluationWork, view));
      case PortKind::primitive_id: return primitive_id();
      case PortKind::patch_vertices: return U32(modes_.output_vertices);
      case PortKind::tess_coord: return coordinate(request.port.index);
      default: return patch_word(request.port, U32(request.a));
    }
  }

 private:
  Address array(size_t field) const { return work_field<Address>(field) + convert<U64>(first_) * 4U; }
  template <class V>
  V lanes(size_t field) const {
    return load_vector<V>(array(field), 0, flag::invariant);
  }

  // The tessellator's coordinates have few enough bits for these differences to be exact.
  F32 coordinate(uint32_t axis) const {
    if (axis < 2) return lanes<F32>(axis == 0 ? offsetof(EvaluationWork, u) : offsetof(EvaluationWork, v));
    return modes_.domain == TessellationModes::Domain::triangles ? 1.0F - coordinate(0) - coordinate(1) : 0.0F;
  }

  // What the control shader does not declare is 0, and a vertex past its last is the last.
  Value patch_word(Port port, U32 vertex) const {
    const auto word = std::ranges::find(control_.patch_words, port, &PatchWord::port);
    if (word == control_.patch_words.end()) return U32(0U);
    Access at{.base = work_field<Address>(offsetof(EvaluationWork, patches)),
              .offset = patch_ * patch_bytes(control_),
              .displacement = word->offset_bytes,
              .flags = in_range};
    if (vertex.present()) {
      const U32 offset = min(vertex, std::max(word->vertex_count, 1U) - 1) * word->stride_bytes;
      if (const auto known = offset.constant_bits()) {
        at.displacement += static_cast<int64_t>(*known);
      } else {
        at.offset = at.offset + offset;
      }
    }
    switch (word->form) {
      case PatchWord::Form::word: return load<U32>(at);
      case PatchWord::Form::half: return half_to_float(load<U16>(at));
      case PatchWord::Form::signed_short: return convert<I32>(load<I16>(at));
      case PatchWord::Form::unsigned_short: return convert<U32>(load<U16>(at));
    }
    return {};
  }

  const Shader& control_;
  const TessellationModes& modes_;
  const U32 first_;
  const U32 patch_;
};

}  // namespace

Function generate_evaluation_routine(const Shader& evaluation, const Shader& control, const TessellationModes& modes,
                                     EvaluationVariant variant, StoreVertices store) {
  Builder builder("tessellation evaluation");
  repeat(work_field<U32>(offsetof(EvaluationWork, slot_count)), lane_count, [&](U32 first) {
    const VectorInputs inputs(control, modes, variant, first);
    Outputs outputs = shade_vertices(evaluation, inputs.is_real(),
                                     [&](const InputRequest& request) { return inputs.provide(request); });
    outputs.set({PortKind::primitive_id}, inputs.primitive_id());
    store(outputs, first, {});
  });
  return add_polls(lower(builder.finish()), evaluation.body,
                   {.offset_bytes = offsetof(EvaluationWork, polled), .outer_loops_end = true});
}

}  // namespace retriever::stages
