#include "exec/tessellation_stage.hpp"

#include <cstring>

#include "base/align.hpp"
#include "exec/phases.hpp"
#include "stages/control_routine.hpp"

namespace retriever::exec {
namespace {

using ir::Stage;

// The control shader runs on patches until their outputs fill this.
constexpr uint32_t patch_memory_bytes = 64 << 10;
// A patch of at least this many vertices gets whole vectors. Its control points are then read once for all lanes.
constexpr size_t min_unmixed_vertices = 40;

static_assert(stages::usual_batch_slots + stages::max_pattern_vertices + ir::lane_count <= stages::max_batch_slots);

template <class T>
void append_copies(Buffer<T>& buffer, size_t count, T value) {
  std::fill_n(buffer.append(count), count, value);
}

}  // namespace

VertexSink TessellationStage::open(uint32_t slot_count) {
  const size_t record_bytes = context_.draw->code().program.vertex_outputs.copied.size_bytes();
  return {.copies = records_.room_for(align_up(slot_count, ir::lane_count) * record_bytes)};
}

void TessellationStage::take(const stages::PrimitiveBatch& batch) {
  const GraphicsProgram::Routines& program = context_.draw->code().program;
  input_ = batch;
  next_patch_ = end_patch_ = 0;
  list_corners(batch, program.vertex_outputs.copied, corner_offsets_);
  context_.counters->control_patches += batch.count();
  level_offsets_ = {};
  for (const ir::PatchWord& word : program.shader(Stage::tessellation_control)->patch_words) {
    if (word.port.kind == ir::PortKind::tess_level_outer) level_offsets_[word.port.index] = word.offset_bytes;
    if (word.port.kind == ir::PortKind::tess_level_inner) level_offsets_[4 + word.port.index] = word.offset_bytes;
  }
}

bool TessellationStage::advance(Outlet& outlet) {
  bool mixes_patches = false;
  do {
    if (next_patch_ == input_.count()) return false;
    if (next_patch_ == end_patch_) run_control();
    mixes_patches = gather_patches();
  } while (domain_.u.size() == 0);

  const PreparedDraw& draw = *context_.draw;
  GraphicsProgram::Routines& program = draw.code().program;
  const stages::EvaluationWork work{.patches = patches_.data(),
                                    .ids = program.numbers_primitives ? input_.ids + first_patch_ : nullptr,
                                    .u = domain_.u.data(),
                                    .v = domain_.v.data(),
                                    .patch_indices = domain_.patch_indices.data(),
                                    .real_lanes = domain_.real_lanes.data(),
                                    .resources = draw.resources,
                                    .polled = &context_.watched.words,
                                    .slot_count = static_cast<uint32_t>(domain_.u.size()),
                                    .view = draw.view};
  const VertexSink sink = outlet.open(work.slot_count);
  jit::Routine& routine = program.evaluation_routine(context_.session, {mixes_patches});
  routine.expect(work.slot_count / ir::lane_count);
  context_.watched.run(stage_name(Stage::tessellation_evaluation), program.shader(Stage::tessellation_evaluation),
                       [&] { routine.run(&work, &sink); });
  outlet.take({.topology = {.corners = stages::output_corners(program.tessellation),
                            .provoking_last = input_.topology.provoking_last},
               .slot_count = work.slot_count,
               .streams = {{{domain_.primitives.data()->data(), domain_.primitives.size() * 3}}},
               .ids = domain_.ids.data()});
  return true;
}

void TessellationStage::run_control() {
  const PreparedDraw& draw = *context_.draw;
  GraphicsProgram::Routines& program = draw.code().program;
  const ir::Shader& shader = *program.shader(Stage::tessellation_control);
  const uint32_t patch_bytes = stages::patch_bytes(shader);
  const uint32_t count = std::min(input_.count() - next_patch_, patch_memory_bytes / (patch_bytes + 1) + 1);
  first_patch_ = next_patch_;
  end_patch_ = first_patch_ + count;
  std::memset(patches_.room_for(size_t{count} * patch_bytes + 1), 0, size_t{count} * patch_bytes);

  stages::ControlWork work{.input = {.records = records_.data(),
                                     .corner_offsets = corner_offsets_.data(),
                                     .ids = input_.ids,
                                     .resources = draw.resources,
                                     .polled = &context_.watched.words,
                                     .corners = input_.topology.corners,
                                     .view = draw.view},
                           .patches = patches_.data(),
                           .first_primitive = first_patch_,
                           .patch_count = count};
  jit::Routine& routine = program.control_routine(context_.session);
  const uint32_t vectors = stages::control_vectors(shader, program.tessellation.output_vertices, count);
  routine.expect(vectors);
  const auto run = [&](const auto& call) { context_.watched.run(stage_name(shader.stage), &shader, call); };
  if (!program.control_has_barriers) return run([&] { routine.run(&work); });

  const uint32_t subgroups = vectors / count;
  std::byte* const frames = frames_.room_for(size_t{routine.frame_bytes()} * subgroups);
  for (work.patch_count = 1; work.first_primitive < end_patch_; ++work.first_primitive, work.patches += patch_bytes)
    run([&] { run_in_phases(routine, &work, subgroups, frames, context_.watched.words); });
}

std::optional<stages::PatternKey> TessellationStage::key_of(uint32_t patch) const {
  const PreparedCode& code = context_.draw->code();
  const size_t patch_bytes = stages::patch_bytes(*code.program.shader(Stage::tessellation_control));
  std::array<float, 6> levels{};
  for (size_t n = 0; n < levels.size(); ++n) {
    if (level_offsets_[n])
      std::memcpy(&levels[n], patches_.data() + (patch - first_patch_) * patch_bytes + *level_offsets_[n],
                  sizeof(float));
  }
  return stages::PatternKey::of(code.program.tessellation, code.graphics.primitive.has_lower_left_origin,
                                {levels[0], levels[1], levels[2], levels[3]}, {levels[4], levels[5]});
}

// The batch's first patch decides whether they share vectors.
bool TessellationStage::gather_patches() {
  domain_.u.set_size(0);
  domain_.v.set_size(0);
  domain_.patch_indices.set_size(0);
  domain_.real_lanes.set_size(0);
  domain_.primitives.set_size(0);
  domain_.ids.set_size(0);
  bool mixes_patches = false;
  for (; next_patch_ < end_patch_ && domain_.u.size() < stages::usual_batch_slots; ++next_patch_) {
    const std::optional<stages::PatternKey> key = key_of(next_patch_);
    if (!key) continue;
    const stages::Pattern& pattern = patterns_.get(*key);
    if (domain_.u.size() == 0) mixes_patches = pattern.u.size() < min_unmixed_vertices;
    add_patch(pattern);
    if (!mixes_patches) fill_last_vector();
  }
  fill_last_vector();
  return mixes_patches;
}

void TessellationStage::add_patch(const stages::Pattern& pattern) {
  const GraphicsProgram::Routines& program = context_.draw->code().program;
  const auto first_slot = static_cast<uint16_t>(domain_.u.size());
  const size_t vertex_count = pattern.u.size();
  std::ranges::copy(pattern.u, domain_.u.append(vertex_count));
  std::ranges::copy(pattern.v, domain_.v.append(vertex_count));
  append_copies(domain_.patch_indices, vertex_count, next_patch_ - first_patch_);
  append_copies(domain_.real_lanes, vertex_count, 1U);
  context_.counters->evaluation_invocations += vertex_count;

  const size_t primitive_count = pattern.primitives.size();
  const uint16_t* const from = pattern.primitives.data()->data();
  uint16_t* const to = domain_.primitives.append(primitive_count)->data();
  for (size_t n = 0; n < primitive_count * 3; ++n) to[n] = from[n] + first_slot;
  if (stages::output_corners(program.tessellation) == 2) {
    for (size_t n = 2; n < primitive_count * 3; n += 3) to[n] = 0;
  }
  if (program.numbers_primitives && program.last.stage == Stage::geometry)
    append_copies(domain_.ids, primitive_count, input_.ids[next_patch_]);
}

void TessellationStage::fill_last_vector() {
  const size_t count = align_up(domain_.u.size(), ir::lane_count) - domain_.u.size();
  if (count == 0) return;
  append_copies(domain_.u, count, domain_.u.end()[-1]);
  append_copies(domain_.v, count, domain_.v.end()[-1]);
  append_copies(domain_.patch_indices, count, domain_.patch_indices.end()[-1]);
  append_copies(domain_.real_lanes, count, 0U);
}

}  // namespace retriever::exec
