#include <algorithm>
#include <utility>

#include "base/error.hpp"
#include "ir/control.hpp"
#include "ir/passes/divergence.hpp"
#include "ir/passes/steps.hpp"
#include "ir/passes/strides.hpp"

namespace retriever::ir {
namespace {

// A side with at most this many cheap instructions runs without asking whether any lane takes it.
constexpr unsigned max_unguarded = 16;

// Apart from such sides, code never runs with an empty mask, so uniform loads, stores and calls need no predicate.
class Masking {
 public:
  explicit Masking(const Function& source)
      : source_(source),
        nesting_(source),
        divergence_(analyse_divergence(source, nesting_)),
        rewriter_(source),
        arrived_(source.size()),
        partly_written_(source.size()) {
    for (Id id = 1; id < source.size(); ++id) {
      if (source[id].op == Op::write_variable && diverges(id)) partly_written_[source[id].operands[0]] = true;
    }
  }

  Function run() {
    mask_ = true;
    emit_range(1, source_.size());
    return rewriter_.finish();
  }

 private:
  bool diverges(Id id) const { return divergence_.diverges[id]; }
  bool is_varying(Id copy) { return rewriter_.builder()[copy].varying; }

  U32 lanes_of(Bool condition) {
    return is_varying(condition.id) ? ballot(condition) : select(condition, U32(0xFFFFU), U32(0U));
  }

  Value new_mask_variable(Bool initial) {
    const Value variable = make_variable(Type::boolean);
    write_variable(variable, {}, initial);
    return variable;
  }

  void emit_range(Id begin, Id limit) {
    for (Id id = begin; id < limit; ++id) {
      const Op op = source_[id].op;
      if (op == Op::jump) return emit_jump(id, limit);
      if (!opens_construct(op)) {
        if (kind_of(op) != OpKind::leaf) emit_plain(id);
        continue;
      }
      const Bool entry = mask_;
      op == Op::block ? emit_block(id) : op == Op::loop ? emit_loop(id) : emit_branch(id);
      mask_ = entry;
      for (const Id target : divergence_.exits[id])
        mask_ = mask_ & !Bool(read_variable(arrived_[target], Type::boolean));
      if (diverges(id) && !divergence_.exits[id].empty() && op != Op::loop &&
          !ends_skipped_region(nesting_.end(id) + 1)) {
        jump_if(lanes_of(mask_) == 0U, skip_);
      }
      id = nesting_.end(id);
    }
  }

  // Whether the instruction closes the region whose end skip_ is.
  bool ends_skipped_region(Id id) const {
    const Op op = source_[id].op;
    const Id construct = nesting_.parent(id);
    return (op == Op::end || op == Op::begin_else) && diverges(construct) && source_[construct].op != Op::loop;
  }

  void emit_jump(Id id, Id limit) {
    if (!diverges(id)) {
      rewriter_.copy(id);
      return;
    }
    const Value arrived = arrived_[source_[id].operands[0]];
    write_variable(arrived, {}, Bool(read_variable(arrived, Type::boolean)) | mask_);
    if (!ends_skipped_region(limit)) jump(skip_);
  }

  void emit_block(Id id) {
    if (diverges(id)) arrived_[id] = new_mask_variable(false);
    const Label outer = skip_;
    const Label label{rewriter_.copy(id)};
    if (diverges(id)) skip_ = label;
    emit_range(id + 1, nesting_.end(id));
    end();
    skip_ = outer;
  }

  void emit_loop(Id id) {
    const Value running = diverges(id) ? new_mask_variable(mask_) : Value{};
    begin_loop();
    if (running.present()) mask_ = Bool(read_variable(running, Type::boolean));
    emit_range(id + 1, nesting_.end(id));
    if (running.present() && source_[nesting_.end(id) - 1].op != Op::jump) write_variable(running, {}, mask_);
    end();
  }

  void emit_branch(Id id) {
    const Id middle = nesting_.region_end(id);
    const bool has_else = middle != nesting_.end(id);
    const Bool condition(rewriter_[source_[id].operands[0]]);
    const Bool entry = mask_;
    if (diverges(id)) {
      emit_side(id, entry & condition);
      if (has_else) emit_side(middle, entry & !condition);
      return;
    }
    begin_if(condition);
    emit_range(id + 1, middle);
    if (has_else) {
      mask_ = entry;
      begin_else();
      emit_range(middle + 1, nesting_.end(id));
    }
    end();
  }

  bool is_cheap(Id begin, Id limit) const {
    unsigned count = 0;
    for (Id id = begin; id < limit; ++id) {
      const Op op = source_[id].op;
      if (kind_of(op) == OpKind::leaf || op == Op::jump) continue;
      if ((kind_of(op) != OpKind::element_wise && op != Op::write_variable) || ++count > max_unguarded) return false;
    }
    return true;
  }

  void emit_side(Id opener, Bool mask) {
    mask_ = mask;
    const Id limit = nesting_.region_end(opener);
    if (is_cheap(opener + 1, limit)) return emit_range(opener + 1, limit);
    begin_if(lanes_of(mask) != 0U);
    const Label outer = std::exchange(skip_, begin_block());
    emit_range(opener + 1, limit);
    skip_ = outer;
    end();
    end();
  }

  Value first_active(Value value) {
    if (!is_varying(value.id)) return value;
    const U32 lanes = lanes_of(mask_);
    const U32 lowest = lanes & -lanes;
    if (value.type() == Type::boolean) return (ballot(Bool(value)) & lowest) != 0U;
    return extract(value, 31U - leading_zeros(lowest));
  }

  void emit_plain(Id id) {
    Instruction instruction = rewriter_.translate(id);
    auto& operands = instruction.operands;
    switch (instruction.op) {
      case Op::active: return rewriter_.set(id, mask_);
      case Op::first: return rewriter_.set(id, first_active({operands[0]}));
      case Op::ballot: {
        const Bool condition(Value{operands[0]});
        return rewriter_.set(id, lanes_of(instruction.flags & flag::all_lanes ? condition : condition & mask_));
      }
      case Op::variable: {
        const Value variable =
            rewriter_.emit(id, {.op = Op::variable, .type = instruction.type, .varying = diverges(id), .immediate = 1});
        if (partly_written_[id]) write_variable(variable, {}, constant(instruction.type, 0));
        return;
      }
      case Op::write_variable:
        if (diverges(id)) {
          const Value variable{operands[0]};
          operands[2] =
              emit(Op::select, variable.type(), {mask_, {operands[2]}, read_variable(variable, variable.type())}).id;
        }
        break;
      case Op::load:
      case Op::store:
        if (std::ranges::none_of(operands, [&](Id operand) { return is_varying(operand); })) break;
        use_stride_if_even(instruction);
        [[fallthrough]];
      case Op::load_strided:
      case Op::store_strided:
      case Op::atomic:
        if (instruction.flags & flag::all_lanes) break;
        operands[2] = (operands[2] != no_id ? Bool(Value{operands[2]}) & mask_ : mask_).id;
        break;
      case Op::input:
      case Op::output: fail_internal("%s still has an %s", source_.name.c_str(), op_name(instruction.op));
      default: break;
    }
    rewriter_.emit(id, instruction);
  }

  const Function& source_;
  const Nesting nesting_;
  const Divergence divergence_;
  Rewriter rewriter_;
  std::vector<Value> arrived_;  // By divergent block: the variable with the lanes that wait at its end.
  std::vector<bool> partly_written_;
  Bool mask_;
  Label skip_;  // Where the code goes on when no lane is left: the end of the nearest divergent side or block.
};

}  // namespace

Function apply_masks(const Function& source) { return Masking(source).run(); }

}  // namespace retriever::ir
