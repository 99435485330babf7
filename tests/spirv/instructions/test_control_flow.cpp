#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators_range.hpp>
#include <numeric>

#include "flow.comp.h"
#include "spirv/harness.hpp"
#include "swap_phis.spvasm.h"

namespace retriever::spirv::test {
namespace {

using uint = uint32_t;
#pragma GCC diagnostic ignored "-Wimplicit-fallthrough"
#include "shaders/flow_model.glsl"

TEST_CASE("each lane follows its own path through loops, switches, calls and returns") {
  const int variant = GENERATE(range(0, 5));
  Harness harness{.code = shaders::flow_comp,
                  .specialization = {{0, static_cast<uint64_t>(variant)}},
                  .buffers = {Words(128), Words(128)}};
  std::iota(harness.buffers[0].begin(), harness.buffers[0].end(), 0);
  harness.dispatch(4);
  for (uint32_t x = 0; x < 128; ++x) {
    CAPTURE(variant, x);
    REQUIRE(harness.buffers[1][x] == flow(variant, x));
  }
}

TEST_CASE("the phis of a block take their values at once") {
  Harness harness{.code = shaders::swap_phis_spvasm, .buffers = {Words(16)}};
  std::iota(harness.buffers[0].begin(), harness.buffers[0].end(), 0);
  harness.dispatch();
  for (uint32_t count = 0; count < 16; ++count) CHECK(harness.buffers[0][count] == 1 + count % 2);
}

}  // namespace
}  // namespace retriever::spirv::test
