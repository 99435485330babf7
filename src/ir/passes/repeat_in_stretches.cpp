#include <algorithm>
#include <utility>

#include "ir/control.hpp"
#include "ir/memory.hpp"
#include "ir/passes/steps.hpp"
#include "ir/passes/stretches.hpp"

namespace retriever::ir {
namespace {

// Each vector has a row of slots in the frame.
constexpr uint32_t slot_bytes = lane_count * sizeof(uint32_t);
constexpr uint32_t no_slot = ~0U;

class Repeater {
 public:
  Repeater(const Function& source, const Nesting& nesting, const Repetition& repetition, const Supplies& supplies,
           std::span<const Stretch> stretches)
      : source_(source),
        nesting_(nesting),
        repetition_(repetition),
        supplies_(supplies.of),
        stretches_(stretches),
        rewriter_(source),
        slots_(source.size(), no_slot),
        copied_in_(source.size()) {}

  Function run() {
    assign_slots();
    if (row_slots_ != 0) rows_ = reserve_frame(row_slots_ * slot_bytes * repetition_.most_interleaved);
    const U64 count = convert<U64>(load_field<U32>(parameter(repetition_.parameter), repetition_.offset_bytes));
    Id next = 1;
    const auto emit_shared_before = [&](Id end) {
      for (; next < end; ++next) {
        if (supplies_[next] == Supply::shared) rewriter_.copy(next);
      }
    };
    for (const Stretch& stretch : stretches_) {
      emit_shared_before(stretch.end);
      emit_loop(stretch, count);
    }
    emit_shared_before(source_.size());
    return rewriter_.finish();
  }

 private:
  // A slot is free again after the last stretch that may read it. A vector of 64-bit values takes two new ones.
  void assign_slots() {
    std::vector<Id> last_uses(source_.size());
    for (Id id = 1; id < source_.size(); ++id) {
      for (const Id operand : source_[id].operands) last_uses[operand] = id;
    }
    std::vector<Id> needed_until;  // By slot.
    for (const auto& [first, end] : stretches_) {
      size_t free = 0;
      for (Id id = first; id < end; ++id) {
        if (supplies_[id] != Supply::own || last_uses[id] < end) continue;
        const bool is_wide = source_[id].varying && byte_size(source_[id].type) == 8;
        while (free < needed_until.size() && needed_until[free] >= first) ++free;
        slots_[id] = static_cast<uint32_t>(is_wide ? needed_until.size() : free);
        const Id until = nesting_.reach(id, last_uses[id]);
        needed_until.resize(std::max<size_t>(needed_until.size(), slots_[id] + (is_wide ? 2 : 1)), until);
        needed_until[slots_[id]] = until;
      }
    }
    row_slots_ = static_cast<uint32_t>(needed_until.size());
  }

  void emit_loop(const Stretch& stretch, U64 count) {
    const Value counter{rewriter_.builder().emit({.op = Op::variable, .type = Type::i64, .immediate = 1})};
    write_variable(counter, {}, U64(0));
    const Label exit = begin_block();
    emit(Op::loop, Type::none, {}, 0, flag::finite);
    vector_ = U64(read_variable(counter, Type::i64));
    start_ = stretch.first;
    for (Id id = start_; id < stretch.end;) id = emit_unit(id);
    jump_if(vector_ + 1 == count, exit);
    write_variable(counter, {}, vector_ + 1);
    end();
    end();
  }

  // One instruction or one construct. Returns the next.
  Id emit_unit(Id first) {
    if (supplies_[first] != Supply::own) return first + 1;
    const Id end = (opens_construct(source_[first].op) ? nesting_.end(first) : first) + 1;
    for (Id id = first; id < end; ++id) {
      for (const Id operand : source_[id].operands) provide(operand);
    }
    for (Id id = first; id < end; ++id) {
      if (supplies_[id] == Supply::own) emit_own(id);
    }
    return end;
  }

  bool is_variable_in_slot(Id id) const { return source_[id].op == Op::variable && slots_[id] != no_slot; }

  void emit_own(Id id) {
    const Instruction& instruction = source_[id];
    if (is_variable_in_slot(id)) return;
    if (!is_variable_in_slot(instruction.operands[0])) {
      rewriter_.copy(id);
    } else if (instruction.op == Op::read_variable) {
      rewriter_.set(id, restore(instruction.operands[0]));
    } else {
      save(instruction.operands[0], rewriter_[instruction.operands[2]]);
    }
    if (slots_[id] != no_slot) save(id, rewriter_[id]);
  }

  void provide(Id id) {
    const bool is_at_hand = supplies_[id] == Supply::shared || (supplies_[id] == Supply::own && id >= start_);
    if (is_at_hand || source_[id].op == Op::variable || std::exchange(copied_in_[id], start_) == start_) return;
    if (supplies_[id] == Supply::own) return rewriter_.set(id, restore(id));
    if (source_[id].op == Op::parameter) return rewriter_.set(id, vector_);
    for (const Id operand : source_[id].operands) provide(operand);
    rewriter_.copy(id);
  }

  Access slot_of(Id id) const {
    return {.base = rows_ + vector_ * uint64_t{row_slots_ * slot_bytes},
            .displacement = int64_t{slots_[id]} * slot_bytes};
  }

  // `id` is the value or the variable whose slot it is.
  void save(Id id, Value value) {
    const Access slot = slot_of(id);
    if (value.type() == Type::boolean)
      return store(slot, source_[id].varying ? ballot(Bool(value)) : select(Bool(value), U32(1), U32(0)));
    source_[id].varying ? store_vector(slot.base, slot.displacement, value) : store(slot, value);
  }

  Value restore(Id id) const {
    const Type type = source_[id].type;
    Access slot = slot_of(id);
    if (type == Type::boolean) return source_[id].varying ? from_bits(load<U32>(slot)) : load<U32>(slot) != 0U;
    if (!source_[id].varying) return load(type, slot);
    slot.offset = byte_size(type);
    return load_strided(type, slot);
  }

  const Function& source_;
  const Nesting& nesting_;
  const Repetition& repetition_;
  const std::vector<Supply>& supplies_;
  const std::span<const Stretch> stretches_;
  Rewriter rewriter_;
  std::vector<uint32_t> slots_;
  uint32_t row_slots_ = 0;
  Address rows_;

  Id start_ = no_id;  // Of the stretch that is being emitted.
  U64 vector_;
  std::vector<Id> copied_in_;  // By instruction: the start of the stretch that its new value is good for.
};

}  // namespace

Function repeat_in_stretches(const Function& source, const Repetition& repetition) {
  const Nesting nesting(source);
  const bool may_interleave = repetition.most_interleaved != 0;
  Supplies supplies(source, nesting, may_interleave);
  std::optional stretches = std::vector{Stretch{1, source.size()}};
  if (may_interleave) stretches = choose_stretches(source, nesting, supplies);
  if (!stretches) {
    supplies = {source, nesting, false};
    stretches = choose_stretches(source, nesting, supplies);
  }
  return Repeater(source, nesting, repetition, supplies, stretches.value()).run();
}

}  // namespace retriever::ir
