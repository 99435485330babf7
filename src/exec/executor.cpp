#include "exec/executor.hpp"

#include <cstring>

#include "base/float_mode.hpp"
#include "exec/dispatcher.hpp"
#include "exec/renderer.hpp"
#include "exec/watcher.hpp"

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

// Draws whose arguments lie past the buffer's end do not happen.
template <class Visitor>
void for_each_call(const IndirectDraw& draw, const Visitor& visit) {
  const uint32_t count =
      draw.count ? std::min(read_object<uint32_t>(draw.count), draw.max_draw_count) : draw.max_draw_count;
  const size_t size_bytes = draw.indexed ? sizeof(VkDrawIndexedIndirectCommand) : sizeof(VkDrawIndirectCommand);
  for (uint64_t n = 0; n < count && n * draw.stride_bytes + size_bytes <= draw.arguments_bytes; ++n) {
    visit(read_call(draw.arguments + n * draw.stride_bytes, draw.indexed, static_cast<uint32_t>(n)));
  }
}

vertex_fetch::DrawCall read_call(const ByteCountDraw& draw) {
  const uint32_t counted_bytes = std::max(read_object<uint32_t>(draw.counter), draw.offset_bytes) - draw.offset_bytes;
  return {.count = counted_bytes / draw.stride_bytes,
          .instance_count = draw.instance_count,
          .first_instance = draw.first_instance};
}

// Arguments in freed memory are not read: an empty draw carries the message.
bool has_freed_arguments(const debug::RecordedCommand& recorded) {
  return std::ranges::any_of(recorded.arguments,
                             [](const debug::SharedRecord& buffer) { return buffer && buffer->freed_memory(); });
}

template <class... Kinds>
bool is_any_of(const Command& command) {
  return (std::holds_alternative<Kinds>(command) || ...);
}

}  // namespace

struct Executor::State {
  void operator()(const Draw& draw) { renderer.draw(draw.state, draw.call); }
  void operator()(const ByteCountDraw& draw) { renderer.draw(draw.state, read_call(draw)); }
  void operator()(const BeginRendering& begin) { renderer.set_target(*begin.target); }
  void operator()(const raster::Clear& clear) { renderer.clear(clear); }
  void operator()(const LoadClear& load) { renderer.clear(load.clear); }
  void operator()(const Reading& reading) { renderer.read(reading); }
  void operator()(const EndRendering& end) {
    renderer.end_rendering(end);
    watcher.finish();
  }
  void operator()(const Barrier&) { watcher.finish(); }
  void operator()(const Dispatch& dispatch) { renderer.totals().compute_invocations += dispatcher.run(dispatch); }

  void operator()(const IndirectDraw& draw) {
    for_each_call(draw, [&](const vertex_fetch::DrawCall& call) { renderer.draw(draw.state, call); });
  }

  void operator()(const Label& label) { watcher.label(label); }
  void operator()(const Watched& watched) {
    std::visit([&](const auto& work) { watch(*watched.recorded, work); }, *watched.work);
  }

  void watch(const debug::RecordedCommand& recorded, const Draw& draw) {
    watcher.draw(recorded, draw.state, draw.call);
  }
  void watch(const debug::RecordedCommand& recorded, const Dispatch& dispatch) {
    renderer.totals().compute_invocations += watcher.dispatch(recorded, dispatch, dispatcher);
  }
  void watch(const debug::RecordedCommand& recorded, const ByteCountDraw& draw) {
    watcher.draw(recorded, draw.state, has_freed_arguments(recorded) ? vertex_fetch::DrawCall{} : read_call(draw));
  }
  void watch(const debug::RecordedCommand& recorded, const IndirectDraw& draw) {
    if (has_freed_arguments(recorded)) return watcher.draw(recorded, draw.state, {});
    for_each_call(draw, [&](const vertex_fetch::DrawCall& call) {
      if (call.count != 0 && call.instance_count != 0) watcher.draw(recorded, draw.state, call);
    });
  }

  void operator()(const Condition& condition) {
    discards = condition.predicate && (read_object<uint32_t>(condition.predicate) == 0) != condition.inverted;
  }

  void operator()(const ExecuteList& execute) {
    for (const Command& command : execute.list->commands()) {
      if (discards && is_any_of<Draw, IndirectDraw, ByteCountDraw, Dispatch, Watched, raster::Clear>(command)) continue;
      std::visit(*this, command);
    }
  }

  void operator()(const Action& action) {
    watcher.finish();
    action.run(action.closure, executor);
  }

  Executor& executor;
  const Settings settings;
  WorkerPool& workers;
  jit::Session& session;
  Watchdog watchdog{settings.timeout_ms, workers.size()};
  Renderer renderer{settings, workers, session, watchdog};
  Dispatcher dispatcher{settings, workers, session, watchdog};
  Watcher watcher{renderer};
  bool discards = false;
};

Executor::Executor(const Settings& settings, WorkerPool& workers, jit::Session& session)
    : state_(new State{*this, settings, workers, session}) {}

Executor::~Executor() = default;

void Executor::run(const CommandList& list) {
  const FloatMode float_mode;
  state_->watchdog.start();
  state_->session.begin_submission();
  state_->discards = false;
  feedback().reset();
  run_within(list);
}

void Executor::run_within(const CommandList& list) {
  (*state_)(ExecuteList{&list});
  state_->watcher.finish();
}

Counters Executor::counters() const { return state_->renderer.counters(); }
std::optional<stages::FeedbackBuffers>& Executor::feedback() const { return state_->renderer.feedback; }
WorkerPool& Executor::workers() const { return state_->workers; }
jit::Session& Executor::session() const { return state_->session; }

}  // namespace retriever::exec
