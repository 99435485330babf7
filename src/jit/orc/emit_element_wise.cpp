// Element-wise ops. One expression serves a scalar and a part of any width.
#include <llvm/IR/IntrinsicsX86.h>

#include <cmath>

#include "jit/orc/emitter.hpp"

namespace retriever::jit::orc {
namespace {

using llvm::CmpInst;
using llvm::Constant;
using llvm::ConstantFP;
using llvm::ConstantInt;
namespace intrinsic = llvm::Intrinsic;

Constant* like(Value* model, uint64_t bits) { return ConstantInt::get(model->getType(), bits); }
unsigned width_of(Value* value) { return value->getType()->getScalarSizeInBits(); }
bool is_zero(Value* value) { return llvm::isa<Constant>(value) && llvm::cast<Constant>(value)->isNullValue(); }

Value* multiply_high(Emitter& e, bool is_signed, Value* a, Value* b) {
  llvm::Type* wide = a->getType()->getWithNewBitWidth(2 * width_of(a));
  Value* product = e.CreateMul(e.CreateIntCast(a, wide, is_signed), e.CreateIntCast(b, wide, is_signed));
  return e.CreateTrunc(e.CreateLShr(product, width_of(a)), a->getType());
}

// No instruction divides vectors of integers. The quotient of two doubles truncates to the right 32-bit one.
Value* quotient(Emitter& e, bool is_signed, Value* a, Value* b) {
  if (!a->getType()->isVectorTy() || width_of(a) > 32 || llvm::isa<Constant>(b)) {
    return is_signed ? e.CreateSDiv(a, b) : e.CreateUDiv(a, b);
  }
  llvm::Type* real = a->getType()->getWithNewType(width_of(a) == 32 ? e.getDoubleTy() : e.getFloatTy());
  if (is_signed) return e.CreateFPToSI(e.CreateFDiv(e.CreateSIToFP(a, real), e.CreateSIToFP(b, real)), a->getType());
  return e.CreateFPToUI(e.CreateFDiv(e.CreateUIToFP(a, real), e.CreateUIToFP(b, real)), a->getType());
}

Value* divide(Emitter& e, Op op, Value* a, Value* b) {
  const bool is_signed = op == Op::sdiv || op == Op::srem;
  Constant* minus_one = Constant::getAllOnesValue(a->getType());
  const auto choose = [&](Value* condition, Value* x, Value* y) {
    return is_zero(condition) ? y : e.CreateSelect(condition, x, y);
  };
  Value* by_zero = e.CreateIsNull(b);
  Value* negates = is_signed ? e.CreateICmpEQ(b, minus_one) : Constant::getNullValue(by_zero->getType());
  Value* result = quotient(e, is_signed, a, choose(e.CreateOr(by_zero, negates), like(a, 1), b));
  result = choose(negates, e.CreateNeg(a), result);
  if (op == Op::urem || op == Op::srem) return e.CreateSub(a, e.CreateMul(result, b));
  return choose(by_zero, minus_one, result);
}

bool has_word_instructions(const Emitter& e) { return e.is_x86 && (!e.has(Isa::avx2) || can_permute_words(e)); }

// That byte of each element, extended to the element's width.
Value* byte_of(Emitter& e, Value* value, unsigned byte, bool is_signed) {
  Value* on_top = e.CreateShl(value, width_of(value) - 8 * (byte + 1));
  return is_signed ? e.CreateAShr(on_top, width_of(value) - 8) : e.CreateLShr(on_top, width_of(value) - 8);
}

// One instruction multiplies the 16-bit halves of each lane and adds the two products.
Value* dot(Emitter& e, Op op, Value* a, Value* b) {
  const bool by_halves = has_word_instructions(e) && a->getType()->isVectorTy() && width_of(a) == 32;
  const auto add_products = e.has(Isa::avx512) ? intrinsic::x86_avx512_pmaddw_d_512
                            : e.has(Isa::avx2) ? intrinsic::x86_avx2_pmadd_wd
                                               : intrinsic::x86_sse2_pmadd_wd;
  llvm::Type* type = by_halves ? e.vector_type(Type::i16, 2 * e.part_lanes) : a->getType();
  Value* sum = nullptr;
  for (unsigned byte = 0; byte < type->getScalarSizeInBits() / 8; ++byte) {
    Value* first = byte_of(e, e.CreateBitCast(a, type), byte, ir::has_signed_bytes(op, 0));
    Value* second = byte_of(e, e.CreateBitCast(b, type), byte, ir::has_signed_bytes(op, 1));
    Value* product = by_halves ? e.CreateIntrinsic(add_products, {}, {first, second}) : e.CreateMul(first, second);
    sum = sum ? e.CreateAdd(sum, product) : product;
  }
  return sum;
}

Value* integer_op(Emitter& e, Op op, Value* a, Value* b) {
  switch (static_cast<ir::IntegerOp>(op)) {
    case ir::IntegerOp::add: return e.CreateAdd(a, b);
    case ir::IntegerOp::sub: return e.CreateSub(a, b);
    case ir::IntegerOp::mul: return e.CreateMul(a, b);
    case ir::IntegerOp::umul_high: return multiply_high(e, false, a, b);
    case ir::IntegerOp::smul_high: return multiply_high(e, true, a, b);
    case ir::IntegerOp::umin: return e.CreateBinaryIntrinsic(intrinsic::umin, a, b);
    case ir::IntegerOp::umax: return e.CreateBinaryIntrinsic(intrinsic::umax, a, b);
    case ir::IntegerOp::smin: return e.CreateBinaryIntrinsic(intrinsic::smin, a, b);
    case ir::IntegerOp::smax: return e.CreateBinaryIntrinsic(intrinsic::smax, a, b);
    case ir::IntegerOp::bit_and: return e.CreateAnd(a, b);
    case ir::IntegerOp::bit_or: return e.CreateOr(a, b);
    case ir::IntegerOp::bit_xor: return e.CreateXor(a, b);
    case ir::IntegerOp::shl: return e.CreateShl(a, e.CreateAnd(b, width_of(a) - 1));
    case ir::IntegerOp::lshr: return e.CreateLShr(a, e.CreateAnd(b, width_of(a) - 1));
    case ir::IntegerOp::ashr: return e.CreateAShr(a, e.CreateAnd(b, width_of(a) - 1));
    case ir::IntegerOp::udot:
    case ir::IntegerOp::sdot:
    case ir::IntegerOp::mixed_dot: return dot(e, op, a, b);
    case ir::IntegerOp::count_ones: return e.CreateUnaryIntrinsic(intrinsic::ctpop, a);
    case ir::IntegerOp::leading_zeros: return e.CreateBinaryIntrinsic(intrinsic::ctlz, a, e.getFalse());
    case ir::IntegerOp::udiv:
    case ir::IntegerOp::sdiv:
    case ir::IntegerOp::urem:
    case ir::IntegerOp::srem: return divide(e, op, a, b);
  }
  llvm_unreachable("an op of another family");
}

bool is_avx2_float_part(const Emitter& e, Value* value) {
  return e.part_count == 2 && value->getType()->isVectorTy() && value->getType()->getScalarType()->isFloatTy();
}

// The processor's own minimum and maximum are the IR's. LLVM does not always find them in a comparison and a select.
Value* extreme(Emitter& e, bool is_minimum, Value* a, Value* b) {
  if (is_avx2_float_part(e, a)) {
    return e.CreateIntrinsic(is_minimum ? intrinsic::x86_avx_min_ps_256 : intrinsic::x86_avx_max_ps_256, {}, {a, b});
  }
  return e.CreateSelect(is_minimum ? e.CreateFCmpOLT(a, b) : e.CreateFCmpOGT(a, b), a, b);
}

Value* float_op(Emitter& e, Op op, Value* a, Value* b, Value* c) {
  switch (static_cast<ir::FloatOp>(op)) {
    case ir::FloatOp::fadd: return e.CreateFAdd(a, b);
    case ir::FloatOp::fsub: return e.CreateFSub(a, b);
    case ir::FloatOp::fmul: return e.CreateFMul(a, b);
    case ir::FloatOp::fdiv: return e.CreateFDiv(a, b);
    case ir::FloatOp::fma: return e.CreateIntrinsic(intrinsic::fma, {a->getType()}, {a, b, c});
    case ir::FloatOp::sqrt: return e.CreateUnaryIntrinsic(intrinsic::sqrt, a);
    case ir::FloatOp::fmin: return extreme(e, true, a, b);
    case ir::FloatOp::fmax: return extreme(e, false, a, b);
    case ir::FloatOp::fneg: return e.CreateFNeg(a);
    case ir::FloatOp::fabs: return e.CreateUnaryIntrinsic(intrinsic::fabs, a);
    case ir::FloatOp::floor: return e.CreateUnaryIntrinsic(intrinsic::floor, a);
    case ir::FloatOp::ceil: return e.CreateUnaryIntrinsic(intrinsic::ceil, a);
    case ir::FloatOp::trunc: return e.CreateUnaryIntrinsic(intrinsic::trunc, a);
    case ir::FloatOp::round_even: return e.CreateUnaryIntrinsic(intrinsic::roundeven, a);
  }
  llvm_unreachable("an op of another family");
}

Value* compare_integers(Emitter& e, Op op, Value* a, Value* b) {
  switch (static_cast<ir::IntegerComparisonOp>(op)) {
    case ir::IntegerComparisonOp::eq: return e.to_mask(e.CreateICmpEQ(a, b));
    case ir::IntegerComparisonOp::ne: return e.to_mask(e.CreateICmpNE(a, b));
    case ir::IntegerComparisonOp::ult: return e.to_mask(e.CreateICmpULT(a, b));
    case ir::IntegerComparisonOp::ule: return e.to_mask(e.CreateICmpULE(a, b));
    case ir::IntegerComparisonOp::slt: return e.to_mask(e.CreateICmpSLT(a, b));
    case ir::IntegerComparisonOp::sle: return e.to_mask(e.CreateICmpSLE(a, b));
  }
  llvm_unreachable("an op of another family");
}

Value* compare_floats(Emitter& e, Op op, Value* a, Value* b) {
  const auto compare = [&](CmpInst::Predicate predicate, uint8_t avx_condition) {
    if (!is_avx2_float_part(e, a)) return e.to_mask(e.CreateCmp(predicate, a, b));
    // The intrinsic keeps LLVM from narrowing the masks that are combined with this one.
    Value* mask = e.CreateIntrinsic(intrinsic::x86_avx_cmp_ps_256, {}, {a, b, e.getInt8(avx_condition)});
    return e.CreateBitCast(mask, e.vector_type(Type::i32, e.part_lanes));
  };
  switch (static_cast<ir::FloatComparisonOp>(op)) {
    case ir::FloatComparisonOp::feq: return compare(CmpInst::FCMP_OEQ, 0);
    case ir::FloatComparisonOp::fne: return compare(CmpInst::FCMP_UNE, 4);
    case ir::FloatComparisonOp::flt: return compare(CmpInst::FCMP_OLT, 1);
    case ir::FloatComparisonOp::fle: return compare(CmpInst::FCMP_OLE, 2);
  }
  llvm_unreachable("an op of another family");
}

Value* select(Emitter& e, Value* mask, Value* a, Value* b) {
  if (width_of(mask) == 32 && width_of(a) == 32 && (is_zero(a) || is_zero(b))) {
    Value* kept = e.CreateBitCast(is_zero(a) ? b : a, mask->getType());
    return e.CreateBitCast(e.CreateAnd(is_zero(a) ? e.CreateNot(mask) : mask, kept), a->getType());
  }
  return e.CreateSelect(e.to_conditions(mask), a, b);
}

Value* float_to_integer(Emitter& e, const Instruction& instruction, Value* a, llvm::Type* type) {
  const bool is_signed = instruction.op == Op::float_to_signed;
  const bool in_range = instruction.flags & ir::flag::in_range;
  const int bits = static_cast<int>(ir::bit_width(instruction.type));
  Constant* limit = ConstantFP::get(a->getType(), std::ldexp(1.0, bits - is_signed));
  if (is_signed && bits == 32 && is_avx2_float_part(e, a)) {
    // Whatever is out of range becomes the lowest value, whose complement is the highest.
    Value* result = e.CreateIntrinsic(intrinsic::x86_avx_cvtt_ps2dq_256, {}, {a});
    if (in_range) return result;
    return e.CreateAnd(e.CreateXor(result, compare_floats(e, Op::fle, limit, a)), compare_floats(e, Op::feq, a, a));
  }
  Constant* low = ConstantFP::get(a->getType(), is_signed ? -std::ldexp(1.0, bits - 1) : 0.0);
  Value* raised = in_range ? a : extreme(e, false, a, low);
  // Freezing gives the lanes that are out of range some value; they are replaced below or do not matter.
  Value* result = e.CreateFreeze(is_signed ? e.CreateFPToSI(raised, type) : e.CreateFPToUI(raised, type));
  if (in_range) return result;
  result = e.CreateSelect(e.CreateFCmpOGE(a, limit), like(result, ir::all_ones(instruction.type) >> is_signed), result);
  return is_signed ? e.CreateSelect(e.CreateFCmpORD(a, a), result, like(result, 0)) : result;
}

Value* convert(Emitter& e, const Instruction& instruction, Value* a) {
  llvm::Type* type = a->getType()->getWithNewType(e.scalar_type(instruction.type));
  llvm::Type* half = a->getType()->getWithNewType(e.getHalfTy());
  switch (static_cast<ir::ConversionOp>(instruction.op)) {
    case ir::ConversionOp::zero_extend: return e.CreateZExt(a, type);
    case ir::ConversionOp::sign_extend: return e.CreateSExt(a, type);
    case ir::ConversionOp::truncate: return e.CreateTrunc(a, type);
    case ir::ConversionOp::bitcast: return e.CreateBitCast(a, type);
    case ir::ConversionOp::float_resize: return e.CreateFPCast(a, type);
    case ir::ConversionOp::signed_to_float: return e.CreateSIToFP(a, type);
    case ir::ConversionOp::unsigned_to_float: return e.CreateUIToFP(a, type);
    // Frozen, because LLVM takes a round trip for no change, though it makes a signalling NaN quiet.
    case ir::ConversionOp::half_to_float: return e.CreateFreeze(e.CreateFPExt(e.CreateBitCast(a, half), type));
    case ir::ConversionOp::float_to_half: return e.CreateBitCast(e.CreateFPTrunc(a, half), type);
    case ir::ConversionOp::float_to_signed:
    case ir::ConversionOp::float_to_unsigned: return float_to_integer(e, instruction, a, type);
  }
  llvm_unreachable("an op of another family");
}

Value* apply(Emitter& e, const Instruction& instruction, Value* a, Value* b, Value* c) {
  const Op op = instruction.op;
  switch (ir::family_of(op)) {
    case ir::OpFamily::integer: return integer_op(e, op, a, b);
    case ir::OpFamily::floating: return float_op(e, op, a, b, c);
    case ir::OpFamily::integer_comparison: return compare_integers(e, op, a, b);
    case ir::OpFamily::float_comparison: return compare_floats(e, op, a, b);
    case ir::OpFamily::selection: return select(e, a, b, c);
    case ir::OpFamily::conversion: return convert(e, instruction, a);
    default: llvm_unreachable("an op of another family");
  }
}

bool needs_emulation(const Emitter& e, Op op) {
  return e.is_x86 && !e.has(Isa::avx2) && (op == Op::fma || op == Op::half_to_float || op == Op::float_to_half);
}

Parts emulate(Emitter& e, const Instruction& instruction) {
  Value* buffer = e.buffer(Emitter::Buffer::lanes);
  for (int64_t i = 0; i < 3 && instruction.operands[i] != ir::no_id; ++i) {
    const Id operand = instruction.operands[i];
    e.store_parts(instruction.varying ? e.parts(operand) : Parts{e.scalar(operand)},
                  e.displace(buffer, i * emulation_stride));
  }
  const auto code = [&](auto value) { return e.getInt32(static_cast<uint32_t>(value)); };
  llvm::Type* word = e.getInt32Ty();
  e.CreateCall(llvm::FunctionType::get(e.getVoidTy(), {word, word, word, word, e.getPtrTy()}, false), e.argument(4),
               {code(instruction.op), code(instruction.type), code(e.source[instruction.operands[0]].type),
                code(instruction.varying), buffer});
  if (!instruction.varying) return {e.CreateLoad(e.scalar_type(instruction.type), buffer)};
  return e.load_parts(instruction.type, buffer, e.part_count);
}

// Whether any or all lanes hold takes one test of the parts combined, not the bits of each.
Value* test_lanes(Emitter& e, const Instruction& comparison) {
  if (comparison.op != Op::eq && comparison.op != Op::ne) return nullptr;
  const Instruction* ballot = &e.source[comparison.operands[0]];
  const Instruction* bits = &e.source[comparison.operands[1]];
  if (ballot->op == Op::constant) std::swap(ballot, bits);
  if (ballot->op != Op::ballot || bits->op != Op::constant) return nullptr;
  if (bits->immediate != 0 && bits->immediate != 0xFFFF) return nullptr;
  const Parts masks = e.parts(ballot->operands[0]);
  Value* combined = e.lane_bits(bits->immediate ? e.CreateAnd(masks) : e.CreateOr(masks));
  return compare_integers(e, comparison.op, combined, e.getInt32(bits->immediate >> (lane_count - e.part_lanes)));
}

Value* uniform_result(Emitter& e, const Instruction& instruction) {
  if (Value* tested = test_lanes(e, instruction)) return tested;
  Value* in[3] = {};
  for (unsigned i = 0; i < 3 && instruction.operands[i] != ir::no_id; ++i) in[i] = e.scalar(instruction.operands[i]);
  return apply(e, instruction, in[0], in[1], in[2]);
}

}  // namespace

void emit_element_wise(Emitter& e, Id id) {
  const Instruction& instruction = e.source[id];
  if (needs_emulation(e, instruction.op)) return e.define(id, emulate(e, instruction));
  if (!instruction.varying) return e.define(id, {uniform_result(e, instruction)});

  const unsigned count =
      std::max(e.natural_parts(instruction.type), e.natural_parts(e.source[instruction.operands[0]].type));
  Parts in[3];
  for (unsigned i = 0; i < 3; ++i) {
    const Id operand = instruction.operands[i];
    in[i] = operand == ir::no_id ? Parts(count) : e.parts(operand, count);
  }
  Parts result;
  for (unsigned i = 0; i < count; ++i) result.push_back(apply(e, instruction, in[0][i], in[1][i], in[2][i]));
  e.define(id, std::move(result));
}

}  // namespace retriever::jit::orc
