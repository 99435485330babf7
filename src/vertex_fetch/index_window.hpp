// A stretch of a draw's indices, reduced to the distinct vertices that it needs.
#pragma once

#include <algorithm>
#include <optional>
#include <span>

#include "ir/op.hpp"
#include "vertex_fetch/vertex_input.hpp"

namespace retriever::vertex_fetch {

struct IndexRange {
  void include(uint32_t index) {
    lowest = std::min(lowest, index);
    highest = std::max(highest, index);
  }
  bool empty() const { return lowest > highest; }

  uint32_t lowest = ~0U;
  uint32_t highest = 0;
};

// A draw's indices. A position counts from its first index, or its first vertex when it has no indices.
struct IndexStream {
  IndexStream(const DrawCall& call, const IndexBuffer& buffer, bool primitive_restart);

  // An index beyond the bound range is 0.
  IndexRange read(uint32_t position, std::span<uint32_t> indices) const;
  // The position after the last restart in [begin, end), if there is one.
  std::optional<uint32_t> after_last_restart(uint32_t begin, uint32_t end) const;

  bool operator==(const IndexStream&) const = default;

  const std::byte* address = nullptr;
  uint32_t readable_count = 0;
  uint32_t index_bytes = 0;  // 0: each index is its position.
  uint32_t vertex_offset = 0;
  std::optional<uint32_t> restart_index;
};

class IndexWindow {
 public:
  static constexpr uint32_t max_positions = 6144;
  static constexpr uint32_t max_vertices = max_positions + 1;
  static constexpr uint16_t restart_slot = 0xFFFF;

  // Takes `count` positions from `first`, and after them the one at `extra`: the hub of a fan that began earlier.
  // Returns false if the slots are known to be those of the last call. The same indices are not read twice in a row.
  bool load(const IndexStream& stream, uint32_t first, uint32_t count, std::optional<uint32_t> extra);
  // For when the indices in memory may have changed.
  void forget() { source_.reset(); }

  // Lays out `instance_count` copies of the vertices one after another, and fills the last vector with copies of the
  // last vertex.
  void repeat(uint32_t instance_count);

  // For each position, its vertex's place in vertex_indices, or restart_slot.
  std::span<const uint16_t> slots() const { return {slots_.data(), position_count_}; }
  bool has_restarts() const { return has_restarts_; }
  uint32_t vertex_count() const { return vertex_count_; }  // Of one instance.
  uint32_t highest_vertex() const { return highest_vertex_; }
  const uint32_t* vertex_indices() const { return vertex_indices_.data(); }
  const uint32_t* instance_offsets() const { return instance_offsets_.data(); }

 private:
  static constexpr uint32_t table_size = 16384;

  struct Source {
    IndexStream stream;
    uint32_t first;
    uint32_t count;
    std::optional<uint32_t> extra;

    bool operator==(const Source&) const = default;
  };

  void load_indices(const Source& source);
  void find_vertices_by_range(uint32_t lowest, uint32_t span, std::optional<uint32_t> restart);
  void find_vertices_by_hash(std::optional<uint32_t> restart);

  std::optional<Source> source_;
  uint32_t zero_offsets_ = 0;  // How many of instance_offsets_ are known to be 0.
  uint32_t position_count_ = 0;
  uint32_t vertex_count_ = 0;
  uint32_t highest_vertex_ = 0;
  bool has_restarts_ = false;
  alignas(64) std::array<uint32_t, max_vertices + ir::lane_count> vertex_indices_;
  alignas(64) std::array<uint32_t, max_vertices + ir::lane_count> instance_offsets_;
  std::array<uint32_t, max_vertices> indices_;
  std::array<uint16_t, max_vertices> slots_;
  std::array<uint16_t, table_size + 1> table_;
  std::array<uint8_t, table_size + 1> is_used_;
};

}  // namespace retriever::vertex_fetch
