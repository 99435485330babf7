// Varying arithmetic on 32-bit lanes and on masks, a half at a time.
#include <utility>

#include "jit/baseline/step_encoder.hpp"

namespace retriever::jit::baseline {
namespace {

struct Binary {
  Op op;
  Vex instruction;
  bool commutes;
};

constexpr Binary binaries[] = {
    {Op::add, {Vex::p66, Vex::m0f, 0xFE}, true},
    {Op::sub, {Vex::p66, Vex::m0f, 0xFA}, false},
    {Op::mul, {Vex::p66, Vex::m38, 0x40}, true},
    {Op::umin, {Vex::p66, Vex::m38, 0x3B}, true},
    {Op::umax, vex::unsigned_max, true},
    {Op::smin, {Vex::p66, Vex::m38, 0x39}, true},
    {Op::smax, {Vex::p66, Vex::m38, 0x3D}, true},
    {Op::bit_and, vex::bit_and, true},
    {Op::bit_or, vex::bit_or, true},
    {Op::bit_xor, vex::bit_xor, true},
    {Op::fadd, {Vex::none, Vex::m0f, 0x58}, true},
    {Op::fsub, {Vex::none, Vex::m0f, 0x5C}, false},
    {Op::fmul, {Vex::none, Vex::m0f, 0x59}, true},
    {Op::fdiv, {Vex::none, Vex::m0f, 0x5E}, false},
    {Op::fmin, {Vex::none, Vex::m0f, 0x5D}, false},
    {Op::fmax, {Vex::none, Vex::m0f, 0x5F}, false},
    {Op::eq, vex::equal, true},
};

const Binary* find_binary(Op op) {
  for (const Binary& binary : binaries) {
    if (binary.op == op) return &binary;
  }
  return nullptr;
}

// Opcode extensions of vex::shift_by_constant.
constexpr Register shift_right = 2, shift_right_signed = 4, shift_left = 6;

// One half of a step: its result's register and its operands.
struct Half {
  StepEncoder& a;
  Register out;
  Operand x, y, z;

  void binary(Vex instruction, Register to, Operand first, Operand second) const {
    a.vector(instruction, to, a.in_register(first, spare), second);
  }
  void shift(Register kind, Register to, Operand value, unsigned count) const {
    a.vector(vex::shift_by_constant, kind, to, a.in_register(value, spare));
    a.byte(count);
  }
  void compare_floats(Register to, Operand first, Operand second, unsigned condition) const {
    binary(vex::compare_floats, to, first, second);
    a.byte(condition);
  }
};

// Conditions of vex::compare_floats.
constexpr uint8_t floats_equal = 0, floats_less = 1, floats_at_most = 2, floats_differ = 4, floats_at_least = 13;

template <uint8_t condition>
void compare_floats(const Half& h, Op) {
  h.compare_floats(h.out, h.x, h.y, condition);
}

void multiply_add(const Half& h) {
  if (h.x.is(h.out) || h.y.is(h.out)) return h.binary(vex::fma_to_factor, h.out, h.x.is(h.out) ? h.y : h.x, h.z);
  if (!h.z.is(h.out)) h.a.vector(vex::load, h.out, 0, h.z);
  h.x.is_memory ? h.binary(vex::fma_to_addend, h.out, h.y, h.x) : h.binary(vex::fma_to_addend, h.out, h.x, h.y);
}

void shift(const Half& h, Op op) {
  const Register kind = op == Op::shl ? shift_left : op == Op::lshr ? shift_right : shift_right_signed;
  // The only constant whose lanes differ is their index.
  if (const auto count = h.a.constant_of(1); count && count == h.a.constant_of(1, 1)) {
    return h.shift(kind, h.out, h.x, *count % 32);
  }
  const uint8_t opcode = op == Op::shl ? 0x47 : op == Op::lshr ? 0x45 : 0x46;
  h.binary(vex::bit_and, second_spare, h.y, constant(Constant::shift_mask));
  h.binary({Vex::p66, Vex::m38, opcode}, h.out, h.x, second_spare);
}

void compare_integers(const Half& h, Op op) {
  if (op == Op::slt) return h.binary(vex::greater, h.out, h.y, h.x);
  if (op == Op::ult || op == Op::ule) {
    h.binary(vex::unsigned_max, spare, h.x, h.y);
    h.binary(vex::equal, h.out, spare, op == Op::ule ? h.y : h.x);
  } else {
    h.binary(op == Op::sle ? vex::greater : vex::equal, h.out, h.x, h.y);
  }
  if (op != Op::ule) h.binary(vex::bit_xor, h.out, h.out, constant(Constant::ones));
}

// Both halves of the integer convert exactly, so the sum is rounded once.
void unsigned_to_float(const Half& h) {
  h.shift(shift_right, second_spare, h.x, 16);
  h.binary(vex::bit_and, h.out, h.x, constant(Constant::low_half));
  h.a.vector(vex::to_float, second_spare, 0, second_spare);
  h.a.vector(vex::to_float, h.out, 0, h.out);
  h.binary(vex::fma_to_addend, h.out, second_spare, constant(Constant::two_to_16));
}

// Whatever is out of range becomes the lowest value, whose complement is the highest.
void float_to_signed(const Half& h) {
  if (h.a.step().shape.flags & ir::flag::in_range) return h.a.vector(vex::to_integer, h.out, 0, h.x);
  h.compare_floats(second_spare, h.x, h.x, floats_equal);
  h.compare_floats(spare, h.x, constant(Constant::two_to_31), floats_at_least);
  h.a.vector(vex::to_integer, h.out, 0, h.x);
  h.binary(vex::bit_xor, h.out, h.out, spare);
  h.binary(vex::bit_and, h.out, h.out, second_spare);
}

// The even and the odd bytes become 16-bit halves, whose products one instruction adds in pairs.
void dot(const Half& h, Op op) {
  constexpr Vex shift_halves{Vex::p66, Vex::m0f, 0x71}, add_products{Vex::p66, Vex::m0f, 0xF5};
  const auto extend = [&](Register to, unsigned operand, bool is_odd) {
    Register from = h.a.in_register(operand == 0 ? h.x : h.y, to);
    const auto shift = [&](Register kind) {
      h.a.vector(shift_halves, kind, to, std::exchange(from, to));
      h.a.byte(8);
    };
    if (!is_odd) shift(shift_left);
    shift(ir::has_signed_bytes(op, operand) ? shift_right_signed : shift_right);
  };
  extend(spare, 0, false);
  extend(second_spare, 1, false);
  h.a.vector(add_products, spare, spare, second_spare);
  extend(second_spare, 0, true);
  extend(h.out, 1, true);
  h.a.vector(add_products, h.out, h.out, second_spare);
  h.a.vector(find_binary(Op::add)->instruction, h.out, h.out, spare);
}

void round(const Half& h, Op op) {
  constexpr uint8_t quiet = 8;
  h.a.vector(vex::round, h.out, 0, h.x);
  h.a.byte(quiet | (op == Op::floor ? 1 : op == Op::ceil ? 2 : op == Op::trunc ? 3 : 0));
}

using Template = void (*)(const Half&, Op);

void plain_binary(const Half& h, Op op) {
  const Binary& binary = *find_binary(op);
  const bool swaps = binary.commutes && h.x.is_memory;
  h.binary(binary.instruction, h.out, swaps ? h.y : h.x, swaps ? h.x : h.y);
}

// Null leaves the op to the interpreter's handler.
Template find_template(Op op) {
  if (find_binary(op)) return plain_binary;
  if (ir::is_dot(op)) return dot;
  switch (op) {
    case Op::shl:
    case Op::lshr:
    case Op::ashr: return shift;
    case Op::floor:
    case Op::ceil:
    case Op::trunc:
    case Op::round_even: return round;
    case Op::ne:
    case Op::ult:
    case Op::ule:
    case Op::slt:
    case Op::sle: return compare_integers;
    case Op::feq: return compare_floats<floats_equal>;
    case Op::fne: return compare_floats<floats_differ>;
    case Op::flt: return compare_floats<floats_less>;
    case Op::fle: return compare_floats<floats_at_most>;
    case Op::fma: return [](const Half& h, Op) { multiply_add(h); };
    case Op::sqrt: return [](const Half& h, Op) { h.a.vector({Vex::none, Vex::m0f, 0x51}, h.out, 0, h.x); };
    case Op::fneg: return [](const Half& h, Op) { h.binary(vex::bit_xor, h.out, h.x, constant(Constant::sign)); };
    case Op::fabs: return [](const Half& h, Op) { h.binary(vex::bit_and, h.out, h.x, constant(Constant::magnitude)); };
    case Op::signed_to_float: return [](const Half& h, Op) { h.a.vector(vex::to_float, h.out, 0, h.x); };
    case Op::unsigned_to_float: return [](const Half& h, Op) { unsigned_to_float(h); };
    case Op::float_to_signed: return [](const Half& h, Op) { float_to_signed(h); };
    case Op::read_variable: return [](const Half& h, Op) { h.a.vector(vex::load, h.out, 0, h.x); };
    default: return nullptr;
  }
}

void select(StepEncoder& a) {
  const Halves mask = a.place(0), chosen = a.place(1), otherwise = a.place(2);
  const Register out = a.place_result();
  for (const unsigned half : {0, 1}) {
    const Register signs = a.mask_in_register(mask, half, second_spare);
    a.vector(vex::blend, out + half, a.in_register(otherwise[half], spare), chosen[half]);
    a.byte(signs << 4);
  }
}

void splat(StepEncoder& a) {
  const Operand scalar = a.in_memory(0);
  const Register out = a.place_result();
  for (const unsigned half : {0, 1}) a.vector(vex::broadcast, out + half, 0, scalar);
}

// The immediate of vex::permute_blocks, where every quad makes the same constant choice among its own lanes.
std::optional<unsigned> quad_pattern(const StepEncoder& a) {
  if (!a.constant_of(1)) return {};
  unsigned pattern = 0;
  for (unsigned n = 0; n < ir::lane_count; ++n) {
    const uint32_t lane = *a.constant_of(1, n);
    if (n < 4) pattern |= (lane & 3) << 2 * n;
    if (lane != n / 4 * 4 + (pattern >> 2 * (n % 4) & 3)) return {};
  }
  return pattern;
}

void shuffle(StepEncoder& a) {
  const std::optional<unsigned> pattern = quad_pattern(a);
  const Halves values = pattern ? a.place(0) : Halves{a.in_memory(0)};
  const Halves lanes = a.place(1);
  const Register out = a.place_result();
  for (const unsigned half : {0, 1}) {
    const Register to = out + half;
    if (pattern) {
      a.vector(vex::permute_blocks, to, 0, values[half]);
      a.byte(*pattern);
      continue;
    }
    const Register index = a.in_register(lanes[half], to);
    a.vector(vex::permute, spare, index, values[0]);
    a.vector(vex::permute, second_spare, index, values[1]);
    Half{a}.shift(shift_left, to, index, 28);
    a.vector(vex::blend, to, spare, second_spare);
    a.byte(to << 4);
  }
}

// Masks that are both in memory are quicker to combine as bits.
bool combine_masks(StepEncoder& a, Op op) {
  const Halves x = a.place(0), y = a.place(1);
  if (!is_bitwise(op) || (x.low.is_memory && y.low.is_memory)) return false;
  const Register out = a.place_result(true);
  for (const unsigned half : {0, 1}) {
    const Register first = a.mask_in_register(x, half, spare);
    a.vector(find_binary(op)->instruction, out + half, first, a.mask_in_register(y, half, second_spare));
  }
  return true;
}

}  // namespace

bool assemble_vector_step(StepEncoder& a) {
  const Shape& shape = a.step().shape;
  const bool gives_mask = shape.type == Type::boolean;
  if (!shape.varying) return false;
  if (gives_mask && shape.operand_type == Type::boolean) return combine_masks(a, shape.op);
  if (!gives_mask && ir::bit_width(shape.type) != 32) return false;
  if (shape.op == Op::select || shape.op == Op::splat || shape.op == Op::shuffle) {
    shape.op == Op::select ? select(a) : shape.op == Op::splat ? splat(a) : shuffle(a);
    return true;
  }
  const Template emit = ir::bit_width(shape.operand_type) == 32 ? find_template(shape.op) : nullptr;
  if (!emit) return false;
  const Halves x = a.place(0), y = a.place(1), z = a.place(2);
  const Register out = a.place_result(gives_mask);
  for (const unsigned half : {0, 1}) emit({a, static_cast<Register>(out + half), x[half], y[half], z[half]}, shape.op);
  return true;
}

}  // namespace retriever::jit::baseline
