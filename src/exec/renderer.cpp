#include "exec/renderer.hpp"

#include <bit>
#include <utility>

#include "base/align.hpp"
#include "base/split_range.hpp"
#include "debug/draw_watch.hpp"

namespace retriever::exec {
namespace {

// What is queued at once is bounded, so the working memory does not grow with a draw or a pass.
constexpr size_t max_jobs = 512;
constexpr size_t max_draws = 8192;
constexpr size_t max_clears = 1024;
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
constexpr uint64_t cleared_bytes_per_vector = 2048;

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
  Worker(const raster::Kernels& kernels, jit::Session& session, WatchedWorker& watched)
      : geometry(kernels, session, watched, bins, counters), tiles(kernels, session, watched) {}

  raster::Bins bins;
  Counters counters;
  GeometryWorker geometry;
  TileWorker tiles;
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
    workers_[index] = std::make_unique<Worker>(kernels_, session_, watchdog_.watched_worker(index));
    workers_[index]->bins.reset(grid_);
  }
  return *workers_[index];
}

void Renderer::set_target(const raster::RenderTarget& target) {
  finish();
  target_ = target;
  grid_ = raster::TileGrid(raster::Rectangle::of(target.area));
  clears_done_.assign(grid_.count(), 0);
}

void Renderer::draw(const DrawState& state, const vertex_fetch::DrawCall& call, debug::DrawWatch* watch) {
  if (call.count == 0 || call.instance_count == 0) return;
  if (draws_.size() >= max_draws) run_draws();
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

void Renderer::add_piece(const Piece& piece) {
  const uint64_t weight = piece.position_count() + piece_overhead;
  const bool follows_clear = !clears_.empty() && clears_.back().job == jobs_.size();
  if (jobs_.empty() || follows_clear || jobs_.back().weight + weight > job_positions) {
    if (jobs_.size() == max_jobs) run_jobs();
    jobs_.push_back({.first_piece = static_cast<uint32_t>(pieces_.size())});
  }
  jobs_.back().weight += weight;
  ++jobs_.back().piece_count;
  pieces_.push_back(piece);
}

void Renderer::clear(const raster::Clear& clear) {
  const raster::PendingClear pending(clear, target_);
  if (pending.size_bytes() == 0) return;
  if (clears_.size() == max_clears) finish();
  clears_.push_back({pending, static_cast<uint32_t>(jobs_.size())});
}

void Renderer::finish() {
  run_draws();
  if (clears_.empty()) return;
  uint64_t size_bytes = 0;
  for (const QueuedClear& queued : clears_) size_bytes += queued.clear.size_bytes();
  used_bins_.clear();
  tiles_.clear();
  for (uint32_t tile = 0; tile < grid_.count(); ++tile) {
    if (clears_done_[tile] < clears_.size()) tiles_.push_back(tile);
  }
  if (!tiles_.empty()) render_tiles(0, size_bytes * tiles_.size() / grid_.count() / cleared_bytes_per_vector);
  clears_.clear();
  std::ranges::fill(clears_done_, 0);
}

void Renderer::run_draws() {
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
    list_used_tiles();
    render_tiles(end, announce_fragments(std::span(jobs_).subspan(first, end - first)));
    first = end;
  }
  jobs_.clear();
  pieces_.clear();
  for (QueuedClear& queued : clears_) queued.job = 0;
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
    if (!made) continue;
    made->bins.reset(grid_);
    made->geometry.forget_indices();
  }
  // Each worker has its own share, or one that ran alone for a moment would keep the whole budget for good.
  const size_t share_bytes =
      std::max(std::min(tiles_with_entries_ * bin_bytes_per_tile, max_scattered_bin_bytes) / pool_.size(),
               min_bin_bytes_per_worker);
  std::atomic<size_t> next_job = first_job;
  std::atomic<bool> is_full = false;
  // The rows of a trace come in the order of the draw.
  const size_t worker_count = !draws_.empty() && draws_.front().is_traced ? 1 : pool_.size();
  pool_.for_each(static_cast<uint32_t>(std::min(worker_count, jobs_.size() - first_job)),
                 [&](uint32_t, unsigned index) {
                   Worker& own = worker(index);
                   while (!is_full) {
                     const size_t taken = next_job++;
                     if (taken >= jobs_.size()) return;
                     run_job(taken, own);
                     if (own.bins.size_bytes() >= share_bytes) is_full = true;
                   }
                 });
  return std::min<size_t>(next_job, jobs_.size());
}

void Renderer::run_job(size_t index, Worker& worker) {
  const Job& job = jobs_[index];
  worker.bins.job = static_cast<uint16_t>(index);
  for (uint32_t n = job.first_piece; n < job.first_piece + job.piece_count; ++n) {
    worker.geometry.run(draws_[pieces_[n].draw], pieces_[n]);
    piece_quads_[n] = std::exchange(worker.bins.quad_estimate, 0);
  }
}

// Returns the size of all the work of the tiles, in vectors.
uint64_t Renderer::announce_fragments(std::span<const Job> jobs) {
  Announcer announcer;
  uint64_t total = 0;
  for (const Job& job : jobs) {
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

void Renderer::list_used_tiles() {
  used_bins_.clear();
  tiles_.clear();
  is_listed_.assign(grid_.count(), false);
  for (const auto& made : workers_) {
    if (!made || made->bins.used_tiles().empty()) continue;
    used_bins_.push_back(&made->bins);
    for (const uint32_t tile : made->bins.used_tiles()) is_listed_[tile] = true;
  }
  for (uint32_t tile = 0; tile < grid_.count() && !used_bins_.empty(); ++tile) {
    if (is_listed_[tile]) tiles_.push_back(tile);
  }
  tiles_with_entries_ = tiles_.size();
}

// Renders the listed tiles, with the clears up to those that come just before job `job_end`.
void Renderer::render_tiles(size_t job_end, uint64_t vectors) {
  const auto clears_end = std::ranges::upper_bound(clears_, job_end, {}, &QueuedClear::job);
  const TileRun run{target_, grid_, draws_, used_bins_, {clears_.begin(), clears_end}, clears_done_};
  const auto count = static_cast<uint32_t>(tiles_.size());
  const uint32_t worker_count = std::min(vectors < min_shared_vectors ? 1 : pool_.size(), count);
  // Pixels then stay in one core's cache from run to run, and neighbouring tiles, whose rows may share cache lines, are
  // seldom worked on at once.
  SplitRange range(count, worker_count);
  pool_.for_each(worker_count, [&](uint32_t, unsigned index) {
    TileWorker& own = worker(index).tiles;
    own.join(run);
    range.take_all(index, [&](uint32_t n, std::optional<uint32_t> next) {
      own.render(tiles_[n], next ? std::optional(tiles_[*next]) : std::nullopt);
    });
  });
}

Counters Renderer::counters() const {
  Counters total;
  for (const auto& made : workers_) {
    if (!made) continue;
    total.samples_passed += made->tiles.counters().samples_passed;
    total.fragment_invocations += made->tiles.counters().invocations;
    total.input_vertices += made->counters.input_vertices;
    total.input_primitives += made->counters.input_primitives;
    total.vertex_invocations += made->counters.vertex_invocations;
    total.clipping_invocations += made->counters.clipping_invocations;
    total.clipping_primitives += made->counters.clipping_primitives;
  }
  return total;
}

}  // namespace retriever::exec
