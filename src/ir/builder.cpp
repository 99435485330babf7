#include "ir/builder.hpp"

#include <algorithm>
#include <utility>

#include "base/align.hpp"
#include "base/error.hpp"
#include "ir/fold.hpp"

namespace retriever::ir {
namespace {

thread_local Builder* current_builder = nullptr;

constexpr uint32_t max_frame_bytes = 1U << 30;

// Each product with an odd constant carries every bit upward, and each shift brings the mixed half down again.
size_t hash_of(const Instruction& instruction) {
  const auto& operands = instruction.operands;
  uint64_t hash = instruction.immediate * 0x9E3779B97F4A7C15 + static_cast<uint64_t>(instruction.op);
  hash = (hash ^ hash >> 32 ^ operands[0] << 8 ^ uint64_t{operands[1]} << 32) * 0xD6E8FEB86659FD93;
  hash = (hash ^ hash >> 32 ^ operands[2]) * 0xD6E8FEB86659FD93;
  return hash >> 32;
}

bool is_shareable(const Instruction& instruction) {
  // Any other ballot depends on which lanes are active.
  if (instruction.op == Op::ballot) return (instruction.flags & flag::all_lanes) != 0;
  if (kind_of(instruction.op) <= OpKind::cross_lane) return true;
  return kind_of(instruction.op) == OpKind::read && (instruction.flags & flag::invariant) != 0;
}

}  // namespace

Builder::Builder(std::string name)
    : outer_(std::exchange(current_builder, this)),
      shared_(512),
      region_of_(1),
      region_is_open_{true},
      is_in_ended_loop_{false},
      open_regions_{0} {
  function_.name = std::move(name);
  function_.instructions.reserve(256);
}

Builder::~Builder() { current_builder = outer_; }

Builder& Builder::current() {
  if (!current_builder) fail_internal("IR is emitted without a Builder");
  return *current_builder;
}

Id Builder::emit(Instruction instruction) {
  if (const std::optional<Id> folded = fold(*this, instruction)) return *folded;
  instruction.varying = derive_varying(instruction);
  if (is_for_all_lanes_ && (has_trait(instruction.op, trait::addressed) || instruction.op == Op::ballot))
    instruction.flags |= flag::all_lanes;
  if (is_shareable(instruction)) return share(instruction);
  track_region(instruction.op);
  return append(instruction);
}

void Builder::emit_for_all_lanes(FunctionRef<void()> emit_code) {
  const bool was_for_all_lanes = std::exchange(is_for_all_lanes_, true);
  emit_code();
  is_for_all_lanes_ = was_for_all_lanes;
}

bool Builder::derive_varying(const Instruction& instruction) const {
  const Op op = instruction.op;
  if (op == Op::variable || op == Op::input) return instruction.varying;
  if (has_trait(op, trait::uniform | trait::varying)) return has_trait(op, trait::varying);
  return std::ranges::any_of(instruction.operands, [&](Id operand) { return may_vary(operand); });
}

Id Builder::append(const Instruction& instruction) {
  function_.instructions.push_back(instruction);
  region_of_.push_back(kind_of(instruction.op) == OpKind::leaf ? 0 : open_regions_.back());
  return function_.size() - 1;
}

Id Builder::share(const Instruction& instruction) {
  const auto place_of = [&](const Instruction& wanted) -> Id& {
    size_t index = hash_of(wanted);
    for (;; ++index) {
      Id& place = shared_[index & (shared_.size() - 1)];
      if (place == no_id || function_[place] == wanted) return place;
    }
  };
  if (shared_count_ * 2 > shared_.size()) {
    for (const Id id : std::exchange(shared_, std::vector<Id>(shared_.size() * 4))) {
      if (id != no_id) place_of(function_[id]) = id;
    }
  }
  Id& place = place_of(instruction);
  if (place == no_id) ++shared_count_;
  if (place == no_id || !region_is_open_[region_of_[place]]) place = append(instruction);
  return place;
}

void Builder::track_region(Op op) {
  if (op == Op::end || op == Op::begin_else) {
    if (open_regions_.size() == 1) fail_internal("%s closes no region in %s", op_name(op), function_.name.c_str());
    region_is_open_[open_regions_.back()] = false;
    // Every later region lies in it.
    if (!open_loops_.empty() && open_loops_.back() == open_regions_.back()) {
      std::fill(is_in_ended_loop_.begin() + open_loops_.back(), is_in_ended_loop_.end(), true);
      open_loops_.pop_back();
    }
    open_regions_.pop_back();
  }
  if (opens_construct(op) || op == Op::begin_else) {
    open_regions_.push_back(static_cast<uint32_t>(region_is_open_.size()));
    region_is_open_.push_back(true);
    is_in_ended_loop_.push_back(false);
    if (op == Op::loop) open_loops_.push_back(open_regions_.back());
  }
}

uint32_t Builder::reserve_frame(uint32_t size_bytes) {
  const uint32_t offset = std::max(function_.frame_bytes, 64U);  // The first word belongs to Op::suspend.
  if (size_bytes > max_frame_bytes - offset) fail_unsupported("a shader with more than 1 GiB of local variables");
  function_.frame_bytes = align_up(offset + size_bytes, 64);
  return offset;
}

uint32_t Builder::add_table(std::span<const std::byte> bytes) {
  std::vector<std::byte>& tables = function_.tables;
  size_t offset = 0;
  for (; offset + bytes.size() <= tables.size(); offset += 64) {
    if (std::ranges::equal(bytes, std::span(tables).subspan(offset, bytes.size()))) {
      return static_cast<uint32_t>(offset);
    }
  }
  offset = align_up(tables.size(), 64);
  tables.resize(offset);
  tables.insert(tables.end(), bytes.begin(), bytes.end());
  return static_cast<uint32_t>(offset);
}

void Builder::inherit_memory(const Function& original) {
  function_.frame_bytes = original.frame_bytes;
  function_.tables = original.tables;
}

Function Builder::finish() {
  if (open_regions_.size() != 1) fail_internal("%s ends inside a region", function_.name.c_str());
  return std::move(function_);
}

}  // namespace retriever::ir
