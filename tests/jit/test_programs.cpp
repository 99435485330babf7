#include <algorithm>
#include <catch2/catch_test_macros.hpp>

#include "ir/memory.hpp"
#include "ir/passes/optimise.hpp"
#include "ir/passes/passes.hpp"
#include "jit/engines.hpp"
#include "jit/random_program.hpp"

namespace retriever::jit::test {
namespace {

using Engines = std::vector<Engine> (*)(const ir::Function&);

constexpr uint32_t max_vectors = 5;

// Parameter 1 of a program.
struct Call {
  uint32_t uniform;
  uint32_t vector_count;
};

// Every other one goes through the passes that a shader gets first.
ir::Function lower_alone(const RandomProgram& program, uint32_t seed) {
  ir::Shader shader;
  shader.body = source_of([&] { program.emit(ir::parameter(0), ir::load_field<ir::U32>(ir::parameter(1), 0), true); });
  if (seed % 2 == 1) ir::optimise(shader);
  return ir::lower(shader.body);
}

// In every other one all vectors have the same uniform, and so share some of their control flow.
ir::Function lower_for_several_vectors(const RandomProgram& program, uint32_t seed) {
  using namespace ir;
  const auto emit_vector = [&] {
    const U64 vector = parameter(vector_parameter);
    U32 uniform = load_field<U32>(parameter(1), offsetof(Call, uniform));
    if (seed % 2 == 1) uniform = uniform + convert<U32>(vector);
    program.emit(parameter(0) + vector * (lane_count * sizeof(RandomProgram::Cells)), uniform, false);
  };
  return lower_repeated(source_of(emit_vector), {1, offsetof(Call, vector_count), max_vectors});
}

void check_programs(uint32_t first_seed, uint32_t count, Engines engines_for, bool are_repeated = false) {
  for (uint32_t seed = first_seed; seed < first_seed + count; ++seed) {
    const RandomProgram program(seed);
    CAPTURE(seed);
    for (const Engine& engine : engines_for((are_repeated ? lower_for_several_vectors : lower_alone)(program, seed))) {
      std::mt19937 random(seed);
      for (uint32_t round = 0; round < 4; ++round) {
        const Call call{uint32_t(random()), are_repeated ? max_vectors - round / 2 * 4 : 1};
        std::array<RandomProgram::Cells, ir::lane_count * max_vectors> cells;
        for (auto& lane : cells) std::ranges::generate(lane, std::ref(random));
        auto expected = cells;
        for (uint32_t n = 0; n < ir::lane_count * call.vector_count; ++n)
          program.run_lane(n % ir::lane_count, call.uniform + seed % 2 * (n / ir::lane_count), expected[n]);
        engine.run(cells.data(), &call, nullptr);
        CAPTURE(engine.name, round);
        REQUIRE(cells == expected);
      }
    }
  }
}

// A long run of arithmetic that keeps more values alive than there are registers.
class Tangle {
 public:
  explicit Tangle(uint32_t seed) : random_(seed) {
    using namespace ir;
    for (int64_t row = 0; row < 4; ++row) {
      integers_.push_back(row == 0 ? load<U32>({parameter(0)}) : load_vector<U32>(parameter(0), 64 * row));
      floats_.push_back(convert<F32>(I32(integers_.back())) * 0x1p-28F);
      masks_.push_back(F32(floats_.back()) < 0.0F);
    }
    for (int i = 0; i < 150; ++i) add_value();
    for (int64_t row = 0; row < 16; ++row) {
      store_strided({parameter(1), 4U, 64 * row, Bool(pick(masks_))}, pick(row % 2 ? integers_ : floats_));
    }
  }

 private:
  ir::Value pick(const std::vector<ir::Value>& values) {
    return values[values.size() - 1 - random_() % std::min<size_t>(values.size(), random_() % 2 ? 3 : 24)];
  }
  ir::Op one_of(std::span<const ir::Op> ops) { return ops[random_() % ops.size()]; }
  ir::Op one_of(std::initializer_list<ir::Op> ops) { return one_of(std::span(ops)); }
  // Any op of the family, on as many of the operands as it takes.
  ir::Value any(std::span<const ir::Op> family, ir::Type type, ir::Value a, ir::Value b, ir::Value c = {}) {
    const ir::Op op = one_of(family);
    if (has_trait(op, ir::trait::unary)) return emit(op, type, {a});
    return has_trait(op, ir::trait::ternary) ? emit(op, type, {a, b, c}) : emit(op, type, {a, b});
  }

  void add_value() {
    using namespace ir;
    const Value i = pick(integers_), j = pick(integers_), x = pick(floats_), y = pick(floats_), z = pick(floats_);
    const Value m = pick(masks_), n = pick(masks_);
    const U32 offset = U32(i) & 0xFCU;
    switch (random_() % 16) {
      case 0: return integers_.push_back(any(integer_ops, Type::i32, i, j));
      case 1: return floats_.push_back(emit(one_of({Op::fadd, Op::fsub, Op::fmul, Op::fdiv}), Type::f32, {x, y}));
      case 2: return floats_.push_back(emit(Op::fma, Type::f32, {x, y, z}));
      case 3: return floats_.push_back(any(floating_ops, Type::f32, x, y, z));
      case 4: return floats_.push_back(emit(one_of({Op::fmin, Op::fmax}), Type::f32, {x, y}));
      case 5: return masks_.push_back(any(integer_comparison_ops, Type::boolean, i, j));
      case 6: return masks_.push_back(any(float_comparison_ops, Type::boolean, x, y));
      case 7: return masks_.push_back(emit(one_of({Op::bit_and, Op::bit_or, Op::bit_xor}), Type::boolean, {m, n}));
      case 8: return floats_.push_back(emit(Op::select, Type::f32, {m, x, y}));
      case 9: return floats_.push_back(emit(one_of({Op::signed_to_float, Op::unsigned_to_float}), Type::f32, {i}));
      case 10: return integers_.push_back(emit(Op::float_to_signed, Type::i32, {x}));
      case 11: return integers_.push_back(ballot(Bool(m)));
      case 12: return masks_.push_back(from_bits(extract(U32(i), 5U)));
      case 13: return integers_.push_back(shuffle(i, U32(j)));
      case 14: return floats_.push_back(quad_swizzle(x, 1, 0, 3, 3));
      default: return integers_.push_back(load<U32>({parameter(0), offset, 0, Bool(m)}));
    }
  }

  std::mt19937 random_;
  std::vector<ir::Value> integers_, floats_, masks_;
};

}  // namespace

// The first engine is the interpreter, whose ops are each compared with ir::evaluate elsewhere.
TEST_CASE("values survive when registers run out", "[programs]") {
  for (uint32_t seed = 0; seed < 2000; ++seed) {
    const ir::Function lowered = lowered_from([&] { const Tangle tangle(seed); });
    std::array<uint32_t, 64> in;
    std::ranges::generate(in, std::mt19937(seed));
    std::vector<std::array<uint32_t, 256>> results;
    for (const Engine& engine : seed < 20 ? every_engine(lowered) : engines_without_llvm(lowered)) {
      CAPTURE(seed, engine.name);
      engine.run(in.data(), results.emplace_back().data(), nullptr);
      REQUIRE(results.back() == results.front());
    }
  }
}

TEST_CASE("interpreted and assembled programs do what each lane would do alone", "[programs]") {
  check_programs(1000, 3000, engines_without_llvm);
}

TEST_CASE("compiled programs do what each lane would do alone", "[programs]") { check_programs(0, 40, every_engine); }

TEST_CASE("a program that runs on several vectors in stretches does what each lane would do alone", "[programs]") {
  check_programs(1000, 2000, engines_without_llvm, true);
  check_programs(0, 12, every_engine, true);
}

TEST_CASE("a routine goes on after each of its suspends, however many they are") {
  for (const uint32_t count : {1, 8, 9, 17, 100}) {
    const ir::Function function = lowered_from([&] {
      const ir::Access total{ir::parameter(0)};
      for (uint32_t n = 0; n < count; ++n) {
        ir::store(total, ir::load<ir::U32>(total) * 3U + n);
        ir::emit(ir::Op::suspend, ir::Type::none);
      }
    });
    uint32_t expected = 1;
    for (uint32_t n = 0; n < count; ++n) expected = expected * 3 + n;
    for (const Engine& engine : every_engine(function)) {
      uint32_t total = 1;
      engine.run(&total, nullptr, nullptr);
      CAPTURE(count, engine.name);
      CHECK(total == expected);
    }
  }
}

}  // namespace retriever::jit::test
