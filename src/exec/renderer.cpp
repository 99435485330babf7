#include "exec/renderer.hpp"

#include <bit>
#include <numeric>
#include <utility>

#include "base/align.hpp"
#include "base/split_range.hpp"
#include "debug/draw_watch.hpp"
#include "exec/feedback_commit.hpp"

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
// A worker whose bins are full takes no new job. At this many times its share, it also pauses the one that it has.
constexpr size_t pausing_shares = 4;

// The weight of a piece, besides its positions.
constexpr uint32_t piece_overhead = 32;
// Less work than this, in vectors, ends sooner than a worker wakes.
constexpr uint64_t min_shared_vectors = 256;
constexpr uint64_t cleared_bytes_per_vector = 2048;
constexpr uint64_t resolved_vectors_per_tile = 64;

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
  Worker(unsigned index, const raster::Kernels& kernels, jit::Session& session, WatchedWorker& watched)
      : index(index), geometry(kernels, session, watched), tiles(kernels, session, watched) {}

  const unsigned index;
  GeometryWorker geometry;
  TileWorker tiles;
  // The job that it has begun and not ended, and the piece that it is in.
  std::optional<size_t> job;
  uint32_t piece = 0;
};

Renderer::Renderer(const Settings& settings, WorkerPool& workers, jit::Session& session, Watchdog& watchdog)
    : pool_(workers),
      session_(session),
      watchdog_(watchdog),
      kernels_(raster::kernels_for(settings.isa)),
      workers_(workers.size()),
      fragment_plan_(settings, session),
      readings_(workers.size()) {}

Renderer::~Renderer() = default;

Renderer::Worker& Renderer::worker(unsigned index) {
  if (!workers_[index]) {
    workers_[index] = std::make_unique<Worker>(index, kernels_, session_, watchdog_.watched_worker(index));
    workers_[index]->geometry.bins().reset(grid_);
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
  if (state.graphics != last_.graphics || state.values != last_.values)
    last_state_ = arena_.make<PreparedState>(prepare(*state.graphics), *state.values, target_, arena_);
  const PreparedCode& code = last_state_->code;
  if (state.buffers != last_.buffers || &code.vertex_routines != &previous->code.vertex_routines)
    last_bindings_ = code.vertex_routines.binding_use().bind(*state.buffers, arena_);
  last_ = state;

  const Grain grain(code, call);
  const uint32_t position_weight = grain.job_positions == job_weight ? 1 : job_weight / grain.job_positions;
  for (uint32_t views = std::max(target_.view_mask, 1U); views != 0; views &= views - 1) {
    const auto index = static_cast<uint16_t>(draws_.size());
    draws_.push_back(
        {.state = last_state_,
         .bindings = last_bindings_,
         .resources = state.resources,
         .call = call,
         .stream = {call, state.buffers->indices, state.graphics->primitive.primitive_restart},
         .grain = grain,
         .view = static_cast<uint32_t>(std::countr_zero(views)),
         .feeds_back = feedback.has_value(),
         .is_traced = watch && watch->is_traced(),
         .watch = watch,
         .period = readings_.period(),
         .route = {.samples = &last_state_->geometry.samples,
                   .coarse_depth = last_state_->coarse_depth.can_hide() ? &last_state_->coarse_depth : nullptr,
                   .sees_subgroup = code.program.fragments_see_subgroup,
                   .sees_pixel = code.program.fragments_see_pixel,
                   .is_counted = readings_.has_active_queries()}});
    cut_into_pieces(draws_.back(), [&](Piece piece) {
      piece.draw = index;
      add_piece(piece, piece.position_count() * position_weight + piece_overhead);
    });
  }
}

const PreparedCode& Renderer::prepare(const GraphicsState& graphics) {
  for (const PreparedCode* code : recent_code_) {
    if (code && &code->graphics == &graphics) return *code;
  }
  return *(recent_code_[prepared_count_++ % recent_code_.size()] = arena_.make<PreparedCode>(graphics, target_));
}

void Renderer::add_piece(const Piece& piece, uint64_t weight) {
  const bool follows_clear = !clears_.empty() && clears_.back().job == jobs_.size();
  if (jobs_.empty() || follows_clear || jobs_.back().weight + weight > job_weight) {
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

void Renderer::read(const Reading& reading) {
  // What transform feedback has written is not counted by periods.
  if (feedback || readings_.is_full()) finish();
  readings_.add(reading);
  if (draws_.empty() && clears_.empty()) readings_.deliver();
}

void Renderer::finish() {
  run_draws();
  run_clears();
  readings_.deliver();
}

void Renderer::end_rendering(const EndRendering& end) {
  const uint64_t pixel_count = uint64_t{target_.area.extent.width} * target_.area.extent.height;
  for (const texture::Resolve& resolve : std::span(end.resolves, end.resolve_count)) {
    if (resolve.source.address && resolve.destination.address)
      resolvers_.emplace_back(*end.routines, resolve, pixel_count * target_.layer_count);
  }
  finish();
}

void Renderer::run_clears() {
  if (clears_.empty() && resolvers_.empty()) return;
  uint64_t size_bytes = 0;
  for (const QueuedClear& queued : clears_) size_bytes += queued.clear.size_bytes();
  used_bins_.clear();
  tiles_.clear();
  for (uint32_t tile = 0; tile < grid_.count(); ++tile) {
    if (clears_done_[tile] < clears_.size() || !resolvers_.empty()) tiles_.push_back(tile);
  }
  if (!tiles_.empty())
    render_tiles(0, 0, {size_bytes * tiles_.size() / grid_.count() / cleared_bytes_per_vector, false, true});
  resolvers_.clear();
  clears_.clear();
  std::ranges::fill(clears_done_, 0);
}

void Renderer::run_draws() {
  run_jobs();
  draws_.clear();
  arena_.reset();
  recent_code_ = {};
  last_ = {};
}

void Renderer::run_jobs() {
  announce_vertices();
  piece_loads_.assign(pieces_.size(), {});
  readings_.make_room();
  next_job_ = 0;
  // Results are consumed in the order of the jobs: those of all that have ended, and the start of a paused one.
  for (size_t first = 0, end = SIZE_MAX; first < jobs_.size();) {
    fill_bins(end);
    const size_t taken = std::min<size_t>(next_job_, jobs_.size());
    const size_t unended = std::min(taken, first_paused_job());
    end = std::min(taken, unended + 1);
    if (feedback) write_feedback(end);
    list_used_tiles();
    TileWork work = announce_fragments(std::span(jobs_).subspan(first, end - first));
    work.resolves = !resolvers_.empty() && unended == jobs_.size();
    if (work.resolves) list_all_tiles();
    render_tiles(unended, end, work);
    if (work.resolves) resolvers_.clear();
    first = unended;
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
    announcer.add(draw.code().vertex_routines.get(session_, draw.usual_variant()), divide_up(vertices, ir::lane_count));
  }
  announcer.finish();
}

// Drops the entries of the jobs before that one, and runs jobs until the bins are full again.
void Renderer::fill_bins(size_t rendered_jobs) {
  for (const auto& made : workers_) {
    if (!made) continue;
    raster::Bins& bins = made->geometry.bins();
    bins.job < rendered_jobs ? bins.reset(grid_) : bins.drop_before(static_cast<uint32_t>(rendered_jobs));
    made->geometry.forget_indices();
  }
  // Each worker has its own share, or one that ran alone for a moment would keep the whole budget for good.
  const size_t share_bytes =
      std::max(std::min(tiles_with_entries_ * bin_bytes_per_tile, max_scattered_bin_bytes) / pool_.size(),
               min_bin_bytes_per_worker);
  std::atomic<bool> is_full = false;
  // The rows of a trace come in the order of the draw.
  const size_t worker_count = !draws_.empty() && draws_.front().is_traced ? 1 : pool_.size();
  // A thread usually works with its own bins, but no paused job may depend on its thread's waking up.
  const bool resumes = first_paused_job() != SIZE_MAX;
  const size_t item_count = resumes ? worker_count : std::min(worker_count, jobs_.size() - next_job_);
  pool_.for_each(static_cast<uint32_t>(item_count), [&](uint32_t item, unsigned thread) {
    Worker& own = worker(resumes ? item : thread);
    if (own.geometry.waiting_bytes() >= (own.job ? pausing_shares : 1) * share_bytes) return;
    do {
      if (!own.job) {
        const size_t taken = is_full ? SIZE_MAX : next_job_++;
        if (taken >= jobs_.size()) return;
        pool_.begin_task();
        own.job = taken;
        own.piece = jobs_[taken].first_piece;
        start_piece(own);
      }
      run_job(own, pausing_shares * share_bytes);
      if (own.geometry.waiting_bytes() >= share_bytes) is_full = true;
    } while (!own.job);
  });
}

void Renderer::start_piece(Worker& worker) {
  const Piece& piece = pieces_[worker.piece];
  const PreparedDraw& draw = draws_[piece.draw];
  worker.geometry.start(draw, piece, readings_.of(worker.index, draw.period).geometry);
}

// Goes on with the worker's job until it ends, or until that much is waiting.
void Renderer::run_job(Worker& worker, size_t limit_bytes) {
  const Job& job = jobs_[*worker.job];
  raster::Bins& bins = worker.geometry.bins();
  bins.job = static_cast<uint16_t>(*worker.job);
  while (true) {
    bool has_more = true;
    while (has_more && worker.geometry.waiting_bytes() < limit_bytes) has_more = worker.geometry.advance();
    piece_loads_[worker.piece] += {std::exchange(bins.quad_estimate, 0), std::exchange(bins.wide_quad_estimate, 0)};
    if (has_more) return;
    if (++worker.piece == job.first_piece + job.piece_count) return worker.job.reset();
    start_piece(worker);
  }
}

// SIZE_MAX if there is none.
size_t Renderer::first_paused_job() const {
  size_t first = SIZE_MAX;
  for (const auto& made : workers_) {
    if (made && made->job) first = std::min(first, *made->job);
  }
  return first;
}

void Renderer::write_feedback(size_t job_end) {
  std::vector<stages::FeedbackQueue*> queues;
  for (const auto& made : workers_) queues.push_back(made ? &made->geometry.feedback() : nullptr);
  commit_feedback(queues, static_cast<uint32_t>(job_end), *feedback, pool_, readings_.totals);
}

Renderer::TileWork Renderer::announce_fragments(std::span<const Job> jobs) {
  TileWork total;
  for (const Job& job : jobs) {
    for (uint32_t n = job.first_piece; n < job.first_piece + job.piece_count; ++n) {
      PreparedDraw& draw = draws_[pieces_[n].draw];
      // Bands would change which quads share a vector.
      total.needs_whole_tiles |= draw.route.sees_subgroup;
      fragment_plan_.add(draw, std::exchange(piece_loads_[n], {}));
    }
  }
  total.vectors = fragment_plan_.settle(target_);
  return total;
}

void Renderer::list_used_tiles() {
  used_bins_.clear();
  tiles_.clear();
  is_listed_.assign(grid_.count(), false);
  for (const auto& made : workers_) {
    if (!made || made->geometry.bins().used_tiles().empty()) continue;
    used_bins_.push_back(&made->geometry.bins());
    for (const uint32_t tile : used_bins_.back()->used_tiles()) is_listed_[tile] = true;
  }
  for (uint32_t tile = 0; tile < grid_.count() && !used_bins_.empty(); ++tile) {
    if (is_listed_[tile]) tiles_.push_back(tile);
  }
  tiles_with_entries_ = tiles_.size();
}

void Renderer::list_all_tiles() {
  tiles_.resize(grid_.count());
  std::iota(tiles_.begin(), tiles_.end(), 0);
}

// Renders the listed tiles, with the entries of the jobs before `job_end`, and with the clears up to those that come
// just before the first job that has not ended.
void Renderer::render_tiles(size_t first_unended_job, size_t job_end, TileWork work) {
  const auto clears_end = std::ranges::upper_bound(clears_, first_unended_job, {}, &QueuedClear::job);
  const TileRun run{target_,
                    grid_,
                    draws_,
                    used_bins_,
                    {clears_.begin(), clears_end},
                    clears_done_,
                    readings_,
                    std::span(resolvers_).first(work.resolves ? resolvers_.size() : 0),
                    static_cast<uint32_t>(job_end)};
  work.vectors += run.resolvers.size() * tiles_.size() * target_.layer_count * resolved_vectors_per_tile;
  const uint32_t bands = work.needs_whole_tiles ? 1 : bands_per_tile(tiles_.size(), pool_.size(), work.vectors);
  const auto band_at = [&](uint32_t n) {
    Band band{tiles_[n / bands], grid_.pixels_of(tiles_[n / bands])};
    const auto height = static_cast<int32_t>(raster::tile_size / bands);
    band.pixels.top += static_cast<int32_t>(n % bands) * height;
    band.pixels.bottom = band.pixels.top + height;
    return band;
  };
  const auto count = static_cast<uint32_t>(tiles_.size() * bands);
  const uint32_t worker_count = std::min(work.vectors < min_shared_vectors ? 1 : pool_.size(), count);
  // Pixels then stay in one core's cache from run to run, and neighbouring tiles, whose rows may share cache lines, are
  // seldom worked on at once.
  SplitRange range(count, worker_count);
  pool_.for_each(worker_count, [&](uint32_t, unsigned index) {
    TileWorker& own = worker(index).tiles;
    own.join(run, index);
    range.take_all(index, [&](uint32_t n, std::optional<uint32_t> next) {
      pool_.begin_task();
      own.render(band_at(n), next ? std::optional(band_at(*next)) : std::nullopt);
    });
  });
  for (const uint32_t tile : tiles_) clears_done_[tile] = std::max<uint32_t>(clears_done_[tile], run.clears.size());
}

}  // namespace retriever::exec
