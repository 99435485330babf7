#include "jit/interpreter/interpreter.hpp"

#include <algorithm>
#include <cstring>
#include <span>
#include <utility>

#include "base/align.hpp"
#include "base/error.hpp"
#include "jit/back_end.hpp"
#include "jit/interpreter/lifetimes.hpp"
#include "jit/interpreter/scratch.hpp"

namespace retriever::jit {
namespace {

using ir::Id;
using ir::Instruction;
using ir::lane_count;
using ir::Op;
using ir::Type;

constexpr uint32_t scalar_bytes = sizeof(uint64_t);

uint32_t slot_size(const Instruction& value) {
  if (!value.varying || value.type == Type::boolean) return scalar_bytes;
  return std::max(ir::byte_size(value.type), 4U) * lane_count;
}

// Which operand an op stores, if any.
int stored_operand(Op op) {
  if (op == Op::store || op == Op::store_strided) return 3;
  return op == Op::toggle_quads ? 5 : -1;
}

bool has_predicate(Op op) { return ir::has_trait(op, ir::trait::addressed); }

}  // namespace

class Interpreter::Preparation {
 public:
  Preparation(const ir::Function& function, Isa isa, Interpreter& target)
      : function_(function),
        isa_(isa),
        target_(target),
        steps_(target.steps_),
        lifetimes_(find_lifetimes(function)),
        values_(function.size()) {}

  void prepare() {
    copy_tables();
    place_fixed_values();
    steps_.reserve(function_.size());
    for (Id id = 1; id < function_.size(); ++id) {
      if (ir::kind_of(function_[id].op) == ir::OpKind::control) {
        add_control(id);
        release_dead(id);
      } else {
        add_value(id);
      }
    }
    add_step({.shape = {.op = Op::suspend}});
    weigh_branches();
    target_.slot_bytes_ = next_slot_ + 2 * vector_alignment;  // A handler may read an absent operand at any width.
  }

 private:
  struct Value {
    uint32_t slot = 0;
    bool is_fixed = false;       // It is in the initial slots.
    uint32_t fixed_operand = 0;  // The slot of a swizzle's lanes, a frame's offset or a suspend's number.
    Id first_to_die = 0;         // A list of the temporaries whose last use is here.
    Id next_to_die = 0;
  };

  struct Region {
    Id opener;
    size_t first_step;
    std::vector<size_t> exits;  // Branches to the step after its end.
  };

  void copy_tables() {
    if (function_.tables.empty()) return;
    target_.tables_.reset(new std::byte[function_.tables.size() + vector_alignment]);
    tables_ = align_up(reinterpret_cast<uintptr_t>(target_.tables_.get()), vector_alignment);
    std::memcpy(reinterpret_cast<void*>(tables_), function_.tables.data(), function_.tables.size());
  }

  std::vector<uint32_t>& free_slots(uint32_t size) { return free_slots_[size / vector_alignment]; }

  uint32_t allocate(uint32_t size) {
    std::vector<uint32_t>& free = free_slots(size);
    if (free.empty()) {
      const uint32_t line_bytes = std::max<uint32_t>(size, vector_alignment);
      for (uint32_t at = line_bytes; at > 0; at -= size) free.push_back(next_slot_ + at - size);
      next_slot_ += line_bytes;
    }
    const uint32_t slot = free.back();
    free.pop_back();
    return slot;
  }

  uint32_t fixed_slot(uint32_t size) {
    const uint32_t slot = allocate(size);
    target_.initial_slots_.resize(next_slot_);
    target_.fixed_sizes_.resize(next_slot_ / vector_alignment, static_cast<uint8_t>(size));
    return slot;
  }

  uint32_t fixed_scalar(uint64_t bits) {
    const uint32_t slot = fixed_slot(scalar_bytes);
    std::memcpy(&target_.initial_slots_[slot], &bits, sizeof bits);
    return slot;
  }

  template <class LaneBits>
  uint32_t fixed_lanes(Type type, LaneBits lane_bits) {
    const uint32_t slot = fixed_slot(slot_size({.type = type, .varying = true}));
    for (unsigned n = 0; n < lane_count; ++n) {
      const uint64_t bits = lane_bits(n);
      std::memcpy(&target_.initial_slots_[slot + n * ir::byte_size(type)], &bits, ir::byte_size(type));
    }
    return slot;
  }

  void place_fixed_value(Id id) {
    const Instruction& instruction = function_[id];
    const uint64_t immediate = instruction.immediate;
    Value& value = values_[id];
    const auto fix = [&](uint32_t slot) { value = {.slot = slot, .is_fixed = true}; };
    switch (instruction.op) {
      case Op::constant:
        return fix(fixed_scalar(instruction.type == Type::boolean ? immediate * all_lanes : immediate));
      case Op::parameter: return fix(slot::parameters + immediate * scalar_bytes);
      case Op::table: return fix(fixed_scalar(tables_ + immediate));
      case Op::lane_index: return fix(fixed_lanes(Type::i32, [](unsigned n) { return n; }));
      case Op::variable: return fix(fixed_slot(slot_size(instruction)));
      case Op::splat:
        if (const Instruction& scalar = function_[instruction.operands[0]];
            scalar.op == Op::constant && scalar.type != Type::boolean) {
          fix(fixed_lanes(scalar.type, [&](unsigned) { return scalar.immediate; }));
        }
        return;
      case Op::swizzle:
        value.fixed_operand = fixed_lanes(Type::i32, [&](unsigned n) { return immediate >> 4 * n & 15; });
        return;
      case Op::suspend: suspends_.push_back(id); [[fallthrough]];
      case Op::frame: value.fixed_operand = fixed_scalar(immediate); return;
      default: return;
    }
  }

  void place_fixed_values() {
    target_.initial_slots_.resize(slot::first_free);
    target_.fixed_sizes_.resize(slot::first_free / vector_alignment, scalar_bytes);
    std::memcpy(&target_.initial_slots_[slot::always], &all_lanes, sizeof all_lanes);
    for (const bool variables : {true, false}) {
      for (Id id = 1; id < function_.size(); ++id) {
        if ((function_[id].op == Op::variable) == variables) place_fixed_value(id);
      }
      if (variables) target_.end_of_variables_ = next_slot_;
    }
  }

  uint32_t slot_of(Id id) const { return values_[lifetimes_[id].home].slot; }

  void release_dead(Id at) {
    for (Id id = values_[at].first_to_die; id; id = values_[id].next_to_die) {
      free_slots(slot_size(function_[id])).push_back(values_[id].slot);
    }
    values_[at].first_to_die = ir::no_id;
  }

  // Handlers read all their operands before they write, so a result may take the slot of one that dies here.
  uint32_t place_result(Id id) {
    release_dead(id);
    if (function_[id].type == Type::none || lifetimes_[id].home != id) return slot_of(id);
    values_[id].slot = allocate(slot_size(function_[id]));
    values_[id].next_to_die = std::exchange(values_[lifetimes_[id].last_use].first_to_die, id);
    release_dead(id);
    return values_[id].slot;
  }

  void add_step(Step step) {
    step.handler = find_handler(isa_, step.shape);
    if (!step.handler) fail_internal("%s is not in lowered form: %s", function_.name.c_str(), op_name(step.shape.op));
    steps_.push_back(step);
  }

  void add_copy(uint32_t to, const Step& from, unsigned operand, const Instruction& value) {
    if (to == from.operands[operand]) return;
    add_step({.result = to,
              .operands = {from.operands[operand]},
              .shape = {Op::read_variable, value.type, value.type, value.varying},
              .dying_operands = static_cast<uint8_t>(from.dying_operands >> operand & 1),
              .constant_operands = static_cast<uint8_t>(from.constant_operands >> operand & 1)});
  }

  bool is_constant(Id id) const {
    return values_[id].is_fixed && function_[id].op != Op::variable && function_[id].op != Op::parameter;
  }

  void set_operands(Step& step, Id id) const {
    for (size_t i = 0; i < step.operands.size(); ++i) {
      const Id home = lifetimes_[function_[id].operands[i]].home;
      if (home == ir::no_id) continue;
      step.operands[i] = values_[home].slot;
      step.dying_operands |= (!values_[home].is_fixed && lifetimes_[home].last_use == id) << i;
      step.constant_operands |= is_constant(home) << i;
    }
  }

  void add_value(Id id) {
    const Instruction& instruction = function_[id];
    const Op op = instruction.op;
    const Instruction& first = function_[instruction.operands[0]];
    const bool is_alias = lifetimes_[id].home == lifetimes_[instruction.operands[0]].home &&
                          (op == Op::bitcast || op == Op::ballot || op == Op::splat || op == Op::read_variable ||
                           (op == Op::zero_extend && !instruction.varying));
    if (values_[id].is_fixed || is_alias) return release_dead(id);

    Step step{.result = place_result(id),
              .shape = {op, instruction.type, first.type, instruction.varying, first.varying, instruction.flags},
              .immediate = instruction.immediate};
    set_operands(step, id);
    if (op == Op::read_variable) return add_copy(step.result, step, 0, first);
    if (op == Op::write_variable) return add_copy(step.operands[0], step, 2, first);
    if (has_predicate(op) && instruction.operands[2] == ir::no_id) step.operands[2] = slot::always;
    if (stored_operand(op) >= 0) step.shape.type = function_[instruction.operands[stored_operand(op)]].type;
    if (op == Op::swizzle) {
      step.shape.op = Op::shuffle;
      step.operands[1] = values_[id].fixed_operand;
      step.constant_operands |= 2;
    } else if (op == Op::frame) {
      step.shape = {Op::add, Type::i64, Type::i64};
      step.operands = {slot::frame, values_[id].fixed_operand};
      step.constant_operands = 2;
    }
    add_step(step);
  }

  size_t add_branch(Op op, Id tested = ir::no_id, uint32_t b = slot::zero) {
    const uint32_t a = slot_of(tested);
    const uint8_t constants = is_constant(lifetimes_[tested].home) | 2;
    add_step({.operands = {a, b}, .shape = {.op = op}, .constant_operands = constants});
    return steps_.size() - 1;
  }

  void aim(size_t branch, size_t destination) { steps_[branch].result = static_cast<uint32_t>(destination - branch); }

  // Suspends are numbered in order. Testing them one by one would cost a routine the square of their count.
  void add_resume_search(Id point, std::span<const Id> suspends, std::vector<size_t>& to_start) {
    constexpr size_t most_in_a_row = 8;
    if (suspends.size() <= most_in_a_row) {
      for (const Id suspend : suspends)
        resumes_.push_back(add_branch(Op::resume, point, values_[suspend].fixed_operand));
      if (resumes_.size() != suspends_.size()) to_start.push_back(add_branch(Op::jump));
      return;
    }
    const size_t half = suspends.size() / 2;
    const uint32_t is_below = allocate(scalar_bytes);
    add_step({.result = is_below,
              .operands = {slot_of(point), values_[suspends[half]].fixed_operand},
              .shape = {Op::ult, Type::boolean, Type::i32},
              .constant_operands = 2});
    const size_t to_upper_half = steps_.size();
    add_step({.operands = {is_below, slot::zero}, .shape = {.op = Op::begin_if}, .constant_operands = 2});
    free_slots(scalar_bytes).push_back(is_below);
    add_resume_search(point, suspends.first(half), to_start);
    aim(to_upper_half, steps_.size());
    add_resume_search(point, suspends.subspan(half), to_start);
  }

  void add_control(Id id) {
    const Id a = function_[id].operands[0];
    switch (function_[id].op) {
      case Op::begin_if: regions_.push_back({id, 0, {add_branch(Op::begin_if, a)}}); break;
      case Op::begin_else: {
        const size_t skip_then = std::exchange(regions_.back().exits[0], add_branch(Op::jump));
        aim(skip_then, steps_.size());
        break;
      }
      case Op::end:
        if (function_[regions_.back().opener].op == Op::loop) aim(add_branch(Op::jump), regions_.back().first_step);
        for (const size_t exit : regions_.back().exits) aim(exit, steps_.size());
        regions_.pop_back();
        break;
      case Op::jump:
        std::find_if(regions_.rbegin(), regions_.rend(), [&](const Region& region) {
          return region.opener == a;
        })->exits.push_back(add_branch(Op::jump));
        break;
      case Op::resume: {
        std::vector<size_t> to_start;
        add_resume_search(a, suspends_, to_start);
        for (const size_t jump : to_start) aim(jump, steps_.size());
        break;
      }
      case Op::suspend:
        add_branch(Op::suspend);
        aim(resumes_[next_resume_++], steps_.size());
        break;
      default: regions_.push_back({id, steps_.size(), {}});
    }
  }

  // Work is counted at branches alone: each adds what lies between its destination and itself, and a return the rest.
  void weigh_branches() {
    std::vector<uint64_t> work_before(steps_.size() + 1);
    for (size_t i = 0; i < steps_.size(); ++i) work_before[i + 1] = work_before[i] + work_of(steps_[i].shape);
    for (size_t i = 0; i < steps_.size(); ++i) {
      Step& step = steps_[i];
      if (ir::kind_of(step.shape.op) != ir::OpKind::control) continue;
      const size_t destination = step.shape.op == Op::suspend ? 0 : i + static_cast<int32_t>(step.result);
      step.immediate = work_before[i + 1] - work_before[destination];
    }
    target_.straight_work_ = work_before.back();
  }

  const ir::Function& function_;
  const Isa isa_;
  Interpreter& target_;
  std::vector<Step>& steps_;
  const std::vector<Lifetime> lifetimes_;
  std::vector<Value> values_;
  uintptr_t tables_ = 0;

  uint32_t next_slot_ = slot::first_free;
  std::vector<uint32_t> free_slots_[3];  // Of 8, 64 and 128 bytes.
  std::vector<Region> regions_;
  std::vector<Id> suspends_;
  std::vector<size_t> resumes_;  // The branch to each of those.
  size_t next_resume_ = 0;
};

Interpreter::Interpreter(const ir::Function& lowered, Isa isa) { Preparation(lowered, isa, *this).prepare(); }

uint64_t Interpreter::run(void* frame, const void* a, const void* b, const void* c, Assembled assembled) const {
  return with_scratch(slot_bytes_, [=, this](std::byte* slots) {
    std::memcpy(slots, initial_slots_.data(), slot::first_free);
    const void* const arguments[] = {a, b, c, frame};
    for (size_t i = 0; i < 4; ++i)
      std::memcpy(slots + slot::parameters + i * scalar_bytes, &arguments[i], scalar_bytes);
    if (assembled) {
      assembled(slots);
    } else {
      std::copy(initial_slots_.begin() + slot::first_free, initial_slots_.end(), slots + slot::first_free);
      for (const Step* step = steps_.data(); step;) step = step->handler(step, slots);
    }
    uint64_t work = 0;
    std::memcpy(&work, slots + slot::work, sizeof work);
    // A call that soon suspends spends most of its time on copying the constants.
    constexpr size_t copied_bytes_per_work = 256;
    return work + (assembled ? 0 : initial_slots_.size() / copied_bytes_per_work);
  });
}

void emulate(Op op, Type type, Type operand_type, bool varying, std::byte* operands) {
  Step steps[2] = {
      {.operands = {0, emulation_stride, 2 * emulation_stride}, .shape = {op, type, operand_type, varying}},
      {.handler = stop}};
  steps[0].handler = sse4::find_handler(steps[0].shape);
  for (const Step* step = steps; step;) step = step->handler(step, operands);
}

}  // namespace retriever::jit
