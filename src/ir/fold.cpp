#include "ir/fold.hpp"

#include <bit>
#include <utility>

#include "ir/evaluate.hpp"

namespace retriever::ir {
namespace {

using Folded = std::optional<Id>;

class Folder {
 public:
  Folder(Builder& builder, Instruction& instruction)
      : builder_(builder),
        instruction_(instruction),
        type_(instruction.type),
        a_(instruction.operands[0]),
        b_(instruction.operands[1]),
        c_(instruction.operands[2]) {}

  Folded element_wise() {
    if (is_constant(a_) && (!b_ || is_constant(b_)) && (!c_ || is_constant(c_))) {
      return constant(evaluate(instruction_.op, type_, builder_[a_].type, bits(a_), bits(b_), bits(c_)));
    }
    if (has_trait(instruction_.op, trait::commutes) && (is_constant(a_) || (!is_constant(b_) && a_ > b_)))
      std::swap(a_, b_);
    if (instruction_.op == Op::select) return select();
    if (family_of(instruction_.op) == OpFamily::conversion) return conversion();
    if (is_float(builder_[a_].type)) return floating();
    if (a_ == b_) return equal_operands();
    return is_constant(b_) ? integer_with_constant(bits(b_)) : std::nullopt;
  }

  Folded access() {
    const bool strided = instruction_.op == Op::load_strided || instruction_.op == Op::store_strided;
    if (is_constant(c_)) {
      if (bits(c_) == 0) return type_ == Type::none ? no_id : constant(0);
      c_ = no_id;
    }
    if (instruction_.op == Op::atomic) return {};
    if (!strided && is_constant(b_)) instruction_.immediate += bits(std::exchange(b_, no_id));
    if (const Instruction& base = builder_[a_]; base.op == Op::add && is_constant(base.operands[1])) {
      instruction_.immediate += bits(base.operands[1]);
      a_ = base.operands[0];
    }
    return {};
  }

 private:
  bool is_constant(Id id) const { return id != no_id && builder_[id].op == Op::constant; }
  uint64_t bits(Id id) const { return builder_[id].immediate; }
  bool is(Id id, uint64_t value) const { return is_constant(id) && bits(id) == value; }
  Id constant(uint64_t value) { return builder_.constant(type_, value); }
  Id emit(Op op, Id a, Id b = no_id) { return builder_.emit({.op = op, .type = type_, .operands = {a, b}}); }

  Folded equal_operands() {
    const Op op = instruction_.op;
    if (has_trait(op, trait::idempotent)) return a_;
    if (op == Op::eq || op == Op::ule || op == Op::sle) return constant(1);
    if (op == Op::sub || op == Op::bit_xor || op == Op::ne || op == Op::ult || op == Op::slt) return constant(0);
    return {};
  }

  Folded integer_with_constant(uint64_t value) {
    const Op op = instruction_.op;
    const Instruction left = builder_[a_];
    if (has_trait(op, trait::associates) && left.op == op && is_constant(left.operands[1])) {
      return emit(op, left.operands[0], constant(evaluate(op, type_, type_, bits(left.operands[1]), value)));
    }
    const bool power_of_two = std::has_single_bit(value);
    switch (op) {
      case Op::sub: return emit(Op::add, a_, constant(0 - value));
      case Op::add:
      case Op::bit_xor:
      case Op::umax: return value == 0 ? Folded(a_) : std::nullopt;
      case Op::shl:
      case Op::lshr:
      case Op::ashr: return value % bit_width(type_) == 0 ? Folded(a_) : std::nullopt;
      case Op::mul:
        if (value == 0) return b_;
        return power_of_two ? Folded(emit(Op::shl, a_, constant(std::countr_zero(value)))) : std::nullopt;
      case Op::udiv: return power_of_two ? Folded(emit(Op::lshr, a_, constant(std::countr_zero(value)))) : std::nullopt;
      case Op::urem: return power_of_two ? Folded(emit(Op::bit_and, a_, constant(value - 1))) : std::nullopt;
      case Op::umin:
      case Op::bit_and: return value == 0 ? Folded(b_) : value == all_ones(type_) ? Folded(a_) : std::nullopt;
      case Op::bit_or: return value == 0 ? Folded(a_) : value == all_ones(type_) ? Folded(b_) : std::nullopt;
      case Op::ult: return value == 0 ? Folded(constant(0)) : std::nullopt;
      case Op::ne:  // A boolean that went through an integer.
        if (value != 0 || left.op != Op::select || !is(left.operands[2], 0)) return {};
        return is_constant(left.operands[1]) && bits(left.operands[1]) != 0 ? Folded(left.operands[0]) : std::nullopt;
      default: return {};
    }
  }

  Folded floating() {
    const Instruction left = builder_[a_];
    const uint64_t one = type_ == Type::f32 ? std::bit_cast<uint32_t>(1.0F) : std::bit_cast<uint64_t>(1.0);
    switch (instruction_.op) {
      // Any other operand could be a NaN with a payload, which the product does not keep.
      case Op::fmul: return is(b_, one) && has_trait(left.op, trait::open_nan) ? Folded(a_) : std::nullopt;
      case Op::fma: return is(b_, one) ? Folded(emit(Op::fadd, a_, c_)) : std::nullopt;
      case Op::fdiv: return is_constant(b_) ? divide_by_power_of_two() : std::nullopt;
      case Op::fneg: return left.op == Op::fneg ? Folded(left.operands[0]) : std::nullopt;
      default: return {};
    }
  }

  // The reciprocal of 2^n is exact where both are normal. Its biased exponent is 127 - n, so 254 less the divisor's.
  Folded divide_by_power_of_two() {
    const uint64_t exponent = bits(b_) >> 23 & 0xFF;
    if (type_ != Type::f32 || (bits(b_) & 0x7FFFFF) != 0 || exponent == 0 || exponent >= 254) return {};
    return emit(Op::fmul, a_, constant((bits(b_) & 0x80000000) | (254 - exponent) << 23));
  }

  Folded select() {
    if (is_constant(a_)) return bits(a_) != 0 ? b_ : c_;
    if (b_ == c_) return b_;
    if (const Instruction& condition = builder_[a_]; condition.op == Op::bit_xor && is(condition.operands[1], 1)) {
      a_ = condition.operands[0];
      std::swap(b_, c_);
    }
    if (type_ != Type::boolean) return {};
    if (is(b_, 1)) return emit(Op::bit_or, a_, c_);
    if (is(c_, 0)) return emit(Op::bit_and, a_, b_);
    return {};
  }

  Folded conversion() {
    const Op op = instruction_.op;
    const Instruction source = builder_[a_];
    if (source.type == type_) return a_;
    const bool undone = (op == Op::bitcast && source.op == Op::bitcast) ||
                        (op == Op::truncate && (source.op == Op::zero_extend || source.op == Op::sign_extend));
    return undone && builder_[source.operands[0]].type == type_ ? Folded(source.operands[0]) : std::nullopt;
  }

  Builder& builder_;
  Instruction& instruction_;
  const Type type_;
  Id& a_;
  Id& b_;
  Id& c_;
};

}  // namespace

std::optional<Id> fold(Builder& builder, Instruction& instruction) {
  if (kind_of(instruction.op) == OpKind::element_wise) return Folder(builder, instruction).element_wise();
  if (has_trait(instruction.op, trait::addressed)) return Folder(builder, instruction).access();
  const Id a = instruction.operands[0];
  switch (instruction.op) {
    case Op::extract:
    case Op::shuffle:
    case Op::swizzle:
    case Op::first: return builder.may_vary(a) ? std::nullopt : Folded(a);
    case Op::ballot:
      return builder[a].op == Op::constant && builder[a].immediate == 0 ? Folded(builder.constant(Type::i32, 0))
                                                                        : std::nullopt;
    case Op::from_bits: {
      const uint64_t lanes = builder[a].immediate & 0xFFFF;
      if (builder[a].op != Op::constant || (lanes != 0 && lanes != 0xFFFF)) return {};
      return builder.constant(Type::boolean, lanes);
    }
    default: return {};
  }
}

}  // namespace retriever::ir
