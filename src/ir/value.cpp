#include "ir/value.hpp"

#include "base/error.hpp"
#include "ir/builder.hpp"

namespace retriever::ir {
namespace {

// Catches a generator's mistake where it is made, while the stack still shows who made it.
void check_operands(const Builder& builder, const Instruction& instruction) {
  const Op op = instruction.op;
  const auto& operands = instruction.operands;
  const unsigned first = op == Op::select ? 1 : 0;
  const Type type = builder[operands[first]].type;
  bool valid = type != Type::none && (op != Op::select || builder[operands[0]].type == Type::boolean);
  for (unsigned n = first + 1; n < 3; ++n) valid &= operands[n] == no_id || builder[operands[n]].type == type;
  const OpFamily family = family_of(op);
  if (family == OpFamily::integer || family == OpFamily::floating || family == OpFamily::selection)
    valid &= type == instruction.type;
  if (op == Op::bitcast) valid &= bit_width(type) == bit_width(instruction.type);
  if (!valid) {
    fail_internal("%s to %s of (%s, %s, %s) in %s", op_name(op), type_name(instruction.type),
                  type_name(builder[operands[0]].type), type_name(builder[operands[1]].type),
                  type_name(builder[operands[2]].type), builder.function().name.c_str());
  }
}

Value float_to_integer(Value value, Type type, bool to_signed, uint8_t flags) {
  const Op op = to_signed ? Op::float_to_signed : Op::float_to_unsigned;
  if (bit_width(type) >= 32) return emit(op, type, {value}, 0, flags);
  I32 wide(emit(Op::float_to_signed, Type::i32, {value}, 0, flags));
  if (!(flags & flag::in_range)) {
    const auto highest = static_cast<int32_t>(all_ones(type) >> (to_signed ? 1 : 0));
    wide = clamp(wide, to_signed ? ~highest : 0, highest);
  }
  return emit(Op::truncate, type, {wide});
}

}  // namespace

Type Value::type() const { return Builder::current()[id].type; }

bool Value::may_vary() const { return Builder::current().may_vary(id); }

std::optional<uint64_t> Value::constant_bits() const {
  const Instruction& instruction = Builder::current()[id];
  if (!present() || instruction.op != Op::constant) return {};
  return instruction.immediate;
}

Value emit(Op op, Type type, std::initializer_list<Value> operands, uint64_t immediate, uint8_t flags) {
  Instruction instruction{.op = op, .type = type, .varying = true, .flags = flags, .immediate = immediate};
  size_t count = 0;
  for (const Value operand : operands) instruction.operands[count++] = operand.id;
  Builder& builder = Builder::current();
  if (kind_of(op) == OpKind::element_wise) check_operands(builder, instruction);
  return {builder.emit(instruction)};
}

Value constant(Type type, uint64_t bits) { return {Builder::current().constant(type, bits)}; }

Value convert(Value value, bool from_signed, Type type, bool to_signed, uint8_t flags) {
  const Type from = value.type();
  if (from == type) return value;
  if (is_float(from)) {
    return is_float(type) ? emit(Op::float_resize, type, {value}) : float_to_integer(value, type, to_signed, flags);
  }
  const Op extend = from_signed ? Op::sign_extend : Op::zero_extend;
  if (!is_float(type)) return emit(bit_width(type) < bit_width(from) ? Op::truncate : extend, type, {value});
  if (bit_width(from) < 32) return emit(Op::signed_to_float, type, {emit(extend, Type::i32, {value})});
  return emit(from_signed ? Op::signed_to_float : Op::unsigned_to_float, type, {value});
}

}  // namespace retriever::ir
