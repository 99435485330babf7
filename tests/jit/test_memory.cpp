#include <sys/mman.h>
#include <unistd.h>

#include <algorithm>
#include <catch2/catch_test_macros.hpp>
#include <cstring>
#include <numeric>
#include <random>

#include "ir/memory.hpp"
#include "jit/engines.hpp"

namespace retriever::jit::test {
namespace {

using namespace ir;
using Bytes = std::vector<uint8_t>;

// Sixteen pages of random bytes, with a page that faults on either side of each.
class Islands {
 public:
  const size_t page_bytes = sysconf(_SC_PAGESIZE);

  Islands() : start_(static_cast<uint8_t*>(mmap(nullptr, size(), PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0))) {
    std::mt19937 random(3);
    for (unsigned n = 0; n < lane_count; ++n) {
      REQUIRE(mprotect(page(n), page_bytes, PROT_READ | PROT_WRITE) == 0);
      std::generate_n(page(n), page_bytes, std::ref(random));
    }
  }
  ~Islands() { munmap(start_, size()); }

  uint8_t* page(size_t n) const { return start_ + (2 * n + 1) * page_bytes; }

 private:
  size_t size() const { return (2 * lane_count + 1) * page_bytes; }
  uint8_t* start_;
};

struct Field {
  Type type;
  int64_t displacement;
};
using Layout = std::vector<Field>;

Layout words(unsigned count) {
  Layout layout;
  for (int64_t n = 0; n < count; ++n) layout.push_back({n % 2 ? Type::i32 : Type::f32, 4 * n});
  return layout;
}

std::vector<Layout> layouts() {
  using enum Type;
  return {words(1),
          words(2),
          words(3),
          words(4),
          words(7),
          words(9),
          {{i8, 0}},
          {{i16, 0}},
          {{f64, 0}},
          {{i8, 2}, {i8, 0}, {i8, 1}},
          {{i16, 0}, {i16, 2}, {i16, 4}},
          {{i32, 0}, {i64, 4}, {i32, 12}, {f64, 16}},
          {{i8, 0}, {i32, 1}, {i16, 5}, {i32, 12}},
          {{i32, 0}, {i32, 4}, {i32, 8}, {i64, 12}}};
}

size_t extent_of(const Layout& layout) {
  size_t extent = 0;
  for (const Field& field : layout) extent = std::max<size_t>(extent, field.displacement + byte_size(field.type));
  return extent;
}

enum class Mode { offsets, addresses, stride, dense };

struct Inputs {
  uint64_t base;
  uint32_t stride;
  uint32_t mask;
  uint32_t offsets[lane_count];
  uint64_t addresses[lane_count];
};

constexpr int64_t bias = -24;  // Every displacement is shifted by it, to try negative ones.

// Moves each field between the lanes' places and rows of sixteen 8-byte cells at parameter 1.
void emit_transfer(const Layout& layout, Mode mode, bool predicated, bool stores) {
  const Address in = parameter(0);
  Access at{.base = load_field<U64>(in, offsetof(Inputs, base))};
  if (mode == Mode::offsets) at.offset = load_vector<U32>(in, offsetof(Inputs, offsets));
  if (mode == Mode::addresses) at.base = load_vector<U64>(in, offsetof(Inputs, addresses));
  if (mode == Mode::stride) at.offset = load_field<U32>(in, offsetof(Inputs, stride));
  if (mode == Mode::dense) at.offset = static_cast<uint32_t>(extent_of(layout));
  if (predicated) at.predicate = from_bits(load_field<U32>(in, offsetof(Inputs, mask)));
  const auto cells = [](size_t i) { return Access{parameter(1), 8U, static_cast<int64_t>(128 * i)}; };
  const auto place = [&](size_t i) { return Access{at.base, at.offset, layout[i].displacement + bias, at.predicate}; };
  std::vector<Value> values;
  for (size_t i = 0; i < layout.size(); ++i) {
    const bool strided = stores || mode >= Mode::stride;
    values.push_back((strided ? load_strided : static_cast<Value (*)(Type, const Access&)>(load))(
        layout[i].type, stores ? cells(i) : place(i)));
  }
  for (size_t i = 0; i < layout.size(); ++i) {
    (!stores || mode >= Mode::stride ? store_strided : store)(stores ? place(i) : cells(i), values[i]);
  }
}

// Active lanes touch the start or the end of a page, and as far as the mode allows the others lie where they would
// fault.
Inputs place_lanes(const Islands& islands, Mode mode, size_t extent, uint32_t mask, bool at_end) {
  const auto page = [&](unsigned n) { return reinterpret_cast<uint64_t>(islands.page(n)) - bias; };
  const uint64_t within = at_end ? islands.page_bytes - extent : 0;
  Inputs in{.base = page(0) + within, .stride = static_cast<uint32_t>(page(1) - page(0)), .mask = mask};
  if (mode == Mode::offsets) in.base -= 0xF0000000;
  if (mode == Mode::dense) in.base -= extent * (at_end ? std::bit_width(mask | 1) - 1 : std::countr_zero(mask));
  for (unsigned n = 0; n < lane_count; ++n) {
    in.addresses[n] = mode == Mode::dense    ? in.base + n * extent
                      : mode == Mode::stride ? page(n) + within
                      : mask >> n & 1        ? page(n * 5 % 11) + within
                                             : page(n) - islands.page_bytes;
    in.offsets[n] = static_cast<uint32_t>(in.addresses[n] - in.base);
  }
  return in;
}

void check_transfer(const Engine& engine, const Layout& layout, const Islands& islands, const Inputs& in, bool stores) {
  static std::mt19937_64 random(4);
  std::vector<uint64_t> cells(layout.size() * lane_count);
  for (size_t i = 0; i < cells.size(); ++i) cells[i] = random() & all_ones(layout[i / lane_count].type);
  std::vector<uint64_t> expected_cells = stores ? cells : std::vector<uint64_t>(cells.size());
  Bytes expected(islands.page(lane_count) - islands.page(0));
  for (unsigned n = 0; n < lane_count; ++n) {
    std::memcpy(&expected[islands.page(n) - islands.page(0)], islands.page(n), islands.page_bytes);
  }
  for (size_t i = 0; i < cells.size(); ++i) {
    const Field& field = layout[i / lane_count];
    if (!(in.mask >> i % lane_count & 1)) continue;
    const auto* place = reinterpret_cast<uint8_t*>(in.addresses[i % lane_count] + field.displacement + bias);
    if (stores) std::memcpy(&expected[place - islands.page(0)], &cells[i], byte_size(field.type));
    if (!stores) std::memcpy(&expected_cells[i], place, byte_size(field.type));
  }
  engine.run(&in, cells.data(), nullptr);
  REQUIRE(cells == expected_cells);
  for (unsigned n = 0; n < lane_count; ++n) {
    REQUIRE(std::memcmp(&expected[islands.page(n) - islands.page(0)], islands.page(n), islands.page_bytes) == 0);
  }
}

void check_transfers(bool stores, bool predicated) {
  const Islands islands;
  for (const Layout& layout : layouts()) {
    for (const Mode mode : {Mode::offsets, Mode::addresses, Mode::stride, Mode::dense}) {
      for (const Engine& engine :
           every_engine(lowered_from([&] { emit_transfer(layout, mode, predicated, stores); }))) {
        for (const uint32_t mask : {0xFFFFU, 0U, 1U, 0x8000U, 0x7FFFU, 0xFFFEU, 0x0FF0U, 0x52C8U}) {
          for (const bool at_end : {false, true}) {
            if (!predicated && mask != 0xFFFF) continue;
            CAPTURE(engine.name, layout.size(), extent_of(layout), mode, mask, at_end);
            check_transfer(engine, layout, islands, place_lanes(islands, mode, extent_of(layout), mask, at_end),
                           stores);
          }
        }
      }
    }
  }
}

}  // namespace

TEST_CASE("loads read their own bytes and no others", "[memory]") { check_transfers(false, false); }
TEST_CASE("lanes that are off read nothing and give zero", "[memory]") { check_transfers(false, true); }
TEST_CASE("stores write their own bytes, and the highest lane wins", "[memory]") { check_transfers(true, false); }
TEST_CASE("lanes that are off write nothing", "[memory]") { check_transfers(true, true); }

TEST_CASE("loads and stores of adjacent words keep their order", "[memory]") {
  const auto lowered = lowered_from([] {
    const auto at = [](unsigned parameter_index, int64_t word) {
      return Access{parameter(parameter_index), load_field<U32>(parameter(2), 0), 4 * word};
    };
    const U32 before(load_strided(Type::i32, at(0, 0)));
    store_strided(at(1, 1), before + 1U);
    const U32 between(load_strided(Type::i32, at(0, 1)));
    store_strided(at(1, 2), between + 1U);
    store_strided(at(1, 3), before);
    store_strided(at(1, 3), between);
  });
  for (const Engine& engine : every_engine(lowered)) {
    std::array<uint32_t, 4> rows[lane_count] = {};
    rows[9][0] = 40;
    const uint32_t stride = sizeof rows[0];
    engine.run(rows, rows, &stride);
    CHECK(rows[9] == std::array<uint32_t, 4>{40, 41, 42, 41});
  }
}

TEST_CASE("a lane's offset is unsigned, and uses all 32 bits", "[memory]") {
  const auto lowered =
      lowered_from([] { store_vector(parameter(2), 0, load<U32>({parameter(0), load_vector<U32>(parameter(1), 0)})); });
  constexpr size_t size_bytes = size_t{1} << 32;
  void* const memory =
      mmap(nullptr, size_bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_NORESERVE, -1, 0);
  REQUIRE(memory != MAP_FAILED);
  std::array<uint32_t, lane_count> offsets{};
  for (uint32_t lane = 0; lane < lane_count; ++lane) {
    offsets[lane] = (lane % 3 == 0 ? 0xFFFFFF00U : lane % 3 == 1 ? 0x80000000U : 0x7FFFFF00U) + 4 * lane;
    static_cast<uint32_t*>(memory)[offsets[lane] / 4] = offsets[lane];
  }
  for (const Engine& engine : every_engine(lowered)) {
    INFO(engine.name);
    std::array<uint32_t, lane_count> loaded{};
    engine.run(memory, offsets.data(), loaded.data());
    CHECK(loaded == offsets);
  }
  munmap(memory, size_bytes);
}

TEST_CASE("a uniform access whose predicate fails touches nothing", "[memory]") {
  const auto lowered = lowered_from([] {
    const Bool holds = load<U32>({parameter(1)}) != 0U;
    const U16 old = load<U16>({parameter(0), load<U32>({parameter(1)}), -2, holds});
    store({.base = parameter(0), .predicate = holds}, old + U16(1));
    store({parameter(2)}, old);
  });
  for (const Engine& engine : every_engine(lowered)) {
    uint16_t cell = 7, old = 9;
    uint32_t offset = 0;
    engine.run(nullptr, &offset, &old);
    CHECK(old == 0);
    offset = 2;
    engine.run(&cell, &offset, &old);
    CHECK((old == 7 && cell == 8));
  }
}

TEST_CASE("quads are read and toggled in the order of the lanes, and both of two that coincide count", "[memory]") {
  const Islands islands;
  const int64_t pitch = islands.page(1) - islands.page(0);
  for (const Type type : {Type::i8, Type::i16, Type::i32, Type::i64}) {
    const int64_t size = byte_size(type);
    const int64_t columns[2][4] = {{6 * size, 0, 4 * size, 2 * size}, {0, 6 * size, 2 * size, 6 * size}};
    const auto lowered = lowered_from([&] {
      const U64 rows = load<U64>({parameter(2)});
      const auto quad = [&](unsigned index, int q) { return parameter(index) + U64(columns[index][q]); };
      const Value bits = emit(Op::load_quads, type, {quad(0, 0), quad(0, 1), quad(0, 2), quad(0, 3), rows});
      emit(Op::toggle_quads, Type::none, {quad(1, 0), quad(1, 1), quad(1, 2), quad(1, 3), rows, bits});
    });
    for (const Engine& engine : every_engine(lowered)) {
      CAPTURE(engine.name, size);
      uint8_t* source = islands.page(2);
      uint8_t* target = islands.page(0) + islands.page_bytes - 8 * size;
      const auto row_of_target = [&](int64_t row) {
        return Bytes(target + row * pitch, target + row * pitch + 8 * size);
      };
      std::array expected{row_of_target(0), row_of_target(1)};
      for (int64_t pair = 0; pair < 8; ++pair) {
        for (int64_t n = 0; n < 2 * size; ++n) {
          expected[pair % 2][columns[1][pair / 2] + n] ^= source[columns[0][pair / 2] + pair % 2 * pitch + n];
        }
      }
      engine.run(source, target, &pitch);
      CHECK(row_of_target(0) == expected[0]);
      CHECK(row_of_target(1) == expected[1]);
    }
  }
}

TEST_CASE("lanes take the pixels and words that belong to their quad", "[memory]") {
  const auto lowered = lowered_from([] {
    const Address in = parameter(0);
    store_vector(parameter(1), 0,
                 emit(Op::load_quads, Type::i32, {in, in + U64(8), in + U64(16), in + U64(24), U64(40)}));
    store_vector(parameter(1), 64, emit(Op::load_words, Type::i32, {in + U64(32), in, in + U64(4), in}, 8));
  });
  for (const Engine& engine : every_engine(lowered)) {
    std::array<uint32_t, 18> in;
    std::iota(in.begin(), in.end(), 0);
    std::array<uint32_t, 16> out[2];
    engine.run(in.data(), out, nullptr);
    CHECK(out[0] == std::array<uint32_t, 16>{0, 1, 10, 11, 2, 3, 12, 13, 4, 5, 14, 15, 6, 7, 16, 17});
    CHECK(out[1] == std::array<uint32_t, 16>{10, 11, 12, 13, 2, 3, 4, 5, 3, 4, 5, 6, 2, 3, 4, 5});
  }
}

TEST_CASE("atomics run lane after lane", "[memory]") {
  // Lanes 1, 2 and 15 apply -1, 6 and 3 to a cell that holds 5; the comparator is 5.
  const std::pair<Atomic, std::array<int64_t, 3>> cases[] = {
      {Atomic::add, {4, 10, 13}},     {Atomic::bit_and, {5, 4, 0}},
      {Atomic::bit_or, {-1, -1, -1}}, {Atomic::bit_xor, {-6, -4, -1}},
      {Atomic::umin, {5, 5, 3}},      {Atomic::umax, {-1, -1, -1}},
      {Atomic::smin, {-1, -1, -1}},   {Atomic::smax, {5, 6, 6}},
      {Atomic::exchange, {-1, 6, 3}}, {Atomic::compare_exchange, {-1, -1, -1}}};
  for (const auto& test : cases) {
    for (const Type type : {Type::i32, Type::i64}) {
      const auto lowered = lowered_from([&] {
        const Access at{.base = parameter(0), .offset = 8U, .predicate = from_bits(0x8006U)};
        const Value comparator = test.first == Atomic::compare_exchange ? constant(type, 5) : Value{};
        store_strided({parameter(2), 8U}, atomic(test.first, at, load_strided(type, {parameter(1), 8U}), comparator));
        emit(Op::fence, Type::none);
      });
      for (const Engine& engine : every_engine(lowered)) {
        CAPTURE(engine.name, test.first, type);
        uint64_t cells[2] = {0, 5};
        const int64_t values[lane_count] = {9, -1, 6, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 9, 3};
        std::array<uint64_t, lane_count> old{}, expected{0, 5, test.second[0] & all_ones(type)};
        expected[15] = test.second[1] & all_ones(type);
        engine.run(cells, values, old.data());
        CHECK(old == expected);
        CHECK(cells[1] == (test.second[2] & all_ones(type)));
      }
    }
  }
}

TEST_CASE("a call sees the frame and the tables, and may change memory", "[memory]") {
  const auto lowered = lowered_from([] {
    const uint32_t numbers[] = {11, 22, 33};
    const Address scratch = reserve_frame(100'000) + U64(99'000);
    store_vector(scratch, 0, lane_index());
    store({parameter(1)}, call(parameter(0), scratch, table(std::as_bytes(std::span(numbers)))));
    store_vector(parameter(2), 0, load_vector<U32>(scratch));
  });
  uint64_t (*const function)(uint32_t*, const uint32_t*, uint64_t) = [](uint32_t* lanes, const uint32_t* numbers,
                                                                        uint64_t absent) {
    lanes[5] += numbers[2];
    return reinterpret_cast<uint64_t>(numbers) % 64 + absent + 7;
  };
  for (const Engine& engine : every_engine(lowered)) {
    uint64_t result = 0;
    uint32_t lanes[lane_count];
    engine.run(reinterpret_cast<const void*>(function), &result, lanes);
    CHECK((result == 7 && lanes[4] == 4 && lanes[5] == 38));
  }
}

}  // namespace retriever::jit::test
