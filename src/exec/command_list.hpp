// Immutable records of draws, dispatches and other work, in the order that they run.
#pragma once

#include <array>
#include <variant>
#include <vector>

#include "base/arena.hpp"
#include "exec/counters.hpp"
#include "raster/state.hpp"
#include "vertex_fetch/vertex_input.hpp"

namespace retriever::debug {
struct RecordedCommand;
}

namespace retriever::texture {
struct Resolve;
class RoutineCache;
}  // namespace retriever::texture

namespace retriever::exec {

class CommandList;
class ComputeProgram;
class Executor;
class GraphicsProgram;

// What selects the code of a draw.
struct GraphicsState {
  const GraphicsProgram* program = nullptr;
  vertex_fetch::VertexLayout vertex_layout;
  raster::PrimitiveState primitive;
  raster::FragmentState fragment;
};

// What is only data to that code.
struct DrawValues {
  raster::FragmentValues fragment;
  std::span<const raster::ViewportState> viewports;  // At least one.
};

// Snapshots from CommandList::keep. Draws that share a snapshot share the work of preparing it, so a recorder takes a
// new one only after a change.
struct DrawState {
  const GraphicsState* graphics = nullptr;
  const DrawValues* values = nullptr;
  const vertex_fetch::VertexBuffers* buffers = nullptr;
  const void* resources = nullptr;  // The shaders' PortKind::resources.
};

struct Draw {
  DrawState state;
  vertex_fetch::DrawCall call;
};

// The arguments and the count are read when the command runs.
struct IndirectDraw {
  DrawState state;
  bool indexed = false;
  const std::byte* arguments = nullptr;
  uint64_t arguments_bytes = 0;  // Up to the buffer's end.
  uint32_t stride_bytes = 0;
  uint32_t max_draw_count = 0;
  const std::byte* count = nullptr;  // Null: exactly max_draw_count draws.
};

// It draws the vertices that transform feedback has counted there, when the command runs.
struct ByteCountDraw {
  DrawState state;
  const std::byte* counter = nullptr;
  uint32_t offset_bytes = 0;  // Taken off the counter.
  uint32_t stride_bytes = 1;
  uint32_t instance_count = 0;
  uint32_t first_instance = 0;
};

struct Dispatch {
  const ComputeProgram* program = nullptr;
  const void* resources = nullptr;
  std::array<uint32_t, 3> base_group{};
  std::array<uint32_t, 3> group_count{};
  const std::byte* indirect = nullptr;  // Where the group count is instead, if not null.
};

// Takes the place of a draw or a dispatch while checks or the trace are on.
struct Watched {
  using Work = std::variant<Draw, IndirectDraw, ByteCountDraw, Dispatch>;

  const Work* work = nullptr;
  const debug::RecordedCommand* recorded = nullptr;
};

// Opens a debug label for the watched commands that follow, or with null closes the last one.
struct Label {
  const char* text = nullptr;
};

// Rendering may end in a later list than it began in.
struct BeginRendering {
  const raster::RenderTarget* target = nullptr;
};
struct EndRendering {
  // One without both addresses is left out.
  const texture::Resolve* resolves = nullptr;
  size_t resolve_count = 0;
  texture::RoutineCache* routines = nullptr;
};

// That of a load op, which no condition discards.
struct LoadClear {
  raster::Clear clear;
};

// Discards the draws, dispatches and clears that follow if the word there is zero now, or with `inverted` if it is not.
// A null address ends that.
struct Condition {
  const std::byte* predicate = nullptr;
  bool inverted = false;
};

// Inside rendering: later draws see all that earlier ones wrote. Elsewhere every command sees that anyway.
struct Barrier {};

struct ExecuteList {
  const CommandList* list = nullptr;
};

// Any other work. It runs on the executor's thread, after all earlier commands have ended, also inside rendering.
struct Action {
  void (*run)(const void* closure, Executor& executor) = nullptr;
  const void* closure = nullptr;
};

// It gets the counters of all commands before it, once they have ended, and runs before the next Action does. Later
// draws need not wait for it.
struct Reading {
  void (*run)(const void* closure, const Counters& counters) = nullptr;
  const void* closure = nullptr;
  int begun_queries = 0;  // -1 where it ends one. Outside queries the counters may fall behind.
};

using Command = std::variant<Draw, IndirectDraw, ByteCountDraw, Dispatch, BeginRendering, raster::Clear, EndRendering,
                             Barrier, ExecuteList, Action, Watched, Label, LoadClear, Condition, Reading>;

class CommandList {
 public:
  void add(const Command& command) { commands_.push_back(command); }

  // `closure` is called as closure(Executor&), once for each time that the list runs.
  template <class Closure>
  void add_action(Closure closure) {
    add(Action{[](const void* kept, Executor& executor) { (*static_cast<const Closure*>(kept))(executor); },
               arena_.make<Closure>(std::move(closure))});
  }

  // `closure` is called as closure(const Counters&).
  template <class Closure>
  void add_reading(int begun_queries, Closure closure) {
    add(Reading{[](const void* kept, const Counters& counters) { (*static_cast<const Closure*>(kept))(counters); },
                arena_.make<Closure>(std::move(closure)), begun_queries});
  }

  // A copy that lives until the list is reset.
  template <class T>
  const T* keep(const T& object) {
    return arena_.make<T>(object);
  }
  Arena& arena() { return arena_; }

  void reset() {
    commands_.clear();
    arena_.reset();
  }

  const std::vector<Command>& commands() const { return commands_; }

 private:
  Arena arena_;
  std::vector<Command> commands_;
};

}  // namespace retriever::exec
