#include "exec/tile_worker.hpp"

#include <atomic>

namespace retriever::exec {
namespace {

// With this many entries, most of a tile's cache lines will be needed.
constexpr uint32_t min_dense_entries = 48;
// Those of the next tile that are asked for while one vector is shaded.
constexpr uint32_t prefetched_lines_per_vector = 2;

bool is_dense(const TileRun& run, uint32_t tile) {
  uint32_t count = 0;
  for (const raster::Bins* bins : run.bins) count += bins->entry_count(tile);
  return count >= min_dense_entries;
}

// A worker looks ahead at its next tile, which another may have taken.
uint32_t clears_done(const TileRun& run, uint32_t tile) {
  return std::atomic_ref(run.clears_done[tile]).load(std::memory_order_relaxed);
}

}  // namespace

void TileWorker::join(const TileRun& run) {
  run_ = &run;
  prefetched_tile_.reset();  // Its image may be gone.
}

void TileWorker::render(uint32_t tile, std::optional<uint32_t> next) {
  const TileRun& run = *run_;
  prefetch(tile, next);
  cursors_.clear();
  for (const raster::Bins* bins : run.bins) {
    if (bins->entry_count(tile) != 0) cursors_.emplace_back(*bins, tile, next.value_or(tile));
  }
  for (uint32_t done = clears_done(run, tile); done < run.clears.size(); ++done) {
    queue_entries(run.clears[done].job);
    run.clears[done].clear.apply(run.grid.pixels_of(tile));
    std::atomic_ref(run.clears_done[tile]).store(done + 1, std::memory_order_relaxed);
  }
  queue_entries(run.job_end);
}

void TileWorker::prefetch(uint32_t tile, std::optional<uint32_t> next) {
  const auto is_to_be_cleared = [&](uint32_t index) { return clears_done(*run_, index) < run_->clears.size(); };
  if (!is_to_be_cleared(tile) && is_dense(*run_, tile)) {
    if (prefetched_tile_ != tile) prefetch_.start(run_->target, run_->grid.pixels_of(tile));
    prefetch_.finish();
  }
  prefetch_.cancel();
  prefetched_tile_ = next;
  if (!next) return;
  if (is_to_be_cleared(*next) || is_dense(*run_, *next)) prefetch_.start(run_->target, run_->grid.pixels_of(*next));
}

// Each worker's entries are in the order of their jobs, so the lists are merged. All are shaded when this returns.
void TileWorker::queue_entries(uint32_t job_end) {
  const auto next_job = [](const raster::Bins::Cursor& cursor) -> uint32_t { return cursor.entries().front().job; };
  while (!cursors_.empty()) {
    const auto first = std::ranges::min_element(cursors_, {}, next_job);
    if (next_job(*first) >= job_end) break;
    uint32_t turn_end = job_end;
    for (const raster::Bins::Cursor& other : cursors_) {
      if (&other != &*first) turn_end = std::min(turn_end, next_job(other));
    }
    kernels_.queue_quads(*first, turn_end, queue_, *this);
    if (first->at_end()) cursors_.erase(first);
  }
  queue_.flush(*this);
}

size_t TileWorker::filter(const raster::Entry& entry, const raster::QuadSource& source,
                          std::span<raster::Block> blocks) {
  return run_->draws[entry.draw].state->coarse_depth.filter(source.records, entry.bounds(), blocks);
}

bool TileWorker::sees_subgroup(uint16_t draw) const {
  const ir::Shader* shader = run_->draws[draw].code().program.shader(ir::Stage::fragment);
  return shader != nullptr && shader->sees_subgroup;
}

void TileWorker::shade(uint16_t index, const raster::QuadQueue& queue, uint32_t first_quad, uint32_t vector_count) {
  prefetch_.advance(vector_count * prefetched_lines_per_vector);
  const PreparedDraw& draw = run_->draws[index];
  const raster::FragmentWork work{
      queue.sources.data(), &queue.places[first_quad], vector_count, draw.view, draw.resources, &watched_.words};
  const jit::Routine& routine = draw.code().fragment_routine.get(session_);
  watched_.run("fragment", draw.code().program.shader(ir::Stage::fragment),
               [&] { routine.run(&draw.state->fragment_data, &work, &counters_); });
}

}  // namespace retriever::exec
