#include "spirv/instructions/control_flow.hpp"

#include <algorithm>
#include <bit>
#include <unordered_map>

#include "ir/passes/rewrite.hpp"
#include "spirv/instructions/instructions.hpp"
#include "spirv/module/block.hpp"
#include "spirv/module/limits.hpp"
#include "spirv/resources/pointer.hpp"

namespace retriever::spirv {
namespace {

using enum spv::Op;

// A block that comes after an open region: a merge block, a continue target, a loop's header or the next case.
struct Exit {
  Id block = 0;
  ir::Label label;
  uint32_t depth = 0;  // A path at this depth gets there by just ending.
  bool is_reached = false;
  Value flag;  // A boolean variable that is set on the way.
};

// One inlined call. A path is a chain of blocks and whole constructs, which ends at an exit or leaves the function.
// Phis of blocks with several ways in are variables, written on each edge.
class Call {
 public:
  Call(Context& context, ir::Label shader_end, uint32_t depth)
      : context_(context), shader_end_(shader_end), depth_(depth) {}

  // Gives the function's result, which has no type if there is none.
  Object run(Id id, std::span<const Id> arguments) {
    const auto function = context_.module.function(id);
    const Id entry = bind_parameters(function, arguments);
    const Type& type = context_.type(function[0].type);
    if (std::ranges::count(function, OpReturnValue, &Instruction::op) != 1) result_variable_ = make_variable(type);
    function_end_ = ir::begin_block();
    top_depth_ = depth_ + 1;
    nested([&] { emit_path(entry); });
    ir::end();
    if (result_.type != nullptr || type.kind == Type::Kind::none) return result_;
    const Values values = load(context_, result_variable_ ? *result_variable_ : make_variable(type));
    return {&type, Slots(context_.arena.copy<Value>(values))};
  }

 private:
  Id bind_parameters(std::span<const Instruction> function, std::span<const Id> arguments) {
    context_.spend(static_cast<uint32_t>(function.size() / 8));
    size_t count = 0;
    for (const Instruction& in : function) {
      if (in.op == OpLabel) return in.result;
      if (in.op != OpFunctionParameter) continue;
      if (count == arguments.size()) fail_invalid("the call has too few arguments");
      context_.define(in.result, context_.object(arguments[count++]));
    }
    fail_invalid("function %%%u has no body", function[0].result);
  }

  void nested(FunctionRef<void()> emit) {
    if (++depth_ > limit::nesting) fail_unsupported("control flow and calls nest over %u deep", limit::nesting);
    emit();
    --depth_;
  }

  void emit_path(Id label) {
    Id milestone = 0;  // It moves up at each power of two, so a cycle meets it within a few rounds.
    for (uint32_t length = 1; label != 0; ++length) {
      if (label == milestone) fail_invalid("block %%%u is in a cycle that has no loop header", label);
      if (std::has_single_bit(length)) milestone = label;
      const Block block(context_.module, label);
      label = block.is_loop_header() ? emit_loop(block) : emit_block(block);
    }
  }

  // Each of these gives the block that the path goes on with, or 0.
  Id emit_block(const Block& block) {
    read_phis(block);
    for (const Instruction& in : block.body) {
      context_.current = &in;
      context_.spend(1);
      if (in.op == OpFunctionCall) {
        context_.define(in.result, Call(context_, shader_end_, depth_).run(in[0], in.from(1)));
      } else if (in.op != OpPhi) {
        emit_instruction(context_, in);
      }
    }
    const Instruction& in = *block.terminator;
    context_.current = &in;
    context_.spend(1);
    const bool is_selection = block.merge != nullptr && !block.is_loop_header();
    switch (in.op) {
      case OpBranch: return take_edge(block.label, in[0]);
      case OpBranchConditional: return is_selection ? emit_selection(block) : emit_conditional_exit(block);
      case OpSwitch:
        if (!is_selection) fail_invalid("the switch has no merge block");
        return emit_switch(block);
      default: leave(in); return 0;
    }
  }

  void leave(const Instruction& in) {
    if (in.op == OpReturnValue && result_variable_) store(context_, *result_variable_, context_.slots(in[0]));
    if (in.op == OpReturnValue && !result_variable_) result_ = context_.object(in[0]);
    if (in.op == OpKill || in.op == OpTerminateInvocation) {
      if (!context_.is_discarded.present()) fail_invalid("only a fragment shader can discard");
      ir::write_variable(context_.is_discarded, {}, Bool(true));
    }
    if (in.op != OpReturn && in.op != OpReturnValue) return ir::jump(shader_end_);
    if (depth_ != top_depth_) ir::jump(function_end_);
  }

  Id emit_selection(const Block& block) {
    const Instruction& in = *block.terminator;
    const Bool condition = context_.boolean(in[0]);
    open_exit((*block.merge)[0], depth_ + 1);
    if (in[1] == in[2]) {
      nested([&] { emit_path(take_edge(block.label, in[1])); });
    } else {
      emit_arms(block, condition);
    }
    return close_merge();
  }

  void emit_arms(const Block& block, Bool condition) {
    const Instruction& in = *block.terminator;
    nested([&] {
      ir::begin_if(condition);
      emit_path(take_edge(block.label, in[1]));
      ir::begin_else();
      emit_path(take_edge(block.label, in[2]));
      ir::end();
    });
  }

  // A branch without a merge block of its own. Where one side needs a jump, the other goes on without nesting.
  Id emit_conditional_exit(const Block& block) {
    const Instruction& in = *block.terminator;
    const Bool condition = context_.boolean(in[0]);
    if (in[1] == in[2]) return take_edge(block.label, in[1]);
    const auto jumps = [&](Id target) { return find_exit(target) != nullptr && find_exit(target)->depth != depth_; };
    const bool first_leaves = jumps(in[1]) || (!jumps(in[2]) && find_exit(in[1]) != nullptr);
    ir::begin_if(first_leaves ? condition : !condition);
    nested([&] { emit_path(take_edge(block.label, in[first_leaves ? 1 : 2])); });
    ir::end();
    return take_edge(block.label, in[first_leaves ? 2 : 1]);
  }

  Id emit_loop(const Block& header) {
    const Id continue_target = (*header.merge)[1];
    open_exit((*header.merge)[0], 0);
    const bool wants_unrolling = ((*header.merge)[2] & static_cast<uint32_t>(spv::LoopControlMask::Unroll)) != 0;
    ir::emit(ir::Op::loop, ir::Type::none, {}, 0, wants_unrolling ? ir::flag::wants_unrolling : 0);
    nested([&] {
      exits_.push_back({.block = header.label, .label = ir::begin_block(), .depth = depth_});
      if (continue_target == header.label) {
        emit_path(emit_block(header));
      } else {
        open_exit(continue_target, depth_ + 1);
        nested([&] { emit_path(emit_block(header)); });
        emit_path(close_exit());
      }
      close_exit();
    });
    ir::end();
    return close_merge();
  }

  // The cases are tested one after another, so that a long switch does not nest deeply.
  Id emit_switch(const Block& block) {
    const Int selector = context_.integer((*block.terminator)[0]);
    open_exit((*block.merge)[0], depth_ + 1);
    const auto cases =
        order_cases(context_.module, *block.terminator, [&](Id label) { return find_exit(label) != nullptr; });
    std::vector<Bool> matches;
    Bool any_match = false;
    for (const Case& arm : cases) {
      matches.emplace_back(false);
      for (const uint64_t literal : arm.literals) matches.back() = matches.back() | selector.is(literal);
      if (!arm.is_default) any_match = any_match | matches.back();
      if (find_exit(arm.target) != nullptr) continue;
      declare_phis(arm.target);
      write_phis(block.label, arm.target);
    }
    Value fell_through;
    for (size_t i = 0; i < cases.size(); ++i) {
      Bool runs = cases[i].is_default ? !any_match : matches[i];
      if (fell_through.present()) runs = runs | Bool(ir::read_variable(fell_through, ir::Type::boolean));
      fell_through = cases[i].falls_through ? ir::make_variable(ir::Type::boolean) : Value();
      ir::begin_if(runs);
      if (cases[i].falls_through)
        exits_.push_back({cases[i + 1].target, ir::begin_block(), depth_ + 1, false, fell_through});
      const Id target = cases[i].target;
      nested([&] { emit_path(find_exit(target) != nullptr ? take_edge(block.label, target) : target); });
      if (cases[i].falls_through) close_exit();
      ir::end();
    }
    return close_merge();
  }

  Exit* find_exit(Id block) {
    const auto found =
        std::find_if(exits_.rbegin(), exits_.rend(), [&](const Exit& exit) { return exit.block == block; });
    return found == exits_.rend() ? nullptr : &*found;
  }

  void open_exit(Id block, uint32_t depth) {
    if (find_exit(block) == nullptr) declare_phis(block);
    exits_.push_back({.block = block, .label = ir::begin_block(), .depth = depth});
  }

  Id close_exit() {
    const Exit exit = exits_.back();
    exits_.pop_back();
    ir::end();
    return exit.is_reached ? exit.block : 0;
  }

  // A merge block may also be an exit of an enclosing construct, such as its continue target.
  Id close_merge() {
    const Id merge = close_exit();
    if (merge == 0) ir::jump(shader_end_);
    Exit* outer = merge != 0 ? find_exit(merge) : nullptr;
    if (outer == nullptr) return merge;
    go_to(*outer);
    return 0;
  }

  void go_to(Exit& exit) const {
    exit.is_reached = true;
    if (exit.flag.present()) ir::write_variable(exit.flag, {}, Bool(true));
    if (exit.depth != depth_) ir::jump(exit.label);
  }

  Id take_edge(Id from, Id to) {
    Exit* exit = find_exit(to);
    if (exit == nullptr) declare_phis(to);
    write_phis(from, to);
    if (exit == nullptr) return to;
    go_to(*exit);
    return 0;
  }

  void for_each_phi(Id block, FunctionRef<void(const Instruction&)> visit) {
    for (const Instruction* in = &context_.module.definition(block) + 1;; ++in) {
      if (in->op == OpPhi) visit(*in);
      if (in->op != OpPhi && in->op != OpLine && in->op != OpNoLine && in->op != OpExtInst) return;
    }
  }

  void declare_phis(Id block) {
    for_each_phi(block, [&](const Instruction& phi) { phis_[phi.result] = make_variable(context_.type(phi.type)); });
  }

  void write_phis(Id from, Id to) {
    for_each_phi(to, [&](const Instruction& phi) {
      uint32_t pair = 0;
      while (phi[pair + 1] != from) pair += 2;
      store(context_, phis_.at(phi.result), context_.slots(phi[pair]));
    });
  }

  void read_phis(const Block& block) {
    for_each_phi(block.label,
                 [&](const Instruction& phi) { context_.define(phi, load(context_, phis_.at(phi.result))); });
  }

  Context& context_;
  ir::Label shader_end_;
  ir::Label function_end_;
  uint32_t depth_;
  uint32_t top_depth_ = 0;
  std::vector<Exit> exits_;
  std::unordered_map<Id, Pointer> phis_;
  std::optional<Pointer> result_variable_;  // Not needed where there is one OpReturnValue.
  Object result_;
};

}  // namespace

void emit_entry_function(Context& context, Id function) {
  Call(context, ir::begin_block(), 0).run(function, {});
  ir::end();
}

void check_sides(const ir::Function& body) {
  const ir::Nesting nesting(body);
  for (ir::Id user = 1; user < body.size(); ++user) {
    for (const ir::Id value : body[user].operands) {
      const ir::Op op = body[value].op;
      if (value == ir::no_id || kind_of(op) == ir::OpKind::leaf || op == ir::Op::variable) continue;
      ir::Id around = nesting.parent(value);
      while (!nesting.contains(around, user)) around = nesting.parent(around);
      const ir::Id middle = nesting.region_end(around);
      if (value < middle && middle < user) fail_invalid("one side of a branch uses a value from the other");
    }
  }
}

}  // namespace retriever::spirv
