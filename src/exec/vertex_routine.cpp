#include "exec/vertex_routine.hpp"

#include <algorithm>

#include "ir/builder.hpp"
#include "ir/control.hpp"
#include "ir/passes/passes.hpp"
#include "stages/vertex_shading.hpp"

namespace retriever::exec {
namespace {

using namespace ir;
using vertex_fetch::Addressing;

template <class V>
V work_field(size_t offset) {
  return load_field<V>(parameter(0), offset);
}

vertex_fetch::FetchInputs locate_vertices(VertexVariant variant, U32 first) {
  const auto lanes_of = [&](size_t offset) {
    return load_vector<U32>(work_field<Address>(offset) + convert<U64>(first) * 4U, 0, flag::invariant);
  };
  vertex_fetch::FetchInputs inputs{.bindings = work_field<Address>(offsetof(VertexWork, bindings)),
                                   .instance_index = work_field<U32>(offsetof(VertexWork, instance_index)),
                                   .first_instance = work_field<U32>(offsetof(VertexWork, first_instance))};
  if (variant.addressing == Addressing::contiguous) {
    inputs.first_vertex = load_field<U32>(work_field<Address>(offsetof(VertexWork, vertex_indices)), 0) + first;
    inputs.vertex_index = inputs.first_vertex + lane_index();
  } else {
    inputs.vertex_index = lanes_of(offsetof(VertexWork, vertex_indices));
  }
  if (variant.packs_instances)
    inputs.instance_index = inputs.instance_index + lanes_of(offsetof(VertexWork, instance_offsets));
  return inputs;
}

Value provide(const InputRequest& request, const vertex_fetch::FetchInputs& inputs,
              vertex_fetch::AttributeFetcher& fetcher) {
  switch (request.port.kind) {
    case PortKind::location: return fetcher.word(request.port.index, request.type);
    case PortKind::resources: return work_field<Address>(offsetof(VertexWork, resources));
    case PortKind::view_index: return work_field<U32>(offsetof(VertexWork, view));
    case PortKind::vertex_index: return inputs.vertex_index;
    case PortKind::instance_index: return inputs.instance_index;
    case PortKind::base_vertex: return work_field<U32>(offsetof(VertexWork, base_vertex));
    case PortKind::base_instance: return inputs.first_instance;
    case PortKind::draw_index: return work_field<U32>(offsetof(VertexWork, draw_index));
    default: return {};
  }
}

void capture(const vertex_fetch::VertexLayout& layout, vertex_fetch::AttributeFetcher& fetcher, U32 first) {
  using Captured = debug::CapturedAttribute;
  const auto is_fetched = [](const vertex_fetch::Attribute& attribute) {
    return attribute.format != VK_FORMAT_UNDEFINED;
  };
  const uint64_t vertex_bytes = std::ranges::count_if(layout.attributes, is_fetched) * sizeof(Captured) / lane_count;
  Address place = work_field<Address>(offsetof(VertexWork, captured)) + convert<U64>(first) * vertex_bytes;
  const auto keep = [&](size_t offset, size_t row, Value value) {
    if (value.present()) store_vector(place, static_cast<int64_t>(offset + row * sizeof(Captured::Lanes)), value);
  };
  for (uint32_t location = 0; location < vertex_fetch::max_attributes; ++location) {
    if (!is_fetched(layout.attributes[location])) continue;
    const auto& steps = fetcher.fetch(location);
    keep(offsetof(Captured, element), 0, steps.element);
    for (size_t n = 0; n < steps.bytes.size(); ++n) keep(offsetof(Captured, bytes), n, steps.bytes[n]);
    for (size_t n = 0; n < steps.values.size(); ++n) keep(offsetof(Captured, values), n, steps.values[n]);
    place = place + uint64_t{sizeof(Captured)};
  }
}

}  // namespace

Function generate_vertex_routine(const vertex_fetch::VertexLayout& layout, VertexVariant variant, const Shader& shader,
                                 const OutputLayout& output_layout) {
  Builder builder("vertex");
  const auto vertex_count = work_field<U32>(offsetof(VertexWork, vertex_count));
  repeat(vertex_count, lane_count, [&](U32 first) {
    const vertex_fetch::FetchInputs inputs = locate_vertices(variant, first);
    vertex_fetch::AttributeFetcher fetcher(layout, variant.addressing, inputs);
    if (variant.captures) capture(layout, fetcher, first);
    const auto provide_input = [&](const InputRequest& request) { return provide(request, inputs, fetcher); };
    const Outputs outputs = stages::shade_vertices(shader, first + lane_index() < vertex_count, provide_input);
    store_vertices(output_layout, outputs, first, {});
    if (variant.captures && !output_layout.linkage) store_positions(outputs, first, {});
  });
  return add_polls(lower(builder.finish()), shader.body,
                   {.offset_bytes = offsetof(VertexWork, polled), .outer_loops_end = true});
}

}  // namespace retriever::exec
