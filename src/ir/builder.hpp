// Appends instructions to a function, folding constants and sharing equal values on the way.
#pragma once

#include <span>
#include <string>
#include <vector>

#include "base/float_mode.hpp"
#include "base/function_ref.hpp"
#include "ir/function.hpp"

namespace retriever::ir {

// While it lives, a Builder is its thread's current one, to which the operators of value.hpp emit. Builders nest.
//
// A value may be used anywhere after its definition that it dominates, also outside its region: each lane then has
// what it last computed. Code after a jump is unreachable up to the end of its region, and is dropped later.
class Builder {
 public:
  explicit Builder(std::string name);
  ~Builder();
  Builder(const Builder&) = delete;
  Builder& operator=(const Builder&) = delete;

  static Builder& current();

  // The result may be an earlier value or a constant. `varying` is derived, but for variables and inputs.
  Id emit(Instruction instruction);
  Id constant(Type type, uint64_t bits) { return emit({.type = type, .immediate = bits & all_ones(type)}); }

  // Each returns an offset for Op::frame or Op::table, aligned to 64 bytes. Equal tables are shared.
  uint32_t reserve_frame(uint32_t size_bytes);
  uint32_t add_table(std::span<const std::byte> bytes);
  // For a pass that rebuilds `original`: keeps its frame and table offsets valid.
  void inherit_memory(const Function& original);

  const Instruction& operator[](Id id) const { return function_[id]; }
  // Whether it may differ between lanes where it is used now. Lanes leave a loop in different rounds, so after one even
  // what was uniform in it may.
  bool may_vary(Id id) const { return function_[id].varying || is_in_ended_loop_[region_of_[id]]; }
  const Function& function() const { return function_; }
  // What `emit_code` emits treats every lane as active. It must not branch on a varying condition.
  void emit_for_all_lanes(FunctionRef<void()> emit_code);
  Function finish();

 private:
  bool derive_varying(const Instruction& instruction) const;
  Id append(const Instruction& instruction);
  Id share(const Instruction& instruction);
  void track_region(Op op);

  Function function_;
  Builder* outer_;
  FloatMode float_mode_;
  bool is_for_all_lanes_ = false;

  // An open-addressed table of the pure values. One is visible while the region that holds it is open.
  std::vector<Id> shared_;
  size_t shared_count_ = 0;
  std::vector<uint32_t> region_of_;
  std::vector<bool> region_is_open_;
  std::vector<bool> is_in_ended_loop_;  // By region.
  std::vector<uint32_t> open_regions_;
  std::vector<uint32_t> open_loops_;
};

}  // namespace retriever::ir
