#include "ir/polls.hpp"

#include <algorithm>

#include "ir/passes/rewrite.hpp"

namespace retriever::ir {
namespace {

class Poller {
 public:
  Poller(const Function& source, const Polling& polling)
      : source_(source), polling_(polling), nesting_(source), copies_(source.size()) {
    result_.name = source.name;
    result_.tables = source.tables;
    result_.frame_bytes = source.frame_bytes;
  }

  Function run() {
    Id id = 1;
    while (id < source_.size() && (kind_of(source_[id].op) == OpKind::leaf || source_[id].op == Op::variable))
      copy(id++);
    zero_ = leaf({.op = Op::constant, .type = Type::i32});
    const Id structure = leaf({.op = Op::parameter, .type = Type::i64, .immediate = polling_.parameter});
    words_ = append({.op = Op::load, .type = Type::i64, .operands = {structure}, .immediate = polling_.offset_bytes});

    // `resume` stays at the top level.
    const auto resume = std::ranges::find(source_.instructions, Op::resume, &Instruction::op);
    while (resume != source_.instructions.end() && id <= resume - source_.instructions.begin()) copy(id++);

    whole_ = append({.op = Op::block});
    for (unsigned depth = 0; id < source_.size(); ++id) {
      if (source_[id].op == Op::loop) ++depth;
      if (source_[id].op == Op::end && source_[nesting_.parent(id)].op == Op::loop) {
        --depth;
        const bool is_finite = (source_[nesting_.parent(id)].flags & flag::finite) != 0;
        if (source_[id - 1].op != Op::jump) end_round(is_finite || (depth == 0 && polling_.outer_loops_end), depth);
      }
      copy(id);
    }
    append({.op = Op::end});
    return std::move(result_);
  }

 private:
  Id append(const Instruction& instruction) {
    result_.instructions.push_back(instruction);
    return result_.size() - 1;
  }

  Id leaf(const Instruction& wanted) {
    const auto first = result_.instructions.begin();
    const auto found = std::find(first + 1, result_.instructions.end(), wanted);
    return found != result_.instructions.end() ? static_cast<Id>(found - first) : append(wanted);
  }

  void copy(Id id) {
    Instruction instruction = source_[id];
    for (Id& operand : instruction.operands) operand = copies_[operand];
    copies_[id] = append(instruction);
  }

  void end_round(bool is_finite, unsigned depth) {
    if (!is_finite) return poll();
    if (depth == 0) mark_progress();
  }

  void mark_progress() {
    append({.op = Op::store,
            .flags = flag::polled,
            .operands = {words_, no_id, no_id, zero_},
            .immediate = offsetof(PolledWords, is_stalled)});
  }

  // At the loop's end the test takes the place of the jump back to its start.
  void poll() {
    const Id word = append({.op = Op::load,
                            .type = Type::i32,
                            .flags = flag::polled,
                            .operands = {words_},
                            .immediate = offsetof(PolledWords, must_return)});
    append(
        {.op = Op::begin_if, .operands = {append({.op = Op::ne, .type = Type::boolean, .operands = {word, zero_}})}});
    append({.op = Op::jump, .operands = {whole_}});
    append({.op = Op::end});
  }

  const Function& source_;
  const Polling& polling_;
  const Nesting nesting_;
  std::vector<Id> copies_;
  Function result_;
  Id zero_ = no_id;
  Id words_ = no_id;
  Id whole_ = no_id;  // The block around the routine.
};

}  // namespace

Function add_polls(Function lowered, const Function& shader, const Polling& polling) {
  if (std::ranges::find(shader.instructions, Op::loop, &Instruction::op) == shader.instructions.end()) return lowered;
  Function function = Poller(lowered, polling).run();
  verify_lowered(function);
  return function;
}

}  // namespace retriever::ir
