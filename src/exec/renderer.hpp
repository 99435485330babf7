// Schedules the draws and clears of a render pass: first jobs that fill bins, in parallel, then tiles that empty them.
#pragma once

#include <memory>
#include <vector>

#include "exec/geometry_worker.hpp"
#include "raster/clear.hpp"

namespace retriever::exec {

class Renderer {
 public:
  Renderer(const Settings& settings, WorkerPool& workers, jit::Session& session, Watchdog& watchdog);
  ~Renderer();

  void set_target(const raster::RenderTarget& target);
  // These two only queue the work, until enough of it has gathered.
  void draw(const DrawState& state, const vertex_fetch::DrawCall& call, debug::DrawWatch* watch = nullptr);
  void clear(const raster::Clear& clear);
  // Ends all queued work, and forgets the snapshots that it used.
  void finish();

  Counters counters() const;

 private:
  struct Worker;
  // Its clears come before its pieces.
  struct Job {
    uint32_t first_clear = 0;
    uint32_t clear_count = 0;
    uint32_t first_piece = 0;
    uint32_t piece_count = 0;
    uint64_t weight = 0;
    const raster::Bins* bins = nullptr;
    raster::Bins::Sorted sorted;
  };

  Worker& worker(unsigned index);
  Job& new_job();
  void add_piece(const Piece& piece);
  void run_jobs();
  void announce_vertices();
  size_t fill_bins(size_t first_job);
  uint64_t announce_fragments(std::span<const Job> jobs);
  void empty_bins(std::span<const Job> jobs);
  bool warm_tile(std::span<const Job> jobs, uint32_t tile) const;
  void render_tile(std::span<const Job> jobs, uint32_t tile, Worker& worker);

  WorkerPool& pool_;
  jit::Session& session_;
  Watchdog& watchdog_;
  const raster::Kernels& kernels_;
  std::vector<std::unique_ptr<Worker>> workers_;

  raster::RenderTarget target_;
  raster::TileGrid grid_;
  size_t tiles_touched_ = 0;  // By the last run of the tiles.

  Arena arena_;
  DrawState last_;
  const PreparedState* last_state_ = nullptr;
  std::span<const vertex_fetch::FetchBinding> last_bindings_;
  std::vector<PreparedDraw> draws_;

  std::vector<raster::PendingClear> clears_;
  std::vector<Piece> pieces_;
  std::vector<uint64_t> piece_quads_;
  std::vector<Job> jobs_;
};

}  // namespace retriever::exec
