// Uniform loads and stores, and the varying ones of 32-bit lanes that AVX2 has instructions for.
#include "jit/baseline/step_encoder.hpp"

namespace retriever::jit::baseline {
namespace {

bool is_predicated(const Step& step) { return step.operands[2] != slot::always; }
int64_t displacement_of(const Step& step) { return static_cast<int64_t>(step.immediate); }

void access_uniform(StepEncoder& a) {
  const Step& step = a.step();
  const unsigned size = ir::byte_size(step.shape.type);
  const Operand base = a.in_memory(0), offset = a.in_memory(1), predicate = a.in_memory(2), value = a.in_memory(3);
  std::optional<size_t> skip;
  if (is_predicated(step)) {
    a.general(general::load, false, rax, predicate);
    a.general(general::test, false, rax, rax);
    skip = a.jump(equal);
  }
  a.load_rax(true, base);
  const bool has_offset = step.operands[1] != slot::zero;
  if (has_offset) a.general(general::load, false, rcx, offset);
  const Operand at = memory(rax, displacement_of(step), has_offset ? rcx : Operand::no_index);
  if (step.shape.op == Op::load) {
    a.general(size == 1 ? general::load_byte : size == 2 ? general::load_half : general::load, size == 8, rax, at);
  } else {
    a.general(general::load, true, rdx, value);
    if (size == 2) a.byte(0x66);
    a.general(size == 1 ? general::store_byte : general::store, size == 8, rdx, at);
  }
  if (skip) a.aim(*skip, a.here());
  if (step.shape.op == Op::load) a.store_scalar_result();
}

// AMD's masked stores are microcoded, so a full half is stored plainly.
void store_masked(StepEncoder& a, Register lanes, Register mask, Operand at) {
  a.vector(vex::test_signs, mask, 0, constant(Constant::ones));
  const size_t if_full = a.jump(below);
  a.vector(vex::store_masked, lanes, mask, at);
  const size_t done = a.jump(always);
  a.aim(if_full, a.here());
  a.vector(vex::store, lanes, 0, at);
  a.aim(done, a.here());
}

void access_vector(StepEncoder& a) {
  const Step& step = a.step();
  const bool loads = step.shape.op == Op::load_strided;
  const Halves mask = a.place(2);
  const Halves value = loads ? Halves{a.place_result()} : a.place(3);
  const Halves at{memory(rax, displacement_of(step))};
  a.load_rax(true, a.in_memory(0));
  for (const unsigned half : {0, 1}) {
    const Register lanes = a.in_register(value[half], spare);
    if (!is_predicated(step)) {
      a.vector(loads ? vex::load : vex::store, lanes, 0, at[half]);
    } else if (loads) {
      a.vector(vex::load_masked, lanes, a.mask_in_register(mask, half, second_spare), at[half]);
    } else {
      store_masked(a, lanes, a.mask_in_register(mask, half, second_spare), at[half]);
    }
  }
}

// On most processors this is quicker than the gather instruction, and on none much slower.
void load_each_lane(StepEncoder& a) {
  const Operand offsets = a.in_memory(1);
  const Register out = a.place_result();
  const Operand at = memory(rax, displacement_of(a.step()), rcx);
  a.load_rax(true, a.in_memory(0));
  for (unsigned lane = 0; lane < ir::lane_count; ++lane) {
    const Register half = out + lane / 8;
    const Register block = lane & 4 ? spare : half;
    a.general(general::load, false, rcx, memory(offsets.base, offsets.displacement + int64_t{4} * lane));
    if (lane % 4 == 0) {
      a.vector(vex::load_word, block, 0, at);
      continue;
    }
    a.vector(vex::insert_word, block, block, at);
    a.byte(lane % 4);
    if (lane % 8 != 7) continue;
    a.vector(vex::insert_block, half, half, spare);
    a.byte(1);
  }
}

// The instruction's offsets are signed, so the base moves up by 2 GiB and they move down. It clears its mask.
void gather(StepEncoder& a) {
  const Step& step = a.step();
  const Halves offsets = a.place(1), mask = a.place(2);
  const Register out = a.place_result();
  a.load_address(rax, reinterpret_cast<const void*>(uintptr_t{1} << 31));
  a.general(general::add, true, rax, a.in_memory(0));
  for (const unsigned half : {0, 1}) {
    const Register to = out + half;
    a.vector(vex::bit_xor, spare, a.in_register(offsets[half], spare), constant(Constant::sign));
    a.vector(vex::load, second_spare, 0, a.mask_in_register(mask, half, second_spare));
    a.vector(vex::bit_xor, to, to, to);
    a.vector(vex::gather, to, second_spare, memory(rax, displacement_of(step), spare));
  }
}

void load_words(StepEncoder& a) {
  const Register out = a.place_result();
  for (unsigned quad = 0; quad < 4; ++quad) {
    const Register to = out + quad / 2;
    const Operand at = memory(rax, displacement_of(a.step()));
    a.load_rax(true, a.in_memory(quad));
    if (quad % 2 == 0) {
      a.vector(vex::load.narrow(), to, 0, at);
    } else {
      a.vector(vex::insert_block, to, to, at);
      a.byte(1);
    }
  }
}

// Takes the quad's address into rax; the pitch is in rcx.
std::array<Operand, 2> rows_of_quad(StepEncoder& a, unsigned quad) {
  a.load_rax(true, a.in_memory(quad));
  return {memory(rax, displacement_of(a.step())), memory(rax, displacement_of(a.step()), rcx)};
}

void load_quads(StepEncoder& a) {
  const Register out = a.place_result();
  a.general(general::load, true, rcx, a.in_memory(4));
  for (unsigned quad = 0; quad < 4; ++quad) {
    const auto [top, bottom] = rows_of_quad(a, quad);
    const Register half = out + quad / 2;
    const Register block = quad % 2 ? spare : half;
    a.vector(vex::load_low, block, 0, top);
    a.vector(vex::load_high, block, block, bottom);
    if (quad % 2 == 0) continue;
    a.vector(vex::insert_block, half, half, spare);
    a.byte(1);
  }
}

void toggle_quads(StepEncoder& a) {
  const Operand bits = a.in_memory(5);
  a.general(general::load, true, rcx, a.in_memory(4));
  for (unsigned quad = 0; quad < 4; ++quad) {
    const std::array<Operand, 2> rows = rows_of_quad(a, quad);
    for (unsigned row = 0; row < 2; ++row) {
      a.general(general::load, true, rdx, memory(bits.base, bits.displacement + int64_t{quad} * 16 + int64_t{row} * 8));
      a.general(general::xor_into, true, rdx, rows[row]);
    }
  }
}

}  // namespace

bool assemble_memory_step(StepEncoder& a) {
  const Shape& shape = a.step().shape;
  constexpr int64_t max_displacement = 1 << 30;
  if (displacement_of(a.step()) > max_displacement || displacement_of(a.step()) < -max_displacement) return false;
  if ((shape.op == Op::load || shape.op == Op::store) && !shape.varying) {
    access_uniform(a);
  } else if (ir::bit_width(shape.type) != 32) {
    return false;
  } else if (shape.op == Op::load && !shape.operand_varying) {
    is_predicated(a.step()) ? gather(a) : load_each_lane(a);
  } else if ((shape.op == Op::load_strided || shape.op == Op::store_strided) && a.constant_of(1) == sizeof(uint32_t)) {
    access_vector(a);
  } else if (shape.op == Op::load_words) {
    load_words(a);
  } else if (shape.op == Op::load_quads) {
    load_quads(a);
  } else if (shape.op == Op::toggle_quads) {
    toggle_quads(a);
  } else {
    return false;
  }
  return true;
}

}  // namespace retriever::jit::baseline
