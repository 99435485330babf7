#include "jit/orc/rows.hpp"

namespace retriever::jit::orc {
namespace {

// The same choice in every 128-bit block: 0 to 3 name the words of a's block, and 4 to 7 those of b's.
Value* shuffle_blocks(Emitter& e, Value* a, Value* b, std::array<int, 4> choice) {
  const int lanes = static_cast<int>(lanes_of(a));
  llvm::SmallVector<int, lane_count> order;
  for (int n = 0; n < lanes; ++n) order.push_back(n / 4 * 4 + choice[n % 4] % 4 + choice[n % 4] / 4 * lanes);
  return e.CreateShuffleVector(a, b, order);
}

// A 4x4 transposition in every block, which is its own inverse.
Words transpose(Emitter& e, const Words& in) {
  Value* low01 = shuffle_blocks(e, in[0], in[1], {0, 4, 1, 5});
  Value* high01 = shuffle_blocks(e, in[0], in[1], {2, 6, 3, 7});
  Value* low23 = shuffle_blocks(e, in[2], in[3], {0, 4, 1, 5});
  Value* high23 = shuffle_blocks(e, in[2], in[3], {2, 6, 3, 7});
  return {shuffle_blocks(e, low01, low23, {0, 1, 4, 5}), shuffle_blocks(e, low01, low23, {2, 3, 6, 7}),
          shuffle_blocks(e, high01, high23, {0, 1, 4, 5}), shuffle_blocks(e, high01, high23, {2, 3, 6, 7})};
}

Value* vector_of(Emitter& e, llvm::ArrayRef<Value*> elements) {
  Value* vector = llvm::Constant::getNullValue(llvm::FixedVectorType::get(elements[0]->getType(), elements.size()));
  for (size_t n = 0; n < elements.size(); ++n) vector = e.CreateInsertElement(vector, elements[n], n);
  return vector;
}

llvm::Type* row_type(Emitter& e, const Piece& piece) {
  if (piece.size_bytes == 16) return e.vector_type(Type::i32, 4);
  return piece.size_bytes == 8 ? e.getDoubleTy() : e.getIntNTy(8 * piece.size_bytes);
}

}  // namespace

Words load_rows(Emitter& e, llvm::ArrayRef<Value*> lane_pointers, const Piece& piece) {
  llvm::Type* words_type = e.vector_type(Type::i32, lane_pointers.size());
  llvm::SmallVector<Value*, lane_count> rows;
  for (Value* lane : lane_pointers) {
    rows.push_back(e.CreateAlignedLoad(row_type(e, piece), e.displace(lane, piece.displacement), llvm::Align(1)));
  }
  if (piece.size_bytes <= 4) return {e.CreateZExt(vector_of(e, rows), words_type)};

  // Each row goes to the block that its lane is in, so that no shuffle crosses a block.
  const unsigned rows_per_block = 16 / piece.size_bytes;
  Words blocks;
  for (unsigned first = 0; first < 4; first += rows_per_block) {
    llvm::SmallVector<Value*, 8> chosen;
    for (unsigned n = first; n < rows.size(); n += 4) chosen.append(&rows[n], &rows[n] + rows_per_block);
    blocks.push_back(rows_per_block == 1 ? e.concatenate(chosen) : e.CreateBitCast(vector_of(e, chosen), words_type));
  }
  if (piece.size_bytes == 16) return transpose(e, blocks);
  return {shuffle_blocks(e, blocks[0], blocks[1], {0, 2, 4, 6}), shuffle_blocks(e, blocks[0], blocks[1], {1, 3, 5, 7})};
}

llvm::SmallVector<Value*, lane_count> make_rows(Emitter& e, const Words& words, const Piece& piece) {
  const unsigned lanes = lanes_of(words[0]);
  llvm::SmallVector<Value*, lane_count> rows;
  if (piece.size_bytes == 16) {
    const Words blocks = transpose(e, words);
    for (unsigned n = 0; n < lanes; ++n) rows.push_back(e.slice(blocks[n % 4], n / 4 * 4, 4));
  } else if (piece.size_bytes == 8) {
    llvm::Type* pairs_type = e.vector_type(Type::f64, lanes / 2);
    Value* pairs[] = {e.CreateBitCast(shuffle_blocks(e, words[0], words[1], {0, 4, 1, 5}), pairs_type),
                      e.CreateBitCast(shuffle_blocks(e, words[0], words[1], {2, 6, 3, 7}), pairs_type)};
    for (unsigned n = 0; n < lanes; ++n) rows.push_back(e.CreateExtractElement(pairs[n / 2 % 2], n / 4 * 2 + n % 2));
  } else {
    for (unsigned n = 0; n < lanes; ++n) {
      rows.push_back(e.CreateTrunc(e.CreateExtractElement(words[0], n), row_type(e, piece)));
    }
  }
  return rows;
}

}  // namespace retriever::jit::orc
