#include <algorithm>
#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators_range.hpp>
#include <random>

#include "spirv/harness.hpp"
#include "subgroups.comp.h"
#include "waterfall.comp.h"

namespace retriever::spirv::test {
namespace {

// In the order of subgroups.comp. An inactive lane holds 0.
uint32_t model(uint32_t variant, const Lanes& x, uint32_t own) {
  std::array<uint32_t, 9> results{0, 0, ~0U};
  for (uint32_t lane = ir::lane_count; lane-- > 0;) {
    if (x[lane] == 0) continue;
    results[0] += x[lane];
    if (lane < own) results[1] += x[lane];
    if (lane <= own) results[2] = std::min(results[2], x[lane]);
    if (lane / 4 == own / 4) results[3] = std::max(results[3], x[lane]);
    if (x[lane] % 2 == 0) results[4] |= 1U << lane;
    results[5] = x[lane];
    results[8] = lane == own;
  }
  results[6] = x[own ^ 5];
  results[7] = x[own ^ 3];
  return results[variant];
}

TEST_CASE("subgroup operations take the active lanes of 16") {
  const uint32_t variant = GENERATE(range(0U, 9U));
  std::mt19937 random(variant);
  Words inputs(128);
  std::ranges::generate(inputs, [&] { return random() % 1000; });
  Harness harness{.code = shaders::subgroups_comp, .specialization = {{0, variant}}, .buffers = {inputs, Words(128)}};
  harness.dispatch(4);
  for (uint32_t first = 0; first < inputs.size(); first += ir::lane_count) {
    Lanes x;
    for (uint32_t lane = 0; lane < x.size(); ++lane) x[lane] = inputs[first + lane] % 3 != 0 ? inputs[first + lane] : 0;
    for (uint32_t lane = 0; lane < x.size(); ++lane) {
      CAPTURE(variant, first, lane);
      REQUIRE(harness.buffers[1][first + lane] == (x[lane] != 0 ? model(variant, x, lane) : 0));
    }
  }
}

TEST_CASE("a value that is uniform in each round of a loop differs between lanes after it") {
  Words inputs;
  Words expected;
  for (uint32_t lane = 0; lane < ir::lane_count; ++lane) {
    inputs.push_back(100 + lane % 5);
    expected.insert(expected.end(), {100, 0});
  }
  Harness harness{.code = shaders::waterfall_comp, .buffers = {inputs, Words(expected.size())}};
  harness.dispatch();
  CHECK(harness.buffers[1] == expected);
}

}  // namespace
}  // namespace retriever::spirv::test
