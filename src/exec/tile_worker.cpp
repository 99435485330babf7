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
  constexpr uint64_t most_bands = raster::tile_size / raster::block_height(1);
  constexpr uint64_t min_band_vectors = 128;
  if (worker_count == 1 || tile_count == 0) return 1;
  // With two for each worker, one that wakes late or has the heavy rows holds up less.
  const uint64_t wanted = std::bit_ceil(divide_up(2 * worker_count, tile_count));
  return std::min({wanted, std::bit_floor(std::max<uint64_t>(vectors / tile_count / min_band_vectors, 1)), most_bands});
}

void TileWorker::join(const TileRun& run, unsigned worker) {
  run_ = &run;
  worker_ = worker;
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
  resolve(band.pixels);
}

void TileWorker::resolve(const raster::Rectangle& band) const {
  if (run_->resolvers.empty()) return;
  const raster::RenderTarget& target = run_->target;
  const raster::Rectangle pixels = band.intersect(raster::Rectangle::of(target.area));
  if (pixels.empty()) return;
  const VkRect2D area{
      {pixels.left, pixels.top},
      {static_cast<uint32_t>(pixels.right - pixels.left), static_cast<uint32_t>(pixels.bottom - pixels.top)}};
  const uint32_t layer_count = target.view_mask != 0 ? std::bit_width(target.view_mask) : target.layer_count;
  for (uint32_t layer = 0; layer < layer_count; ++layer) {
    if (target.view_mask != 0 && (target.view_mask >> layer & 1) == 0) continue;
    for (const texture::Resolver& resolver : run_->resolvers) resolver.run(area, layer);
  }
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
    kernels_.queue_quads(*first, turn_end, pixels, queue_);
    if (first->at_end()) cursors_.erase(first);
  }
  queue_.flush();
}

raster::FragmentWork TileWorker::work_of(const raster::QuadRun& quads) {
  const PreparedDraw& draw = run_->draws[quads.draw];
  return {.sources = queue_.quads.sources.data(),
          .places = &queue_.quads.places[quads.first_quad],
          .vector_count = quads.vector_count,
          .view = draw.view,
          .resources = draw.resources,
          .polled = &watched_.words,
          .counters = &run_->readings.of(worker_, draw.period).fragments};
}

void TileWorker::run_watched(const jit::Routine& routine, const PreparedDraw& draw, const raster::FragmentWork& work) {
  watched_.run("fragment", draw.code().program.shader(ir::Stage::fragment),
               [&] { routine.run(&draw.state->fragment_data, &work); });
}

void TileWorker::run_step(raster::FragmentStep step, const raster::QuadRun& quads, const raster::FragmentWork& work) {
  const PreparedDraw& draw = run_->draws[quads.draw];
  const jit::Routine& routine =
      draw.code().fragment_code.step(session_, step, quads.arrangement, draw.fragment_variant);
  step == raster::FragmentStep::shader ? run_watched(routine, draw, work)
                                       : routine.run(&draw.state->fragment_data, &work);
}

void TileWorker::shade(const raster::QuadRun& quads) {
  prefetch_.advance(quads.vector_count * prefetched_lines_per_vector);
  const PreparedDraw& draw = run_->draws[quads.draw];
  run_watched(draw.code().fragment_code.whole(session_, draw.fragment_variant), draw, work_of(quads));
}

void TileWorker::test(const raster::QuadRun& quads, uint16_t* passed) {
  prefetch_.advance(quads.vector_count * prefetched_lines_per_vector);
  raster::FragmentWork work = work_of(quads);
  work.passed = passed;
  run_step(raster::FragmentStep::tests, quads, work);
}

void TileWorker::count(const raster::QuadRun& quads) {
  const PreparedCode& code = run_->draws[quads.draw].code();
  raster::FragmentCounters& counters = *work_of(quads).counters;
  for (uint32_t coverage : std::span(&queue_.quads.coverage[quads.first_quad], size_t{4} * quads.vector_count)) {
    if (!code.fragment_code.steps().counts_samples_last()) counters.samples_passed += std::popcount(coverage);
    for (const unsigned shift : {16, 8, 4}) coverage |= coverage >> shift;
    if (code.program.shader(ir::Stage::fragment)) counters.invocations += std::popcount(coverage & 15);
  }
}

void TileWorker::colour(const raster::QuadRun& quads) {
  prefetch_.advance(quads.vector_count * prefetched_lines_per_vector);
  const raster::FragmentSteps& steps = run_->draws[quads.draw].code().fragment_code.steps();
  raster::FragmentWork work = work_of(quads);
  work.inputs = words_.room_for((steps.input_bytes() + steps.output_bytes()) * max_coloured_vectors + 1);
  work.outputs = work.inputs + steps.input_bytes() * max_coloured_vectors;
  if (steps.input_bytes() != 0) run_step(raster::FragmentStep::inputs, quads, work);
  run_step(raster::FragmentStep::shader, quads, work);
  queue_.quads.for_each_part(quads, [&](const raster::QuadRun& part) {
    raster::FragmentWork of_part = work_of(part);
    of_part.outputs = work.outputs + (part.first_quad - quads.first_quad) / 4 * steps.output_bytes();
    run_step(raster::FragmentStep::colours, part, of_part);
  });
}

}  // namespace retriever::exec
