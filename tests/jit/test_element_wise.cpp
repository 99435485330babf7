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

std::vector<Case> cases_for(Type from) {
  std::vector<Case> cases;
  const auto add = [&](Op first, Op last, Type type) {
    for (int op = static_cast<int>(first); op <= static_cast<int>(last); ++op) cases.push_back({Op(op), type});
  };
  add(Op::select, Op::select, from);
  if (from == Type::boolean) {
    add(Op::bit_and, Op::bit_xor, from);
    add(Op::eq, Op::ne, from);
  } else if (is_float(from)) {
    add(Op::fadd, Op::round_even, from);
    add(Op::feq, Op::fle, Type::boolean);
    add(Op::bitcast, Op::bitcast, integer_type(bit_width(from)));
    add(Op::float_resize, Op::float_resize, from == Type::f32 ? Type::f64 : Type::f32);
    for (const Type to : {Type::i32, Type::i64}) add(Op::float_to_signed, Op::float_to_unsigned, to);
    if (from == Type::f32) add(Op::float_to_half, Op::float_to_half, Type::i16);
  } else {
    add(Op::add, Op::leading_zeros, from);
    add(Op::eq, Op::sle, Type::boolean);
    for (const Type to : {Type::i8, Type::i16, Type::i32, Type::i64}) {
      if (to > from) add(Op::zero_extend, Op::sign_extend, to);
      if (to < from) add(Op::truncate, Op::truncate, to);
      if (to == from && to >= Type::i32) add(Op::signed_to_float, Op::unsigned_to_float, Type::f32);
      if (to == from && to >= Type::i32) add(Op::signed_to_float, Op::unsigned_to_float, Type::f64);
    }
    if (from == Type::i16) add(Op::half_to_float, Op::half_to_float, Type::f32);
    for (const Op op : {Op::udiv, Op::sdiv, Op::urem, Op::srem, Op::ashr}) {
      for (const uint64_t b : {uint64_t{0}, uint64_t{7}, all_ones(from)}) cases.push_back({op, from, b});
    }
  }
  return cases;
}

unsigned operand_count(Op op) {
  if (op == Op::fma || op == Op::select) return 3;
  const bool unary = op == Op::count_ones || op == Op::leading_zeros || op == Op::sqrt || op > Op::select ||
                     (op >= Op::fneg && op <= Op::round_even);
  return unary ? 1 : 2;
}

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
