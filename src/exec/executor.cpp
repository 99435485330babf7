#include "exec/executor.hpp"

#include <cstring>

#include "base/float_mode.hpp"
#include "exec/dispatcher.hpp"
#include "exec/renderer.hpp"

namespace retriever::exec {
namespace {

template <class T>
T read_object(const std::byte* address) {
  T object;
  std::memcpy(&object, address, sizeof object);
  return object;
}

vertex_fetch::DrawCall read_call(const std::byte* arguments, bool indexed, uint32_t draw_index) {
  if (indexed) {
    const auto given = read_object<VkDrawIndexedIndirectCommand>(arguments);
    return {true,      given.indexCount, given.firstIndex, given.vertexOffset, given.instanceCount, given.firstInstance,
            draw_index};
  }
  const auto given = read_object<VkDrawIndirectCommand>(arguments);
  return {false, given.vertexCount, given.firstVertex, 0, given.instanceCount, given.firstInstance, draw_index};
}

}  // namespace

struct Executor::State {
  void operator()(const Draw& draw) { renderer.draw(draw.state, draw.call); }
  void operator()(const BeginRendering& begin) { renderer.set_target(*begin.target); }
  void operator()(const raster::Clear& clear) { renderer.clear(clear); }
  void operator()(const EndRendering&) { renderer.finish(); }
  void operator()(const Barrier&) { renderer.finish(); }
  void operator()(const Dispatch& dispatch) { compute_invocations += dispatcher.run(dispatch); }

  // Draws whose arguments lie past the buffer's end do not happen.
  void operator()(const IndirectDraw& draw) {
    const uint32_t count =
        draw.count ? std::min(read_object<uint32_t>(draw.count), draw.max_draw_count) : draw.max_draw_count;
    const size_t size_bytes = draw.indexed ? sizeof(VkDrawIndexedIndirectCommand) : sizeof(VkDrawIndirectCommand);
    for (uint64_t n = 0; n < count && n * draw.stride_bytes + size_bytes <= draw.arguments_bytes; ++n) {
      renderer.draw(draw.state,
                    read_call(draw.arguments + n * draw.stride_bytes, draw.indexed, static_cast<uint32_t>(n)));
    }
  }

  void operator()(const ExecuteList& execute) {
    for (const Command& command : execute.list->commands()) std::visit(*this, command);
  }

  void operator()(const Action& action) {
    renderer.finish();
    action.run(action.closure, executor);
  }

  Executor& executor;
  WorkerPool& workers;
  jit::Session& session;
  Renderer renderer;
  Dispatcher dispatcher;
  uint64_t compute_invocations = 0;
};

Executor::Executor(const Settings& settings, WorkerPool& workers, jit::Session& session)
    : state_(new State{*this, workers, session, {settings, workers, session}, {workers, session}}) {}

Executor::~Executor() = default;

void Executor::run(const CommandList& list) {
  const FloatMode float_mode;
  (*state_)(ExecuteList{&list});
  state_->renderer.finish();
}

Counters Executor::counters() const {
  Counters counters = state_->renderer.counters();
  counters.compute_invocations = state_->compute_invocations;
  return counters;
}

WorkerPool& Executor::workers() const { return state_->workers; }
jit::Session& Executor::session() const { return state_->session; }

}  // namespace retriever::exec
