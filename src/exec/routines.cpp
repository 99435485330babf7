#include "exec/routines.hpp"

#include <utility>

namespace retriever::exec {

jit::Routine& LazyRoutine::get(jit::Session& session, FunctionRef<ir::Function()> generate) {
  if (jit::Routine* ready = ready_.load(std::memory_order_acquire)) return *ready;
  const std::lock_guard lock(mutex_);
  if (!routine_) routine_ = session.routine(generate());
  ready_.store(routine_.get(), std::memory_order_release);
  return *routine_;
}

VertexRoutines::VertexRoutines(const GraphicsProgram::Routines& program, const vertex_fetch::VertexLayout& layout)
    : program_(program),
      layout_(layout),
      use_(layout),
      constant_words_(program.linkage.constant_words(vertex_rate_locations(layout))) {}

jit::Routine& VertexRoutines::get(jit::Session& session, VertexVariant variant) {
  return variants_[variant.index()].get(
      session, [&] { return generate_vertex_routine(layout_, variant, *program_.vertex, program_.linkage); });
}

jit::Routine& FragmentRoutine::get(jit::Session& session) {
  return routine_.get(
      session, [&] { return raster::generate_fragment_routine(key_, program_.linkage, program_.fragment.get()); });
}

GraphicsProgram::Routines::Routines(std::shared_ptr<const ir::Shader> vertex_shader,
                                    std::shared_ptr<const ir::Shader> fragment_shader)
    : vertex(std::move(vertex_shader)), fragment(std::move(fragment_shader)), linkage(*vertex, fragment.get()) {
  for (const ir::Instruction& instruction : vertex->body.instructions) {
    const ir::Port port = ir::Port::of(instruction);
    if (instruction.op == ir::Op::input && port.kind == ir::PortKind::location) locations_read_ |= 1U << port.index / 4;
  }
}

VertexRoutines& GraphicsProgram::Routines::for_layout(const vertex_fetch::VertexLayout& layout) {
  const vertex_fetch::VertexLayout used = without_unused(layout, locations_read_);
  const std::lock_guard lock(mutex_);
  return by_layout_.try_emplace(hash_object(used), *this, used).first->second;
}

FragmentRoutine& GraphicsProgram::Routines::for_key(const raster::FragmentKey& key) {
  const std::lock_guard lock(mutex_);
  return by_key_.try_emplace(hash_object(key), *this, key).first->second;
}

GraphicsProgram::GraphicsProgram(std::shared_ptr<const ir::Shader> vertex, std::shared_ptr<const ir::Shader> fragment)
    : routines_(std::make_unique<Routines>(std::move(vertex), std::move(fragment))) {}
GraphicsProgram::~GraphicsProgram() = default;

ComputeProgram::ComputeProgram(std::shared_ptr<const ir::Shader> shader) : routines_(new Routines{std::move(shader)}) {}
ComputeProgram::~ComputeProgram() = default;

}  // namespace retriever::exec
