// Ops that move values between lanes.
#include <llvm/IR/IntrinsicsX86.h>

#include "jit/orc/emitter.hpp"

namespace retriever::jit::orc {
namespace {

Parts from_bits(Emitter& e, Value* bits) {
  if (e.part_count == 1) {
    return {e.CreateBitCast(e.CreateTrunc(bits, e.getInt16Ty()), e.vector_type(Type::boolean, lane_count))};
  }
  Value* everywhere = e.CreateVectorSplat(e.part_lanes, bits);
  Parts masks;
  for (unsigned first = 0; first < lane_count; first += e.part_lanes) {
    llvm::SmallVector<uint32_t, lane_count> own;
    for (unsigned n = 0; n < e.part_lanes; ++n) own.push_back(1U << (first + n));
    Value* own_bit = llvm::ConstantDataVector::get(e.getContext(), own);
    masks.push_back(e.to_mask(e.CreateICmpEQ(e.CreateAnd(everywhere, own_bit), own_bit)));
  }
  return masks;
}

Value* load_lane(Emitter& e, Type type, Value* lanes, Value* index) {
  Value* lane = e.CreateZExt(e.CreateAnd(index, lane_count - 1), e.getInt64Ty());
  return e.CreateLoad(e.scalar_type(type), e.CreateGEP(e.scalar_type(type), lanes, lane));
}

Value* extract(Emitter& e, const Instruction& instruction) {
  const Parts parts = e.parts(instruction.operands[0]);
  const Instruction& index = e.source[instruction.operands[1]];
  if (index.op != Op::constant)
    return load_lane(e, instruction.type, e.spill(parts), e.scalar(instruction.operands[1]));
  return e.CreateExtractElement(parts[index.immediate % lane_count / e.part_lanes], index.immediate % e.part_lanes);
}

Value* permute_words(Emitter& e, const Parts& values, Value* lanes) {
  Value* low = permute_part(e, values[0], lanes);
  if (values.size() == 1) return low;
  return e.CreateSelect(e.to_conditions(e.CreateShl(lanes, 28)), permute_part(e, values[1], lanes), low);
}

Parts shuffle(Emitter& e, const Instruction& instruction) {
  const Parts values = e.parts(instruction.operands[0]);
  Parts result = e.parts(instruction.operands[1]);
  if (can_permute_words(e) && ir::byte_size(instruction.type) == 4) {
    const bool needs_one_part = (instruction.flags & ir::flag::low_half) != 0;
    for (Value*& part : result)
      part = needs_one_part ? permute_part(e, values[0], part) : permute_words(e, values, part);
    return result;
  }
  Value* spilled = e.spill(values);
  for (Value*& part : result) {
    Value* lanes = std::exchange(part, llvm::Constant::getNullValue(values[0]->getType()));
    for (unsigned n = 0; n < e.part_lanes; ++n) {
      part = e.CreateInsertElement(part, load_lane(e, instruction.type, spilled, e.CreateExtractElement(lanes, n)), n);
    }
  }
  return result;
}

Parts swizzle(Emitter& e, const Instruction& instruction) {
  const Parts values = e.parts(instruction.operands[0], e.natural_parts(instruction.type));
  const int lanes = static_cast<int>(lanes_of(values[0]));
  Parts result;
  for (int first = 0; first < static_cast<int>(lane_count); first += lanes) {
    llvm::SmallVector<int, lane_count> order;
    for (int n = first; n < first + lanes; ++n) order.push_back(static_cast<int>(instruction.immediate >> 4 * n & 15));
    const int part = order[0] / lanes;
    const bool is_from_one_part = llvm::all_of(order, [&](int lane) { return lane / lanes == part; });
    if (is_from_one_part) {
      for (int& lane : order) lane %= lanes;
    }
    Value* from = is_from_one_part ? values[part] : e.concatenate(values);
    result.push_back(e.CreateShuffleVector(from, from, order));
  }
  return result;
}

}  // namespace

bool can_permute_words(const Emitter& e) {
#ifdef RETRIEVER_NARROW_AVX512
  if (e.has(Isa::avx512)) return false;
#endif
  return e.has(Isa::avx2);
}

Value* permute_part(Emitter& e, Value* part, Value* lanes) {
  const auto permute =
      e.has(Isa::avx512) ? llvm::Intrinsic::x86_avx512_permvar_si_512 : llvm::Intrinsic::x86_avx2_permd;
  Value* words = e.CreateIntrinsic(permute, {}, {e.CreateBitCast(part, lanes->getType()), lanes});
  return e.CreateBitCast(words, part->getType());
}

void emit_cross_lane(Emitter& e, Id id) {
  const Instruction& instruction = e.source[id];
  switch (static_cast<ir::CrossLaneOp>(instruction.op)) {
    case ir::CrossLaneOp::ballot: return e.define(id, {e.lane_bits(e.parts(instruction.operands[0]))});
    case ir::CrossLaneOp::from_bits: return e.define(id, from_bits(e, e.scalar(instruction.operands[0])));
    case ir::CrossLaneOp::extract: return e.define(id, {extract(e, instruction)});
    case ir::CrossLaneOp::shuffle: return e.define(id, shuffle(e, instruction));
    case ir::CrossLaneOp::swizzle: return e.define(id, swizzle(e, instruction));
    case ir::CrossLaneOp::splat: return;  // A splat is made where it is used, so that only its scalar lives long.
  }
}

}  // namespace retriever::jit::orc
