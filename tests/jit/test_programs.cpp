#include <algorithm>
#include <catch2/catch_test_macros.hpp>

#include "jit/engines.hpp"
#include "jit/random_program.hpp"

namespace retriever::jit::test {
namespace {

void check_programs(uint32_t first_seed, uint32_t count, std::vector<Engine> (*engines_for)(const ir::Function&)) {
  for (uint32_t seed = first_seed; seed < first_seed + count; ++seed) {
    const RandomProgram program(seed);
    CAPTURE(seed);
    for (const Engine& engine : engines_for(lowered_from([&] { program.emit(); }))) {
      std::mt19937 random(seed);
      for (int round = 0; round < 4; ++round) {
        const uint32_t uniform = random();
        std::array<RandomProgram::Cells, ir::lane_count> cells;
        for (auto& lane : cells) std::ranges::generate(lane, std::ref(random));
        auto expected = cells;
        for (uint32_t lane = 0; lane < ir::lane_count; ++lane) program.run_lane(lane, uniform, expected[lane]);
        engine.run(cells.data(), &uniform, nullptr);
        CAPTURE(engine.name, round);
        REQUIRE(cells == expected);
      }
    }
  }
}

}  // namespace

TEST_CASE("interpreted programs do what each lane would do alone", "[programs]") {
  check_programs(1000, 3000, every_interpreter);
}

TEST_CASE("compiled programs do what each lane would do alone", "[programs]") { check_programs(0, 40, every_engine); }

}  // namespace retriever::jit::test
