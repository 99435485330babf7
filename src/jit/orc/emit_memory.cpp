// Uniform loads and stores, the pixel ops, atomics and calls.
#include "ir/polls.hpp"
#include "jit/orc/emitter.hpp"

namespace retriever::jit::orc {
namespace {

const llvm::Align unaligned(1);

int64_t displacement_of(const Instruction& instruction) { return static_cast<int64_t>(instruction.immediate); }

// An access whose predicate fails goes to `elsewhere()`, which needs no branch.
Value* uniform_pointer(Emitter& e, const Instruction& access, llvm::function_ref<Value*()> elsewhere) {
  Value* at = e.pointer(e.scalar(access.operands[0]));
  if (access.operands[1]) at = e.CreatePtrAdd(at, e.CreateZExt(e.scalar(access.operands[1]), e.getInt64Ty()));
  at = e.displace(at, displacement_of(access));
  return access.operands[2] ? e.CreateSelect(e.scalar(access.operands[2]), at, elsewhere()) : at;
}

Value* load_uniform(Emitter& e, const Instruction& access) {
  Value* at = uniform_pointer(e, access, [&] { return e.zeros(); });
  llvm::LoadInst* load = e.CreateAlignedLoad(e.scalar_type(access.type), at, unaligned);
  load->setVolatile(access.flags & ir::flag::polled);
  if (access.flags & ir::flag::invariant) {
    load->setMetadata(llvm::LLVMContext::MD_invariant_load, llvm::MDNode::get(e.getContext(), {}));
  }
  return load;
}

void store_uniform(Emitter& e, const Instruction& access) {
  Value* at = uniform_pointer(e, access, [&] { return e.buffer(Emitter::Buffer::discarded); });
  e.CreateAlignedStore(e.scalar(access.operands[3]), at, unaligned);
}

Parts load_words(Emitter& e, const Instruction& access) {
  Parts quads;
  for (unsigned quad = 0; quad < 4; ++quad) {
    Value* at = e.pointer(e.scalar(access.operands[quad]), displacement_of(access));
    quads.push_back(e.CreateAlignedLoad(e.vector_type(access.type, 4), at, unaligned));
  }
  return e.regroup(quads, e.part_count);
}

// The top (even) or bottom (odd) pair of elements of quad `pair / 2`.
Value* pair_pointer(Emitter& e, const Instruction& access, unsigned pair) {
  Value* top = e.pointer(e.scalar(access.operands[pair / 2]));
  return e.displace(pair % 2 ? e.CreatePtrAdd(top, e.scalar(access.operands[4])) : top, displacement_of(access));
}

// A pair moves as one element where there is a type that wide.
llvm::Type* pair_type(Emitter& e, Type type) {
  if (ir::byte_size(type) == 8) return e.vector_type(type, 2);
  return ir::byte_size(type) == 4 ? e.getDoubleTy() : e.getIntNTy(2 * ir::bit_width(type));
}

bool is_strip(const Instruction& access) { return (access.flags & ir::flag::adjacent) != 0; }

// Where quads are adjacent: the eight elements of their top (0) or bottom (1) row.
Value* load_row(Emitter& e, const Instruction& access, Type type, unsigned row) {
  return e.CreateAlignedLoad(e.vector_type(type, lane_count / 2), pair_pointer(e, access, row), unaligned);
}

Parts load_strip(Emitter& e, const Instruction& access) {
  llvm::SmallVector<int, lane_count> order;
  for (int lane = 0; lane < int{lane_count}; ++lane) order.push_back(lane / 4 * 2 + lane % 2 + lane / 2 % 2 * 8);
  Value* lanes = e.CreateShuffleVector(load_row(e, access, access.type, 0), load_row(e, access, access.type, 1), order);
  return e.regroup({lanes}, e.natural_parts(access.type));
}

void toggle_strip(Emitter& e, const Instruction& access, Type type) {
  Value* lanes = e.parts(access.operands[5], 1)[0];
  Value* rows[2];
  for (int row = 0; row < 2; ++row) {
    llvm::SmallVector<int, lane_count / 2> order;
    for (int x = 0; x < int{lane_count} / 2; ++x) order.push_back(x / 2 * 4 + x % 2 + row * 2);
    rows[row] = e.CreateXor(load_row(e, access, type, row), e.CreateShuffleVector(lanes, order));
  }
  for (const unsigned row : {0, 1}) e.CreateAlignedStore(rows[row], pair_pointer(e, access, row), unaligned);
}

Parts load_quads(Emitter& e, const Instruction& access) {
  if (is_strip(access)) return load_strip(e, access);
  llvm::Type* type = pair_type(e, access.type);
  llvm::SmallVector<Value*, 8> pairs;
  for (unsigned pair = 0; pair < 8; ++pair) {
    pairs.push_back(e.CreateAlignedLoad(type, pair_pointer(e, access, pair), unaligned));
  }
  if (type->isVectorTy()) return e.regroup(Parts(pairs.begin(), pairs.end()), e.part_count);
  Parts result(e.natural_parts(access.type));
  const unsigned count = 8 / result.size();
  for (unsigned i = 0; i < result.size(); ++i) {
    Value* part = llvm::Constant::getNullValue(llvm::FixedVectorType::get(type, count));
    for (unsigned n = 0; n < count; ++n) part = e.CreateInsertElement(part, pairs[i * count + n], n);
    result[i] = e.CreateBitCast(part, e.vector_type(access.type, 2 * count));
  }
  return result;
}

void toggle_quads(Emitter& e, const Instruction& access) {
  const Type type = e.source[access.operands[5]].type;
  if (is_strip(access)) return toggle_strip(e, access, type);
  const Parts parts = e.parts(access.operands[5], e.natural_parts(type));
  const unsigned count = 8 / parts.size();
  llvm::Type* pairs = llvm::FixedVectorType::get(e.getIntNTy(2 * ir::bit_width(type)), count);
  for (unsigned pair = 0; pair < 8; ++pair) {
    Value* part = parts[pair / count];
    Value* bits = ir::byte_size(type) == 8 ? e.slice(part, pair % count * 2, 2)
                                           : e.CreateExtractElement(e.CreateBitCast(part, pairs), pair % count);
    Value* at = pair_pointer(e, access, pair);
    e.CreateAlignedStore(e.CreateXor(e.CreateAlignedLoad(bits->getType(), at, unaligned), bits), at, unaligned);
  }
}

Value* atomic_lane(Emitter& e, ir::Atomic operation, Value* at, Value* value, Value* comparator) {
  using Rmw = llvm::AtomicRMWInst;
  constexpr auto order = llvm::AtomicOrdering::SequentiallyConsistent;
  if (operation == ir::Atomic::compare_exchange) {
    return e.CreateExtractValue(e.CreateAtomicCmpXchg(at, comparator, value, {}, order, order), 0);
  }
  constexpr Rmw::BinOp operations[] = {Rmw::Add,  Rmw::And, Rmw::Or,  Rmw::Xor, Rmw::UMin,
                                       Rmw::UMax, Rmw::Min, Rmw::Max, Rmw::Xchg};
  return e.CreateAtomicRMW(operations[static_cast<int>(operation)], at, value, {}, order);
}

Parts atomic(Emitter& e, const Instruction& access) {
  Value* inputs[5] = {};
  int64_t used_bytes = 0;
  for (const unsigned i : {0, 1, 3, 4}) {
    if (access.operands[i] == ir::no_id) continue;
    inputs[i] = e.displace(e.buffer(Emitter::Buffer::lanes), used_bytes);
    e.store_parts(e.parts(access.operands[i]), inputs[i]);
    used_bytes += lane_count * sizeof(uint64_t);
  }
  Value* results = e.buffer(Emitter::Buffer::result);
  e.store_parts({llvm::Constant::getNullValue(e.vector_type(access.type, lane_count))}, results);
  e.for_each_lane(access.operands[2] ? e.lane_bits(e.parts(access.operands[2])) : e.getInt32(0xFFFF), [&](Value* lane) {
    const auto input = [&](unsigned i) -> Value* {
      if (!inputs[i]) return nullptr;
      llvm::Type* type = e.scalar_type(e.source[access.operands[i]].type);
      return e.CreateLoad(type, e.CreateGEP(type, inputs[i], lane));
    };
    Value* at = e.pointer(input(0));
    if (inputs[1]) at = e.CreatePtrAdd(at, e.CreateZExt(input(1), e.getInt64Ty()));
    Value* value = input(3);
    Value* old = atomic_lane(e, static_cast<ir::Atomic>(access.immediate), at, value, input(4));
    e.CreateStore(old, e.CreateGEP(old->getType(), results, lane));
  });
  return e.load_parts(access.type, results, e.part_count);
}

Value* call(Emitter& e, const Instruction& instruction) {
  llvm::Type* word = e.getInt64Ty();
  const auto argument = [&](unsigned i) {
    return instruction.operands[i] ? e.scalar(instruction.operands[i]) : e.getInt64(0);
  };
  return e.CreateCall(llvm::FunctionType::get(word, {word, word, word}, false), e.pointer(argument(0)),
                      {argument(1), argument(2), argument(3)});
}

}  // namespace

void emit_memory(Emitter& e, Id id) {
  const Instruction& access = e.source[id];
  switch (static_cast<ir::MemoryOp>(access.op)) {
    case ir::MemoryOp::load: return e.define(id, {load_uniform(e, access)});
    case ir::MemoryOp::store: return store_uniform(e, access);
    case ir::MemoryOp::load_words: return e.define(id, load_words(e, access));
    case ir::MemoryOp::load_quads: return e.define(id, load_quads(e, access));
    case ir::MemoryOp::toggle_quads: return toggle_quads(e, access);
    case ir::MemoryOp::atomic: return e.define(id, atomic(e, access));
    case ir::MemoryOp::call: return e.define(id, {call(e, access)});
    case ir::MemoryOp::fence: e.CreateFence(llvm::AtomicOrdering::SequentiallyConsistent); return;
    case ir::MemoryOp::load_strided:
    case ir::MemoryOp::store_strided: llvm_unreachable("varying accesses are emitted in groups");
  }
}

}  // namespace retriever::jit::orc
