// Varying steps with 8 and 16-bit lanes. Such a value fits in one register, and stays in its slot between steps.
#include <algorithm>

#include "jit/baseline/step_encoder.hpp"

namespace retriever::jit::baseline {
namespace {

struct Binary {
  Op op;
  Type type;
  Vex instruction;
};

constexpr Binary binaries[] = {
    {Op::add, Type::i8, {Vex::p66, Vex::m0f, 0xFC}},
    {Op::sub, Type::i8, {Vex::p66, Vex::m0f, 0xF8}},
    {Op::add, Type::i16, {Vex::p66, Vex::m0f, 0xFD}},
    {Op::sub, Type::i16, {Vex::p66, Vex::m0f, 0xF9}},
    {Op::mul, Type::i16, {Vex::p66, Vex::m0f, 0xD5}},
    {Op::bit_and, Type::none, vex::bit_and},
    {Op::bit_or, Type::none, vex::bit_or},
    {Op::bit_xor, Type::none, vex::bit_xor},
};

bool is_narrow(Type type) { return type == Type::i8 || type == Type::i16; }

// A load is as wide as the store before it, which it would otherwise have to wait for.
Vex sized(Vex instruction, Type type) { return type == Type::i8 ? instruction.narrow() : instruction; }

bool combine(StepEncoder& a, const Shape& shape) {
  const auto* const binary = std::ranges::find_if(binaries, [&](const Binary& known) {
    return known.op == shape.op && (known.type == shape.type || known.type == Type::none);
  });
  if (binary == std::end(binaries) && shape.op != Op::read_variable) return false;
  a.vector(sized(vex::load, shape.type), spare, 0, a.in_memory(0));
  if (shape.op != Op::read_variable) a.vector(sized(binary->instruction, shape.type), spare, spare, a.in_memory(1));
  a.vector(sized(vex::store, shape.type), spare, 0, a.place_result_in_slot());
  return true;
}

bool widen(StepEncoder& a, const Shape& shape) {
  const bool is_of_bytes = shape.operand_type == Type::i8;
  uint8_t opcode = 0x13;
  if (shape.op == Op::zero_extend) {
    opcode = is_of_bytes ? 0x31 : 0x33;
  } else if (shape.op == Op::sign_extend) {
    opcode = is_of_bytes ? 0x21 : 0x23;
  } else if (shape.op != Op::half_to_float) {
    return false;
  }
  const Operand source = a.in_memory(0);
  const Register out = a.place_result();
  for (const unsigned half : {0, 1})
    a.vector({Vex::p66, Vex::m38, opcode}, out + half, 0,
             memory(source.base, source.displacement + half * (is_of_bytes ? 8 : 16)));
  return true;
}

void narrow_to_halves(StepEncoder& a, const Halves& source) {
  constexpr Vex to_half{Vex::p66, Vex::m3a, 0x1D};
  constexpr uint8_t to_nearest_even = 0;
  for (const unsigned half : {0, 1}) {
    const Register to = half == 0 ? spare : second_spare;
    a.vector(to_half, a.in_register(source[half], to), 0, to);
    a.byte(to_nearest_even);
  }
  a.vector(vex::insert_block, spare, spare, second_spare);
  a.byte(1);
}

// Packing saturates, so the upper bits go first. It works within blocks, whose quarters then lie in the order 0 2 1 3.
void truncate(StepEncoder& a, const Halves& source, Type type) {
  constexpr Vex pack_words{Vex::p66, Vex::m38, 0x2B}, pack_halves{Vex::p66, Vex::m0f, 0x67};
  constexpr Vex permute_quarters{Vex::p66, Vex::m3a, 0x00, true, true};
  const auto pack = [&](Vex instruction, Register second) {
    a.vector(instruction, spare, spare, second);
    a.vector(permute_quarters, spare, 0, spare);
    a.byte(0b11'01'10'00);
  };
  const Operand kept = constant(type == Type::i8 ? Constant::low_byte : Constant::low_half);
  a.vector(vex::bit_and, spare, a.in_register(source[0], spare), kept);
  a.vector(vex::bit_and, second_spare, a.in_register(source[1], second_spare), kept);
  pack(pack_words, second_spare);
  if (type == Type::i8) pack(pack_halves, spare);
}

bool narrow(StepEncoder& a, const Shape& shape) {
  if (shape.op != Op::truncate && shape.op != Op::float_to_half) return false;
  shape.op == Op::truncate ? truncate(a, a.place(0), shape.type) : narrow_to_halves(a, a.place(0));
  a.vector(sized(vex::store, shape.type), spare, 0, a.place_result_in_slot());
  return true;
}

}  // namespace

bool assemble_narrow_step(StepEncoder& a) {
  const Shape& shape = a.step().shape;
  if (!shape.varying) return false;
  if (!is_narrow(shape.type))
    return is_narrow(shape.operand_type) && ir::bit_width(shape.type) == 32 && widen(a, shape);
  return ir::bit_width(shape.operand_type) == 32 ? narrow(a, shape)
                                                 : shape.operand_type == shape.type && combine(a, shape);
}

}  // namespace retriever::jit::baseline
