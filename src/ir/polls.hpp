// Lets another thread end a routine that is in a loop.
#pragma once

#include <atomic>

#include "ir/function.hpp"

namespace retriever::ir {

namespace flag {
// On an unmasked, uniform load or store of one of the PolledWords: it is atomic, and the word is read each time.
constexpr uint8_t polled = 128;
}  // namespace flag

// What the routine shares with that thread.
struct PolledWords {
  std::atomic<uint32_t> must_return = 0;
  std::atomic<uint32_t> is_stalled = 0;  // The routine clears it whenever it makes progress.
};

struct Polling {
  // The address of the PolledWords is a member of the structure that this parameter points to.
  unsigned parameter = 0;
  size_t offset_bytes = 0;
  // They count through work of a known length, and each round of one is progress.
  bool outer_loops_end = false;
};

// Makes each loop test `must_return` before it repeats, and then return at once, with its work undone.
// It takes and gives lowered form, so it changes no mask and makes no value varying. A routine whose shader has no
// loop always ends, and stays as it is.
Function add_polls(Function lowered, const Function& shader, const Polling& polling);

}  // namespace retriever::ir
