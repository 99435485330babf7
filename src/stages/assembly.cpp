#include "stages/assembly.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include "base/error.hpp"
#include "ir/stage.hpp"

namespace retriever::stages {
namespace {

using Slots = std::span<const uint16_t>;

Primitive* assemble_triangles(const Topology& topology, Slots run, uint32_t phase, std::optional<uint16_t> hub,
                              Primitive* out) {
  const bool last = topology.provoking_last;
  if (topology.chain == Topology::Chain::list) {
    if (!last) {
      std::memcpy(out, run.data(), run.size() / 3 * sizeof(Primitive));
      return out + run.size() / 3;
    }
    for (size_t n = 2; n < run.size(); n += 3) *out++ = {run[n], run[n - 2], run[n - 1]};
  } else if (topology.chain == Topology::Chain::strip) {
    for (size_t n = 2; n < run.size(); ++n) {
      const size_t odd = (n + phase) % 2;
      *out++ = last ? Primitive{run[n], run[n - 2 + odd], run[n - 1 - odd]}
                    : Primitive{run[n - 2], run[n - 1 + odd], run[n - odd]};
    }
  } else {
    for (size_t n = hub ? 1 : 2; n < run.size(); ++n) {
      const uint16_t centre = hub.value_or(run[0]);
      *out++ = last ? Primitive{run[n], centre, run[n - 1]} : Primitive{run[n - 1], run[n], centre};
    }
  }
  return out;
}

Primitive* assemble_plain(const Topology& topology, Slots run, uint32_t phase, std::optional<uint16_t> hub,
                          Primitive* out) {
  if (topology.corners == 3) return assemble_triangles(topology, run, phase, hub, out);
  if (topology.corners == 1)
    return std::ranges::transform(run, out, [](uint16_t slot) { return Primitive{slot, slot, slot}; }).out;
  const bool is_strip = topology.chain == Topology::Chain::strip;
  for (size_t n = 1; n < run.size(); n += is_strip ? 1 : 2) *out++ = {run[n - 1], run[n], is_strip && n + phase > 1};
  return out;
}

// The six slots of triangle `index` of a strip with adjacency, whose own positions start at `at`.
std::array<uint16_t, 6> strip_with_adjacency(const uint16_t* at, uint32_t index, bool is_last, bool provoking_last) {
  const uint16_t before = index == 0 ? at[1] : at[-2];
  const uint16_t after = is_last ? at[5] : at[6];
  if (index % 2 == 0) return {at[0], before, at[2], after, at[4], at[3]};
  if (provoking_last) return {at[2], before, at[0], at[3], at[4], after};
  return {at[0], at[3], at[4], after, at[2], before};
}

Primitive without_adjacency(const Topology& topology, const uint16_t* slots, uint32_t index) {
  if (topology.corners == 2) return {slots[1], slots[2], topology.chain == Topology::Chain::strip && index != 0};
  return topology.provoking_last ? Primitive{slots[4], slots[0], slots[2]} : Primitive{slots[0], slots[2], slots[4]};
}

// Primitives end only in the run's first `end` positions.
uint16_t* assemble_wide(const Topology& topology, Slots run, size_t end, uint32_t phase, uint16_t* out) {
  const uint32_t span = topology.span();
  const uint32_t step = topology.step();
  uint32_t index = phase;
  for (size_t n = phase == 0 ? 0 : topology.reach(); n + span <= end; n += step, ++index) {
    const uint16_t* slots = &run[n];
    std::array<uint16_t, 6> turned;
    if (topology.reach() != 0) {
      turned = strip_with_adjacency(slots, index, n + span + step > run.size(), topology.provoking_last);
      slots = turned.data();
    }
    out = topology.gives_primitives() ? std::ranges::copy(without_adjacency(topology, slots, index), out).out
                                      : std::copy_n(slots, span, out);
  }
  return out;
}

}  // namespace

Topology Topology::of(VkPrimitiveTopology topology, bool provoking_vertex_last, bool keeps_adjacency,
                      uint32_t patch_vertices) {
  const auto plain = [&](uint32_t corners, Chain chain) { return Topology{corners, chain, provoking_vertex_last}; };
  const auto adjacent = [&](uint32_t corners, Chain chain) {
    return keeps_adjacency ? Topology{2 * corners, chain, provoking_vertex_last, Kind::adjacency}
                           : Topology{corners, chain, provoking_vertex_last, Kind::adjacency_dropped};
  };
  switch (topology) {
    case VK_PRIMITIVE_TOPOLOGY_POINT_LIST: return plain(1, Chain::list);
    case VK_PRIMITIVE_TOPOLOGY_LINE_LIST: return plain(2, Chain::list);
    case VK_PRIMITIVE_TOPOLOGY_LINE_STRIP: return plain(2, Chain::strip);
    case VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST: return plain(3, Chain::list);
    case VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP: return plain(3, Chain::strip);
    case VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN: return plain(3, Chain::fan);
    case VK_PRIMITIVE_TOPOLOGY_LINE_LIST_WITH_ADJACENCY: return adjacent(2, Chain::list);
    case VK_PRIMITIVE_TOPOLOGY_LINE_STRIP_WITH_ADJACENCY: return adjacent(2, Chain::strip);
    case VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST_WITH_ADJACENCY: return adjacent(3, Chain::list);
    case VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP_WITH_ADJACENCY: return adjacent(3, Chain::strip);
    case VK_PRIMITIVE_TOPOLOGY_PATCH_LIST:
      if (patch_vertices == 0 || patch_vertices > ir::max_patch_vertices)
        fail_invalid("a patch has %u control points, but must have 1 to %u", patch_vertices, ir::max_patch_vertices);
      return {patch_vertices, Chain::list, provoking_vertex_last, Kind::patch};
    default: fail_invalid("%d is no primitive topology", topology);
  }
}

WindowStart window_start_of(const Topology& topology, uint32_t run_start, uint32_t begin) {
  const bool is_fan = topology.chain == Topology::Chain::fan;
  const uint32_t before = begin - run_start;
  // A fan's window leaves out the hub as soon as another vertex has come.
  const uint32_t skipped = is_fan ? before - std::min(before, 1U) : topology.primitives_in(before);
  WindowStart start{.first = run_start + skipped * topology.step()};
  if (topology.chain == Topology::Chain::list || skipped == 0) return start;
  start.first -= topology.reach();
  start.phase = 2 - skipped % 2;
  if (is_fan) start.hub = run_start;
  return start;
}

uint32_t count_primitives(const Topology& topology, const vertex_fetch::IndexStream& stream, uint32_t run_start,
                          uint32_t begin, uint32_t end) {
  const uint32_t earlier = topology.primitives_in(begin - run_start);
  uint32_t count = 0;
  std::array<uint32_t, 256> indices;
  for (uint32_t position = begin; stream.restart_index && position < end;) {
    const auto part = std::span(indices).first(std::min<size_t>(end - position, indices.size()));
    stream.read(position, part);
    for (const uint32_t index : part) {
      if (index == *stream.restart_index)
        count += topology.primitives_in(position - std::exchange(run_start, position + 1));
      ++position;
    }
  }
  return count + topology.primitives_in(end - run_start) - earlier;
}

uint32_t assemble(const Topology& topology, const WindowStart& start, const vertex_fetch::IndexWindow& window,
                  uint32_t ahead, uint16_t* first_slot) {
  Slots slots = window.slots();
  std::optional<uint16_t> hub;
  if (start.hub) {
    hub = slots.back();
    slots = slots.first(slots.size() - 1);
  }
  uint16_t* out = first_slot;
  for (uint32_t phase = start.phase;; phase = 0, hub.reset()) {
    const auto run_end = window.has_restarts() ? std::ranges::find(slots, window.restart_slot) : slots.end();
    const Slots run(slots.begin(), run_end);
    if (topology.kind == Topology::Kind::plain) {
      out = reinterpret_cast<uint16_t*>(assemble_plain(topology, run, phase, hub, reinterpret_cast<Primitive*>(out)));
    } else if (slots.size() > ahead) {
      out = assemble_wide(topology, run, std::min(run.size(), slots.size() - ahead), phase, out);
    }
    if (run_end == slots.end()) return static_cast<uint32_t>(out - first_slot) / topology.slots_per_primitive();
    slots = {run_end + 1, slots.end()};
  }
}

Primitive* assemble_run(const Topology& topology, std::span<const uint16_t> run, Primitive* out) {
  return assemble_plain(topology, run, 0, std::nullopt, out);
}

}  // namespace retriever::stages
