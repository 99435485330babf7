#include "spirv/optimise.hpp"

#include <algorithm>

#include "ir/passes.hpp"

namespace retriever::spirv {

void optimise(ir::Shader& shader) {
  constexpr int unrolled_levels = 3;
  ir::Function& body = shader.body;
  const auto has_loop = [&] { return std::ranges::count(body.instructions, ir::Op::loop, &ir::Instruction::op) != 0; };
  body = ir::simplify(body);
  for (int level = 0; level < unrolled_levels && has_loop(); ++level) {
    const auto unrolled = unroll_loops(body);
    if (!unrolled) break;
    body = ir::simplify(*unrolled);
  }
  if (const auto bounded = apply_bounds(shader)) body = ir::simplify(*bounded);
  if (auto hoisted = has_loop() ? hoist_invariants(body) : std::nullopt) body = std::move(*hoisted);
}

}  // namespace retriever::spirv
