#include "raster/setup/assembly.hpp"

#include <algorithm>
#include <cstring>

#include "base/error.hpp"

namespace retriever::raster {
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

Primitive* assemble_run(const Topology& topology, Slots run, uint32_t phase, std::optional<uint16_t> hub,
                        Primitive* out) {
  if (topology.corners == 3) return assemble_triangles(topology, run, phase, hub, out);
  if (topology.corners == 1)
    return std::ranges::transform(run, out, [](uint16_t slot) { return Primitive{slot, slot, slot}; }).out;
  const bool is_strip = topology.chain == Topology::Chain::strip;
  for (size_t n = 1; n < run.size(); n += is_strip ? 1 : 2) *out++ = {run[n - 1], run[n], is_strip && n + phase > 1};
  return out;
}

}  // namespace

Topology Topology::of(VkPrimitiveTopology topology, bool provoking_vertex_last) {
  static constexpr Topology by_enumerator[] = {{1, Chain::list}, {2, Chain::list},  {2, Chain::strip},
                                               {3, Chain::list}, {3, Chain::strip}, {3, Chain::fan}};
  if (static_cast<size_t>(topology) >= std::size(by_enumerator)) {
    fail_unsupported("primitive topology %d, which needs geometry or tessellation shaders", topology);
  }
  Topology result = by_enumerator[topology];
  result.provoking_last = provoking_vertex_last;
  return result;
}

WindowStart window_start_of(const Topology& topology, uint32_t run_start, uint32_t begin) {
  const uint32_t before = begin - run_start;
  const uint32_t needed = topology.chain == Topology::Chain::list    ? before % topology.corners
                          : topology.chain == Topology::Chain::strip ? std::min(before, topology.corners - 1)
                                                                     : std::min(before, 1U);
  const uint32_t skipped = topology.chain == Topology::Chain::list ? 0 : before - needed;
  WindowStart start{.first = begin - needed, .phase = skipped == 0 ? 0 : 2 - skipped % 2};
  if (topology.chain == Topology::Chain::fan && start.phase != 0) start.hub = run_start;
  return start;
}

uint32_t assemble(const Topology& topology, const WindowStart& start, const vertex_fetch::IndexWindow& window,
                  Primitive* primitives) {
  Slots slots = window.slots();
  std::optional<uint16_t> hub;
  if (start.hub) {
    hub = slots.back();
    slots = slots.first(slots.size() - 1);
  }
  Primitive* out = primitives;
  for (uint32_t phase = start.phase;; phase = 0, hub.reset()) {
    const auto run_end = window.has_restarts() ? std::ranges::find(slots, window.restart_slot) : slots.end();
    out = assemble_run(topology, {slots.begin(), run_end}, phase, hub, out);
    if (run_end == slots.end()) return static_cast<uint32_t>(out - primitives);
    slots = {run_end + 1, slots.end()};
  }
}

}  // namespace retriever::raster
