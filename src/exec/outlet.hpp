// How a worker's stages are joined. Each takes a bounded batch, and gives bounded batches to the next, one at a time.
#pragma once

#include "exec/counters.hpp"
#include "exec/prepared_draw.hpp"
#include "exec/watchdog.hpp"
#include "stages/batch.hpp"

namespace retriever::exec {

// What the stages of one worker share.
struct StageContext {
  jit::Session& session;
  WatchedWorker& watched;
  Counters* counters = nullptr;
  const PreparedDraw* draw = nullptr;
  uint16_t draw_index = 0;
};

// The way into a stage.
class Outlet {
 public:
  // Gives room for the vertices of the next batch.
  virtual VertexSink open(uint32_t slot_count) = 0;
  // The batch stays valid for as long as the stage has work left from it.
  virtual void take(const stages::PrimitiveBatch& batch) = 0;

 protected:
  ~Outlet() = default;
};

}  // namespace retriever::exec
