// Schedules the draws and clears of a render pass: first jobs that fill bins, in parallel, then tiles that empty them.
#pragma once

#include <memory>
#include <vector>

#include "base/worker_pool.hpp"
#include "exec/fragment_plan.hpp"
#include "exec/geometry_worker.hpp"
#include "exec/tile_worker.hpp"

namespace retriever::exec {

class Renderer {
 public:
  Renderer(const Settings& settings, WorkerPool& workers, jit::Session& session, Watchdog& watchdog);
  ~Renderer();

  void set_target(const raster::RenderTarget& target);
  // These three only queue the work, until enough of it has gathered.
  void draw(const DrawState& state, const vertex_fetch::DrawCall& call, debug::DrawWatch* watch = nullptr);
  void clear(const raster::Clear& clear);
  void read(const Reading& reading);
  // Ends all queued work, and forgets the snapshots that it used.
  void finish();
  // The same, and resolves each tile while it is in the cache.
  void end_rendering(const EndRendering& end);

  // When no work is queued.
  Counters counters() { return readings_.read_now(); }
  Counters& totals() { return readings_.totals; }

  // Transform feedback is active while this holds buffers. It changes only when no work is queued.
  std::optional<stages::FeedbackBuffers> feedback;

 private:
  struct Worker;
  struct Job {
    uint32_t first_piece = 0;
    uint32_t piece_count = 0;
    uint64_t weight = 0;
  };

  // What the tiles of a run have to do.
  struct TileWork {
    uint64_t vectors = 0;  // Those of a heavy shader count several times.
    bool needs_whole_tiles = false;
    bool resolves = false;
  };

  Worker& worker(unsigned index);
  const PreparedCode& prepare(const GraphicsState& graphics);
  void add_piece(const Piece& piece, uint64_t weight);
  void run_draws();
  void run_clears();
  void run_jobs();
  void announce_vertices();
  void fill_bins(size_t rendered_jobs);
  void start_piece(Worker& worker);
  void run_job(Worker& worker, size_t limit_bytes);
  size_t first_paused_job() const;
  void write_feedback(size_t job_end);
  TileWork announce_fragments(std::span<const Job> jobs);
  void list_used_tiles();
  void list_all_tiles();
  void render_tiles(size_t first_unended_job, size_t job_end, TileWork work);

  WorkerPool& pool_;
  jit::Session& session_;
  Watchdog& watchdog_;
  const raster::Kernels& kernels_;
  std::vector<std::unique_ptr<Worker>> workers_;

  raster::RenderTarget target_;
  raster::TileGrid grid_;
  std::vector<const raster::Bins*> used_bins_;
  std::vector<uint32_t> tiles_;  // Those of the last run.
  std::vector<bool> is_listed_;
  size_t tiles_with_entries_ = 0;

  Arena arena_;
  // Applications go back and forth between a few pipelines.
  std::array<const PreparedCode*, 16> recent_code_{};
  size_t prepared_count_ = 0;
  DrawState last_;
  const PreparedState* last_state_ = nullptr;
  std::span<const vertex_fetch::FetchBinding> last_bindings_;
  std::vector<PreparedDraw> draws_;

  // A tile is cleared when it first has entries, or at the end, so its pixels come into the cache once less.
  std::vector<QueuedClear> clears_;
  std::vector<uint32_t> clears_done_;         // By tile.
  std::vector<texture::Resolver> resolvers_;  // From the end of rendering until they have run.
  std::vector<Piece> pieces_;
  std::vector<FragmentLoad> piece_loads_;
  std::vector<Job> jobs_;
  std::atomic<size_t> next_job_ = 0;  // The first that no worker has taken.
  FragmentPlan fragment_plan_;
  Readings readings_;
};

}  // namespace retriever::exec
