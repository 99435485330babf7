// LLVM's tier searches short arrays in registers. The lengths lie on both sides of each instruction set's limit.
#include <algorithm>
#include <array>
#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>
#include <random>

#include "ir/control.hpp"
#include "ir/memory.hpp"
#include "jit/engines.hpp"

namespace retriever::jit::test {
namespace {

using namespace ir;
using Lanes = std::array<uint32_t, lane_count>;
using Rows = std::vector<Lanes>;

constexpr int64_t row_bytes = sizeof(Lanes);

// The rows of parameter 0.
enum Input : uint8_t { written_index, read_index, is_active };

U32 input_row(Input row) { return load_vector<U32>(parameter(0), row * row_bytes); }
void output_row(uint32_t row, Value value) { store_vector(parameter(1), row * row_bytes, value); }

// Some indices are just out of range, and some wrap into it when they are multiplied.
Rows random_inputs(std::mt19937& random, uint32_t length) {
  Rows rows(3);
  for (unsigned lane = 0; lane < lane_count; ++lane) {
    for (const Input row : {written_index, read_index}) {
      rows[row][lane] = random() % (length + 1) + (random() % 8 == 0 ? 1U << (24 + random() % 8) : 0);
    }
    rows[is_active][lane] = random() % 4;
  }
  return rows;
}

void check_lanes(const Function& lowered, uint32_t length, size_t row_count,
                 FunctionRef<std::vector<uint32_t>(uint32_t written, uint32_t read, bool active)> model) {
  std::mt19937 random(length);
  for (const Engine& engine : every_engine(lowered)) {
    CAPTURE(engine.name);
    for (int round = 0; round < 100; ++round) {
      const Rows inputs = random_inputs(random, length);
      Rows expected(row_count);
      for (unsigned lane = 0; lane < lane_count; ++lane) {
        const auto column = model(inputs[written_index][lane], inputs[read_index][lane], inputs[is_active][lane] != 0);
        for (size_t row = 0; row < row_count; ++row) expected[row][lane] = column[row];
      }
      Rows outputs(row_count);
      engine.run(inputs.data(), outputs.data(), nullptr);
      REQUIRE(outputs == expected);
    }
  }
}

std::vector<uint32_t> random_words(size_t count) {
  std::vector<uint32_t> words(count);
  std::ranges::generate(words, std::mt19937(count));
  return words;
}

TEST_CASE("each lane writes and reads its own element of a local array, and nothing out of range") {
  const uint32_t length = GENERATE(2, 4, 5, 8, 9, 16, 17);
  const uint32_t components = GENERATE(1, 3, 4);
  CAPTURE(length, components);
  const uint32_t slots = length * components;
  const uint32_t last = components - 1;
  const std::vector<uint32_t> initial = random_words(slots);
  const Function lowered = lowered_from([&] {
    const Value array = make_variable(Type::i32, slots);
    for (uint32_t slot = 0; slot < slots; ++slot) write_variable(array, slot, U32(initial[slot]));
    when(input_row(is_active) != 0U,
         [&] { write_variable(array, input_row(written_index) * components + last, input_row(read_index)); });
    for (uint32_t slot = 0; slot < slots; ++slot) output_row(slot, read_variable(array, Type::i32, slot));
    output_row(slots, read_variable(array, Type::i32, input_row(read_index) * components + last));
  });
  check_lanes(lowered, length, slots + 1, [&](uint32_t written, uint32_t read, bool active) {
    std::vector<uint32_t> array = initial;
    const uint32_t written_slot = written * components + last;
    const uint32_t read_slot = read * components + last;
    if (active && written_slot < slots) array[written_slot] = read;
    array.push_back(read_slot < slots ? array[read_slot] : 0);
    return array;
  });
}

TEST_CASE("a look-up in a table gives its entry, or zeros where the predicate fails") {
  const uint32_t length = GENERATE(3, 8, 9, 16, 17, 32, 33, 85, 256, 257);
  const uint32_t components = GENERATE(1, 3);
  CAPTURE(length, components);
  const std::vector<uint32_t> words = random_words(size_t{length} * components);
  const Function lowered = lowered_from([&] {
    const U32 index = input_row(read_index);
    Access at{.base = table(std::as_bytes(std::span(words))),
              .offset = index * (4 * components),
              .predicate = (index < length) & (input_row(is_active) != 0U),
              .flags = flag::invariant};
    for (uint32_t n = 0; n < components; ++n, at.displacement += 4) output_row(n, load<U32>(at));
  });
  check_lanes(lowered, length, components, [&](uint32_t, uint32_t read, bool active) {
    std::vector<uint32_t> entry(components);
    if (active && read < length) std::copy_n(&words[size_t{read} * components], components, entry.begin());
    return entry;
  });
}

TEST_CASE("a look-up whose index is masked needs no predicate") {
  const uint32_t length = GENERATE(4, 32, 256, 512);
  CAPTURE(length);
  const std::vector<uint32_t> words = random_words(length);
  const Function lowered = lowered_from([&] {
    const U32 index = input_row(read_index) & (length - 1);
    output_row(0, load<U32>({.base = table(std::as_bytes(std::span(words))), .offset = index * 4U}));
  });
  check_lanes(lowered, length, 1, [&](uint32_t, uint32_t read, bool) { return std::vector{words[read % length]}; });
}

}  // namespace
}  // namespace retriever::jit::test
