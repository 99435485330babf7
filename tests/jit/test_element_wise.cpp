#include <bit>
#include <catch2/catch_test_macros.hpp>
#include <cmath>
#include <cstring>
#include <limits>
#include <random>

#include "base/float_mode.hpp"
#include "ir/evaluate.hpp"
#include "ir/memory.hpp"
#include "jit/engines.hpp"

namespace retriever::jit::test {
namespace {

using namespace ir;

struct Case {
  Op op;
  Type type;
  std::optional<uint64_t> constant_b;
};

template <class Float, class Bits>
void add_float_edges(std::vector<uint64_t>& values) {
  using Limits = std::numeric_limits<Float>;
  for (const Float x : std::initializer_list<Float>{0,
                                                    0.5,
                                                    1,
                                                    1.5,
                                                    2.5,
                                                    1 + Limits::epsilon(),
                                                    1 - Limits::epsilon() / 2,
                                                    65504,
                                                    65520,
                                                    0x1p-25,
                                                    0x1.8p-24,
                                                    0x1.002p0,
                                                    0x1.fffffep30,
                                                    0x1p31,
                                                    0x1.fffffep31,
                                                    0x1p32,
                                                    0x1p63,
                                                    0x1p64,
                                                    Limits::denorm_min(),
                                                    Limits::min(),
                                                    Limits::max(),
                                                    Limits::infinity(),
                                                    Limits::quiet_NaN(),
                                                    Limits::signaling_NaN()}) {
    values.push_back(std::bit_cast<Bits>(x));
    values.push_back(std::bit_cast<Bits>(x) ^ Bits{1} << (8 * sizeof(Bits) - 1));
  }
}

std::vector<uint64_t> edge_values(Type type) {
  std::vector<uint64_t> values;
  if (type == Type::f32) add_float_edges<float, uint32_t>(values);
  if (type == Type::f64) add_float_edges<double, uint64_t>(values);
  if (is_float(type)) return values;
  const uint64_t width = bit_width(type);
  const uint64_t lowest = uint64_t{1} << (width - 1);
  for (const uint64_t x :
       std::initializer_list<uint64_t>{0, 1, 2, 3, 7, width - 1, width, width + 1, lowest - 1, lowest, 0x3FF, 0x7C00,
                                       0x7C01, 0x1000001, 0x8000008000000001}) {
    values.push_back(x & all_ones(type));
    values.push_back(-x & all_ones(type));
  }
  return values;
}

bool converts(ConversionOp op, Type from, Type to) {
  const bool both_integers = !is_float(from) && !is_float(to);
  switch (op) {
    case ConversionOp::zero_extend:
    case ConversionOp::sign_extend: return both_integers && bit_width(to) > bit_width(from);
    case ConversionOp::truncate: return both_integers && bit_width(to) < bit_width(from);
    case ConversionOp::bitcast: return is_float(from) && to == integer_type(bit_width(from));
    case ConversionOp::float_resize: return is_float(from) && is_float(to) && from != to;
    case ConversionOp::signed_to_float:
    case ConversionOp::unsigned_to_float: return (from == Type::i32 || from == Type::i64) && is_float(to);
    case ConversionOp::float_to_signed:
    case ConversionOp::float_to_unsigned: return is_float(from) && (to == Type::i32 || to == Type::i64);
    case ConversionOp::half_to_float: return from == Type::i16 && to == Type::f32;
    case ConversionOp::float_to_half: return from == Type::f32 && to == Type::i16;
  }
  return false;
}

std::vector<Case> cases_for(Type from) {
  std::vector<Case> cases;
  const auto add = [&](std::span<const Op> family, Type type) {
    for (const Op op : family) {
      if (from != Type::boolean || has_trait(op, trait::on_booleans)) cases.push_back({op, type});
    }
  };
  add(selection_ops, from);
  if (is_float(from)) {
    add(floating_ops, from);
    add(float_comparison_ops, Type::boolean);
  } else {
    add(integer_ops, from);
    add(integer_comparison_ops, Type::boolean);
  }
  if (from == Type::boolean) return cases;
  for (const Op op : conversion_ops) {
    for (const Type to : {Type::i8, Type::i16, Type::i32, Type::i64, Type::f32, Type::f64}) {
      if (converts(static_cast<ConversionOp>(op), from, to)) cases.push_back({op, to});
    }
  }
  if (is_float(from)) return cases;
  for (const Op op : {Op::udiv, Op::sdiv, Op::urem, Op::srem, Op::ashr}) {
    for (const uint64_t b : {uint64_t{0}, uint64_t{7}, all_ones(from)}) cases.push_back({op, from, b});
  }
  return cases;
}

unsigned operand_count(Op op) { return has_trait(op, trait::unary) ? 1 : has_trait(op, trait::ternary) ? 3 : 2; }

// Sixteen lanes of 8 bytes, whatever the type.
using Row = std::array<uint64_t, lane_count>;

Value load_row(Type type, int64_t row, bool varying) {
  if (type == Type::boolean) return (U8(load_row(Type::i8, row, varying)) & U8(1)) != U8(0);
  const Access at{parameter(0), varying ? U32(8) : U32(), row * int64_t{sizeof(Row)}};
  return varying ? load_strided(type, at) : load(type, at);
}

void emit_cases(const std::vector<Case>& cases, Type from, bool varying) {
  for (size_t i = 0; i < cases.size(); ++i) {
    const Case& test = cases[i];
    Value in[3];
    for (unsigned n = 0; n < operand_count(test.op); ++n) {
      in[n] = load_row(test.op == Op::select && n == 0 ? Type::boolean : from, n, varying);
    }
    if (test.constant_b) in[1] = constant(from, *test.constant_b);
    Value result = emit(test.op, test.type, {in[0], in[1], in[2]});
    if (test.type == Type::boolean) result = select(Bool(result), U32(1), U32(0));
    const Access at{parameter(1), varying ? U32(8) : U32(), static_cast<int64_t>(i * sizeof(Row))};
    varying ? store_strided(at, result) : store(at, result);
  }
}

std::vector<std::array<uint64_t, 3>> make_inputs(Type type) {
  std::mt19937_64 random(1);
  std::vector<std::array<uint64_t, 3>> inputs;
  const std::vector<uint64_t> edges = edge_values(type);
  for (const uint64_t a : edges) {
    for (const uint64_t b : edges) inputs.push_back({a, b, edges[random() % edges.size()]});
  }
  for (int i = 0; i < 1000; ++i) {
    const auto any = [&] { return random() & all_ones(type); };
    inputs.push_back({any(), any() >> (i % 2 ? random() % bit_width(type) : 0), any()});
  }
  // Rounding the sum to a double first would land on a tie between two floats, and then round the wrong way.
  if (type == Type::f32) inputs.push_back({0x3F800001, 0x337FFFFE, 0x3F800001});
  inputs.resize((inputs.size() / lane_count + 1) * lane_count);
  return inputs;
}

void check_engine(const Engine& engine, const std::vector<Case>& cases, Type from, unsigned lanes) {
  const auto inputs = make_inputs(from);
  for (size_t first = 0; first < inputs.size(); first += lanes) {
    Row in[3] = {};
    for (unsigned n = 0; n < 3 * lanes; ++n) in[n % 3][n / 3] = inputs[first + n / 3][n % 3];
    std::vector<Row> out(cases.size());
    engine.run(in, out.data(), nullptr);
    for (size_t i = 0; i < cases.size() * lanes; ++i) {
      const Case& test = cases[i / lanes];
      const auto [a, b, c] = inputs[first + i % lanes];
      const uint64_t expected =
          evaluate(test.op, test.type, from, test.op == Op::select ? a & 1 : a, test.constant_b.value_or(b), c);
      if (out[i / lanes][i % lanes] == expected) continue;
      FAIL(engine.name << ": " << op_name(test.op) << " to " << type_name(test.type) << std::hex << " of " << a << ", "
                       << test.constant_b.value_or(b) << ", " << c << " gives " << out[i / lanes][i % lanes] << ", not "
                       << expected);
    }
  }
  SUCCEED();
}

}  // namespace

TEST_CASE("every element-wise op gives the bits of ir::evaluate", "[ops]") {
  const FloatMode float_mode;
  for (const Type from : {Type::boolean, Type::i8, Type::i16, Type::i32, Type::i64, Type::f32, Type::f64}) {
    for (const bool varying : {false, true}) {
      DYNAMIC_SECTION((varying ? "varying " : "uniform ") << type_name(from)) {
        const std::vector<Case> cases = cases_for(from);
        for (const Engine& engine : every_engine(lowered_from([&] { emit_cases(cases, from, varying); }))) {
          check_engine(engine, cases, from, varying ? lane_count : 1);
        }
      }
    }
  }
}

TEST_CASE("a product and a sum are rounded apart", "[ops]") {
  const auto lowered = lowered_from([] {
    const F32 x = load_vector<F32>(parameter(0));
    store_vector(parameter(1), 0, x * x - 1.0F);
  });
  for (const Engine& engine : every_engine(lowered)) {
    std::array<float, lane_count> in, out;
    in.fill(1 + 0x1p-13F);
    engine.run(in.data(), out.data(), nullptr);
    CHECK(out[15] == 0x1p-12F);
  }
}

TEST_CASE("a signalling half is quiet after a round trip", "[ops]") {
  const auto lowered =
      lowered_from([] { store_vector(parameter(1), 0, float_to_half(half_to_float(load_vector<U16>(parameter(0))))); });
  for (const Engine& engine : every_engine(lowered)) {
    std::array<uint16_t, lane_count> in, out;
    in.fill(0xFC01);
    engine.run(in.data(), out.data(), nullptr);
    CHECK(out[3] == 0xFE01);
  }
}

}  // namespace retriever::jit::test
