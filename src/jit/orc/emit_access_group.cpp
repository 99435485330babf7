// Varying loads and stores. No lane touches a byte that the IR does not name for some active lane.
#include <llvm/IR/MDBuilder.h>

#include "jit/orc/rows.hpp"

namespace retriever::jit::orc {
namespace {

using Pointers = llvm::SmallVector<Value*, lane_count>;
using Buffer = Emitter::Buffer;

const llvm::Align unaligned(1);

class GroupEmitter {
 public:
  GroupEmitter(Emitter& emitter, const AccessGroup& group)
      : e_(emitter),
        group_(group),
        access_(emitter.source[group.members[0].id]),
        base_(access_.operands[0]),
        offset_(access_.operands[1]),
        predicate_(access_.operands[2]),
        is_load_(access_.op == Op::load || access_.op == Op::load_strided),
        is_strided_(access_.op == Op::load_strided || access_.op == Op::store_strided),
        start_(group.pieces[0].displacement) {}

  void emit() {
    if (is_plain_vector()) return is_load_ ? load_vector() : store_vector();
    if (!is_load_) return store_lanes();
    const Loaded loaded = may_lie_nearby() ? load_nearby() : prefers_gathers() ? gather() : load_lanes();
    for (size_t i = 0; i < loaded.size(); ++i) e_.define(group_.members[i].id, loaded[i]);
  }

 private:
  using Loaded = std::vector<Parts>;  // By member.

  Loaded load_lanes() {
    find_lanes();
    Loaded loaded(group_.members.size());
    for (unsigned part = 0; part < e_.part_count; ++part) {
      const Pointers pointers = lane_pointers(part);
      // The lower lanes of each quad stand for it.
      for (unsigned lane = 0; lane < pointers.size(); ++lane) {
        if (lane % 4 >= 2) follow_hint(pointers[lane]);
      }
      load_part(part, pointers, loaded);
    }
    return loaded;
  }

  void store_lanes() {
    find_lanes();
    for (unsigned part = 0; part < e_.part_count; ++part) store_part(part, lane_pointers(part));
  }

  bool is_one_word_at_offsets() const {
    return !is_strided_ && offset_ && !has_varying_base() && group_.pieces.size() == 1 &&
           group_.pieces[0].size_bytes == 4;
  }

  bool may_lie_nearby() const {
    return (access_.flags & ir::flag::nearby) != 0 && is_one_word_at_offsets() && can_permute_words(e_);
  }

  // Where each part's words lie within a register's length from its first lane's, one load and a permutation bring
  // them.
  Loaded load_nearby() {
    const Parts offsets = e_.parts(offset_);
    const Parts masks = predicate_ ? e_.parts(predicate_) : Parts();
    Parts distances;
    Value* fits = e_.getTrue();
    for (unsigned part = 0; part < e_.part_count; ++part) {
      distances.push_back(e_.CreateSub(
          offsets[part], e_.CreateVectorSplat(e_.part_lanes, e_.CreateExtractElement(offsets[part], uint64_t{0}))));
      Value* is_far = e_.to_mask(e_.CreateIsNotNull(e_.CreateAnd(distances[part], ~(4 * (e_.part_lanes - 1)))));
      fits = e_.CreateAnd(fits, e_.CreateIsNull(e_.lane_bits(predicate_ ? e_.CreateAnd(is_far, masks[part]) : is_far)));
      // Only a lane that is on shows that the first one's address is near to valid memory.
      if (predicate_) fits = e_.CreateAnd(fits, e_.CreateIsNotNull(e_.lane_bits(masks[part])));
    }
    const auto permuted = [&] {
      Loaded loaded(group_.members.size());
      for (unsigned part = 0; part < e_.part_count; ++part) {
        Value* first = e_.CreateSExt(e_.CreateExtractElement(offsets[part], uint64_t{0}), e_.getInt64Ty());
        Value* row = e_.CreateAlignedLoad(offsets[part]->getType(),
                                          e_.CreatePtrAdd(e_.pointer(e_.scalar(base_), start_), first), unaligned);
        Value* words = permute_part(e_, row, e_.CreateLShr(distances[part], 2));
        if (predicate_)
          words = e_.CreateSelect(e_.to_conditions(masks[part]), words, llvm::Constant::getNullValue(words->getType()));
        take_members({{words}}, loaded);
      }
      return loaded;
    };
    // Where the instruction is not slow, it keeps the second way short to compile.
    return either(fits, permuted, [&] { return e_.target.gathering == Gathering::spilled ? load_lanes() : gather(); });
  }

  Loaded either(Value* condition, llvm::function_ref<Loaded()> first, llvm::function_ref<Loaded()> second) {
    llvm::BasicBlock* blocks[] = {e_.new_block(), e_.new_block(), e_.new_block()};
    e_.CreateCondBr(condition, blocks[0], blocks[1]);
    Loaded sides[2];
    for (const int side : {0, 1}) {
      e_.SetInsertPoint(blocks[side]);
      sides[side] = side == 0 ? first() : second();
      blocks[side] = e_.GetInsertBlock();
      e_.CreateBr(blocks[2]);
    }
    e_.SetInsertPoint(blocks[2]);
    for (size_t i = 0; i < sides[0].size(); ++i) {
      for (unsigned part = 0; part < e_.part_count; ++part) {
        llvm::PHINode* joined = e_.CreatePHI(sides[0][i][part]->getType(), 2);
        for (const int side : {0, 1}) joined->addIncoming(sides[side][i][part], blocks[side]);
        sides[0][i][part] = joined;
      }
    }
    return sides[0];
  }

  const Member& only() const { return group_.members[0]; }
  Id stored(const Member& member) const { return e_.source[member.id].operands[3]; }
  bool has_varying_base() const { return e_.source[base_].varying; }

  bool is_plain_vector() const {
    const Instruction& stride = e_.source[offset_];
    if (!is_strided_ || stride.op != Op::constant || stride.immediate != ir::byte_size(only().type)) return false;
    return !predicate_ || e_.has(Isa::avx512) || (e_.has(Isa::avx2) && ir::byte_size(only().type) >= 4);
  }

  Value* part_pointer(unsigned part) {
    return e_.pointer(e_.scalar(base_), start_ + int64_t{part} * e_.part_lanes * ir::byte_size(only().type));
  }

  void load_vector() {
    follow_hint(part_pointer(0));
    if (!predicate_) return e_.define(only().id, e_.load_parts(only().type, part_pointer(0), natural_parts()));
    llvm::Type* type = e_.vector_type(only().type, e_.part_lanes);
    Parts result = e_.parts(predicate_);
    for (unsigned part = 0; part < e_.part_count; ++part) {
      result[part] = e_.CreateMaskedLoad(type, part_pointer(part), unaligned, e_.to_conditions(result[part]),
                                         llvm::Constant::getNullValue(type));
    }
    e_.define(only().id, result);
  }

  unsigned natural_parts() const { return e_.natural_parts(only().type); }

  void store_vector() {
    const auto store_all = [&] { e_.store_parts(e_.parts(stored(only()), natural_parts()), part_pointer(0)); };
    const auto store_masked = [&] {
      const Parts values = e_.parts(stored(only()));
      const Parts masks = e_.parts(predicate_);
      for (unsigned part = 0; part < e_.part_count; ++part) {
        e_.CreateMaskedStore(values[part], part_pointer(part), unaligned, e_.to_conditions(masks[part]));
      }
    };
    if (!predicate_) return store_all();
    if (e_.has(Isa::avx512)) return store_masked();
    // AMD's masked stores of AVX2 are microcoded.
    branch_on_all_lanes(store_all, store_masked);
  }

  void branch_on_all_lanes(llvm::function_ref<void()> all, llvm::function_ref<void()> some) {
    llvm::BasicBlock* blocks[] = {e_.new_block(), e_.new_block(), e_.new_block()};
    Value* bits = e_.lane_bits(e_.CreateAnd(e_.parts(predicate_)));
    e_.CreateCondBr(e_.CreateICmpEQ(bits, e_.getInt32((1U << e_.part_lanes) - 1)), blocks[0], blocks[1],
                    llvm::MDBuilder(e_.getContext()).createBranchWeights(16, 1));
    for (const int side : {0, 1}) {
      e_.SetInsertPoint(blocks[side]);
      side == 0 ? all() : some();
      e_.CreateBr(blocks[2]);
    }
    e_.SetInsertPoint(blocks[2]);
  }

  // Rows of two words or more take fewer loads than gathers do.
  bool prefers_gathers() const { return e_.target.gathering == Gathering::instruction && is_one_word_at_offsets(); }

  // The instruction's offsets are signed, so the base moves up by 2 GiB and they move down.
  Loaded gather() {
    constexpr uint32_t half_range = 1U << 31;
    Value* base = e_.pointer(e_.scalar(base_), start_ + half_range);
    const Parts offsets = e_.parts(offset_);
    const Parts masks = predicate_ ? e_.parts(predicate_) : Parts();
    Loaded loaded(group_.members.size());
    for (unsigned part = 0; part < e_.part_count; ++part) {
      llvm::Type* type = offsets[part]->getType();
      Value* pointers = e_.CreatePtrAdd(base, e_.CreateXor(offsets[part], half_range));
      Value* mask = predicate_ ? e_.to_conditions(masks[part]) : nullptr;
      take_members({{e_.CreateMaskedGather(type, pointers, unaligned, mask, llvm::Constant::getNullValue(type))}},
                   loaded);
    }
    return loaded;
  }

  // Chooses how lanes find their addresses, which are all relative to start_.
  void find_lanes() {
    if (is_strided_ && !predicate_) {
      next_pointer_ = e_.pointer(e_.scalar(base_), start_);
      stride_ = offset_ ? e_.CreateZExt(e_.scalar(offset_), e_.getInt64Ty()) : e_.getInt64(0);
    } else if (is_strided_ && !e_.has(Isa::avx512)) {
      // Masks on strided accesses mostly hold: they are there for the ends of buffers.
      const auto keep = [&](const Parts& addresses) { spilled_ = e_.spill(addresses); };
      branch_on_all_lanes([&] { keep(lane_addresses()); }, [&] { keep(redirect(lane_addresses())); });
    } else if (is_strided_ || has_varying_base() || !offset_ || (predicate_ && !is_load_)) {
      spilled_ = e_.spill(predicate_ ? redirect(lane_addresses()) : lane_addresses());
    } else {
      shared_base_ = e_.pointer(e_.scalar(base_), start_);
      offsets_ = predicate_ ? borrow_offsets() : e_.parts(offset_);
      if (e_.target.gathering != Gathering::extracted) spilled_ = e_.spill(offsets_);
    }
  }

  Parts lane_addresses() {
    llvm::Type* type = e_.vector_type(Type::i64, e_.part_lanes);
    Parts addresses = has_varying_base() ? e_.parts(base_) : Parts(e_.part_count, splat_start());
    const Parts offsets = offset_ ? e_.parts(offset_) : Parts();
    for (unsigned part = 0; part < e_.part_count; ++part) {
      if (has_varying_base()) addresses[part] = e_.CreateAdd(addresses[part], llvm::ConstantInt::get(type, start_));
      if (!offset_) continue;
      Value* offset = e_.CreateZExt(offsets[part], type);
      if (is_strided_) {
        llvm::SmallVector<uint64_t, lane_count> lanes;
        for (unsigned n = 0; n < e_.part_lanes; ++n) lanes.push_back(part * e_.part_lanes + n);
        offset = e_.CreateMul(offset, llvm::ConstantDataVector::get(e_.getContext(), lanes));
      }
      addresses[part] = e_.CreateAdd(addresses[part], offset);
    }
    return addresses;
  }

  Value* splat_start() {
    return e_.CreateVectorSplat(e_.part_lanes, e_.CreateAdd(e_.scalar(base_), e_.getInt64(start_)));
  }

  // Lanes that are off read zeros or write where nothing looks.
  Parts redirect(Parts addresses) {
    Value* elsewhere = e_.CreatePtrToInt(is_load_ ? e_.zeros() : e_.buffer(Buffer::discarded), e_.getInt64Ty());
    const Parts masks = e_.parts(predicate_);
    for (unsigned part = 0; part < e_.part_count; ++part) {
      addresses[part] = e_.CreateSelect(e_.to_conditions(masks[part]), addresses[part],
                                        e_.CreateVectorSplat(e_.part_lanes, elsewhere));
    }
    return addresses;
  }

  // Lanes that are off read what the first active one does, or zeros when there is none, and are cleared afterwards.
  Parts borrow_offsets() {
    clearing_masks_ = e_.parts(predicate_);
    Parts offsets = e_.parts(offset_);
    Value* bits = e_.lane_bits(clearing_masks_);
    Value* any = e_.CreateIsNotNull(bits);
    Value* first = e_.CreateBinaryIntrinsic(llvm::Intrinsic::cttz, e_.CreateOr(bits, 0x8000), e_.getTrue());
    Value* at = e_.CreateGEP(e_.getInt32Ty(), e_.spill(offsets), e_.CreateZExt(first, e_.getInt64Ty()));
    Value* borrowed =
        e_.CreateVectorSplat(e_.part_lanes, e_.CreateLoad(e_.getInt32Ty(), e_.CreateSelect(any, at, e_.zeros())));
    shared_base_ = e_.CreateSelect(any, shared_base_, e_.zeros());
    for (unsigned part = 0; part < e_.part_count; ++part) {
      offsets[part] = e_.CreateSelect(e_.to_conditions(clearing_masks_[part]), offsets[part], borrowed);
    }
    return offsets;
  }

  // Read-only rows at a stride that is data are an array that the routine walks through, such as a vertex buffer.
  bool is_stream() const {
    return is_load_ && (access_.flags & ir::flag::invariant) && e_.source[offset_].op != Op::constant;
  }

  // The processor's own prefetcher stops at every page. A prefetch never faults, so the array's end does not matter.
  void prefetch_ahead_of(Value* pointer) {
    constexpr int64_t distance_bytes = 2048;
    prefetch(e_.displace(pointer, distance_bytes));
  }

  // The distance goes to the base, which all lanes share, so that each needs no addition of its own.
  Value* moved_by(Value* pointer, Value* distance) {
    const auto* sum = llvm::dyn_cast<llvm::GetElementPtrInst>(pointer);
    if (!sum) return e_.CreatePtrAdd(pointer, distance);
    return e_.CreatePtrAdd(e_.CreatePtrAdd(sum->getOperand(0), distance), sum->getOperand(1));
  }

  void follow_hint(Value* pointer) {
    if (const Id hint = access_.operands[3])
      prefetch(moved_by(pointer, e_.CreateSExt(e_.scalar(hint), e_.getInt64Ty())));
  }

  void prefetch(Value* pointer) {
    Value* for_reading = e_.getInt32(0);
    Value* to_every_cache = e_.getInt32(3);
    Value* as_data = e_.getInt32(1);
    e_.CreateIntrinsic(llvm::Intrinsic::prefetch, {e_.getPtrTy()}, {pointer, for_reading, to_every_cache, as_data});
  }

  Value* lane_offset(int64_t lane) {
    if (spilled_)
      return e_.CreateZExt(e_.CreateLoad(e_.getInt32Ty(), e_.displace(spilled_, 4 * lane)), e_.getInt64Ty());
    Value* pairs = e_.CreateBitCast(offsets_[lane / e_.part_lanes], e_.vector_type(Type::i64, e_.part_lanes / 2));
    Value* pair = e_.CreateExtractElement(pairs, lane % e_.part_lanes / 2);
    return lane % 2 ? e_.CreateLShr(pair, 32) : e_.CreateAnd(pair, UINT32_MAX);
  }

  Pointers lane_pointers(unsigned part) {
    Pointers pointers;
    for (int64_t lane = int64_t{part} * e_.part_lanes; pointers.size() < e_.part_lanes; ++lane) {
      if (next_pointer_) {
        if (is_stream() && lane % 2 == 0) prefetch_ahead_of(next_pointer_);
        pointers.push_back(std::exchange(next_pointer_, e_.CreatePtrAdd(next_pointer_, stride_)));
      } else if (shared_base_) {
        pointers.push_back(e_.CreatePtrAdd(shared_base_, lane_offset(lane)));
      } else {
        pointers.push_back(e_.CreateLoad(e_.getPtrTy(), e_.displace(spilled_, 8 * lane)));
      }
    }
    return pointers;
  }

  Piece relative(const Piece& piece) const { return {piece.displacement - start_, piece.size_bytes}; }

  void load_part(unsigned part, const Pointers& pointers, Loaded& loaded) {
    std::vector<Words> pieces;
    for (const Piece& piece : group_.pieces) {
      pieces.push_back(load_rows(e_, pointers, relative(piece)));
      if (clearing_masks_.empty()) continue;
      Value* mask = clearing_masks_[part];
      for (Value*& word : pieces.back()) word = e_.CreateAnd(word, e_.CreateSExt(mask, word->getType()));
    }
    take_members(pieces, loaded);
  }

  // The word that holds that byte, shifted down to it.
  Value* word_at(const std::vector<Words>& pieces, int64_t displacement) {
    size_t i = 0;
    while (displacement >= group_.pieces[i].displacement + group_.pieces[i].size_bytes) ++i;
    const int64_t within = displacement - group_.pieces[i].displacement;
    Value* word = pieces[i][within / 4];
    return within % 4 ? e_.CreateLShr(word, within % 4 * 8) : word;
  }

  void take_members(const std::vector<Words>& pieces, Loaded& loaded) {
    for (size_t i = 0; i < group_.members.size(); ++i) {
      const Member& member = group_.members[i];
      llvm::Type* bits_type = e_.vector_type(ir::integer_type(ir::bit_width(member.type)), e_.part_lanes);
      Value* bits = e_.CreateZExtOrTrunc(word_at(pieces, member.displacement), bits_type);
      if (ir::byte_size(member.type) == 8) {
        bits = e_.CreateOr(bits, e_.CreateShl(e_.CreateZExt(word_at(pieces, member.displacement + 4), bits_type), 32));
      }
      loaded[i].push_back(e_.CreateBitCast(bits, e_.vector_type(member.type, e_.part_lanes)));
    }
  }

  // The members' bytes from `start` up to `end`, which are at most four.
  Value* make_word(unsigned part, int64_t start, int64_t end) {
    llvm::Type* word_type = e_.vector_type(Type::i32, e_.part_lanes);
    Value* word = nullptr;
    for (const Member& member : group_.members) {
      if (member.displacement >= end || member.displacement + ir::byte_size(member.type) <= start) continue;
      llvm::Type* bits_type = e_.vector_type(ir::integer_type(ir::bit_width(member.type)), e_.part_lanes);
      Value* bits = e_.CreateBitCast(e_.parts(stored(member))[part], bits_type);
      if (member.displacement < start) bits = e_.CreateLShr(bits, 8 * (start - member.displacement));
      bits = e_.CreateZExtOrTrunc(bits, word_type);
      if (member.displacement > start) bits = e_.CreateShl(bits, 8 * (member.displacement - start));
      word = word ? e_.CreateOr(word, bits) : bits;
    }
    return word;
  }

  void store_part(unsigned part, const Pointers& pointers) {
    std::vector<llvm::SmallVector<Value*, lane_count>> rows;
    for (const Piece& piece : group_.pieces) {
      Words words;
      const int64_t end = piece.displacement + piece.size_bytes;
      for (int64_t at = piece.displacement; at < end; at += 4)
        words.push_back(make_word(part, at, std::min(at + 4, end)));
      rows.push_back(make_rows(e_, words, piece));
    }
    for (size_t lane = 0; lane < pointers.size(); ++lane) {
      for (size_t i = 0; i < rows.size(); ++i) {
        e_.CreateAlignedStore(rows[i][lane], e_.displace(pointers[lane], relative(group_.pieces[i]).displacement),
                              unaligned);
      }
    }
  }

  Emitter& e_;
  const AccessGroup& group_;
  const Instruction& access_;
  const Id base_;
  const Id offset_;
  const Id predicate_;
  const bool is_load_;
  const bool is_strided_;
  const int64_t start_;

  // Lanes step on from next_pointer_, or add their offset to shared_base_, or have a spilled address.
  Value* next_pointer_ = nullptr;
  Value* stride_ = nullptr;
  Value* shared_base_ = nullptr;
  Value* spilled_ = nullptr;
  Parts offsets_;
  Parts clearing_masks_;
};

}  // namespace

void emit_access_group(Emitter& emitter, const AccessGroup& group) { GroupEmitter(emitter, group).emit(); }

}  // namespace retriever::jit::orc
