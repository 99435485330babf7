// One worker's way from pieces of draws to bins: indices, fetch, vertex shading, assembly and setup, a batch at a time.
#pragma once

#include "exec/executor.hpp"
#include "exec/prepared_draw.hpp"
#include "exec/watchdog.hpp"
#include "raster/setup/setup.hpp"

namespace retriever::exec {

class GeometryWorker {
 public:
  GeometryWorker(const raster::Kernels& kernels, jit::Session& session, WatchedWorker& watched, raster::Bins& bins,
                 Counters& counters)
      : kernels_(kernels), session_(session), watched_(watched), bins_(bins), counters_(counters) {}

  void run(const PreparedDraw& draw, const Piece& piece);
  // Between pieces that may see different contents of an index buffer.
  void forget_indices() { window_.forget(); }

 private:
  static constexpr uint32_t max_vertices = vertex_fetch::IndexWindow::max_vertices;

  // What the primitives were assembled by, besides the window's slots.
  struct AssemblyKey {
    raster::Topology topology;
    uint32_t phase = 0;
    bool has_hub = false;

    bool operator==(const AssemblyKey&) const = default;
  };

  void run_window(const PreparedDraw& draw, const Piece& piece, uint32_t primitive_count);
  void shade(const PreparedDraw& draw, uint32_t first_instance, uint32_t instance_count, std::byte* records);

  const raster::Kernels& kernels_;
  jit::Session& session_;
  WatchedWorker& watched_;
  raster::Bins& bins_;
  Counters& counters_;
  vertex_fetch::IndexWindow window_;
  AssemblyKey assembly_key_;
  uint32_t primitive_count_ = 0;
  std::array<raster::Primitive, max_vertices> primitives_;
  std::array<raster::PositionVector, max_vertices / ir::lane_count + 1> positions_;
  raster::SetupScratch scratch_;
  std::vector<debug::CapturedAttribute> captured_;
};

}  // namespace retriever::exec
