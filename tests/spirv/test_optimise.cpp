#include <algorithm>
#include <catch2/catch_test_macros.hpp>
#include <numeric>

#include "spirv/harness.hpp"
#include "unrolling.comp.h"

namespace retriever::spirv::test {
namespace {

TEST_CASE("short counted loops leave no loop, no array and no check of shared memory") {
  const ir::Function body = Harness{.code = shaders::unrolling_comp}.translate().body;
  size_t shared_loads = 0;
  for (const ir::Instruction& instruction : body.instructions) {
    CHECK(instruction.op != ir::Op::loop);
    if (instruction.op == ir::Op::variable) CHECK(instruction.immediate == 1);
    const ir::Instruction& base = body[instruction.operands[0]];
    if (instruction.op != ir::Op::load || base.op != ir::Op::input ||
        ir::Port::of(base).kind != ir::PortKind::shared_memory)
      continue;
    ++shared_loads;
    CHECK(instruction.operands[2] == ir::no_id);
  }
  CHECK(shared_loads == 8);
}

TEST_CASE("each lane leaves an unrolled loop at its own iteration") {
  Harness harness{.code = shaders::unrolling_comp, .buffers = {Words(32)}};
  std::iota(harness.buffers[0].begin(), harness.buffers[0].end(), 0);
  harness.dispatch();
  for (uint32_t index = 0; index < 32; ++index) {
    uint32_t k = 0;
    while (k < 4 && (index / 16 * 16 + k) * (k % 2 * 16 + index % 16) <= 20) ++k;
    CHECK(harness.buffers[0][index] == k);
  }
}

}  // namespace
}  // namespace retriever::spirv::test
