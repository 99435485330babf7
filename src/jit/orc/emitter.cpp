#include "jit/orc/emitter.hpp"

#include <llvm/IR/Module.h>

#include <numeric>

namespace retriever::jit::orc {
namespace {

#if defined(__x86_64__)
constexpr bool host_is_x86 = true;
#else
constexpr bool host_is_x86 = false;
#endif

constexpr unsigned buffer_bytes = 512;
static_assert(buffer_bytes >= max_group_bytes && buffer_bytes >= 4 * emulation_stride);

}  // namespace

Emitter::Emitter(const ir::Function& lowered, Target target, llvm::Function& output)
    : IRBuilder(llvm::BasicBlock::Create(output.getContext(), "", &output)),
      source(lowered),
      target(target),
      is_x86(host_is_x86),
      part_count(has(Isa::avx512) ? 1
                 : has(Isa::avx2) ? 2
                                  : 4),
      part_lanes(lane_count / part_count),
      output_(output),
      values_(lowered.size()) {}

llvm::Type* Emitter::scalar_type(Type type) {
  return type == Type::f32 ? getFloatTy() : type == Type::f64 ? getDoubleTy() : getIntNTy(ir::bit_width(type));
}

llvm::Type* Emitter::vector_type(Type type, unsigned lanes) {
  return llvm::FixedVectorType::get(scalar_type(type == Type::boolean && part_count > 1 ? Type::i32 : type), lanes);
}

unsigned Emitter::natural_parts(Type type) const {
  return type == Type::i8 ? 1 : type == Type::i16 ? (part_count + 1) / 2 : part_count;
}

Parts Emitter::parts(Id id, unsigned count) {
  if (source[id].op == Op::splat) id = source[id].operands[0];
  if (source[id].varying) return regroup(values_[id], count);
  Value* value = scalar(id);
  if (source[id].type == Type::boolean && part_count > 1) value = CreateSExt(value, getInt32Ty());
  return Parts(count, CreateVectorSplat(lane_count / count, value));
}

Parts Emitter::regroup(const Parts& parts, unsigned count) {
  if (parts.size() == count) return parts;
  Parts result;
  const unsigned lanes = lane_count / count;
  for (unsigned i = 0; i < count; ++i) {
    const size_t first = i * parts.size() / count;
    result.push_back(parts.size() > count ? concatenate(llvm::ArrayRef(parts).slice(first, parts.size() / count))
                                          : slice(parts[first], i * lanes % lanes_of(parts[0]), lanes));
  }
  return result;
}

Value* Emitter::concatenate(llvm::ArrayRef<Value*> vectors) {
  if (vectors.size() == 1) return vectors[0];
  Value* low = concatenate(vectors.take_front(vectors.size() / 2));
  Value* high = concatenate(vectors.drop_front(vectors.size() / 2));
  llvm::SmallVector<int, lane_count> order(size_t{2} * lanes_of(low));
  std::iota(order.begin(), order.end(), 0);
  return CreateShuffleVector(low, high, order);
}

Value* Emitter::slice(Value* vector, unsigned first, unsigned count) {
  if (count == lanes_of(vector)) return vector;
  llvm::SmallVector<int, lane_count> order(count);
  std::iota(order.begin(), order.end(), first);
  return CreateShuffleVector(vector, vector, order);
}

Value* Emitter::to_mask(Value* conditions) {
  if (part_count == 1 || !conditions->getType()->isVectorTy()) return conditions;
  return CreateSExt(conditions, vector_type(Type::i32, lanes_of(conditions)));
}

Value* Emitter::to_conditions(Value* mask) {
  if (mask->getType()->getScalarSizeInBits() == 1) return mask;
  return CreateICmpSLT(mask, llvm::Constant::getNullValue(mask->getType()));
}

Value* Emitter::lane_bits(llvm::ArrayRef<Value*> masks) {
  Value* bits = nullptr;
  for (size_t i = 0; i < masks.size(); ++i) {
    Value* part = CreateZExt(CreateBitCast(to_conditions(masks[i]), getIntNTy(part_lanes)), getInt32Ty());
    bits = bits ? CreateOr(bits, CreateShl(part, i * part_lanes)) : part;
  }
  return bits;
}

Value* Emitter::pointer(Value* address, int64_t displacement) {
  return displace(CreateIntToPtr(address, getPtrTy()), displacement);
}

Value* Emitter::displace(Value* pointer, int64_t displacement) {
  return displacement == 0 ? pointer : CreatePtrAdd(pointer, getInt64(displacement));
}

llvm::BasicBlock* Emitter::new_block() { return llvm::BasicBlock::Create(getContext(), "", &output_); }

llvm::AllocaInst* Emitter::new_local(llvm::Type* type) {
  llvm::BasicBlock& entry = output_.getEntryBlock();
  return llvm::IRBuilder<>(&entry, entry.begin()).CreateAlloca(type);
}

Value* Emitter::buffer(Buffer purpose) {
  Value*& found = buffers_[static_cast<int>(purpose)];
  if (!found) {
    llvm::AllocaInst* local = new_local(llvm::ArrayType::get(getInt8Ty(), buffer_bytes));
    local->setAlignment(llvm::Align(64));
    found = local;
  }
  return found;
}

Value* Emitter::spill(const Parts& parts) {
  // Intel's processors forward no scalar from the upper half of a 64-byte store: its load waits for the cache.
  constexpr uint64_t widest_store_bits = 256;
  const uint64_t stores = parts.size() * parts[0]->getType()->getPrimitiveSizeInBits() / widest_store_bits;
  // Volatile, or LLVM would turn the loads back into extractions.
  store_parts(regroup(parts, std::max(parts.size(), stores)), buffer(Buffer::lanes), true);
  return buffer(Buffer::lanes);
}

Parts Emitter::load_parts(Type type, Value* from, unsigned count) {
  Parts parts;
  const unsigned lanes = lane_count / count;
  for (int64_t i = 0; i < count; ++i) {
    Value* at = displace(from, i * lanes * ir::byte_size(type));
    parts.push_back(CreateAlignedLoad(vector_type(type, lanes), at, llvm::Align(1)));
  }
  return parts;
}

void Emitter::store_parts(const Parts& parts, Value* to, bool is_volatile) {
  int64_t displacement = 0;
  for (Value* part : parts) {
    CreateAlignedStore(part, displace(to, displacement), llvm::Align(1), is_volatile);
    displacement += static_cast<int64_t>(part->getType()->getPrimitiveSizeInBits() / 8);
  }
}

Value* Emitter::zeros() {
  if (!zeros_) zeros_ = constant_data(std::vector<uint8_t>(buffer_bytes));
  return zeros_;
}

Value* Emitter::constant_data(llvm::ArrayRef<uint8_t> bytes) {
  llvm::Constant* data = llvm::ConstantDataArray::get(getContext(), bytes);
  auto* global =
      new llvm::GlobalVariable(*output_.getParent(), data->getType(), true, llvm::GlobalValue::PrivateLinkage, data);
  global->setAlignment(llvm::Align(64));
  return global;
}

void Emitter::for_each_lane(Value* bits, llvm::function_ref<void(Value*)> body) {
  llvm::BasicBlock* before = GetInsertBlock();
  llvm::BasicBlock* loop = new_block();
  llvm::BasicBlock* after = new_block();
  CreateCondBr(CreateIsNotNull(bits), loop, after);
  SetInsertPoint(loop);
  llvm::PHINode* left = CreatePHI(getInt32Ty(), 2);
  body(CreateZExt(CreateBinaryIntrinsic(llvm::Intrinsic::cttz, left, getTrue()), getInt64Ty()));
  Value* rest = CreateAnd(left, CreateSub(left, getInt32(1)));
  left->addIncoming(bits, before);
  left->addIncoming(rest, GetInsertBlock());
  CreateCondBr(CreateIsNotNull(rest), loop, after);
  SetInsertPoint(after);
}

}  // namespace retriever::jit::orc
