#include <algorithm>
#include <unordered_map>
#include <utility>

#include "base/align.hpp"
#include "ir/passes/rewrite.hpp"
#include "ir/passes/steps.hpp"

namespace retriever::ir {
namespace {

// It appends instructions directly: a Builder would share values across a suspend again.
class Saving {
 public:
  explicit Saving(const Function& source)
      : source_(source),
        nesting_(source),
        suspends_before_(source.size() + 1),
        home_(source.size()),
        copies_(source.size()) {
    result_ = {.name = source.name, .tables = source.tables, .frame_bytes = std::max(source.frame_bytes, 64U)};
    for (Id id = 0; id < source.size(); ++id) {
      suspends_before_[id + 1] = suspends_before_[id] + (source[id].op == Op::suspend ? 1 : 0);
    }
    for (Id id = 1; id < source.size(); ++id) {
      for (const Id operand : source[id].operands) {
        if (home_[operand] == 0 && crosses(operand, id)) home_[operand] = reserve(source[operand]);
      }
    }
  }

  Function run() {
    frame_ = append({.op = Op::frame, .type = Type::i64});
    const Id resume_point = append({.op = Op::load, .type = Type::i32, .operands = {frame_}});
    set_resume_point(0);
    append({.op = Op::resume, .operands = {resume_point}});
    for (Id id = 1; id < source_.size(); ++id) visit(id);
    return std::move(result_);
  }

 private:
  bool crosses(Id value, Id user) const {
    if (kind_of(source_[value].op) == OpKind::leaf || source_[value].op == Op::block) return false;
    return suspends_before_[nesting_.reach(value, user)] != suspends_before_[value];
  }

  uint32_t reserve(const Instruction& value) {
    const bool is_vector = value.varying && value.type != Type::boolean;
    const uint32_t size_bytes = is_vector ? byte_size(value.type) * lane_count : 8;
    const uint32_t offset = align_up(result_.frame_bytes, std::min(size_bytes, 64U));
    result_.frame_bytes = offset + size_bytes;
    return offset;
  }

  Id append(const Instruction& instruction) {
    result_.instructions.push_back(instruction);
    return result_.size() - 1;
  }
  Id word(uint32_t bits) { return append({.type = Type::i32, .immediate = bits}); }
  void set_resume_point(uint32_t number) {
    append({.op = Op::store, .operands = {frame_, no_id, no_id, word(number)}});
  }

  // `owner` is the value or variable whose home it is.
  void save(Id owner, Id value) {
    const Type type = source_[owner].type;
    Instruction store{.op = Op::store, .operands = {frame_, no_id, no_id, value}, .immediate = home_[owner]};
    if (type == Type::boolean && result_[value].varying) {
      store.operands[3] = append({.op = Op::ballot, .type = Type::i32, .operands = {value}});
    } else if (type == Type::boolean) {
      store.operands[3] = append({.op = Op::select, .type = Type::i32, .operands = {value, word(0xFFFF), word(0)}});
    } else if (source_[owner].varying) {
      store.op = Op::store_strided;
      store.varying = true;
      store.operands[1] = word(byte_size(type));
    }
    append(store);
  }

  Id restore(Id owner) {
    const Type type = source_[owner].type;
    const bool varying = source_[owner].varying;
    if (type == Type::boolean) {
      const Id bits = append({.op = Op::load, .type = Type::i32, .operands = {frame_}, .immediate = home_[owner]});
      if (varying) return append({.op = Op::from_bits, .type = type, .varying = true, .operands = {bits}});
      return append({.op = Op::ne, .type = type, .operands = {bits, word(0)}});
    }
    return append({.op = varying ? Op::load_strided : Op::load,
                   .type = type,
                   .varying = varying,
                   .operands = {frame_, varying ? word(byte_size(type)) : no_id},
                   .immediate = home_[owner]});
  }

  Id operand_for(Id value, Id user) {
    if (source_[value].op == Op::variable || home_[value] == 0 || !crosses(value, user)) return copies_[value];
    Id& restored = restored_[value];
    if (restored == no_id) restored = restore(value);
    return restored;
  }

  void visit(Id id) {
    Instruction instruction = source_[id];
    const Id variable = instruction.operands[0];
    for (Id& operand : instruction.operands) operand = operand_for(operand, id);
    if (kind_of(instruction.op) == OpKind::control) restored_.clear();
    if (instruction.op == Op::suspend) {
      instruction.immediate = suspends_before_[id + 1];
      set_resume_point(suspends_before_[id + 1]);
    }
    if (instruction.op == Op::write_variable && home_[variable] != 0) return save(variable, instruction.operands[2]);
    if (instruction.op == Op::variable && home_[id] != 0) return;
    copies_[id] = instruction.op == Op::read_variable && home_[variable] != 0 ? restore(variable) : append(instruction);
    if (home_[id] != 0) save(id, copies_[id]);
  }

  const Function& source_;
  const Nesting nesting_;
  std::vector<uint32_t> suspends_before_;
  std::vector<uint32_t> home_;  // The frame offset of each value or variable that lives across a suspend.
  std::vector<Id> copies_;
  std::unordered_map<Id, Id> restored_;  // Since the last control instruction.
  Function result_;
  Id frame_ = no_id;
};

}  // namespace

Function save_across_suspends(Function source) {
  if (std::ranges::find(source.instructions, Op::suspend, &Instruction::op) == source.instructions.end()) return source;
  Function function = Saving(source).run();
  function.frame_bytes = align_up(function.frame_bytes, 64);
  return function;
}

}  // namespace retriever::ir
