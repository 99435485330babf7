// The end of a worker's stages: it hands their primitives to transform feedback and to setup.
#pragma once

#include "exec/outlet.hpp"
#include "raster/setup/setup.hpp"
#include "stages/feedback.hpp"

namespace retriever::exec {

class RasterOutlet final : public Outlet {
 public:
  RasterOutlet(StageContext& context, const raster::Kernels& kernels) : context_(context), kernels_(kernels) {}

  // Before each piece, since the window in which a strip begins may be dropped whole.
  void restart_stipple() { scratch_.stipple_position = 0; }
  VertexSink open(uint32_t slot_count) override;
  void take(const stages::PrimitiveBatch& batch) override;

  raster::Bins bins;
  stages::FeedbackQueue feedback;

 private:
  void give_primitives_own_records(raster::Batch& batch, const uint32_t* ids);

  StageContext& context_;
  const raster::Kernels& kernels_;
  uint32_t first_record_ = 0;
  std::array<raster::PositionVector, stages::max_batch_slots / ir::lane_count + 1> positions_;
  std::vector<raster::Primitive> numbered_;
  raster::SetupScratch scratch_;
};

}  // namespace retriever::exec
