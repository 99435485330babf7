#include <catch2/catch_test_macros.hpp>
#include <random>

#include "ir/memory.hpp"
#include "jit/engines.hpp"

namespace retriever::jit::test {

using namespace ir;

TEST_CASE("shuffles, swizzles and extractions take the lanes that they name", "[ops]") {
  constexpr uint64_t patterns[] = {0xDDCC998855441100, 0x0123456789ABCDEF, 0x3F07A1C2955E48B6};
  for (const Type type : {Type::i8, Type::i16, Type::i32, Type::i64, Type::f32, Type::f64}) {
    const auto lowered = lowered_from([&] {
      const Value values = load_strided(type, {parameter(0), 8U});
      int64_t row = 0;
      const auto put = [&](Value value) { store_strided({parameter(2), 8U, 128 * row++}, value); };
      put(shuffle(values, load_vector<U32>(parameter(1))));
      put(extract(values, load<U32>({parameter(1)})));
      put(extract(values, 29U));
      for (const uint64_t pattern : patterns) put(emit(Op::swizzle, type, {values}, pattern));
    });
    for (const Engine& engine : every_engine(lowered)) {
      INFO(engine.name << ", " << type_name(type));
      std::mt19937_64 random(2);
      std::array<uint64_t, lane_count> values;
      std::array<uint32_t, lane_count> lanes;
      for (uint64_t& value : values) value = random() & all_ones(type);
      for (uint32_t& lane : lanes) lane = static_cast<uint32_t>(random());
      uint64_t out[6][lane_count] = {};
      engine.run(values.data(), lanes.data(), out);
      for (unsigned n = 0; n < lane_count; ++n) {
        CHECK(out[0][n] == values[lanes[n] % 16]);
        CHECK(out[1][n] == values[lanes[0] % 16]);
        CHECK(out[2][n] == values[13]);
        for (unsigned i = 0; i < 3; ++i) CHECK(out[3 + i][n] == values[patterns[i] >> 4 * n & 15]);
      }
    }
  }
}

TEST_CASE("a mask and its bits are the same thing", "[ops]") {
  const auto lowered = lowered_from([] {
    const U32 flags = select(from_bits(load<U32>({parameter(0)})), U32(1), U32(0));
    store_vector(parameter(1), 0, flags);
    const Bool holds = load_vector<U32>(parameter(1)) != 0U;
    store({parameter(2)}, ballot(holds));
    store({.base = parameter(2), .displacement = 4}, select(any(holds), U32(1), U32(0)));
    store({.base = parameter(2), .displacement = 8}, select(ballot(holds) == 0xFFFFU, U32(1), U32(0)));
  });
  for (const Engine& engine : every_engine(lowered)) {
    for (const uint32_t bits : {0U, 1U, 0x8000U, 0xFFU, 0xFF00U, 0xFFFFU, 0x7FFFU, 0xFFFF0000U, 0x1234A5C3U}) {
      INFO(engine.name << ", " << bits);
      uint32_t flags[lane_count], out[3];
      engine.run(&bits, flags, out);
      for (unsigned n = 0; n < lane_count; ++n) CHECK(flags[n] == (bits >> n & 1));
      CHECK(out[0] == (bits & 0xFFFF));
      CHECK(out[1] == (out[0] != 0));
      CHECK(out[2] == (out[0] == 0xFFFF));
    }
  }
}

}  // namespace retriever::jit::test
