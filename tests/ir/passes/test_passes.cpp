// The shape of what the passes leave. tests/jit runs random programs through them and checks the results.
#include <algorithm>
#include <catch2/catch_test_macros.hpp>

#include "base/error.hpp"
#include "ir/builder.hpp"
#include "ir/control.hpp"
#include "ir/evaluate.hpp"
#include "ir/memory.hpp"
#include "ir/passes/passes.hpp"

using namespace retriever;
using namespace retriever::ir;

namespace {

Function lowered(FunctionRef<void()> body) {
  Builder builder("test");
  body();
  return lower(builder.finish());
}

long count(const Function& function, Op op) { return std::ranges::count(function.instructions, op, &Instruction::op); }

const Instruction& only(const Function& function, Op op) {
  REQUIRE(count(function, op) == 1);
  return *std::ranges::find(function.instructions, op, &Instruction::op);
}

}  // namespace

TEST_CASE("the edge cases of arithmetic have one result") {
  const FloatMode mode;
  CHECK(evaluate(Op::udiv, Type::i32, Type::i32, 7, 0) == 0xFFFFFFFF);
  CHECK(evaluate(Op::srem, Type::i32, Type::i32, 0x80000000, 0xFFFFFFFF) == 0);
  CHECK(evaluate(Op::sdiv, Type::i8, Type::i8, 0x80, 0xFF) == 0x80);
  CHECK(evaluate(Op::shl, Type::i32, Type::i32, 1, 33) == 2);
  CHECK(evaluate(Op::fsub, Type::f32, Type::f32, 0x7F800000, 0x7F800000) == 0x7FC00000);
  CHECK(evaluate(Op::float_to_signed, Type::i32, Type::f32, 0x7FC00000) == 0);
  CHECK(evaluate(Op::float_to_signed, Type::i32, Type::f32, 0xFF800000) == 0x80000000);
  CHECK(evaluate(Op::float_to_unsigned, Type::i32, Type::f32, 0x4F800000) == 0xFFFFFFFF);
}

TEST_CASE("every half survives the way through a float, and a tie rounds to even") {
  const FloatMode mode;
  uint32_t wrong = 0;
  for (uint16_t half = 0; half < 0x7BFF; ++half) {
    const float low = ir::half_to_float(half);
    const float middle = (low + ir::half_to_float(static_cast<uint16_t>(half + 1))) / 2;
    wrong += ir::float_to_half(low) != half || ir::float_to_half(-middle) != (0x8000 | (half + half % 2));
  }
  CHECK(wrong == 0);
  CHECK(ir::half_to_float(uint16_t{1}) == 0x1p-24F);
  CHECK(ir::half_to_float(uint16_t{0x7BFF}) == 65504.0F);
  CHECK(ir::float_to_half(65520.0F) == 0x7C00);
}

TEST_CASE("constants pass through variables and branches") {
  const Function function = lowered([] {
    const Variable<U32> value(2U);
    when(
        value.get() == 2U, [&] { value.set(value.get() * 21U); },
        [&] { value.set(load<U32>({.base = parameter(1)})); });
    store({.base = parameter(0)}, value.get());
  });
  CHECK(function[only(function, Op::store).operands[3]].immediate == 42);
  CHECK(count(function, Op::begin_if) + count(function, Op::load) + count(function, Op::variable) == 0);
}

TEST_CASE("a uniform loop needs no masks") {
  const Function function = lowered([] {
    for_range(0U, load_field<U32>(parameter(1), 0), 1U, [](U32 n) { store({.base = parameter(0), .offset = n}, n); });
  });
  CHECK(count(function, Op::ballot) == 0);
  CHECK(!only(function, Op::store).varying);
}

TEST_CASE("a counter stays uniform in a loop that lanes leave one by one, but not after it") {
  const Function function = lowered([] {
    const Variable<U32> counter;
    loop([&](Label exit) {
      jump_if(load<U32>({.base = parameter(1), .offset = counter.get()}) == lane_index(), exit);
      counter.set(counter.get() + 4U);
    });
    store({.base = parameter(0)}, counter.get());
  });
  CHECK(!only(function, Op::load).varying);
  CHECK(only(function, Op::store).varying);
}

TEST_CASE("evenly spaced lanes are one strided access") {
  const Function function = lowered([] {
    const U32 element = load_field<U32>(parameter(1), 0) + lane_index();
    store({.base = parameter(0), .offset = element * 12U + 4U}, element);
  });
  CHECK(function[only(function, Op::store_strided).operands[1]].immediate == 12);
}

TEST_CASE("a NaN is replaced only where its bits can be seen") {
  const auto stores_square = [](uint8_t flags) {
    return lowered([&] {
      const F32 value = load_vector<F32>(parameter(1));
      store_vector(parameter(0), 0, value * value + value, flags);
    });
  };
  CHECK(count(stores_square(0), Op::fne) == 1);
  CHECK(count(stores_square(flag::hides_nan), Op::fne) == 0);
}

TEST_CASE("a NaN is not replaced in a half that only goes on into arithmetic") {
  const auto replacements = [](bool stores_first) {
    return count(lowered([&] {
                   const F32 value = load_vector<F32>(parameter(1));
                   const U16 first = float_to_half(value * value);
                   if (stores_first) store_vector(parameter(2), 0, half_to_float(first));
                   store_vector(parameter(0), 0, float_to_half(half_to_float(first) + value));
                 }),
                 Op::fne);
  };
  CHECK(replacements(false) == 1);
  CHECK(replacements(true) == 2);
}

TEST_CASE("an array of narrow values moves as whole vectors of words") {
  const Function function = lowered([] {
    const Value array = make_variable(Type::i16, 8);
    write_variable(array, load<U32>({.base = parameter(1)}), load_vector<U16>(parameter(2)));
    store_vector(parameter(0), 0,
                 read_variable(array, Type::i16, load<U32>({.base = parameter(1), .displacement = 4})));
  });
  for (const Instruction& access : function.instructions) {
    if (access.op != Op::load_strided && access.op != Op::store_strided) continue;
    const Type type = access.op == Op::load_strided ? access.type : function[access.operands[3]].type;
    CHECK(function[access.operands[1]].immediate == byte_size(type));
  }
  CHECK(count(function, Op::load_strided) == 2);
}

TEST_CASE("operands of different types are refused") {
  const Builder builder("test");
  CHECK_THROWS_AS(emit(Op::add, Type::i32, {lane_index(), parameter(0)}), Error);
}
