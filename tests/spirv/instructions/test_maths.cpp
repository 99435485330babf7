#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators_range.hpp>
#include <cmath>
#include <limits>
#include <numbers>

#include "maths.comp.h"
#include "spirv/harness.hpp"

namespace retriever::spirv::test {
namespace {

constexpr float infinity = std::numeric_limits<float>::infinity();
constexpr float pi = std::numbers::pi_v<float>;

// In the order of maths.comp.
enum class Function {
  sin,
  cos,
  exp2,
  exp,
  log2,
  log,
  atan,
  asin,
  acos,
  sinh,
  cosh,
  tanh,
  asinh,
  acosh,
  atanh,
  inverse_sqrt,
  atan2,
  pow,
  pow_13,
  ldexp,
  significand,
  sign,
  exponent
};

std::vector<float> evaluate(Function function, std::vector<float> x, float y = 0) {
  const size_t count = x.size();
  Harness harness{.code = shaders::maths_comp,
                  .specialization = {{0, static_cast<uint64_t>(function)}},
                  .buffers = {words_of(x), Words(count)},
                  .push_constants = {bits(y)}};
  harness.dispatch(static_cast<uint32_t>(count / 32 + 1));
  for (size_t i = 0; i < count; ++i) x[i] = real(harness.buffers[1][i]);
  return x;
}

float at(Function function, float x, float y = 0) { return evaluate(function, {x}, y)[0]; }

// Evenly spaced, and evenly spaced in their bits, which reaches every magnitude.
std::vector<float> samples(float low, float high) {
  constexpr uint32_t count = 20011;
  std::vector<float> x;
  for (uint32_t i = 0; i <= count; ++i) {
    x.push_back(static_cast<float>(low + (double{high} - low) * i / count));
    const float magnitude = real(0x00800000 + 0x7F000000 / (count + 1) * i);
    for (const float value : {magnitude, -magnitude}) {
      if (value >= low && value <= high) x.push_back(value);
    }
  }
  return x;
}

double ulp(double x) { return std::ldexp(1.0, std::max(std::ilogb(x), -126) - 23); }

struct Bound {
  Function function;
  double (*exact)(double);
  float low;
  float high;
  double ulps;
  double ulps_per_unit = 0;  // Times |x|.
  double absolute = 0;
  float y = 0;
};

// None is wider than the Vulkan specification's table of precisions allows.
const Bound bounds[] = {
    {Function::sin, std::sin, -1000, 1000, 0, 0, 0x1p-22},
    {Function::cos, std::cos, -1000, 1000, 0, 0, 0x1p-22},
    {Function::exp2, std::exp2, -126, 127.99F, 3},
    {Function::exp2, std::exp2, -1, 1, 3},
    {Function::exp, std::exp, -87, 88, 3, 2},
    {Function::exp, std::exp, -2, 2, 3, 2},
    {Function::log2, std::log2, 0x1p-126F, 3e38F, 3},
    {Function::log2, std::log2, 0.25F, 4, 3},
    {Function::log, std::log, 2, 3e38F, 3},
    {Function::log, std::log, 2, 9, 3},
    {Function::log, std::log, 0x1p-126F, 0.5F, 3},
    {Function::log, std::log, 0.5F, 2, 0, 0, 0x1p-21},
    {Function::atan, std::atan, -30, 30, 8},
    {Function::asin, std::asin, -1, 1, 8},
    {Function::acos, std::acos, -1, 1, 8},
    {Function::sinh, std::sinh, -88, 88, 8, 2},
    {Function::cosh, std::cosh, -88, 88, 4, 2},
    {Function::tanh, std::tanh, -100, 100, 16},
    {Function::asinh, std::asinh, -1e30F, 1e30F, 8},
    {Function::acosh, std::acosh, 1.1F, 1e30F, 8},
    {Function::atanh, std::atanh, -0.999F, 0.999F, 8},
    {Function::inverse_sqrt, [](double x) { return 1 / std::sqrt(x); }, 0x1p-126F, 3e38F, 2},
    {Function::atan2, [](double x) { return std::atan2(x, -2.5); }, -40, 40, 8, 0, 0, -2.5F},
    {Function::pow, [](double x) { return std::pow(x, 2.5); }, 0.01F, 100, 24, 0, 0, 2.5F},
    {Function::pow_13, [](double x) { return std::pow(x, 13); }, 0.01F, 100, 13},
};

TEST_CASE("elementary functions keep within their error bounds") {
  const Bound bound = GENERATE(from_range(bounds));
  const std::vector<float> x = samples(bound.low, bound.high);
  const std::vector<float> results = evaluate(bound.function, x, bound.y);
  double worst = 0;
  float worst_x = 0;
  for (size_t i = 0; i < x.size(); ++i) {
    const double exact = bound.exact(x[i]);
    const double allowed = bound.absolute + (bound.ulps + bound.ulps_per_unit * std::abs(x[i])) * ulp(exact);
    const double share = std::isnan(results[i]) ? infinity : std::abs(results[i] - exact) / allowed;
    if (share > worst) worst_x = x[i];
    worst = std::max(worst, share);
  }
  CAPTURE(bound.function, worst_x);
  CHECK(worst <= 1);
}

TEST_CASE("elementary functions are exact where users expect it") {
  CHECK(at(Function::sin, 0) == 0);
  CHECK(at(Function::sin, pi / 2) == 1);
  CHECK(at(Function::cos, 0) == 1);
  CHECK(at(Function::cos, pi) == -1);
  CHECK(std::abs(at(Function::sin, 1e20F)) <= 1);
  CHECK(evaluate(Function::exp2, {0, 10, -126, 128, -200, infinity, -infinity}) ==
        std::vector<float>{1, 1024, 0x1p-126F, infinity, 0, infinity, 0});
  CHECK(evaluate(Function::log2, {1, 8, 0, infinity}) == std::vector<float>{0, 3, -infinity, infinity});
  CHECK(evaluate(Function::pow, {0, 1, 4}, 1.5F) == std::vector<float>{0, 1, 8});
  CHECK(std::abs(at(Function::atan2, infinity, -infinity) - 3 * pi / 4) < 1e-6F);
  CHECK(std::isnan(at(Function::acosh, -1e5F)));
  CHECK(evaluate(Function::sign, {-infinity, 0x1p-149F, 0, std::nanf("")}) == std::vector<float>{-1, 1, 0, 0});
  CHECK(evaluate(Function::tanh, {infinity, -1000}) == std::vector<float>{1, -1});
}

TEST_CASE("sinh and cosh overflow where exp does, at 88.72") {
  constexpr float infinity = std::numeric_limits<float>::infinity();
  CHECK(std::isfinite(at(Function::cosh, 88.7F)));
  CHECK(evaluate(Function::cosh, {88.75F, -89.4F}) == std::vector<float>{infinity, infinity});
  CHECK(evaluate(Function::sinh, {88.75F, -89.4F}) == std::vector<float>{infinity, -infinity});
}

TEST_CASE("a NaN comes out of a function with one bit pattern") {
  for (const Function function : {Function::sin, Function::cos, Function::exp2, Function::atan, Function::tanh}) {
    CHECK(bits(at(function, real(0xFFC12345))) == 0x7FC00000);
  }
  CHECK(bits(at(Function::log2, -1)) == 0x7FC00000);
}

TEST_CASE("ldexp and frexp are exact, denormals included") {
  for (const float x : {0.0F, 1.0F, -3.25F, 0x1p-149F, 0x1.8p-130F, 0x1.fffffep127F}) {
    int exponent = 0;
    CHECK(at(Function::significand, x) == std::frexp(x, &exponent));
    CHECK(at(Function::exponent, x) == static_cast<float>(exponent));
    for (const int shift : {-300, -127, 0, 5, 200, 276})
      CHECK(at(Function::ldexp, x, static_cast<float>(shift)) == std::ldexp(x, shift));
  }
}

}  // namespace
}  // namespace retriever::spirv::test
