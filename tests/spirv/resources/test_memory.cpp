#include <algorithm>
#include <catch2/catch_test_macros.hpp>
#include <numeric>

#include "memory.comp.h"
#include "spirv/harness.hpp"
#include "variable_pointers.spvasm.h"

namespace retriever::spirv::test {
namespace {

// In the order of memory.comp.
enum class Variant { read, write, length, descriptors, table, list, shared, counter };

Words count_from(uint32_t first, size_t count) {
  Words words(count);
  std::iota(words.begin(), words.end(), first);
  return words;
}

// Binding 2 has a header of four words, two vectors and three words more.
Harness prepare(Variant variant, Words inputs) {
  const size_t count = inputs.size();
  return {.code = shaders::memory_comp,
          .specialization = {{0, static_cast<uint64_t>(variant)}},
          .buffers = {std::move(inputs), Words(count, 77), count_from(100, 15)}};
}

TEST_CASE("a read out of bounds gives zero, also where the offset would wrap") {
  Harness harness = prepare(Variant::read, {0, 1, 3, 1U << 28, ~0U, 0x7FFFFFFF});
  harness.dispatch();
  CHECK(harness.buffers[1] == Words{104 + 107, 108 + 111, 0, 0, 0, 0});
}

TEST_CASE("a null buffer reads as zero and has no length") {
  for (const Variant variant : {Variant::read, Variant::length}) {
    Harness harness = prepare(variant, {0, 1});
    harness.buffers[2] = Words();
    harness.dispatch();
    CHECK(harness.buffers[1] == Words{0, 0});
  }
}

TEST_CASE("a write out of bounds changes nothing") {
  Words inputs(32, 1U << 28);
  inputs[0] = 2;
  inputs[1] = ~0U;
  Harness harness = prepare(Variant::write, inputs);
  harness.dispatch();
  CHECK(harness.buffers[2] == count_from(100, 15));
}

TEST_CASE("an array's length counts its whole elements") {
  Harness harness = prepare(Variant::length, {0});
  harness.dispatch();
  CHECK(harness.buffers[1] == Words{2});
}

TEST_CASE("lanes may index different descriptors") {
  Harness harness = prepare(Variant::descriptors, {4, 5, 7, 8});
  harness.dispatch();
  CHECK(harness.buffers[1] == Words{4, 101, 102, 8});
}

TEST_CASE("a constant array is a table that gives zero past its end") {
  Harness harness = prepare(Variant::table, {5, 0, 3, 6});
  CHECK_FALSE(harness.translate().body.tables.empty());
  harness.dispatch();
  CHECK(harness.buffers[1] == Words{13, 2, 7, 0});
}

TEST_CASE("device addresses are host pointers") {
  struct Node {
    const Node* next;
    uint64_t value;
  };
  const Node last{nullptr, 30};
  const Node middle{&last, 20};
  const Node head{&middle, 10};
  Harness harness = prepare(Variant::list, {2, 0, 1});
  harness.push_constants = words_of<uint64_t>({reinterpret_cast<uint64_t>(&head)});
  harness.dispatch();
  CHECK(harness.buffers[1] == Words{30, 10, 20});
}

TEST_CASE("barriers in a loop order shared memory between subgroups") {
  Words expected = count_from(1, 32);
  Harness harness = prepare(Variant::shared, expected);
  harness.dispatch();
  for (int round = 0; round < 3; ++round) {
    const Words before = expected;
    for (size_t i = 0; i < 32; ++i) expected[i] += before[(i + 17) % 32];
  }
  CHECK(harness.buffers[1] == expected);
}

TEST_CASE("an atomic counter gives each invocation a number of its own") {
  Harness harness = prepare(Variant::counter, count_from(1, 64));
  harness.buffers[2][0] = 0;
  harness.dispatch(2);
  std::ranges::sort(harness.buffers[1]);
  CHECK(harness.buffers[1] == count_from(1, 64));
  CHECK(harness.buffers[2][0] == 64);
}

TEST_CASE("a variable pointer keeps the bounds of its buffer") {
  Harness harness{.code = shaders::variable_pointers_spvasm,
                  .buffers = {count_from(10, 2), count_from(20, 5), Words(6)}};
  harness.dispatch();
  CHECK(harness.buffers[2] == Words{20, 11, 22, 0, 24, 0});
}

}  // namespace
}  // namespace retriever::spirv::test
