#include <algorithm>
#include <catch2/catch_test_macros.hpp>
#include <cmath>
#include <random>

#include "format/kernel.hpp"
#include "format/texel.hpp"

using namespace retriever;
using namespace retriever::format;
using namespace retriever::test;

namespace {

// The spec's formulas in double precision, for one field.
struct Model {
  Numeric numeric;
  int bits;

  double highest() const { return std::ldexp(1, bits) - 1; }
  double highest_signed() const { return std::ldexp(1, bits - 1) - 1; }
  double as_signed(double field) const { return field > highest_signed() ? field - highest() - 1 : field; }
  int mantissa_bits() const { return bits == 16 ? 10 : bits - 5; }

  double decode_float(uint32_t field) const {
    const int exponent = static_cast<int>(field >> mantissa_bits() & 31);
    const double fraction = std::ldexp(field & ((1U << mantissa_bits()) - 1), -mantissa_bits());
    const double sign = field >> 15 != 0 ? -1 : 1;
    if (exponent == 31) return fraction == 0 ? sign * INFINITY : NAN;
    return sign * (exponent == 0 ? std::ldexp(fraction, -14) : std::ldexp(1 + fraction, exponent - 15));
  }

  double decode(double field) const {
    const double unit = field / highest();
    switch (numeric) {
      case Numeric::unorm: return unit;
      case Numeric::snorm: return std::max(as_signed(field) / highest_signed(), -1.0);
      case Numeric::srgb: return unit <= 0.04045 ? unit / 12.92 : std::pow((unit + 0.055) / 1.055, 2.4);
      case Numeric::uscaled:
      case Numeric::uint: return field;
      case Numeric::sscaled:
      case Numeric::sint: return as_signed(field);
      default: return decode_float(static_cast<uint32_t>(field));
    }
  }

  double encode_float(double value) const {
    const double infinity = 31 << mantissa_bits();
    if (bits < 16 && value <= 0) return 0;
    const int exponent = std::clamp(std::ilogb(value), -14, 16);
    const double field = std::nearbyint(std::ldexp(std::abs(value), mantissa_bits() - exponent)) +
                         std::ldexp(exponent + 14, mantissa_bits());
    return std::min(field, bits == 16 || std::isinf(value) ? infinity : infinity - 1) +
           (std::signbit(value) ? 0x8000 : 0);
  }

  // Before rounding.
  double encode(double value) const {
    const double unit = std::clamp(value, 0.0, 1.0);
    switch (numeric) {
      case Numeric::unorm: return unit * highest();
      case Numeric::snorm: return std::clamp(value, -1.0, 1.0) * highest_signed();
      case Numeric::srgb: return 255 * (unit <= 0.0031308 ? unit * 12.92 : 1.055 * std::pow(unit, 1 / 2.4) - 0.055);
      case Numeric::uscaled: return std::clamp(value, 0.0, highest());
      case Numeric::sscaled: return std::clamp(value, -highest_signed() - 1, highest_signed());
      default: return encode_float(value);
    }
  }
};

Rows decode_rows(const Format& format, const Rows& rows) {
  jit::Session session(settings());
  return run_kernel(session, rows, [&](const Inputs& words) { return decode(format, words); });
}

Rows encode_rows(const Format& format, const Rows& rows) {
  jit::Session session(settings());
  return run_kernel(session, rows, [&](const Inputs& values) {
    const Words words = encode(format, {values[0], values[1], values[2], values[3]});
    return Outputs{words[0], words[1], words[2], words[3]};
  });
}

// Every channel of up to 24 bits, in every format that has fields.
template <class Check>
void for_each_field(Check check) {
  for (const Format& format : all_formats()) {
    if (format.kind != Kind::colour && format.kind != Kind::depth && format.kind != Kind::stencil) continue;
    for (unsigned index = 0; index < 4; ++index) {
      const int bits = format.channels[index].bits;
      if (bits == 0 || bits > 24) continue;
      CAPTURE(format.name, index);
      check(format, index,
            Model{index == 3 && format.numeric == Numeric::srgb ? Numeric::unorm : format.numeric, bits});
    }
  }
}

// Of 24 bits: a spread, and the powers of two, where quotients come closest to a rounding boundary.
std::vector<uint32_t> fields_of(int bits) {
  std::vector<uint32_t> fields;
  for (uint32_t field = 0; field >> bits == 0; field += bits > 16 ? 255 : 1) fields.push_back(field);
  for (int power = 0; power < bits; ++power) fields.insert(fields.end(), {1U << power, (2U << power) - 1});
  return fields;
}

}  // namespace

TEST_CASE("every value of every field decodes to the nearest float, whatever lies beside it") {
  for_each_field([](const Format& format, unsigned index, Model model) {
    const unsigned offset = format.channels[index].offset_bits;
    const std::vector<uint32_t> fields = fields_of(model.bits);
    Rows rows(fields.size(), {~0U, ~0U, ~0U, ~0U});
    for (size_t row = 0; row < rows.size(); ++row) {
      rows[row][offset / 32] ^= (fields[row] ^ ((1U << model.bits) - 1)) << offset % 32;
    }
    const Rows texels = decode_rows(format, rows);
    unsigned wrong = 0;
    for (size_t row = 0; row < rows.size(); ++row) {
      const double value = model.decode(fields[row]);
      const uint32_t found = texels[row][index];
      if (format.is_integer()) {
        wrong += static_cast<int32_t>(found) != value;
      } else {
        wrong += std::isnan(value) ? !std::isnan(real(found)) : found != bits(static_cast<float>(value));
      }
    }
    CHECK(wrong == 0);
  });
}

TEST_CASE("floats at and around every step encode to the nearest field") {
  for_each_field([](const Format& format, unsigned index, Model model) {
    const bool repeats_another = model.bits == 16 && format.channel_count() != 2 && format.is_colour();
    if (format.is_integer() || repeats_another) return;
    std::vector<float> values{INFINITY, -INFINITY, 1e30F, -1e30F, 1e-40F};
    for (const uint32_t field : fields_of(model.bits)) {
      const auto middle = static_cast<float>((model.decode(field) + model.decode(field + 1)) / 2);
      if (std::isnan(middle)) continue;
      values.push_back(static_cast<float>(model.decode(field)));
      if (model.numeric == Numeric::srgb) {
        for (const double away : {0.4975, 0.5025}) values.push_back(static_cast<float>(model.decode(field + away)));
      } else {
        values.insert(values.end(), {middle, std::nextafter(middle, INFINITY), std::nextafter(middle, -INFINITY)});
      }
    }
    Rows rows(values.size());
    for (size_t row = 0; row < rows.size(); ++row) rows[row][index] = bits(values[row]);
    const Rows texels = encode_rows(format, rows);
    const unsigned offset = format.channels[index].offset_bits;
    unsigned wrong = 0;
    for (size_t row = 0; row < rows.size(); ++row) {
      Row expected{};
      expected[offset / 32] = (std::lrint(model.encode(values[row])) & ((1U << model.bits) - 1)) << offset % 32;
      wrong += texels[row] != expected;
    }
    CHECK(wrong == 0);
  });
}

TEST_CASE("an sRGB byte from the polynomial is within 1/75 of a step, and black and white are exact") {
  const Model model{Numeric::srgb, 8};
  Rows rows(256);
  for (uint32_t byte = 0; byte < 256; ++byte) rows[byte][0] = byte;
  jit::Session session(settings());
  const Rows values =
      run_kernel(session, rows, [](const Inputs& in) { return Outputs{decode_srgb(in[0], SrgbPrecision::curved)}; });
  for (uint32_t byte = 0; byte < 256; ++byte) CHECK(std::abs(model.encode(real(values[byte][0])) - byte) < 1.0 / 75);
  CHECK(real(values[0][0]) == 0);
  CHECK(real(values[255][0]) == 1);
}

TEST_CASE("a NaN is 0 in a fixed-point field and a NaN in a float") {
  for_each_field([](const Format& format, unsigned index, Model model) {
    if (format.is_integer()) return;
    const Row texel = decode_rows(format, encode_rows(format, {reals(NAN, -NAN, NAN, NAN)}))[0];
    const bool is_float = model.numeric == Numeric::sfloat || model.numeric == Numeric::ufloat;
    CHECK((is_float ? std::isnan(real(texel[index])) : texel[index] == 0));
  });
}

TEST_CASE("integers clamp to their fields") {
  const Row values{5, 1024, static_cast<uint32_t>(-513), 7};
  CHECK(encode_rows(get_format(VK_FORMAT_A2B10G10R10_UINT_PACK32), {values})[0][0] == 0xFFFFFC05);
  CHECK(encode_rows(get_format(VK_FORMAT_A2B10G10R10_SINT_PACK32), {values})[0][0] == 0x6007FC05);
}

TEST_CASE("absent channels are 0, 0, 0, 1 of the format's type") {
  CHECK(decode_rows(get_format(VK_FORMAT_R16G16_UINT), {{0x00090007}})[0] == Row{7, 9, 0, 1});
  CHECK(decode_rows(get_format(VK_FORMAT_R32_SFLOAT), {reals(2.5F, 3)})[0] == reals(2.5F, 0, 0, 1));
  CHECK(decode_rows(get_format(VK_FORMAT_A8_UNORM), {{51}})[0] == reals(0, 0, 0, 0.2F));
}

TEST_CASE("a shared exponent follows the spec's formulas") {
  const Format& format = get_format(VK_FORMAT_E5B9G9R9_UFLOAT_PACK32);
  std::mt19937 random(1);
  Rows colours{reals(0), reals(1e9F, -1, 1), reals(std::nextafter(2.0F, 0.0F), 1, 0.5F)};
  for (int count = 0; count < 4000; ++count) {
    const int exponent = static_cast<int>(random() % 44) - 42;
    const auto value = [&] { return std::ldexp(static_cast<float>(random() % 65536), exponent); };
    colours.push_back(reals(value(), value(), value()));
  }
  const Rows words = encode_rows(format, colours);
  const Rows decoded = decode_rows(format, words);
  for (size_t row = 0; row < colours.size(); ++row) {
    const auto clamped = [&](unsigned index) { return std::clamp<double>(real(colours[row][index]), 0, 65408); };
    const double brightest = std::max({clamped(0), clamped(1), clamped(2)});
    int exponent = std::max(std::ilogb(brightest), -16) + 16;
    const auto mantissa = [&](double value) { return std::floor(std::ldexp(value, 24 - exponent) + 0.5); };
    if (mantissa(brightest) == 512) ++exponent;
    REQUIRE(words[row][0] >> 27 == static_cast<uint32_t>(exponent));
    for (unsigned index = 0; index < 3; ++index) {
      REQUIRE(real(decoded[row][index]) == std::ldexp(mantissa(clamped(index)), exponent - 24));
    }
  }
}
