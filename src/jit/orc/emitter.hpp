// The state of translating one lowered function to LLVM's IR.
//
// A varying value is held as parts, each as wide as a register, and below AVX-512 a varying boolean has 32 bits a lane.
// Left to itself LLVM keeps sixteen booleans as bytes, and packs and unpacks them around every use.
#pragma once

#include <llvm/IR/IRBuilder.h>

#include "jit/back_end.hpp"
#include "jit/orc/access_groups.hpp"

namespace retriever::jit::orc {

using ir::Id;
using ir::Instruction;
using ir::lane_count;
using ir::Op;
using ir::Type;
using llvm::Value;

// The lanes of a value in order, or a uniform value's one scalar.
using Parts = llvm::SmallVector<Value*, 4>;

class Emitter : public llvm::IRBuilder<> {
 public:
  Emitter(const ir::Function& lowered, Target target, llvm::Function& output);

  const ir::Function& source;
  const Target target;
  const bool is_x86;
  const unsigned part_count;  // Of a 32-bit value.
  const unsigned part_lanes;

  bool has(Isa isa) const { return is_x86 && target.isa >= isa; }

  llvm::Type* scalar_type(Type type);
  llvm::Type* vector_type(Type type, unsigned lanes);
  // Narrow types fill a register with more lanes, and so have fewer parts.
  unsigned natural_parts(Type type) const;

  void define(Id id, Parts parts) { values_[id] = std::move(parts); }
  Value* scalar(Id id) const { return values_[id][0]; }
  // A uniform value is given in every lane.
  Parts parts(Id id, unsigned count);
  Parts parts(Id id) { return parts(id, part_count); }

  Parts regroup(const Parts& parts, unsigned count);
  Value* concatenate(llvm::ArrayRef<Value*> vectors);
  Value* slice(Value* vector, unsigned first, unsigned count);

  // Between a part of a boolean and LLVM's i1 lanes. Both leave a scalar as it is.
  Value* to_mask(Value* conditions);
  Value* to_conditions(Value* mask);
  // An i32 with a bit for each lane.
  Value* lane_bits(llvm::ArrayRef<Value*> masks);

  Value* pointer(Value* address, int64_t displacement = 0);
  Value* displace(Value* pointer, int64_t displacement);
  llvm::BasicBlock* new_block();
  llvm::AllocaInst* new_local(llvm::Type* type);

  // Stack memory of 512 bytes for each purpose, which holds nothing from one instruction of the IR to the next.
  enum class Buffer { lanes, result, discarded, count };
  Value* buffer(Buffer purpose);
  // Puts the parts in the `lanes` buffer, from which single lanes are quicker to load than to extract.
  Value* spill(const Parts& parts);
  Parts load_parts(Type type, Value* from, unsigned count);
  void store_parts(const Parts& parts, Value* to, bool is_volatile = false);
  // As many zeros as a buffer has bytes.
  Value* zeros();
  Value* constant_data(llvm::ArrayRef<uint8_t> bytes);

  // Runs body(lane) for each set bit of an i32, lowest first. The lane is an i64.
  void for_each_lane(Value* bits, llvm::function_ref<void(Value*)> body);

  Value* argument(unsigned index) const { return output_.getArg(index); }

 private:
  llvm::Function& output_;
  std::vector<Parts> values_;
  Value* buffers_[static_cast<int>(Buffer::count)] = {};
  Value* zeros_ = nullptr;
};

inline unsigned lanes_of(const Value* vector) {
  return llvm::cast<llvm::FixedVectorType>(vector->getType())->getNumElements();
}

// Lane n is word lanes[n] of the part, modulo its length. It needs can_permute_words.
Value* permute_part(Emitter& emitter, Value* part, Value* lanes);
bool can_permute_words(const Emitter& emitter);

// Each emits one instruction of its kind and defines its value.
void emit_element_wise(Emitter& emitter, Id id);
void emit_cross_lane(Emitter& emitter, Id id);
void emit_memory(Emitter& emitter, Id id);
void emit_access_group(Emitter& emitter, const AccessGroup& group);
// False unless the group indexes an array that is short enough to be searched in registers.
bool emit_small_array(Emitter& emitter, const AccessGroup& group);

// Adds the function, with the signature of Entry, to the module.
llvm::Function* emit_function(const ir::Function& lowered, Target target, llvm::Module& module, const char* symbol);

}  // namespace retriever::jit::orc
