#include "spirv/instructions/maths.hpp"

#include <bit>
#include <limits>
#include <numbers>
#include <span>

#include "base/error.hpp"

namespace retriever::spirv::maths {
namespace {

using std::numbers::pi;

constexpr double infinity = std::numeric_limits<double>::infinity();
// Adding it rounds a small f32 to an integer, which then stands in the low bits of the sum.
constexpr double rounder = 0x1.8p23;

// Minimax fits of the relative error, lowest power first.
// (sin(x) / x - 1) / x^2 in x^2, for |x| <= pi / 2.
constexpr double sine_terms[] = {-0.166666597, 0.00833306927, -0.000198097739, 2.60608181e-06};
// 2^x for 0 <= x <= 1.
constexpr double exp2_terms[] = {
    1, 0.693147063, 0.240229085, 0.0554861836, 0.00967377517, 0.00124822895, 0.000215659718};
// log2(1 + x) / x for sqrt(1/2) <= 1 + x <= sqrt(2).
constexpr double log2_terms[] = {1.44269502,   -0.721347392, 0.48090905,   -0.360700339, 0.287950367,
                                 -0.239020437, 0.215516448,  -0.206756338, 0.125707433};
// (atan(x) / x - 1) / x^2 in x^2, for |x| <= 1.
constexpr double arctangent_terms[] = {-0.333323926,  0.199742272,  -0.14041394,   0.0996863693,
                                       -0.0602052696, 0.0247354787, -0.00482290797};

Real polynomial(Real x, std::span<const double> terms) {
  if (x.type() != ir::Type::f32) fail_invalid("the function takes 16 and 32-bit floats only");
  Real sum = x.like(terms.back());
  for (size_t i = terms.size() - 1; i-- > 0;) sum = fma(sum, x, x.like(terms[i]));
  return sum;
}

// x + x^3 * terms(x^2), with the sign of a zero kept.
Real odd_polynomial(Real x, std::span<const double> terms) {
  const Real square = x * x;
  return x * fma(square, polynomial(square, terms), x.like(1));
}

// Keeps a NaN.
Real limit(Real x, double low, double high) { return min(x.like(high), max(x.like(low), x)); }

// sin(x - half_turns * pi), negated where the integer in `parity` is odd.
Real reduced_sine(Real x, Real half_turns, Real parity) {
  constexpr double pi_high = static_cast<float>(pi);
  const Real rest = fma(half_turns, x.like(pi_high - pi), fma(half_turns, x.like(-pi_high), x));
  const Real mirrored = x.from_bits(rest.bits(ir::flag::hides_nan) ^ parity.bits(ir::flag::hides_nan) << 31);
  return limit(odd_polynomial(mirrored, sine_terms), -1, 1);
}

Real integer_power(Real x, unsigned n) {
  if (n == 1) return x;
  const Real root = integer_power(x, n / 2);
  return n % 2 == 0 ? root * root : root * root * x;
}

// log(1 + x), which keeps the digits of a small x.
Real log_one_plus(Real x) {
  const Real sum = x + 1;
  return select(abs(x) < 0.25, x * polynomial(x, log2_terms) * std::numbers::ln2, log(sum));
}

struct Encoding {
  unsigned fraction_bits;
  int32_t bias;
};

Encoding encoding_of(Real x) { return x.type() == ir::Type::f32 ? Encoding{23, 127} : Encoding{52, 1023}; }

// The specification defines sinh and cosh through exp, so they overflow where that does.
Real half_exp(Real x) {
  const Real half = exp2(fma(x, x.like(std::numbers::log2e), x.like(-1)));
  return select(half > std::numeric_limits<float>::max() / 2, x.like(infinity), half);
}

}  // namespace

Real sin(Real x) {
  const Real rounded = fma(x, x.like(1 / pi), x.like(rounder));
  return reduced_sine(x, rounded - rounder, rounded);
}

// cos(x) is sin(x - (n - 1/2) pi), negated for odd n.
Real cos(Real x) {
  const Real rounded = fma(abs(x), x.like(1 / pi), x.like(0.5)) + rounder;
  return reduced_sine(abs(x), (rounded - rounder) - 0.5, rounded);
}

Real tan(Real x) { return sin(x) / cos(x); }
Real asin(Real x) { return atan2(x, sqrt((1 - x) * (x + 1))); }
Real acos(Real x) { return atan2(sqrt((1 - x) * (x + 1)), x); }

Real atan(Real x) {
  const Bool is_steep = abs(x) > 1;
  const Real angle = odd_polynomial(select(is_steep, 1 / x, x), arctangent_terms);
  return select(is_steep, select(x < 0, x.like(-pi / 2), x.like(pi / 2)) - angle, angle);
}

Real atan2(Real y, Real x) {
  const Bool is_steep = abs(x) < abs(y);
  const Real smaller = select(is_steep, abs(x), abs(y));
  const Real larger = select(is_steep, abs(y), abs(x));
  const Real ratio =
      select(larger.is(0), smaller, select(compare(ir::Op::feq, smaller, larger), x.like(1), smaller / larger));
  Real angle = odd_polynomial(ratio, arctangent_terms);
  angle = select(is_steep, pi / 2 - angle, angle);
  return copy_sign(select(x.bits().is_negative(), pi - angle, angle), y);
}

// Near 0 the difference of exponentials loses its digits, and the series has them all.
Real sinh(Real x) {
  constexpr double series[] = {1.0 / 6, 1.0 / 120, 1.0 / 5040};
  const Real half_power = half_exp(abs(x));
  const Real magnitude = half_power - 0.25 / half_power;
  return select(abs(x) < 0.5, odd_polynomial(x, series), select(x < 0, -magnitude, magnitude));
}

Real cosh(Real x) {
  const Real half_power = half_exp(abs(x));
  return half_power + 0.25 / half_power;
}

Real tanh(Real x) {
  constexpr double series[] = {-1.0 / 3, 2.0 / 15, -17.0 / 315, 62.0 / 2835};
  const Real magnitude = 1 - 2 / (exp2(abs(x) * (2 * std::numbers::log2e)) + 1);
  return select(abs(x) < 0.3, odd_polynomial(x, series), select(x < 0, -magnitude, magnitude));
}

// For a large x the root is x itself, whose square may overflow.
Real asinh(Real x) {
  const Real size = abs(x);
  const Real square = x * x;
  const Real moderate = log_one_plus(size + square / (sqrt(square + 1) + 1));
  return copy_sign(select(size > 0x1p20, log(size) + std::numbers::ln2, moderate), x);
}

Real acosh(Real x) {
  const Bool is_large = x > 0x1p20;
  return log(select(is_large, x, fma(sqrt(x - 1), sqrt(x + 1), x))) +
         select(is_large, x.like(std::numbers::ln2), x.like(0));
}

Real atanh(Real x) { return copy_sign(log_one_plus((abs(x) + abs(x)) / (1 - abs(x))) * 0.5, x); }

Real exp(Real x) { return exp2(x * std::numbers::log2e); }

// At the limits the scale's exponent field makes it zero and infinity.
Real exp2(Real x) {
  const Real limited = limit(x, -127, 128);
  const Real whole = floor(limited);
  const Real scale = x.from_bits((whole + (rounder + 127)).bits(ir::flag::hides_nan) << 23);
  return polynomial(limited - whole, exp2_terms) * scale;
}

Real log(Real x) { return log2(x) * std::numbers::ln2; }

Real log2(Real x) {
  constexpr uint32_t root_of_half = std::bit_cast<uint32_t>(std::numbers::sqrt2_v<float> / 2);
  const Int shifted = x.bits(ir::flag::hides_nan) - root_of_half;
  const Real exponent(ir::convert(shifted.with(ir::Op::ashr, shifted.like(23)), true, x.type(), true));
  const Real excess = x.from_bits((shifted & 0x7FFFFF) + root_of_half) - 1;
  const Real finite = select(x < infinity, fma(excess, polynomial(excess, log2_terms), exponent), x);
  const Real of_small = select(x < 0, x.like(std::numeric_limits<double>::quiet_NaN()), x.like(-infinity));
  return select(x < std::numeric_limits<float>::min(), of_small, finite);
}

Real pow(Real x, Real y) {
  constexpr float largest_multiplied = 256;
  if (const auto bits = y.constant_bits(); bits && y.type() == ir::Type::f32) {
    const auto exponent = std::bit_cast<float>(static_cast<uint32_t>(*bits));
    if (exponent == 0.5F) return sqrt(x);
    if (exponent >= 1 && exponent <= largest_multiplied &&
        exponent == static_cast<float>(static_cast<unsigned>(exponent))) {
      return integer_power(x, static_cast<unsigned>(exponent));
    }
  }
  return exp2(y * log2(x));
}

// Three powers of two span every exponent that leaves a finite, non-zero result.
Real ldexp(Real x, I32 exponent) {
  const Encoding encoding = encoding_of(x);
  const ir::Type bits = ir::integer_type(ir::bit_width(x.type()));
  for (int step = 0; step < 3; ++step) {
    const I32 part = clamp(exponent, I32(1 - encoding.bias), I32(encoding.bias));
    x = x * x.from_bits(Int(part + encoding.bias).resize(bits) << encoding.fraction_bits);
    exponent = exponent - part;
  }
  return x;
}

Decomposed frexp(Real x) {
  const Encoding encoding = encoding_of(x);
  const Int field_mask = x.like(infinity).bits();
  const Bool is_denormal = (x.bits(ir::flag::hides_nan) & field_mask).is(0);
  const Int bits = select(is_denormal, x * 0x1p64, x).bits(ir::flag::hides_nan);
  const I32 field(((bits & field_mask) >> encoding.fraction_bits).resize(ir::Type::i32));
  const Bool is_ordinary = (abs(x) > 0) & (abs(x) < infinity);
  return {select(is_ordinary, x.from_bits((bits & ~field_mask) | x.like(0.5).bits()), x),
          select(is_ordinary, field - select(is_denormal, I32(encoding.bias + 63), I32(encoding.bias - 1)), I32(0))};
}

}  // namespace retriever::spirv::maths
