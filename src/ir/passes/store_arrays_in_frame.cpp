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
        rewriter.set(id, instruction.type == Type::boolean ? load<U32>(at) != 0U : load(instruction.type, at));
      } else {
        const Value value = rewriter[operands[2]];
        store(at, value.type() == Type::boolean ? select(Bool(value), U32(1U), U32(0U)) : value);
      }
    }
  }
  return simplify(rewriter.finish());
}

}  // namespace retriever::ir
