// Uniform arithmetic, from slot to slot.
#include "jit/baseline/step_encoder.hpp"

namespace retriever::jit::baseline {
namespace {

// Each of these leaves the result in rax, zero-extended.
using Sources = std::array<Operand, 3>;

void compare(StepEncoder& a, Condition condition, bool wide, const Sources& in) {
  a.load_rax(wide, in[0]);
  a.general(general::compare, wide, rax, in[1]);
  a.general(general::set_if + condition, false, 0, rax);
  a.general(general::load_byte, false, rax, rax);
  a.general(general::multiply_by_constant, false, rax, rax);
  a.word(all_lanes);
}

bool integer_op(StepEncoder& a, Op op, bool wide, const Sources& in) {
  const auto combine = [&](uint16_t opcode) {
    a.load_rax(wide, in[0]);
    a.general(opcode, wide, rax, in[1]);
  };
  const auto take_second_if = [&](Condition condition) {
    combine(general::compare);
    a.general(general::move_if + condition, wide, rax, in[1]);
  };
  const auto shift = [&](Vex::Prefix kind) {
    a.general(general::load, false, rcx, in[1]);
    a.vector({kind, Vex::m38, 0xF7, false, wide}, rax, rcx, in[0]);
  };
  const auto count_bits = [&](uint16_t opcode) {
    a.byte(0xF3);
    a.general(opcode, wide, rax, in[0]);
  };
  switch (op) {
    case Op::add: combine(general::add); break;
    case Op::sub: combine(general::sub); break;
    case Op::mul: combine(general::multiply); break;
    case Op::bit_and: combine(general::bit_and); break;
    case Op::bit_or: combine(general::bit_or); break;
    case Op::bit_xor: combine(general::bit_xor); break;
    case Op::umin: take_second_if(above); break;
    case Op::umax: take_second_if(below); break;
    case Op::smin: take_second_if(greater); break;
    case Op::smax: take_second_if(less); break;
    case Op::shl: shift(Vex::p66); break;
    case Op::lshr: shift(Vex::pf2); break;
    case Op::ashr: shift(Vex::pf3); break;
    case Op::count_ones: count_bits(0x0FB8); break;
    case Op::leading_zeros: count_bits(0x0FBD); break;
    case Op::eq: compare(a, equal, wide, in); break;
    case Op::ne: compare(a, not_equal, wide, in); break;
    case Op::ult: compare(a, below, wide, in); break;
    case Op::ule: compare(a, below_or_equal, wide, in); break;
    case Op::slt: compare(a, less, wide, in); break;
    case Op::sle: compare(a, less_or_equal, wide, in); break;
    default: return false;
  }
  return true;
}

bool float_op(StepEncoder& a, Op op, const Sources& in) {
  constexpr std::pair<Op, uint8_t> opcodes[] = {{Op::fadd, 0x58}, {Op::fsub, 0x5C}, {Op::fmul, 0x59}, {Op::fdiv, 0x5E},
                                                {Op::fmin, 0x5D}, {Op::fmax, 0x5F}, {Op::fma, 0xA9}};
  for (const auto& [known, opcode] : opcodes) {
    if (op != known) continue;
    a.vector(vex::load_word, spare, 0, in[0]);
    if (op == Op::fma) {
      a.vector(vex::load_word, second_spare, 0, in[1]);
      a.vector({Vex::p66, Vex::m38, opcode, false}, spare, second_spare, in[2]);
    } else {
      a.vector({Vex::pf3, Vex::m0f, opcode, false}, spare, spare, in[1]);
    }
    a.vector(vex::store_word, spare, 0, rax);
    return true;
  }
  return false;
}

bool compute(StepEncoder& a, const Shape& shape, const Sources& in) {
  const Type from = shape.operand_type;
  if (shape.op == Op::read_variable) {
    a.load_rax(true, in[0]);
  } else if (shape.op == Op::from_bits || (shape.op == Op::truncate && shape.type == Type::i16)) {
    a.general(general::load_half, false, rax, in[0]);
  } else if (shape.op == Op::truncate) {
    a.general(shape.type == Type::i8 ? general::load_byte : general::load, false, rax, in[0]);
  } else if (shape.op == Op::sign_extend && from == Type::i32) {
    a.general(general::sign_extend, true, rax, in[0]);
  } else if (shape.op == Op::signed_to_float && from == Type::i32 && shape.type == Type::f32) {
    a.vector(vex::load_word, spare, 0, in[0]);
    a.vector(vex::to_float.narrow(), spare, 0, spare);
    a.vector(vex::store_word, spare, 0, rax);
  } else if (shape.op == Op::extract && ir::bit_width(shape.type) == 32 && a.constant_of(1)) {
    a.general(general::load, false, rax,
              memory(in[0].base, in[0].displacement + *a.constant_of(1) % ir::lane_count * 4));
  } else if (shape.op == Op::select && !shape.varying) {
    a.general(general::load, false, rcx, in[0]);
    a.load_rax(true, in[1]);
    a.general(general::test, false, rcx, rcx);
    a.general(general::move_if + equal, true, rax, in[2]);
  } else if (from == Type::boolean) {
    return is_bitwise(shape.op) && integer_op(a, shape.op, false, in);
  } else if (from == Type::f32) {
    return float_op(a, shape.op, in);
  } else {
    return (from == Type::i32 || from == Type::i64) && integer_op(a, shape.op, from == Type::i64, in);
  }
  return true;
}

}  // namespace

bool assemble_scalar_step(StepEncoder& a) {
  const Shape& shape = a.step().shape;
  // The bits of a mask are a scalar too.
  const bool is_of_bits =
      shape.op == Op::from_bits || (shape.type == Type::boolean && shape.operand_type == shape.type);
  if (shape.varying && !is_of_bits) return false;
  if (!compute(a, shape, {a.in_memory(0), a.in_memory(1), a.in_memory(2)})) return false;
  a.store_scalar_result();
  return true;
}

}  // namespace retriever::jit::baseline
