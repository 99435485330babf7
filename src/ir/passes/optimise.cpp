#include "ir/passes/optimise.hpp"

#include "ir/passes/passes.hpp"

namespace retriever::ir {

void optimise(Shader& shader) {
  constexpr int unrolled_levels = 3;
  Function& body = shader.body;
  body = simplify(body);
  for (int level = 0; level < unrolled_levels && has_loops(shader); ++level) {
    const auto unrolled = unroll_loops(body);
    if (!unrolled) break;
    body = simplify(*unrolled);
  }
  if (const auto bounded = apply_bounds(shader)) body = simplify(*bounded);
  if (auto hoisted = has_loops(shader) ? hoist_invariants(body) : std::nullopt) body = std::move(*hoisted);
}

}  // namespace retriever::ir
