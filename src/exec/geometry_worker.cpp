#include "exec/geometry_worker.hpp"

namespace retriever::exec {

void GeometryWorker::start(const PreparedDraw& draw, const Piece& piece, Counters& counters) {
  context_.counters = &counters;
  context_.draw = &draw;
  context_.draw_index = piece.draw;
  const auto made = [&]<class Stage>(std::unique_ptr<Stage>& stage) -> Outlet* {
    if (!stage) stage = std::make_unique<Stage>(context_);
    return stage.get();
  };
  const GraphicsProgram::Routines& program = draw.code().program;
  after_tessellation_ = program.last.stage == ir::Stage::geometry ? made(geometry_) : &outlet_;
  after_vertices_ = program.tessellates() ? made(tessellation_) : after_tessellation_;
  outlet_.restart_stipple();
  vertices_.start(piece);
}

bool GeometryWorker::advance() {
  return (geometry_ && geometry_->advance(outlet_)) ||
         (tessellation_ && tessellation_->advance(*after_tessellation_)) || vertices_.advance(*after_vertices_);
}

}  // namespace retriever::exec
