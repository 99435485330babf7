#include <algorithm>

#include "base/error.hpp"
#include "ir/control.hpp"
#include "ir/memory.hpp"
#include "ir/passes/passes.hpp"
#include "ir/passes/rewrite.hpp"
#include "ir/passes/steps.hpp"

namespace retriever::ir {
namespace {

bool is_array(const Instruction& instruction) {
  return instruction.op == Op::variable && !(instruction.flags & (flag::carried | flag::merged));
}

uint32_t slot_bytes(const Instruction& array) { return std::max(byte_size(array.type), 4U); }

Address declare(const Instruction& array) {
  const uint64_t size_bytes = array.immediate * slot_bytes(array) * lane_count;
  if (size_bytes >> 30 != 0) fail_unsupported("a shader with more than 1 GiB of local variables");
  const Address base = reserve_frame(static_cast<uint32_t>(size_bytes));
  const Value zero = constant(integer_type(slot_bytes(array) * 8), 0);
  for_range(0U, static_cast<uint32_t>(size_bytes), slot_bytes(array) * lane_count,
            [&](U32 offset) { store_vector(base + convert<U64>(offset), 0, zero); });
  return base;
}

// The lanes of a slot lie side by side, so a uniform slot is one vector.
Access locate(const Instruction& array, Address base, Value slot) {
  const U32 index = slot.present() ? U32(slot) : U32(0U);
  return {.base = base,
          .offset = index * (slot_bytes(array) * lane_count) + lane_index() * slot_bytes(array),
          .predicate = index < static_cast<uint32_t>(array.immediate)};
}

// What is narrower than a word is kept as one. Otherwise its lanes would have gaps between them, and move one by one.
Value load_slot(Type type, const Access& at) {
  if (type == Type::boolean) return load<U32>(at) != 0U;
  return byte_size(type) < 4 ? emit(Op::truncate, type, {load<U32>(at)}) : load(type, at);
}

void store_slot(const Access& at, Value value) {
  if (value.type() == Type::boolean) return store(at, select(Bool(value), U32(1U), U32(0U)));
  store(at, byte_size(value.type()) < 4 ? emit(Op::zero_extend, Type::i32, {value}) : value);
}

}  // namespace

Function store_arrays_in_frame(Function source) {
  if (std::ranges::none_of(source.instructions, is_array)) return source;
  Rewriter rewriter(source);
  for (Id id = 1; id < source.size(); ++id) {
    const Instruction& instruction = source[id];
    const auto& operands = instruction.operands;
    if (is_array(instruction)) {
      rewriter.set(id, declare(instruction));
    } else if (!is_array(source[operands[0]])) {
      rewriter.copy(id);
    } else {
      const Access at = locate(source[operands[0]], Address(rewriter[operands[0]]), rewriter[operands[1]]);
      if (instruction.op == Op::read_variable) {
        rewriter.set(id, load_slot(instruction.type, at));
      } else {
        store_slot(at, rewriter[operands[2]]);
      }
    }
  }
  return simplify(rewriter.finish());
}

}  // namespace retriever::ir
