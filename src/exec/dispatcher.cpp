#include "exec/dispatcher.hpp"

#include <algorithm>
#include <cstring>

#include "base/align.hpp"
#include "exec/compute_routine.hpp"
#include "exec/phases.hpp"
#include "exec/routines.hpp"

namespace retriever::exec {
namespace {

// A worker takes at least this many vectors at a time, so a tiny dispatch wakes no other.
constexpr uint64_t min_item_vectors = 8;
constexpr uint64_t items_per_worker = 64;
constexpr size_t margin_bytes = ir::flag::nearby_bytes;

}  // namespace

uint64_t Dispatcher::run(const Dispatch& dispatch) {
  std::array<uint32_t, 3> count = dispatch.group_count;
  if (dispatch.indirect) std::memcpy(count.data(), dispatch.indirect, sizeof count);
  ComputeProgram::Routines& program = dispatch.program->routines();
  const ComputeShape& shape = program.shape;
  // Workgroups that share a vector count as one.
  const uint64_t across = divide_up(uint64_t{count[0]}, shape.workgroups_per_vector);
  const uint64_t group_count = across * count[1] * count[2];
  if (group_count == 0) return 0;

  const ir::Shader& shader = *program.shader;
  const uint32_t subgroups = subgroup_count(shader);
  ShaderVariants& variants = program.variants;
  const uint8_t variant = variants.choose(variants.announce(dispatch.resources, group_count * subgroups), hot_vectors_);
  jit::Routine& routine = program.routines[variant].get(
      session_, [&] { return generate_compute_routine(*variants.shader(variant), shape); });
  const bool in_phases = program.has_barriers;
  const uint32_t calls = shape.runs_by_subgroup ? subgroups : 1;
  routine.expect(group_count * subgroups);

  const size_t shared_bytes = align_up(shader.shared_bytes, 64);
  const size_t scratch_bytes = shared_bytes + size_t{routine.frame_bytes()} * (in_phases ? subgroups : 1);
  const uint64_t item_groups =
      std::max(divide_up(min_item_vectors, subgroups), divide_up(group_count, items_per_worker * workers_.size()));
  workers_.for_each(static_cast<uint32_t>(divide_up(group_count, item_groups)), [&](uint32_t item, unsigned worker) {
    WatchedWorker& watched = watchdog_.watched_worker(worker);
    std::byte* const scratch = scratch_[worker].room_for(scratch_bytes + 2 * margin_bytes) + margin_bytes;
    for (uint64_t group = item * item_groups; group < std::min((item + 1) * item_groups, group_count); ++group) {
      const uint64_t row = group / across;
      const Workgroup workgroup{
          .resources = dispatch.resources,
          .shared_memory = scratch,
          .id = {dispatch.base_group[0] + static_cast<uint32_t>(group % across) * shape.workgroups_per_vector,
                 dispatch.base_group[1] + static_cast<uint32_t>(row % count[1]),
                 dispatch.base_group[2] + static_cast<uint32_t>(row / count[1])},
          .count = count,
          .end_x = dispatch.base_group[0] + count[0],
          .polled = &watched.words};
      std::memset(scratch, 0, shared_bytes);
      watched.run("compute", &shader, [&] {
        std::byte* const frames = scratch + shared_bytes;
        if (in_phases) return run_in_phases(routine, &workgroup, subgroups, frames, watched.words);
        for (uint32_t call = 0; call < calls; ++call) routine.run_in(frames, &workgroup, &call, nullptr);
      });
    }
  });
  return uint64_t{count[0]} * count[1] * count[2] * shader.local_size[0] * shader.local_size[1] * shader.local_size[2];
}

}  // namespace retriever::exec
