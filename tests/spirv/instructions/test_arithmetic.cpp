#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators_range.hpp>
#include <cmath>
#include <random>

#include "angles.comp.h"
#include "dots_and_rounding.spvasm.h"
#include "fusing.comp.h"
#include "halves.comp.h"
#include "integers.comp.h"
#include "invariant.vert.h"
#include "matrices.comp.h"
#include "signed_zeros.spvasm.h"
#include "spirv/harness.hpp"

namespace retriever::spirv::test {
namespace {

// a * b is 1 - 2^-26, which rounds to 1.
const Words nearly_cancelling = words_of<float>({1 + 0x1p-13F, 1 - 0x1p-13F, -1});

TEST_CASE("a product fuses with its sum unless the sum is precise") {
  Harness harness{.code = shaders::fusing_comp, .buffers = {Words(), Words(3)}, .push_constants = nearly_cancelling};
  harness.dispatch();
  CHECK(harness.buffers[1] == words_of<float>({-0x1p-26F, 0x1p-26F, 0}));
}

TEST_CASE("a shader with an invariant output fuses nothing") {
  Harness harness{.code = shaders::invariant_vert, .stage = Stage::vertex, .push_constants = nearly_cancelling};
  harness.run();
  CHECK(real(harness.output({ir::PortKind::position})[0]) == 0);
}

TEST_CASE("without NSZ, -0 is the lesser of the two zeros in either order") {
  Harness harness{.code = shaders::signed_zeros_spvasm, .buffers = {words_of<float>({-0.0F, 0.0F, 0.0F, -0.0F})}};
  harness.dispatch();
  CHECK(harness.buffers[0] == words_of<float>({-0.0F, -0.0F, 0.0F, 0.0F}));
}

uint32_t integer_model(uint32_t variant, uint32_t x, uint32_t y) {
  const uint32_t offset = y % 33;
  const uint32_t count = (y >> 8) % (33 - offset);
  const uint64_t mask = (uint64_t{1} << count) - 1;
  const uint64_t field = uint64_t{x} >> offset & mask;
  const int64_t divisor = static_cast<int32_t>(y) >> 20 | 1;
  uint32_t reversed = 0;
  for (int bit = 0; bit < 32; ++bit) reversed |= (x >> bit & 1) << (31 - bit);
  switch (variant) {
    case 0: return field;
    case 1: return field > mask / 2 ? field | ~mask : field;
    case 2: return (x & ~(mask << offset)) | (y & mask) << offset;
    case 3: return reversed;
    case 4: return x == 0 ? ~0U : std::countr_zero(x);
    case 5: return std::bit_width(x >> 31 != 0 ? ~x : x) - 1;
    case 6: return (static_cast<int32_t>(x) % divisor + divisor) % divisor;
    case 7: return (uint64_t{x} * y >> 32) ^ x * y;
    case 8: return (x + y) ^ (uint64_t{x} + y) >> 32 << 31;
    case 9: return static_cast<int8_t>(x * y);
    case 10: return x >> 12 | y << 20;
    default: return __builtin_bswap32(x);
  }
}

TEST_CASE("integer and bit-field instructions follow a scalar model") {
  const uint32_t variant = GENERATE(range(0U, 12U));
  Words inputs{0, 0, ~0U, 0x80000000, 1, 32, 0x7FFFFFFF, 33 * 256 * 32, 0xDEADBEEF, 8217};
  std::mt19937 random(variant);
  while (inputs.size() < 1024) inputs.push_back(random());
  Harness harness{.code = shaders::integers_comp, .specialization = {{0, variant}}, .buffers = {inputs, Words(1024)}};
  harness.dispatch(32);
  for (size_t i = 0; i < inputs.size(); ++i) {
    CAPTURE(variant, inputs[i], inputs[i ^ 1]);
    REQUIRE(harness.buffers[1][i] == integer_model(variant, inputs[i], inputs[i ^ 1]));
  }
}

TEST_CASE("halves round once, to nearest even") {
  // Just above the midpoint of two halves: by way of a float it would become that midpoint, and round down.
  Words inputs = words_of<double>({1 + 0x1p-11 + 0x1p-40});
  inputs.push_back(0x3C00'6800);  // 2048 and 1.
  Harness harness{.code = shaders::halves_comp, .buffers = {inputs, Words(3)}};
  harness.dispatch();
  CHECK(harness.buffers[1] == words_of<float>({1 + 0x1p-10F, 2048, 0x1.554p-2F}));
}

TEST_CASE("degrees and radians of a half multiply by a factor that is a half") {
  // 1008 * 2^-24 * 57.28125 is 1804.4 * 2^-19, and 1024 * 0.0174560546875 is 17.875.
  Harness harness{.code = shaders::angles_comp, .buffers = {Words{0x6400'03F0}}};
  harness.dispatch();
  CHECK(harness.buffers[0] == Words{0x4C78'1B0C});
}

Words dots_and_rounding(Words words) {
  Harness harness{.code = shaders::dots_and_rounding_spvasm, .buffers = {std::move(words)}};
  harness.dispatch();
  return harness.buffers[0];
}

TEST_CASE("integer dot products extend each operand by its own sign, and saturate") {
  // The bytes are (255 or -1, 2, 0, 0) and (3, 254 or -2, 0, 0).
  CHECK(dots_and_rounding({0x02FF, 0xFE03, 10, 0}) == Words{-3 + 508, 10 - 3 - 4, 10 + 765 + 508, 0});
  CHECK(dots_and_rounding({0x02FF, 0xFE03, 0x80000001, 0})[1] == 0x80000000);
  CHECK(dots_and_rounding({0x02FF, 0xFE03, 0xFFFFFF00, 0})[2] == 0xFFFFFFFF);
}

TEST_CASE("FPRoundingMode directs a conversion to a half") {
  CHECK(dots_and_rounding({0, 0, 0, bits(2049.9F)})[3] == 0x6800'6800);
  CHECK(dots_and_rounding({0, 0, 0, bits(-2048.1F)})[3] == 0xE801'E800);
  CHECK(dots_and_rounding({0, 0, 0, bits(-1e9F)})[3] == 0xFC00'FBFF);
  CHECK(dots_and_rounding({0, 0, 0, bits(-1e-20F)})[3] == 0x8001'8000);
}

TEST_CASE("matrices follow their layout in memory, and multiply and invert") {
  const std::vector<float> inputs{1, 2, 0, 0, 3, 4,  0, 0, 5,  6,  0, 0,  // Three columns.
                                  7, 8, 0, 0, 9, 10, 0, 0, 11, 12, 0, 0,  // Three rows.
                                  2, 1, 0, 3, 0, 1,  4, 1, 0,  0,  4, 5, 0, 0, 0, 0.5F};
  Harness harness{.code = shaders::matrices_comp, .buffers = {words_of(inputs), Words(25)}, .push_constants = {1}};
  harness.dispatch();
  const std::vector<float> expected{89, 116, 98, 128, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 0, 0, 0, 0, 1, 8, 10, 12, 6, 4};
  for (size_t i = 0; i < expected.size(); ++i) CHECK(real(harness.buffers[1][i]) == expected[i]);
}

}  // namespace
}  // namespace retriever::spirv::test
