#include "stages/geometry_routine.hpp"

#include "ir/builder.hpp"
#include "ir/control.hpp"
#include "ir/memory.hpp"
#include "ir/passes/passes.hpp"
#include "stages/emitted_strips.hpp"

namespace retriever::stages {
namespace {

using namespace ir;

template <class V>
V work_field(size_t offset) {
  return load_field<V>(parameter(0), offset);
}

// `index` is each lane's invocation in the batch.
void run_vector(const Shader& shader, const RecordLayout& inputs, StoreVertices store_vertices, U32 first, U32 index) {
  const GeometryModes& modes = shader.geometry;
  const U32 first_slot = first * modes.max_vertices;
  const Variable<U32> count;
  const Variable<U32> open_strips;  // One bit for each stream.
  const auto provide = [&](const InputRequest& request) -> Value {
    if (request.port.kind == PortKind::invocation_id) return index % modes.invocations;
    return provide_primitive_input(request, inputs, index / modes.invocations);
  };
  inline_shader(shader, provide, [&](Port event, const Outputs& outputs) {
    const uint32_t stream = event.index;
    if (event.kind == PortKind::end_primitive) return open_strips.set(open_strips.get() & ~(1U << stream));
    const U32 row = count.get();
    when(row < modes.max_vertices, [&] {
      store_vertices(outputs, first_slot, row);
      store({.base = work_field<Address>(offsetof(GeometryWork, tags)) + convert<U64>(first_slot) * 4U,
             .offset = (row * lane_count + lane_index()) * 4U},
            (open_strips.get() >> stream & 1U) * EmittedVertices::continues_strip + stream);
    });
    count.set(min(row + 1U, modes.max_vertices));
    open_strips.set(open_strips.get() | 1U << stream);
  });
  store_vector(work_field<Address>(offsetof(GeometryWork, counts)) + convert<U64>(first) * 4U, 0, count.get());
}

}  // namespace

Function generate_geometry_routine(const Shader& shader, const RecordLayout& inputs, StoreVertices store) {
  Builder builder("geometry");
  const auto invocation_count = work_field<U32>(offsetof(GeometryWork, invocation_count));
  repeat(invocation_count, lane_count, [&](U32 first) {
    // The lanes after the last invocation repeat it, which spares every store a mask, unless the shader could tell.
    const U32 own = first + lane_index();
    const U32 index = work_field<U32>(offsetof(GeometryWork, first_invocation)) + min(own, invocation_count - 1U);
    const auto run = [&] { run_vector(shader, inputs, store, first, index); };
    shader.has_side_effects || shader.sees_subgroup ? when(own < invocation_count, run) : run();
  });
  return add_polls(lower(builder.finish()), shader.body,
                   {.offset_bytes = offsetof(PrimitiveWork, polled), .outer_loops_end = true});
}

}  // namespace retriever::stages
