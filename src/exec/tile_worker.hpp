// One worker's way from bins to pixels: a tile's clears and entries in their order, through the fragment routines.
#pragma once

#include <optional>

#include "exec/prepared_draw.hpp"
#include "exec/readings.hpp"
#include "exec/watchdog.hpp"
#include "raster/kernels.hpp"
#include "raster/tiles/clear.hpp"
#include "raster/tiles/tile_prefetch.hpp"
#include "texture/transfer/resolve.hpp"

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
  Readings& readings;
  std::span<const texture::Resolver> resolvers;  // They run last.
  uint32_t job_end;                              // The entries of later jobs wait for another run.
};

// What a worker takes at a time: a tile, or where those are too few for the workers, some rows of one.
struct Band {
  uint32_t tile;
  raster::Rectangle pixels;
};

// A power of two. `vectors` is the work of all the tiles.
uint32_t bands_per_tile(uint32_t tile_count, uint32_t worker_count, uint64_t vectors);

class TileWorker final : raster::QuadSink {
 public:
  TileWorker(const raster::Kernels& kernels, jit::Session& session, WatchedWorker& watched)
      : kernels_(kernels), session_(session), watched_(watched) {}

  // Before the tiles of each run. `worker` says which counters are its own.
  void join(const TileRun& run, unsigned worker);
  // This worker is likely to render `next` after it.
  void render(const Band& band, const std::optional<Band>& next);

 private:
  const raster::Route& route_of(uint16_t draw) const override { return run_->draws[draw].route; }
  void shade(const raster::QuadRun& quads) override;
  void test(const raster::QuadRun& quads, uint16_t* passed) override;
  void count(const raster::QuadRun& quads) override;
  void colour(const raster::QuadRun& quads) override;

  raster::FragmentWork work_of(const raster::QuadRun& quads);
  void run_step(raster::FragmentStep step, const raster::QuadRun& quads, const raster::FragmentWork& work);
  void run_watched(const jit::Routine& routine, const PreparedDraw& draw, const raster::FragmentWork& work);
  void prefetch(const Band& band, const std::optional<Band>& next);
  void resolve(const raster::Rectangle& band) const;
  void queue_entries(uint32_t job_end, const raster::Rectangle& pixels);

  const raster::Kernels& kernels_;
  jit::Session& session_;
  WatchedWorker& watched_;
  const TileRun* run_ = nullptr;
  std::vector<raster::Bins::Cursor> cursors_;
  raster::TilePrefetch prefetch_;
  std::optional<Band> prefetched_;
  unsigned worker_ = 0;
  Buffer<std::byte> words_;  // What passes between the steps.
  raster::QuadQueue queue_{*this};
};

}  // namespace retriever::exec
