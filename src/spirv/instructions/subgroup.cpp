// Subgroup and quad operations. A subgroup is the 16 lanes of a vector, so a ballot fits its first word.
#include <algorithm>
#include <bit>
#include <limits>

#include "spirv/instructions/instructions.hpp"

namespace retriever::spirv {
namespace {

using enum spv::Op;
using Operation = spv::GroupOperation;

constexpr uint32_t all_lanes = (1U << ir::lane_count) - 1;

Value swizzle(Value value, FunctionRef<uint32_t(uint32_t lane)> source) {
  uint64_t pattern = 0;
  for (uint32_t lane = 0; lane < ir::lane_count; ++lane) pattern |= uint64_t{source(lane) % ir::lane_count} << 4 * lane;
  return ir::emit(ir::Op::swizzle, value.type(), {value}, pattern);
}

// Booleans cross lanes as words.
Value to_word(Value value) { return value.type() == ir::Type::boolean ? choose(Bool(value), U32(1), U32(0)) : value; }
Value from_word(Value word, Value like) { return like.type() == ir::Type::boolean ? U32(word) != 0U : word; }

// Inactive lanes give zero.
void move(Context& context, const Instruction& in, FunctionRef<Value(Value)> across) {
  context.define_each(in, [&](uint32_t i) {
    const Value value = context.slots(in[0])[i];
    const Value word = to_word(value);
    return from_word(across(choose(ir::active(), word, zero(word.type()))), value);
  });
}

void shuffle(Context& context, const Instruction& in, U32 source) {
  move(context, in, [&](Value value) { return ir::shuffle(value, source); });
}

U32 lane_operand(Context& context, Id id) { return U32(context.integer(id).resize(ir::Type::i32)); }

// Within clusters of that many lanes.
U32 rotated_lane(U32 distance, uint32_t size) {
  return (ir::lane_index() & ~(size - 1)) | ((ir::lane_index() + distance) & (size - 1));
}

uint32_t cluster_size(Context& context, const Instruction& in, uint32_t operand) {
  if (operand >= in.size()) return ir::lane_count;
  return static_cast<uint32_t>(std::clamp<uint64_t>(context.constant(in[operand]), 1, ir::lane_count));
}

enum class Identity : uint8_t { zero, one, all_ones, highest, lowest };

struct Reduction {
  spv::Op op;
  ir::Op combine;
  Identity identity;
};

constexpr Reduction reductions[] = {
    {OpGroupNonUniformIAdd, ir::Op::add, Identity::zero},
    {OpGroupNonUniformFAdd, ir::Op::fadd, Identity::zero},
    {OpGroupNonUniformIMul, ir::Op::mul, Identity::one},
    {OpGroupNonUniformFMul, ir::Op::fmul, Identity::one},
    {OpGroupNonUniformSMin, ir::Op::smin, Identity::highest},
    {OpGroupNonUniformUMin, ir::Op::umin, Identity::all_ones},
    {OpGroupNonUniformFMin, ir::Op::fmin, Identity::highest},
    {OpGroupNonUniformSMax, ir::Op::smax, Identity::lowest},
    {OpGroupNonUniformUMax, ir::Op::umax, Identity::zero},
    {OpGroupNonUniformFMax, ir::Op::fmax, Identity::lowest},
    {OpGroupNonUniformBitwiseAnd, ir::Op::bit_and, Identity::all_ones},
    {OpGroupNonUniformBitwiseOr, ir::Op::bit_or, Identity::zero},
    {OpGroupNonUniformBitwiseXor, ir::Op::bit_xor, Identity::zero},
    {OpGroupNonUniformLogicalAnd, ir::Op::bit_and, Identity::all_ones},
    {OpGroupNonUniformLogicalOr, ir::Op::bit_or, Identity::zero},
    {OpGroupNonUniformLogicalXor, ir::Op::bit_xor, Identity::zero},
};

Value identity_like(Value value, Identity identity) {
  const auto index = static_cast<size_t>(identity);
  if (ir::is_float(value.type())) {
    constexpr double infinity = std::numeric_limits<double>::infinity();
    constexpr double floats[] = {0, 1, 0, infinity, -infinity};
    return Real(value).like(floats[index]);
  }
  const uint64_t ones = ir::all_ones(value.type());
  const uint64_t integers[] = {0, 1, ones, ones >> 1, ones ^ (ones >> 1)};
  return Int(value).like(integers[index]);
}

Value combine(ir::Op op, Value a, Value b) {
  if (op == ir::Op::fmin) return min_number(Real(a), Real(b));
  if (op == ir::Op::fmax) return max_number(Real(a), Real(b));
  return apply(op, a, b);
}

Value scan(const Reduction& reduction, Value value, Operation operation, uint32_t cluster) {
  const Value identity = identity_like(value, reduction.identity);
  const auto shifted = [&](uint32_t distance) {
    return choose(ir::lane_index() < distance, identity,
                  swizzle(value, [&](uint32_t lane) { return lane - distance; }));
  };
  value = choose(ir::active(), value, identity);
  if (operation == Operation::InclusiveScan || operation == Operation::ExclusiveScan) {
    for (uint32_t step = 1; step < ir::lane_count; step *= 2) value = combine(reduction.combine, shifted(step), value);
    return operation == Operation::ExclusiveScan ? shifted(1) : value;
  }
  for (uint32_t step = 1; step < cluster; step *= 2) {
    value = combine(reduction.combine, value, swizzle(value, [&](uint32_t lane) { return lane ^ step; }));
  }
  return cluster == ir::lane_count ? ir::extract(value, 0U) : value;
}

void reduce(Context& context, const Instruction& in, const Reduction& reduction) {
  const auto operation = static_cast<Operation>(in[0]);
  if (operation > Operation::ClusteredReduce) fail_unsupported("group operation %u is not implemented", in[0]);
  const bool is_float = ir::family_of(reduction.combine) == ir::OpFamily::floating;
  context.define_each(in, [&](uint32_t i) {
    const Value value = context.slots(in[1])[i];
    const Value operand = is_float ? Value(widen(value)) : Int(to_word(value));
    return from_word(scan(reduction, operand, operation, cluster_size(context, in, 2)), value);
  });
}

Bool all_equal(Context& context, Id id) {
  Bool equal = true;
  for (const Value value : context.slots(id)) {
    const bool is_float = context.type_of(id).is_float;
    const Value operand = is_float ? Value(widen(value)) : to_word(value);
    equal = equal & compare(is_float ? ir::Op::feq : ir::Op::eq, operand, ir::first(operand));
  }
  return ir::all(equal);
}

Bool quad_any(Bool condition) { return (ir::ballot(condition) >> (ir::lane_index() & ~3U) & 15U) != 0U; }

U32 ballot_word(Context& context, Id id) { return lane_operand(context, id) & all_lanes; }
U32 highest_bit(U32 bits) { return 31U - leading_zeros(bits); }

U32 count_ballot(Context& context, const Instruction& in) {
  const U32 bits = ballot_word(context, in[1]);
  const auto operation = static_cast<Operation>(in[0]);
  if (operation == Operation::Reduce) return count_ones(bits);
  return count_ones(bits & ((U32(operation == Operation::InclusiveScan ? 2 : 1) << ir::lane_index()) - 1U));
}

Bool extract_ballot_bit(Context& context, const Instruction& in) {
  const U32 index = lane_operand(context, in[1]);
  U32 word = lane_operand(context, in[0]);
  for (uint32_t i = 1; i < 4; ++i)
    word = select((index >> 5U) == i, U32(context.integer(in[0], i).resize(ir::Type::i32)), word);
  return (word >> index & 1U) != 0U;
}

bool emit_vote(Context& context, const Instruction& in) {
  const auto define_number = [&](U32 number) {
    context.define(in, Int(number).resize(context.type(in.type).scalar, true));
  };
  switch (in.op) {
    case OpGroupNonUniformElect: context.define(in, ir::lane_index() == ir::first(ir::lane_index())); break;
    case OpGroupNonUniformAll:
    case OpSubgroupAllKHR: context.define(in, ir::all(context.boolean(in[0]))); break;
    case OpGroupNonUniformAny:
    case OpSubgroupAnyKHR: context.define(in, ir::any(context.boolean(in[0]))); break;
    case OpGroupNonUniformAllEqual:
    case OpSubgroupAllEqualKHR: context.define(in, all_equal(context, in[0])); break;
    case OpGroupNonUniformQuadAllKHR: context.define(in, !quad_any(!context.boolean(in[0]))); break;
    case OpGroupNonUniformQuadAnyKHR: context.define(in, quad_any(context.boolean(in[0]))); break;
    case OpGroupNonUniformBallot:
    case OpSubgroupBallotKHR:
      context.define(in, Values{ir::ballot(context.boolean(in[0])), U32(0), U32(0), U32(0)});
      break;
    case OpGroupNonUniformInverseBallot:
      context.define(in, (ballot_word(context, in[0]) >> ir::lane_index() & 1U) != 0U);
      break;
    case OpGroupNonUniformBallotBitExtract: context.define(in, extract_ballot_bit(context, in)); break;
    case OpGroupNonUniformBallotBitCount: define_number(count_ballot(context, in)); break;
    case OpGroupNonUniformBallotFindLSB:
      define_number(highest_bit(ballot_word(context, in[0]) & -ballot_word(context, in[0])));
      break;
    case OpGroupNonUniformBallotFindMSB: define_number(highest_bit(ballot_word(context, in[0]))); break;
    default: return false;
  }
  return true;
}

bool emit_exchange(Context& context, const Instruction& in) {
  const auto operand = [&] { return lane_operand(context, in[1]); };
  switch (in.op) {
    case OpGroupNonUniformBroadcastFirst:
    case OpSubgroupFirstInvocationKHR: move(context, in, [](Value value) { return ir::first(value); }); break;
    case OpGroupNonUniformBroadcast:
      move(context, in, [&](Value value) { return ir::extract(value, ir::first(operand())); });
      break;
    case OpSubgroupReadInvocationKHR:
    case OpGroupNonUniformShuffle: shuffle(context, in, operand()); break;
    case OpGroupNonUniformShuffleXor: shuffle(context, in, ir::lane_index() ^ operand()); break;
    case OpGroupNonUniformShuffleUp: shuffle(context, in, ir::lane_index() - operand()); break;
    case OpGroupNonUniformShuffleDown: shuffle(context, in, ir::lane_index() + operand()); break;
    case OpGroupNonUniformRotateKHR: shuffle(context, in, rotated_lane(operand(), cluster_size(context, in, 2))); break;
    case OpGroupNonUniformQuadBroadcast: shuffle(context, in, (ir::lane_index() & ~3U) | (operand() & 3U)); break;
    case OpGroupNonUniformQuadSwap: {
      const uint32_t flip = (context.constant(in[1]) + 1) % 4;
      move(context, in, [&](Value value) { return swizzle(value, [&](uint32_t lane) { return lane ^ flip; }); });
      break;
    }
    default: return false;
  }
  return true;
}

}  // namespace

bool emit_subgroup(Context& context, const Instruction& in) {
  // In Vulkan the scope, where there is one, is always Subgroup.
  const bool has_scope =
      (in.op >= OpGroupNonUniformElect && in.op <= OpGroupNonUniformQuadSwap) || in.op == OpGroupNonUniformRotateKHR;
  const Instruction inner = in.unwrap(in.op, has_scope ? 1 : 0);
  if (const auto* reduction = std::ranges::find(reductions, in.op, &Reduction::op); reduction != std::end(reductions)) {
    reduce(context, inner, *reduction);
  } else if (!emit_vote(context, inner) && !emit_exchange(context, inner)) {
    return false;
  }
  context.shader.sees_subgroup = true;
  return true;
}

}  // namespace retriever::spirv
