#include "exec/renderer.hpp"

#include <bit>
#include <utility>

#include "base/align.hpp"
#include "base/warm.hpp"
#include "debug/draw_watch.hpp"
#include "format/format.hpp"

namespace retriever::exec {
namespace {

// What is queued at once is bounded, so the working memory does not grow with a draw or a pass.
constexpr size_t max_jobs = 512;
constexpr size_t max_draws = 8192;
// Tiles run when the bins are full. Each run fetches the pixels of the tiles that it touches, so the bins may hold
// about as much as the last run fetched: little for a mesh that crosses the picture in order, more for scattered
// sprites.
constexpr size_t bin_bytes_per_tile = 24 << 10;
constexpr size_t min_bin_bytes_per_worker = 3 << 19;
constexpr size_t max_scattered_bin_bytes = 12 << 20;

// The weight of a piece, besides its positions.
constexpr uint32_t piece_overhead = 32;
// Less work than this, in vectors, ends sooner than a worker wakes.
constexpr uint64_t min_shared_vectors = 256;

// With this many entries, most of a tile's cache lines will be needed.
constexpr size_t min_warming_entries = 48;
// A longer run of one job's entries is of neighbouring primitives, whose memory the processor does guess.
constexpr size_t max_warmed_run = 128;

class FragmentStage final : public raster::QuadQueue::Sink {
 public:
  FragmentStage(std::span<const PreparedDraw> draws, jit::Session& session, Leash& leash,
                raster::FragmentCounters& counters)
      : draws_(draws), session_(session), leash_(leash), counters_(counters) {}

  size_t filter(const raster::Entry& entry, const raster::QuadSource& source,
                std::span<raster::Block> blocks) override {
    return draws_[entry.draw].state->coarse_depth.filter(source.records, entry.bounds(), blocks);
  }

  void shade(uint16_t index, const raster::QuadQueue& queue, uint32_t first_quad, uint32_t vector_count) override {
    const PreparedDraw& draw = draws_[index];
    const raster::FragmentWork work{
        queue.sources.data(), &queue.places[first_quad], vector_count, draw.view, draw.resources, &leash_.words};
    const jit::Routine& routine = draw.state->fragment_routine.get(session_);
    leash_.run("fragment", draw.state->fragment_routine.program().fragment.get(),
               [&] { routine.run(&draw.state->fragment_data, &work, &counters_); });
  }

 private:
  const std::span<const PreparedDraw> draws_;
  jit::Session& session_;
  Leash& leash_;
  raster::FragmentCounters& counters_;
};

// Tells each routine in a sequence how much work is coming, once for each run of equal ones.
class Announcer {
 public:
  void add(jit::Routine& routine, uint64_t vectors) {
    if (&routine != routine_) finish();
    routine_ = &routine;
    vectors_ += vectors;
  }
  void finish() {
    if (routine_) routine_->expect(std::exchange(vectors_, 0));
  }

 private:
  jit::Routine* routine_ = nullptr;
  uint64_t vectors_ = 0;
};

}  // namespace

struct Renderer::Worker {
  Worker(const raster::Kernels& kernels, jit::Session& session, Leash& own_leash)
      : leash(own_leash), geometry(kernels, session, leash, bins, counters) {}

  Leash& leash;
  raster::Bins bins;
  Counters counters;
  raster::FragmentCounters fragment_counters;
  GeometryWorker geometry;
  raster::QuadQueue queue;
};

Renderer::Renderer(const Settings& settings, WorkerPool& workers, jit::Session& session, Watchdog& watchdog)
    : pool_(workers),
      session_(session),
      watchdog_(watchdog),
      kernels_(raster::kernels_for(settings.isa)),
      workers_(workers.size()) {}

Renderer::~Renderer() = default;

Renderer::Worker& Renderer::worker(unsigned index) {
  if (!workers_[index]) {
    workers_[index] = std::make_unique<Worker>(kernels_, session_, watchdog_.leash(index));
    workers_[index]->bins.reset(grid_);
  }
  return *workers_[index];
}

void Renderer::set_target(const raster::RenderTarget& target) {
  finish();
  target_ = target;
  grid_ = raster::TileGrid(raster::Rectangle::of(target.area));
}

void Renderer::draw(const DrawState& state, const vertex_fetch::DrawCall& call, debug::DrawWatch* watch) {
  if (call.count == 0 || call.instance_count == 0) return;
  if (draws_.size() >= max_draws) finish();
  const PreparedState* const previous = last_state_;
  if (state.graphics != last_.graphics) last_state_ = arena_.make<PreparedState>(*state.graphics, target_, arena_);
  if (state.buffers != last_.buffers || &last_state_->vertex_routines != &previous->vertex_routines) {
    last_bindings_ = last_state_->vertex_routines.binding_use().bind(*state.buffers, arena_);
  }
  last_ = state;

  for (uint32_t views = std::max(target_.view_mask, 1U); views != 0; views &= views - 1) {
    const auto index = static_cast<uint16_t>(draws_.size());
    draws_.push_back({.state = last_state_,
                      .bindings = last_bindings_,
                      .resources = state.resources,
                      .call = call,
                      .stream = {call, state.buffers->indices, state.graphics->primitive.primitive_restart},
                      .view = static_cast<uint32_t>(std::countr_zero(views)),
                      .is_traced = watch && watch->is_traced(),
                      .watch = watch});
    cut_into_pieces(draws_.back(), [&](Piece piece) {
      piece.draw = index;
      add_piece(piece);
    });
  }
}

Renderer::Job& Renderer::new_job() {
  if (jobs_.size() == max_jobs) run_jobs();
  return jobs_.emplace_back(
      Job{.first_clear = static_cast<uint32_t>(clears_.size()), .first_piece = static_cast<uint32_t>(pieces_.size())});
}

void Renderer::add_piece(const Piece& piece) {
  const uint64_t weight = piece.position_count() + piece_overhead;
  const bool fits = !jobs_.empty() && (jobs_.back().weight == 0 || jobs_.back().weight + weight <= job_positions);
  Job& job = fits ? jobs_.back() : new_job();
  job.weight += weight;
  ++job.piece_count;
  pieces_.push_back(piece);
}

void Renderer::clear(const raster::Clear& clear) {
  const raster::PendingClear pending(clear, target_);
  if (pending.size_bytes() == 0) return;
  ++(!jobs_.empty() && jobs_.back().piece_count == 0 ? jobs_.back() : new_job()).clear_count;
  clears_.push_back(pending);
}

void Renderer::finish() {
  run_jobs();
  draws_.clear();
  arena_.reset();
  last_ = {};
}

void Renderer::run_jobs() {
  announce_vertices();
  piece_quads_.resize(pieces_.size());
  for (size_t first = 0; first < jobs_.size();) {
    const size_t end = fill_bins(first);
    empty_bins(std::span(jobs_).subspan(first, end - first));
    first = end;
  }
  jobs_.clear();
  pieces_.clear();
  clears_.clear();
}

void Renderer::announce_vertices() {
  Announcer announcer;
  for (const Piece& piece : pieces_) {
    const PreparedDraw& draw = draws_[piece.draw];
    // In a mesh, three indices bring about one new vertex.
    const uint64_t vertices = divide_up(piece.position_count(), draw.call.indexed ? 3 : 1);
    announcer.add(draw.state->vertex_routines.get(session_, draw.usual_variant()), divide_up(vertices, ir::lane_count));
  }
  announcer.finish();
}

// Runs jobs from that one on, until the bins are full. Returns the first that has not run.
size_t Renderer::fill_bins(size_t first_job) {
  for (const auto& made : workers_) {
    if (made) made->bins.reset(grid_);
  }
  const size_t budget_bytes = std::max(std::min(tiles_touched_ * bin_bytes_per_tile, max_scattered_bin_bytes),
                                       min_bin_bytes_per_worker * pool_.size());
  std::atomic<size_t> next_job = first_job;
  std::atomic<size_t> used_bytes = 0;
  // The rows of a trace come in the order of the draw.
  const size_t worker_count = !draws_.empty() && draws_.front().is_traced ? 1 : pool_.size();
  pool_.for_each(static_cast<uint32_t>(std::min<size_t>(worker_count, jobs_.size() - first_job)),
                 [&](uint32_t, unsigned index) {
                   Worker& own = worker(index);
                   while (used_bytes < budget_bytes) {
                     const size_t taken = next_job++;
                     if (taken >= jobs_.size()) return;
                     Job& job = jobs_[taken];
                     const size_t bytes_before = own.bins.size_bytes();
                     for (uint32_t n = job.first_piece; n < job.first_piece + job.piece_count; ++n) {
                       own.geometry.run(draws_[pieces_[n].draw], pieces_[n]);
                       piece_quads_[n] = std::exchange(own.bins.quad_estimate, 0);
                     }
                     job.bins = &own.bins;
                     job.sorted = own.bins.finish_job();
                     used_bytes += own.bins.size_bytes() - bytes_before;
                   }
                 });
  return std::min<size_t>(next_job, jobs_.size());
}

// Returns the size of all the work of the tiles, in vectors.
uint64_t Renderer::announce_fragments(std::span<const Job> jobs) {
  Announcer announcer;
  uint64_t total = 0;
  for (const Job& job : jobs) {
    for (const raster::PendingClear& clear : std::span(clears_).subspan(job.first_clear, job.clear_count)) {
      total += divide_up(clear.size_bytes(), 2048);
    }
    for (uint32_t n = job.first_piece; n < job.first_piece + job.piece_count; ++n) {
      if (piece_quads_[n] == 0) continue;
      const uint64_t vectors = divide_up(piece_quads_[n], 4);
      announcer.add(draws_[pieces_[n].draw].state->fragment_routine.get(session_), vectors);
      total += vectors;
    }
  }
  announcer.finish();
  return total;
}

void Renderer::empty_bins(std::span<const Job> jobs) {
  const uint64_t vectors = announce_fragments(jobs);
  if (vectors == 0) return;
  // Tiles that are worked on at the same time should not be neighbours, whose rows may share cache lines. So an item
  // is a stretch of a row of tiles.
  const uint32_t wanted_items = vectors < min_shared_vectors ? 1 : pool_.size() * 64;
  const uint32_t item_tiles = divide_up(grid_.count(), wanted_items);
  std::atomic<size_t> touched = 0;
  pool_.for_each(divide_up(grid_.count(), item_tiles), [&](uint32_t item, unsigned index) {
    size_t count = 0;
    for (uint32_t tile = item * item_tiles; tile < std::min((item + 1) * item_tiles, grid_.count()); ++tile) {
      count += warm_tile(jobs, tile) ? 1 : 0;
      render_tile(jobs, tile, worker(index));
    }
    touched += count;
  });
  tiles_touched_ = touched;
}

// A tile's entries and rows are far apart in memory, and the processor cannot guess them.
// Returns whether it has any entries.
bool Renderer::warm_tile(std::span<const Job> jobs, uint32_t tile) const {
  size_t weight = 0;
  for (const Job& job : jobs) {
    const std::span<const raster::Entry> entries = job.bins->entries_of(job.sorted, tile);
    if (entries.size() <= max_warmed_run) warm(std::as_bytes(entries));
    weight += entries.size();
  }
  if (weight < min_warming_entries || jobs[0].clear_count != 0) return weight != 0;
  const raster::Rectangle pixels = grid_.pixels_of(tile).intersect(raster::Rectangle::of(target_.area));
  for (const texture::Surface* surface : {&target_.colours[0], &target_.depth}) {
    if (!surface->address) continue;
    const size_t texel_bytes = format::get_format(surface->format).size_bytes;
    for (int32_t y = pixels.top; y < pixels.bottom; ++y) {
      warm({surface->address + static_cast<size_t>(y) * surface->row_pitch_bytes + pixels.left * texel_bytes,
            (pixels.right - pixels.left) * texel_bytes});
    }
  }
  return true;
}

void Renderer::render_tile(std::span<const Job> jobs, uint32_t tile, Worker& worker) {
  FragmentStage stage(draws_, session_, worker.leash, worker.fragment_counters);
  for (const Job& job : jobs) {
    for (const raster::PendingClear& clear : std::span(clears_).subspan(job.first_clear, job.clear_count)) {
      worker.queue.flush(stage);
      clear.apply(grid_.pixels_of(tile));
    }
    const std::span<const raster::Entry> entries = job.bins->entries_of(job.sorted, tile);
    if (!entries.empty()) kernels_.queue_quads(entries, job.bins->records.data(), worker.queue, stage);
  }
  worker.queue.flush(stage);
}

Counters Renderer::counters() const {
  Counters total;
  for (const auto& made : workers_) {
    if (!made) continue;
    total.samples_passed += made->fragment_counters.samples_passed;
    total.fragment_invocations += made->fragment_counters.invocations;
    total.input_vertices += made->counters.input_vertices;
    total.input_primitives += made->counters.input_primitives;
    total.vertex_invocations += made->counters.vertex_invocations;
    total.clipping_invocations += made->counters.clipping_invocations;
    total.clipping_primitives += made->counters.clipping_primitives;
  }
  return total;
}

}  // namespace retriever::exec
