// One worker's way from bins to pixels: a tile's clears and entries in their order, through the fragment routines.
#pragma once

#include <optional>

#include "exec/prepared_draw.hpp"
#include "exec/watchdog.hpp"
#include "raster/kernels.hpp"
#include "raster/tiles/clear.hpp"
#include "raster/tiles/tile_prefetch.hpp"

namespace retriever::exec {

struct QueuedClear {
  raster::PendingClear clear;
  uint32_t job;  // It comes before that job's entries.
};

// What the workers share in one run of the tiles.
struct TileRun {
  const raster::RenderTarget& target;
  const raster::TileGrid& grid;
  std::span<const PreparedDraw> draws;
  std::span<const raster::Bins* const> bins;
  std::span<const QueuedClear> clears;
  std::span<const uint32_t> clears_done;  // By tile, before this run.
  uint32_t job_end;                       // The entries of later jobs wait for another run.
};

// What a worker takes at a time: a tile, or where those are too few for the workers, some rows of one.
struct Band {
  uint32_t tile;
  raster::Rectangle pixels;
};

// A power of two. `vectors` is the work of all the tiles.
uint32_t bands_per_tile(uint32_t tile_count, uint32_t worker_count, uint64_t vectors);

class TileWorker final : raster::QuadQueue::Sink {
 public:
  TileWorker(const raster::Kernels& kernels, jit::Session& session, WatchedWorker& watched)
      : kernels_(kernels), session_(session), watched_(watched) {}

  // Before the tiles of each run.
  void join(const TileRun& run);
  // This worker is likely to render `next` after it.
  void render(const Band& band, const std::optional<Band>& next);

  const raster::FragmentCounters& counters() const { return counters_; }

 private:
  size_t filter(const raster::Entry& entry, const raster::QuadSource& source, std::span<raster::Block> blocks) override;
  bool sees_subgroup(uint16_t draw) const override;
  void shade(uint16_t draw, const raster::QuadQueue& queue, uint32_t first_quad, uint32_t vector_count) override;

  void prefetch(const Band& band, const std::optional<Band>& next);
  void queue_entries(uint32_t job_end, const raster::Rectangle& pixels);

  const raster::Kernels& kernels_;
  jit::Session& session_;
  WatchedWorker& watched_;
  const TileRun* run_ = nullptr;
  std::vector<raster::Bins::Cursor> cursors_;
  raster::TilePrefetch prefetch_;
  std::optional<Band> prefetched_;
  raster::FragmentCounters counters_;
  raster::QuadQueue queue_;
};

}  // namespace retriever::exec
