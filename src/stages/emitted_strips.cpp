#include "stages/emitted_strips.hpp"

#include <algorithm>
#include <bit>
#include <utility>

namespace retriever::stages {
namespace {

using ir::lane_count;

Primitive* assemble_lane(const EmittedVertices& emitted, uint32_t first_slot, uint32_t count, const Topology& topology,
                         uint32_t stream, Primitive* out) {
  std::array<uint16_t, ir::max_emitted_vertices> strip;
  size_t length = 0;
  for (uint32_t slot = first_slot; slot < first_slot + count * lane_count; slot += lane_count) {
    const uint32_t tag = emitted.tags[slot];
    if (tag % ir::max_streams != stream) continue;
    if (length != 0 && !(tag & EmittedVertices::continues_strip))
      out = assemble_run(topology, {strip.data(), std::exchange(length, 0)}, out);
    strip[length++] = static_cast<uint16_t>(slot);
  }
  return assemble_run(topology, {strip.data(), length}, out);
}

bool all_equal(const uint32_t* lanes) {
  uint32_t differences = 0;
  for (uint32_t lane = 0; lane < lane_count; ++lane) differences |= lanes[lane] ^ lanes[0];
  return differences == 0;
}

// As in most shaders, which have no branch around EmitVertex.
bool lanes_agree(const uint32_t* counts, const uint32_t* tags) {
  if (!all_equal(counts)) return false;
  for (size_t row = 0; row < counts[0]; ++row) {
    if (!all_equal(tags + row * lane_count)) return false;
  }
  return true;
}

Primitive* assemble_vector(const EmittedVertices& emitted, uint32_t first_invocation, const Topology& topology,
                           uint32_t stream, Primitive* out) {
  const uint32_t lanes = std::min(emitted.invocation_count - first_invocation, lane_count);
  const uint32_t first_slot = first_invocation * emitted.max_vertices;
  const uint32_t* const counts = emitted.counts + first_invocation;
  if (lanes < lane_count || !lanes_agree(counts, emitted.tags + first_slot)) {
    for (uint32_t lane = 0; lane < lanes; ++lane)
      out = assemble_lane(emitted, first_slot + lane, counts[lane], topology, stream, out);
    return out;
  }
  const std::span<const Primitive> first(out, assemble_lane(emitted, first_slot, counts[0], topology, stream, out));
  const uint16_t third_step = topology.corners == 2 ? 0 : 1;
  for (size_t n = 0; n < first.size(); ++n) {
    Primitive moved = first[n];
    for (size_t lane = 1; lane < lane_count; ++lane) {
      ++moved[0];
      ++moved[1];
      moved[2] += third_step;
      out[lane * first.size() + n] = moved;
    }
  }
  return out + first.size() * lane_count;
}

}  // namespace

PrimitiveBatch assemble_strips(const EmittedVertices& emitted, const Topology& topology, uint32_t streams,
                               Primitive* primitives) {
  const uint32_t last_vector = (emitted.invocation_count - 1) / lane_count * lane_count;
  const uint32_t last_rows = *std::max_element(emitted.counts + last_vector, emitted.counts + emitted.invocation_count);
  PrimitiveBatch batch{.topology = topology, .slot_count = last_vector * emitted.max_vertices + last_rows * lane_count};
  for (Primitive* out = primitives; streams != 0; streams &= streams - 1) {
    const auto stream = static_cast<uint32_t>(std::countr_zero(streams));
    const Primitive* const first = out;
    for (uint32_t invocation = 0; invocation < emitted.invocation_count; invocation += lane_count)
      out = assemble_vector(emitted, invocation, topology, stream, out);
    batch.streams[stream] = {reinterpret_cast<const uint16_t*>(first), reinterpret_cast<const uint16_t*>(out)};
  }
  return batch;
}

}  // namespace retriever::stages
