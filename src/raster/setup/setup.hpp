// Takes a batch of shaded vertices and its primitives to bin entries.
#pragma once

#include "raster/kernels.hpp"

namespace retriever::raster {

// What a worker keeps between batches.
struct SetupScratch {
  alignas(64) std::array<Point, vertex_fetch::IndexWindow::max_vertices + ir::lane_count> places;
  std::array<uint8_t, vertex_fetch::IndexWindow::max_vertices + ir::lane_count> viewports;
  std::vector<Primitive> unculled;
  double stipple_position = 0;
};

// The batch's records are the last in `bins`, with room for whole vectors. It takes them back when nothing uses them.
void bin_batch(const Kernels& kernels, const Geometry& geometry, Batch batch, Bins& bins, SetupScratch& scratch);

}  // namespace retriever::raster
