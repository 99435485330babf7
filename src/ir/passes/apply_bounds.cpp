#include <algorithm>
#include <bit>

#include "ir/passes/optimise.hpp"
#include "ir/passes/rewrite.hpp"

namespace retriever::ir {
namespace {

constexpr uint32_t unbounded = ~uint32_t{0};

// For each i32, the most that it can be in an active lane, as an unsigned number.
class Bounds {
 public:
  explicit Bounds(const Shader& shader)
      : shader_(shader), function_(shader.body), highest_(function_.size(), unbounded) {
    for (Id id = 1; id < function_.size(); ++id) {
      if (function_[id].type == Type::i32)
        highest_[id] = static_cast<uint32_t>(std::min<uint64_t>(derive(function_[id]), unbounded));
    }
  }

  bool always_holds(const Instruction& comparison) const {
    const Id a = comparison.operands[0];
    const Id b = comparison.operands[1];
    if (highest_[a] == unbounded || !is_constant(b)) return false;
    return (comparison.op == Op::ult && highest_[a] < highest_[b]) ||
           (comparison.op == Op::ule && highest_[a] <= highest_[b]);
  }

  // Whether the value is a sum or a multiple that does not wrap.
  bool is_linear(Id id) const {
    const Instruction& instruction = function_[id];
    const bool scales =
        (instruction.op == Op::shl || instruction.op == Op::mul) && is_constant(instruction.operands[1]);
    return highest_[id] != unbounded && (instruction.op == Op::add || scales);
  }

  bool is_constant(Id id) const { return id != no_id && function_[id].op == Op::constant; }

 private:
  uint64_t derive(const Instruction& instruction) const {
    const auto& operands = instruction.operands;
    const uint64_t a = highest_[operands[0]];
    const uint64_t b = highest_[operands[1]];
    const bool by_constant = is_constant(operands[1]) && b != 0;
    switch (instruction.op) {
      case Op::constant: return instruction.immediate;
      case Op::lane_index: return lane_count - 1;
      case Op::input: return of_input(Port::of(instruction));
      case Op::add: return a + b;
      case Op::mul: return a * b;
      case Op::shl: return by_constant ? a << b % 32 : unbounded;
      case Op::lshr: return by_constant ? a >> b % 32 : a;
      case Op::udiv: return by_constant ? a / b : unbounded;
      case Op::urem: return by_constant ? std::min(a, b - 1) : a;
      case Op::umin:
      case Op::bit_and: return std::min(a, b);
      case Op::bit_or:
      case Op::bit_xor: return std::bit_ceil((a | b) + 1) - 1;
      case Op::select: return std::max<uint64_t>(b, highest_[operands[2]]);
      case Op::zero_extend: return all_ones(function_[operands[0]].type);
      default: return unbounded;
    }
  }

  uint64_t of_input(Port port) const {
    const auto& size = shader_.local_size;
    if (port.kind == PortKind::local_invocation_id) return size[port.index] - 1;
    return port.kind == PortKind::subgroup_id ? (size[0] * size[1] * size[2] - 1) / lane_count : unbounded;
  }

  const Shader& shader_;
  const Function& function_;
  std::vector<uint32_t> highest_;
};

struct Sum {
  U32 rest;
  uint32_t constant;
};

Sum split(const Function& source, const Bounds& bounds, Rewriter& rewriter, Id id, int depth) {
  const Instruction& instruction = source[id];
  if (bounds.is_constant(id)) return {0U, static_cast<uint32_t>(instruction.immediate)};
  if (depth == 0 || !bounds.is_linear(id)) return {U32(rewriter[id]), 0};
  const Sum a = split(source, bounds, rewriter, instruction.operands[0], depth - 1);
  const Sum b = split(source, bounds, rewriter, instruction.operands[1], depth - 1);
  if (instruction.op == Op::add) return {a.rest + b.rest, a.constant + b.constant};
  const uint32_t factor = instruction.op == Op::mul ? b.constant : 1U << b.constant % 32;
  return {a.rest * factor, a.constant * factor};
}

}  // namespace

std::optional<Function> apply_bounds(const Shader& shader) {
  constexpr int split_depth = 6;
  const Function& source = shader.body;
  const Bounds bounds(shader);
  const auto has_linear_offset = [&](const Instruction& instruction) {
    return (instruction.op == Op::load || instruction.op == Op::store) && bounds.is_linear(instruction.operands[1]);
  };
  const auto changes = [&](const Instruction& instruction) {
    return bounds.always_holds(instruction) || has_linear_offset(instruction);
  };
  if (std::ranges::none_of(source.instructions, changes)) return std::nullopt;

  Rewriter rewriter(source);
  for (Id id = 1; id < source.size(); ++id) {
    if (bounds.always_holds(source[id])) {
      rewriter.set(id, Bool(true));
      continue;
    }
    Instruction instruction = rewriter.translate(id);
    if (has_linear_offset(source[id])) {
      const Sum offset = split(source, bounds, rewriter, source[id].operands[1], split_depth);
      instruction.operands[1] = offset.rest.id;
      instruction.immediate += offset.constant;
    }
    rewriter.emit(id, instruction);
  }
  return rewriter.finish();
}

}  // namespace retriever::ir
