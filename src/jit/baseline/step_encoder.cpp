#include "jit/baseline/step_encoder.hpp"

#include <cstring>
#include <utility>

#include "base/align.hpp"

namespace retriever::jit::baseline {
namespace {

using Row = std::array<uint32_t, 8>;

constexpr Row all(uint32_t bits) { return {bits, bits, bits, bits, bits, bits, bits, bits}; }

alignas(32) constexpr Row constant_rows[] = {all(~0U),
                                             all(0x80000000),
                                             all(0x7FFFFFFF),
                                             all(0xFFFF),
                                             all(0xFF),
                                             all(31),
                                             all(0x47800000),
                                             all(0x4F000000),
                                             {31, 30, 29, 28, 27, 26, 25, 24},
                                             {23, 22, 21, 20, 19, 18, 17, 16}};

constexpr int64_t slots_offset = align_up(sizeof constant_rows, sizeof(Line));
constexpr uint32_t never = ~0U;

}  // namespace

Operand constant(Constant which, unsigned half) {
  return memory(rbp, (static_cast<int64_t>(which) + half) * int64_t{sizeof(Row)});
}

std::vector<Line> make_constants(const Interpreter& program) {
  const std::vector<std::byte>& slots = program.initial_slots();
  std::vector<Line> lines((slots_offset + slots.size()) / sizeof(Line));
  std::memcpy(lines.data(), constant_rows, sizeof constant_rows);
  std::memcpy(&lines[slots_offset / sizeof(Line)], slots.data(), slots.size());
  return lines;
}

StepEncoder::StepEncoder(const Interpreter& program) : program_(program), next_uses_(program.steps().size()) {
  code().reserve(program.steps().size() * 32);
  std::vector<uint32_t> next_read(program.slot_bytes() / sizeof(uint64_t), never);
  for (size_t index = next_uses_.size(); index-- > 0;) {
    const Step& step = program.steps()[index];
    if (ir::kind_of(step.shape.op) != ir::OpKind::control) {
      next_uses_[index][result_index] = std::exchange(next_read[step.result / sizeof(uint64_t)], never);
    }
    for (unsigned i = 0; i < result_index; ++i) next_uses_[index][i] = next_read[step.operands[i] / sizeof(uint64_t)];
    for (const uint32_t slot : step.operands) next_read[slot / sizeof(uint64_t)] = static_cast<uint32_t>(index);
  }
}

int StepEncoder::find(uint32_t slot) const {
  if (slot < slot::first_free) return -1;
  for (unsigned pair = 0; pair < pairs_.size(); ++pair) {
    if (pairs_[pair].is_used && pairs_[pair].slot == slot) return static_cast<int>(pair);
  }
  return -1;
}

void StepEncoder::start_step(size_t index) {
  index_ = index;
  step_ = &program_.steps()[index];
  dying_ = step_->dying_operands;
  for (unsigned i = 0; i < result_index; ++i) {
    if (const int pair = find(step_->operands[i]); pair >= 0) pairs_[pair].next_use = next_uses_[index][i];
  }
}

Operand StepEncoder::home_of(unsigned operand) const {
  const uint32_t slot = step_->operands[operand];
  return step_->constant_operands >> operand & 1 ? memory(rbp, slots_offset + slot) : memory(rbx, slot);
}

void StepEncoder::put_constants_in_slots() {
  for (unsigned i = 0; i < result_index; ++i) {
    if (!(step_->constant_operands >> i & 1)) continue;
    const uint32_t size = program_.size_of_fixed_slot(step_->operands[i]);
    const bool is_scalar = size == sizeof(uint64_t);
    for (uint32_t at = step_->operands[i]; at < step_->operands[i] + size; at += sizeof(Row)) {
      vector(is_scalar ? vex::load_low : vex::load, spare, 0, memory(rbp, slots_offset + at));
      vector(is_scalar ? vex::store_low : vex::store, spare, 0, memory(rbx, at));
    }
  }
}

Halves StepEncoder::place(unsigned operand) const {
  const int pair = find(step_->operands[operand]);
  return {pair >= 0 ? Operand(2 * pair) : home_of(operand)};
}

Operand StepEncoder::in_memory(unsigned operand) {
  if (const int pair = find(step_->operands[operand]); pair >= 0) write_back(pair);
  return home_of(operand);
}

std::optional<uint32_t> StepEncoder::constant_of(unsigned operand, unsigned lane) const {
  if (!(step_->constant_operands >> operand & 1)) return {};
  uint32_t value = 0;
  std::memcpy(&value, &program_.initial_slots()[step_->operands[operand] + lane * sizeof value], sizeof value);
  return value;
}

void StepEncoder::release_dying_operands() {
  for (unsigned i = 0; dying_ != 0; ++i, dying_ >>= 1) {
    if (const int pair = dying_ & 1 ? find(step_->operands[i]) : -1; pair >= 0) pairs_[pair] = {};
  }
}

void StepEncoder::forget_result() {
  release_dying_operands();
  if (const int pair = find(step_->result); pair >= 0) pairs_[pair] = {};
}

Operand StepEncoder::place_result_in_slot() {
  forget_result();
  return memory(rbx, step_->result);
}

void StepEncoder::store_scalar_result() {
  forget_result();
  general(general::store, true, rax, memory(rbx, step_->result));
  end_of_scalar_store_ = here();
  stored_scalar_ = step_->result;
}

void StepEncoder::load_rax(bool is_64_bits, Operand scalar) {
  const bool is_there =
      here() == end_of_scalar_store_ && scalar.base == rbx && scalar.displacement == int64_t{stored_scalar_};
  if (!is_there) general(general::load, is_64_bits, rax, scalar);
}

// Best is the pair of an operand that dies here, then a free one, then the one that is needed last.
Register StepEncoder::place_result(bool is_mask) {
  int chosen = find(step_->result);
  for (unsigned i = 0; i < 3 && chosen < 0; ++i) chosen = dying_ >> i & 1 ? find(step_->operands[i]) : -1;
  forget_result();
  if (chosen < 0) {
    const auto distance = [](const Pair& pair) { return pair.is_used ? pair.next_use : uint64_t{never} + 1; };
    chosen = 0;
    for (unsigned pair = 1; pair < pairs_.size(); ++pair) {
      if (distance(pairs_[pair]) > distance(pairs_[chosen])) chosen = static_cast<int>(pair);
    }
    write_back(chosen);
  }
  pairs_[chosen] = {true, true, is_mask, step_->result, next_uses_[index_][result_index]};
  return 2 * chosen;
}

Register StepEncoder::in_register(Operand value, Register otherwise) {
  if (!value.is_memory) return value.base;
  vector(vex::load, otherwise, 0, value);
  return otherwise;
}

Register StepEncoder::mask_in_register(Halves mask, unsigned half, Register otherwise) {
  if (!mask.low.is_memory) return mask[half].base;
  vector(vex::broadcast, otherwise, 0, mask.low);
  vector(vex::shift_left, otherwise, otherwise, constant(Constant::bits_to_signs, half));
  return otherwise;
}

void StepEncoder::write_back(unsigned index) {
  Pair& pair = pairs_[index];
  if (!std::exchange(pair.is_newer, false)) return;
  const Halves slot{memory(rbx, pair.slot)};
  if (!pair.is_mask) {
    for (const unsigned half : {0, 1}) vector(vex::store, 2 * index + half, 0, slot[half]);
    return;
  }
  constexpr Register shift_left = 4;
  vector(vex::sign_bits, rdx, 0, Operand(2 * index));
  vector(vex::sign_bits, rsi, 0, Operand(2 * index + 1));
  general(general::shift_by_constant, false, shift_left, rsi);
  byte(8);
  general(general::bit_or, false, rdx, rsi);
  general(general::store, true, rdx, slot.low);
}

void StepEncoder::write_back_all() {
  for (unsigned pair = 0; pair < pairs_.size(); ++pair) write_back(pair);
}

}  // namespace retriever::jit::baseline
