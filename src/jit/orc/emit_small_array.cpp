// Indexes a short array in registers. That beats a load or a store for each lane, and the vector loads that follow need
// not wait for such stores.
#include <llvm/Analysis/ValueTracking.h>
#include <llvm/IR/IntrinsicsX86.h>
#include <llvm/IR/Module.h>
#include <llvm/Support/KnownBits.h>

#include <cstring>

#include "jit/orc/emitter.hpp"
#include "jit/orc/small_arrays.hpp"

namespace retriever::jit::orc {
namespace {

class SmallArrayEmitter {
 public:
  SmallArrayEmitter(Emitter& emitter, const AccessGroup& group, const ArrayAccess& array)
      : e_(emitter),
        members_(group.members),
        access_(emitter.source[members_[0].id]),
        base_(emitter.source[access_.operands[0]]),
        stride_bytes_(array.stride_bytes),
        indices_(emitter.parts(array.index)),
        masks_(access_.operands[2] ? emitter.parts(access_.operands[2]) : Parts()),
        known_(known_bits()),
        count_(std::min(array.index_limit, known_.getMaxValue().getZExtValue() + 1)) {}

  bool emit() {
    if (base_.op == Op::table) {
      if (!is_short_table()) return false;
      for (const Member& member : members_) look_up(member);
      return true;
    }
    const std::vector<uint32_t> slots = reachable_slots();
    if (slots.empty()) return false;
    for (const Member& member : members_) access_.op == Op::load ? read(member, slots) : write(member, slots);
    return true;
  }

 private:
  llvm::KnownBits known_bits() const {
    const llvm::DataLayout& layout = e_.GetInsertBlock()->getModule()->getDataLayout();
    llvm::KnownBits known = llvm::computeKnownBits(indices_[0], layout);
    for (Value* part : llvm::drop_begin(indices_)) known = known.intersectWith(llvm::computeKnownBits(part, layout));
    return known;
  }

  int64_t start_of(const Member& member) const { return static_cast<int64_t>(base_.immediate) + member.displacement; }

  // Whether each member is a word, and `element_bytes` of it lie within `size_bytes` for every index.
  bool lies_within(uint64_t size_bytes, unsigned element_bytes) const {
    return count_ != 0 && llvm::all_of(members_, [&](const Member& member) {
             return ir::byte_size(member.type) == 4 && start_of(member) >= 0 &&
                    start_of(member) + (count_ - 1) * stride_bytes_ + element_bytes <= size_bytes;
           });
  }

  // The limits here are about where the instructions become as many as those that move each lane by itself.
  bool is_short_table() const {
    const uint64_t max_words = e_.has(Isa::avx512) ? 256 : 32;
    return can_permute_words(e_) && count_ * members_.size() <= max_words && lies_within(e_.source.tables.size(), 4);
  }

  // None if there are too many. One component of an array of vec4 reaches only every fourth slot.
  std::vector<uint32_t> reachable_slots() const {
    const size_t max_slots = e_.has(Isa::avx512) ? 16 : e_.has(Isa::avx2) ? 4 : 2;
    const uint64_t step = uint64_t{1} << (known_.Zero | known_.One).countr_one();
    if (count_ > max_slots * step || !lies_within(e_.source.frame_bytes, stride_bytes_)) return {};
    std::vector<uint32_t> slots;
    for (uint64_t slot = known_.One.getZExtValue() % step; slot < count_; slot += step) slots.push_back(slot);
    return slots;
  }

  // A register's worth of the member's words, from that index on.
  Value* table_words(const Member& member, uint64_t first) const {
    llvm::SmallVector<uint32_t, lane_count> words(e_.part_lanes);
    for (uint64_t n = 0; n < words.size() && first + n < count_; ++n) {
      std::memcpy(&words[n], &e_.source.tables[start_of(member) + (first + n) * stride_bytes_], sizeof words[n]);
    }
    return llvm::ConstantDataVector::get(e_.getContext(), words);
  }

  // Looks among `span` entries, a power of two.
  Value* search(const Member& member, Value* index, uint64_t first, uint64_t span) {
    if (span <= e_.part_lanes) return permute_part(e_, table_words(member, first), index);
    const uint64_t half = span / 2;
    if (first + half >= count_) return search(member, index, first, half);
    if (e_.has(Isa::avx512) && half == lane_count) {
      return e_.CreateIntrinsic(llvm::Intrinsic::x86_avx512_vpermi2var_d_512, {},
                                {table_words(member, first), index, table_words(member, first + half)});
    }
    Value* low = search(member, index, first, half);
    Value* high = search(member, index, first + half, half);
    return e_.CreateSelect(e_.CreateIsNull(e_.CreateAnd(index, half)), low, high);
  }

  void look_up(const Member& member) {
    Parts words;
    for (Value* index : indices_) words.push_back(search(member, index, 0, llvm::PowerOf2Ceil(count_)));
    define(member, words);
  }

  void define(const Member& member, Parts values) {
    for (unsigned part = 0; part < e_.part_count; ++part) {
      values[part] = e_.CreateBitCast(values[part], e_.vector_type(member.type, e_.part_lanes));
      if (masks_.empty()) continue;
      values[part] = e_.CreateSelect(e_.to_conditions(masks_[part]), values[part],
                                     llvm::Constant::getNullValue(values[part]->getType()));
    }
    e_.define(member.id, values);
  }

  Value* slot_pointer(const Member& member, uint32_t slot) {
    return e_.pointer(e_.scalar(access_.operands[0]), member.displacement + int64_t{slot} * stride_bytes_);
  }

  Value* is_slot(Value* index, uint32_t slot) {
    return e_.CreateICmpEQ(index, llvm::ConstantInt::get(index->getType(), slot));
  }

  void read(const Member& member, llvm::ArrayRef<uint32_t> slots) {
    Parts values = e_.load_parts(member.type, slot_pointer(member, slots[0]), e_.part_count);
    for (const uint32_t slot : slots.drop_front()) {
      const Parts held = e_.load_parts(member.type, slot_pointer(member, slot), e_.part_count);
      for (unsigned part = 0; part < e_.part_count; ++part) {
        values[part] = e_.CreateSelect(is_slot(indices_[part], slot), held[part], values[part]);
      }
    }
    define(member, values);
  }

  void write(const Member& member, llvm::ArrayRef<uint32_t> slots) {
    const Parts values = e_.parts(e_.source[member.id].operands[3]);
    Parts indices = indices_;
    for (unsigned part = 0; part < masks_.size(); ++part) {
      Value* no_slot = llvm::Constant::getAllOnesValue(indices[part]->getType());
      indices[part] = e_.CreateSelect(e_.to_conditions(masks_[part]), indices[part], no_slot);
    }
    for (const uint32_t slot : slots) {
      Parts held = e_.load_parts(member.type, slot_pointer(member, slot), e_.part_count);
      for (unsigned part = 0; part < e_.part_count; ++part) {
        held[part] = e_.CreateSelect(is_slot(indices[part], slot), values[part], held[part]);
      }
      e_.store_parts(held, slot_pointer(member, slot));
    }
  }

  Emitter& e_;
  const std::vector<Member>& members_;
  const Instruction& access_;
  const Instruction& base_;
  const uint32_t stride_bytes_;
  const Parts indices_;
  const Parts masks_;  // Empty without a predicate.
  const llvm::KnownBits known_;
  const uint64_t count_;  // No active lane's index reaches it.
};

}  // namespace

bool emit_small_array(Emitter& emitter, const AccessGroup& group) {
  const auto array = match_array_access(emitter.source, emitter.source[group.members[0].id]);
  return array && SmallArrayEmitter(emitter, group, *array).emit();
}

}  // namespace retriever::jit::orc
