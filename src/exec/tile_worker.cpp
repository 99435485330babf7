#include "exec/tile_worker.hpp"

#include <bit>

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

}  // namespace

uint32_t bands_per_tile(uint32_t tile_count, uint32_t worker_count, uint64_t vectors) {
  // Every band reads all the entries of its tile, and one that is lower than a block would cut most of them.
  constexpr uint64_t most_bands = raster::tile_size / raster::block_size(false);
  constexpr uint64_t min_band_vectors = 128;
  if (worker_count == 1 || tile_count == 0) return 1;
  // With two for each worker, one that wakes late or has the heavy rows holds up less.
  const uint64_t wanted = std::bit_ceil(divide_up(2 * worker_count, tile_count));
  return std::min({wanted, std::bit_floor(std::max<uint64_t>(vectors / tile_count / min_band_vectors, 1)), most_bands});
}

void TileWorker::join(const TileRun& run) {
  run_ = &run;
  prefetched_.reset();  // Its image may be gone.
}

void TileWorker::render(const Band& band, const std::optional<Band>& next) {
  const TileRun& run = *run_;
  prefetch(band, next);
  cursors_.clear();
  for (const raster::Bins* bins : run.bins) {
    if (bins->entry_count(band.tile) != 0) cursors_.emplace_back(*bins, band.tile, next.value_or(band).tile);
  }
  for (uint32_t done = run.clears_done[band.tile]; done < run.clears.size(); ++done) {
    queue_entries(run.clears[done].job, band.pixels);
    run.clears[done].clear.apply(band.pixels);
  }
  queue_entries(run.job_end, band.pixels);
}

void TileWorker::prefetch(const Band& band, const std::optional<Band>& next) {
  const auto is_to_be_cleared = [&](uint32_t tile) { return run_->clears_done[tile] < run_->clears.size(); };
  if (!is_to_be_cleared(band.tile) && is_dense(*run_, band.tile)) {
    const bool has_begun = prefetched_ && prefetched_->tile == band.tile && prefetched_->pixels.top == band.pixels.top;
    if (!has_begun) prefetch_.start(run_->target, band.pixels);
    prefetch_.finish();
  }
  prefetch_.cancel();
  prefetched_ = next;
  if (!next) return;
  if (is_to_be_cleared(next->tile) || is_dense(*run_, next->tile)) prefetch_.start(run_->target, next->pixels);
}

// Each worker's entries are in the order of their jobs, so the lists are merged. All are shaded when this returns.
void TileWorker::queue_entries(uint32_t job_end, const raster::Rectangle& pixels) {
  const auto next_job = [](const raster::Bins::Cursor& cursor) -> uint32_t { return cursor.entries().front().job; };
  while (!cursors_.empty()) {
    const auto first = std::ranges::min_element(cursors_, {}, next_job);
    if (next_job(*first) >= job_end) break;
    uint32_t turn_end = job_end;
    for (const raster::Bins::Cursor& other : cursors_) {
      if (&other != &*first) turn_end = std::min(turn_end, next_job(other));
    }
    kernels_.queue_quads(*first, turn_end, pixels, queue_, *this);
    if (first->at_end()) cursors_.erase(first);
  }
  queue_.flush(*this);
}

size_t TileWorker::filter(const raster::Entry& entry, const raster::QuadSource& source,
                          std::span<raster::Block> blocks) {
  return run_->draws[entry.draw].state->coarse_depth.filter(source.records, entry.bounds(), blocks);
}

bool TileWorker::sees_subgroup(uint16_t draw) const { return run_->draws[draw].code().program.fragments_see_subgroup; }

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
