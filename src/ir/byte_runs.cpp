#include "ir/byte_runs.hpp"

namespace retriever::ir {
namespace {

// Calls action(offset_bytes, type) for the widest pieces that make up the run.
template <class Action>
void for_each_piece(unsigned size_bytes, Action action) {
  for (unsigned offset = 0; offset < size_bytes;) {
    const unsigned left = size_bytes - offset;
    const Type type = left >= 4 ? Type::i32 : left >= 2 ? Type::i16 : Type::i8;
    action(offset, type);
    offset += byte_size(type);
  }
}

}  // namespace

void load_bytes(Op op, const Access& at, unsigned size_bytes, std::span<U32> words) {
  for_each_piece(size_bytes, [&](unsigned offset, Type type) {
    const Value piece = emit(op, type, {at.base, at.offset, at.predicate}, at.displacement + offset, at.flags);
    const U32 bits(convert(piece, false, Type::i32, false));
    words[offset / 4] = offset % 4 == 0 ? bits : words[offset / 4] | bits << offset % 4 * 8;
  });
}

void store_bytes(Op op, const Access& at, unsigned size_bytes, std::span<const U32> words) {
  for_each_piece(size_bytes, [&](unsigned offset, Type type) {
    const Value piece = convert(words[offset / 4] >> offset % 4 * 8, false, type, false);
    emit(op, Type::none, {at.base, at.offset, at.predicate, piece}, at.displacement + offset, at.flags);
  });
}

}  // namespace retriever::ir
