#include "ir/passes/strides.hpp"

#include <optional>

#include "ir/value.hpp"

namespace retriever::ir {
namespace {

constexpr uint32_t max_stride = 1U << 16;
constexpr int max_depth = 10;

// Lane n has start + n * step, modulo 2^32.
struct Progression {
  U32 start;
  uint32_t step;
};

std::optional<Progression> progression_of(Id id, int depth) {
  const Instruction instruction = Builder::current()[id];
  const Op op = instruction.op;
  if (!instruction.varying) return Progression{U32(Value{id}), 0};
  if (op == Op::lane_index) return Progression{0U, 1};
  if (depth == max_depth || (op != Op::add && op != Op::sub && op != Op::mul && op != Op::shl)) return {};

  const auto a = progression_of(instruction.operands[0], depth + 1);
  const auto b = a ? progression_of(instruction.operands[1], depth + 1) : std::nullopt;
  if (!b) return {};
  if (op == Op::add) return Progression{a->start + b->start, a->step + b->step};
  if (op == Op::sub) return Progression{a->start - b->start, a->step - b->step};
  const auto bits = b->start.constant_bits();
  if (b->step != 0 || !bits) return {};
  const auto factor = static_cast<uint32_t>(op == Op::mul ? *bits : uint64_t{1} << *bits % 32);
  return Progression{a->start * factor, a->step * factor};
}

}  // namespace

void use_stride_if_even(Instruction& access) {
  const Builder& builder = Builder::current();
  const Id base = access.operands[0];
  if (builder[base].varying || !builder[access.operands[1]].varying) return;
  const auto offsets = progression_of(access.operands[1], 0);
  if (!offsets || offsets->step > max_stride) return;

  // The first lanes may be switched off and lie below the base, where their 32-bit offsets wrap. With this bias the
  // addresses are right for all offsets but the last MiB below 2^32, which no buffer reaches.
  const uint32_t bias = offsets->step * lane_count;
  access.op = access.op == Op::load ? Op::load_strided : Op::store_strided;
  access.operands[0] = (Address(Value{base}) + convert<U64>(offsets->start + bias)).id;
  access.operands[1] = U32(offsets->step).id;
  access.immediate -= bias;
}

}  // namespace retriever::ir
