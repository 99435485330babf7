// Index streams and windows against a model that takes one position at a time.
#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>
#include <memory>
#include <random>
#include <set>

#include "vertex_fetch/index_window.hpp"

using namespace retriever;
using namespace retriever::vertex_fetch;

namespace {

class Dice {
 public:
  explicit Dice(uint32_t seed) : random_(seed) {}

  uint32_t bits() { return static_cast<uint32_t>(random_()); }
  uint32_t below(uint32_t limit) { return bits() % limit; }
  uint32_t pick(std::initializer_list<uint32_t> values) { return values.begin()[bits() % values.size()]; }

 private:
  std::mt19937 random_;
};

// Runs of restart values, and of indices that lie close together at either end of their type or anywhere in it.
std::vector<uint32_t> random_indices(Dice& dice, uint32_t highest) {
  const uint32_t count = dice.pick({0, 1, 2, 7, 300, 6143, 6144, 6145, 13000});
  const uint32_t restart_tenths = dice.pick({0, 3, 9, 10});
  const uint32_t spread = dice.pick({1, 2, 40, 16383, 16384, 16385, ~0U});
  const uint32_t lowest = dice.pick({0, highest - spread, highest - spread + 1, highest - spread / 2, dice.bits()});
  std::vector<uint32_t> indices;
  while (indices.size() < count) {
    const bool restarts = dice.below(10) < restart_tenths;
    for (uint32_t left = dice.pick({1, 1, 4, 257, 6200}); left > 0 && indices.size() < count; --left) {
      indices.push_back(restarts ? highest : (lowest + dice.below(spread)) & highest);
    }
  }
  return indices;
}

struct RandomDraw {
  RandomDraw(Dice& dice, uint32_t index_bytes, bool restart)
      : highest(index_bytes == 4 ? ~0U : (1U << 8 * index_bytes) - 1),
        indices(random_indices(dice, highest)),
        restart(restart) {
    for (const uint32_t index : indices) {
      for (uint32_t byte = 0; byte < index_bytes; ++byte) bytes.push_back(static_cast<std::byte>(index >> 8 * byte));
    }
    const auto size = static_cast<uint32_t>(indices.size());
    call = {.indexed = index_bytes != 0,
            .count = dice.pick({std::max(size, 1U), size + 1, size + 7000}),
            .first = dice.pick({0, 0, 0, 1, size, ~0U - 9}),
            .vertex_offset = static_cast<int32_t>(dice.pick({0, 1, ~0U, 0x7FFFFFFF, 0x80000000, dice.bits()}))};
    buffer = {bytes.data(), bytes.size(), index_bytes};
  }

  // Nothing for a restart.
  std::optional<uint32_t> vertex_at(uint32_t position) const {
    if (!call.indexed) return call.first + position;
    const uint64_t element = uint64_t{call.first} + position;
    const uint32_t index = element < indices.size() ? indices[element] : 0;
    if (restart && index == highest) return {};
    return index + static_cast<uint32_t>(call.vertex_offset);
  }

  uint32_t highest;
  std::vector<uint32_t> indices;
  bool restart;
  std::vector<std::byte> bytes;
  DrawCall call;
  IndexBuffer buffer;
};

using Vertices = std::vector<std::optional<uint32_t>>;

void check_window(const IndexWindow& window, const Vertices& expected) {
  Vertices found;
  std::vector<bool> is_named(window.vertex_count());
  for (const uint16_t slot : window.slots()) {
    found.emplace_back();
    if (slot == IndexWindow::restart_slot) continue;
    is_named.at(slot) = true;
    found.back() = window.vertex_indices()[slot];
  }
  REQUIRE(found == expected);
  REQUIRE(std::count(is_named.begin(), is_named.end(), false) == 0);
  REQUIRE(window.has_restarts() == (std::ranges::count(expected, Vertices::value_type()) != 0));

  const uint32_t highest = std::ranges::max(expected).value_or(0);
  REQUIRE(window.highest_vertex() == highest);
}

void check_repetition(IndexWindow& window, uint32_t instances) {
  const uint32_t count = window.vertex_count();
  const std::vector<uint32_t> once(window.vertex_indices(), window.vertex_indices() + count);
  window.repeat(instances);
  unsigned wrong = 0;
  for (uint32_t n = 0; n < count * instances || n % ir::lane_count != 0; ++n) {
    const uint32_t real = std::min(n, count * instances - 1);
    wrong += window.vertex_indices()[n] != once[real % count] || window.instance_offsets()[n] != real / count;
  }
  REQUIRE(wrong == 0);
}

}  // namespace

TEST_CASE("any window of any index stream holds the vertices and restarts of its positions") {
  const uint32_t index_bytes = GENERATE(0, 1, 2, 4);
  const bool restart = GENERATE(false, true);
  const auto window = std::make_unique<IndexWindow>();
  for (uint32_t seed = 0; seed < 120; ++seed) {
    CAPTURE(index_bytes, restart, seed);
    Dice dice(seed * 8 + index_bytes);
    const RandomDraw draw(dice, index_bytes, restart);
    const IndexStream stream(draw.call, draw.buffer, restart);
    window->forget();
    for (int turn = 0; turn < 3; ++turn) {
      const uint32_t count = std::min(dice.pick({1, 2, 17, 500, IndexWindow::max_positions}), draw.call.count);
      const uint32_t last_start = draw.call.count - count;
      const uint32_t first = dice.pick({0, last_start, dice.below(last_start + 1)});
      const auto extra = first > 0 && dice.below(3) == 0 ? std::optional(dice.below(first)) : std::nullopt;
      Vertices expected;
      std::optional<uint32_t> after_restart;
      for (uint32_t position = first; position < first + count; ++position) {
        expected.push_back(draw.vertex_at(position));
        if (!expected.back()) after_restart = position + 1;
      }
      if (extra) expected.push_back(draw.vertex_at(*extra));

      window->load(stream, first, count, extra);
      check_window(*window, expected);
      check_repetition(*window, count < 1000 ? 1 + dice.below(5) : 1);
      REQUIRE(stream.after_last_restart(first, first + count) == after_restart);
    }
  }
}

TEST_CASE("a window gives each position its own vertex, and shades no vertex that is not named") {
  std::mt19937 random(2);
  const auto window = std::make_unique<IndexWindow>();
  for (const uint32_t range : {1U, 40U, 5000U, 20000U, 0xFFFFFFFFU}) {
    for (const bool restart : {false, true}) {
      std::vector<uint32_t> indices(IndexWindow::max_positions - 5);
      for (uint32_t& index : indices) index = restart && random() % 9 == 0 ? ~0U : random() % range;
      const IndexBuffer buffer{reinterpret_cast<const std::byte*>(indices.data()), indices.size() * 4, 4};
      window->load({{.indexed = true, .count = IndexWindow::max_positions, .vertex_offset = -3}, buffer, restart}, 0,
                   IndexWindow::max_positions, {});

      indices.resize(IndexWindow::max_positions);  // Those beyond the buffer are 0.
      std::vector<uint32_t> found;
      for (const uint16_t slot : window->slots())
        found.push_back(slot == IndexWindow::restart_slot ? ~0U : window->vertex_indices()[slot] + 3);
      CHECK(found == indices);
      std::set<uint16_t> used(window->slots().begin(), window->slots().end());
      used.erase(IndexWindow::restart_slot);
      CHECK(used.size() == window->vertex_count());
      if (range <= 5000) CHECK(window->vertex_count() <= range);
    }
  }
}
