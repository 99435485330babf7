// Changes modules by whole instructions and operands. Changes of bytes alone seldom get past the instruction lengths.
#include <algorithm>
#include <cstdint>
#include <cstring>
#include <random>
#include <vector>

// NOLINTBEGIN(readability-identifier-naming): libFuzzer's names.
extern "C" [[gnu::weak]] size_t LLVMFuzzerMutate(uint8_t* data, size_t size_bytes, size_t max_bytes);
extern "C" size_t LLVMFuzzerCustomMutator(uint8_t* data, size_t size_bytes, size_t max_bytes, unsigned seed);
// NOLINTEND(readability-identifier-naming)

namespace {

constexpr size_t header_words = 5;
constexpr size_t max_instruction_words = 0xFFFF;

class Mutator {
 public:
  Mutator(std::vector<uint32_t>& words, unsigned seed) : words_(words), random_(seed) {
    for (size_t at = header_words; at < words.size() && length(at) != 0 && length(at) <= words.size() - at;) {
      starts_.push_back(at);
      at += length(at);
    }
  }

  // False where the bytes are better left to libFuzzer.
  bool mutate() {
    if (starts_.empty()) return false;
    const size_t at = any_instruction();
    const size_t kind = below(16);
    if (kind < 8 && length(at) > 1) {
      const size_t operand = 1 + below(length(at) - 1);
      words_[at + operand] = other_operand(at, operand);
    } else if (kind < 11) {
      change_opcode(at);
    } else if (kind == 11) {
      words_.erase(place(at), place(at + length(at)));
    } else if (kind == 12) {
      copy_or_move(at);
    } else if (kind == 13) {
      change_length(at);
    } else {
      return false;
    }
    return true;
  }

 private:
  size_t below(size_t limit) { return random_() % limit; }
  size_t length(size_t at) const { return words_[at] >> 16; }
  std::vector<uint32_t>::iterator place(size_t at) { return words_.begin() + static_cast<std::ptrdiff_t>(at); }
  size_t any_instruction() { return starts_[below(starts_.size())]; }

  uint32_t other_operand(size_t at, size_t operand) {
    constexpr uint32_t edges[] = {0, 1, 2, 3, 4, 5, 8, 16, 31, 32, 64, 128, 0xFFFF, 1U << 18, 1U << 31, ~0U >> 1, ~0U};
    const uint32_t old = words_[at + operand];
    switch (below(6)) {
      case 0: return edges[below(std::size(edges))];
      case 1: return old + static_cast<uint32_t>(below(9)) - 4;
      case 2: return old ^ 1U << below(32);
      case 3: return static_cast<uint32_t>(below(words_[3] | 1));
      default: break;
    }
    // What another instruction of the same kind has in that place is mostly of the right sort.
    for (int attempt = 0; attempt < 64; ++attempt) {
      const size_t other = any_instruction();
      if (words_[other] == words_[at] && words_[other + operand] != old) return words_[other + operand];
    }
    return old + 1;
  }

  // Neighbouring opcodes have like operands, and the core's are below 404.
  void change_opcode(size_t at) {
    const size_t choices[] = {words_[at] + below(17) - 8, words_[any_instruction()], below(404), 4416 + below(48)};
    words_[at] = (words_[at] & ~0xFFFFU) | (choices[below(4)] & 0xFFFFU);
  }

  void copy_or_move(size_t at) {
    const std::vector<uint32_t> instruction(place(at), place(at + length(at)));
    const size_t to = any_instruction();
    words_.insert(place(to), instruction.begin(), instruction.end());
    const size_t original = to <= at ? at + instruction.size() : at;
    if (below(2) == 0) words_.erase(place(original), place(original + instruction.size()));
  }

  void change_length(size_t at) {
    const size_t end = at + length(at);
    if (length(at) == max_instruction_words || (length(at) > 1 && below(2) == 0)) {
      words_[at] -= 1U << 16;
      words_.erase(place(end - 1));
    } else {
      words_[at] += 1U << 16;
      words_.insert(place(end), static_cast<uint32_t>(below(words_[3] | 1)));
    }
  }

  std::vector<uint32_t>& words_;
  std::minstd_rand random_;
  std::vector<size_t> starts_;
};

}  // namespace

size_t LLVMFuzzerCustomMutator(uint8_t* data, size_t size_bytes, size_t max_bytes, unsigned seed) {
  std::vector<uint32_t> words(size_bytes / sizeof(uint32_t));
  std::copy_n(data, words.size() * sizeof(uint32_t), reinterpret_cast<uint8_t*>(words.data()));
  if (!Mutator(words, seed).mutate()) return LLVMFuzzerMutate(data, size_bytes, max_bytes);
  const size_t new_bytes = std::min(words.size() * sizeof(uint32_t), max_bytes);
  std::memcpy(data, words.data(), new_bytes);
  return new_bytes;
}
