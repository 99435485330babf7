#include "ir/passes/optimise.hpp"

#include "ir/passes/passes.hpp"

namespace retriever::ir {
namespace {

// Shared memory mostly holds a tile, in which neighbouring invocations read neighbouring words.
void mark_shared_loads(Function& body) {
  for (Instruction& instruction : body.instructions) {
    const Instruction& base = body[instruction.operands[0]];
    if (instruction.op == Op::load && base.op == Op::input && Port::of(base).kind == PortKind::shared_memory)
      instruction.flags |= flag::nearby;
  }
}

}  // namespace

void optimise(Shader& shader) {
  constexpr int unrolled_levels = 3;
  Function& body = shader.body;
  body = simplify(body);
  for (int level = 0; level < unrolled_levels && has_loops(shader); ++level) {
    const auto unrolled = unroll_loops(body);
    if (!unrolled) break;
    body = simplify(*unrolled);
  }
  if (const auto narrowed = narrow_blocks(body)) body = simplify(*narrowed);
  if (const auto bounded = apply_bounds(shader)) body = simplify(*bounded);
  if (auto hoisted = has_loops(shader) ? hoist_invariants(body) : std::nullopt) body = std::move(*hoisted);
  if (shader.stage == Stage::compute) mark_shared_loads(body);
}

}  // namespace retriever::ir
