// One worker's way from pieces of draws to bins, a batch at a time. It can be left and taken up again between batches.
#pragma once

#include <memory>

#include "exec/geometry_stage.hpp"
#include "exec/raster_outlet.hpp"
#include "exec/tessellation_stage.hpp"
#include "exec/vertex_stage.hpp"

namespace retriever::exec {

class GeometryWorker {
 public:
  GeometryWorker(const raster::Kernels& kernels, jit::Session& session, WatchedWorker& watched)
      : context_{session, watched}, outlet_(context_, kernels) {}

  void start(const PreparedDraw& draw, const Piece& piece, Counters& counters);
  // Makes one more batch, in the last stage that has work left. Returns false when the piece has ended.
  bool advance();
  void forget_indices() { vertices_.forget_indices(); }

  raster::Bins& bins() { return outlet_.bins; }
  stages::FeedbackQueue& feedback() { return outlet_.feedback; }
  // What waits for the tiles and for transform feedback.
  size_t waiting_bytes() const { return outlet_.bins.size_bytes() + outlet_.feedback.size_bytes(); }

 private:
  StageContext context_;
  VertexStage vertices_{context_};
  // Each is made when a draw first has it.
  std::unique_ptr<TessellationStage> tessellation_;
  std::unique_ptr<GeometryStage> geometry_;
  RasterOutlet outlet_;
  Outlet* after_vertices_ = nullptr;
  Outlet* after_tessellation_ = nullptr;
};

}  // namespace retriever::exec
