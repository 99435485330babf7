// Runs draws and dispatches under the checks and the trace.
#pragma once

#include <deque>

#include "debug/draw_watch.hpp"
#include "exec/dispatcher.hpp"
#include "exec/renderer.hpp"

namespace retriever::exec {

class Watcher {
 public:
  explicit Watcher(Renderer& renderer) : renderer_(renderer) {}

  void label(const Label& label);
  void draw(const debug::RecordedCommand& recorded, const DrawState& state, const vertex_fetch::DrawCall& call);
  // Returns the number of invocations.
  uint64_t dispatch(const debug::RecordedCommand& recorded, Dispatch work, Dispatcher& dispatcher);
  // Ends the renderer's queued work, and reports on it in the order of the draws.
  void finish();

 private:
  Renderer& renderer_;
  debug::Labels labels_;
  size_t label_depth_ = 0;
  std::deque<debug::DrawWatch> watches_;
  // Of the last draw, until finish.
  const GraphicsState* graphics_ = nullptr;
  const vertex_fetch::VertexLayout* fetched_ = nullptr;
};

}  // namespace retriever::exec
