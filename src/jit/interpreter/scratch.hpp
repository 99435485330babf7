// Memory for the length of a call: on the stack while it is small, since applications' threads may have little.
#pragma once

#include <cstddef>
#include <cstdint>
#include <memory>

namespace retriever::jit {

constexpr size_t vector_alignment = 64;

// Calls `use` with that many bytes, aligned for vectors and not cleared.
template <class Use>
[[gnu::noinline]] auto with_scratch(size_t size_bytes, Use use) {
  constexpr size_t max_stack_bytes = size_t{48} * 1024;
  std::unique_ptr<std::byte[]> heap;
  if (size_bytes > max_stack_bytes) heap.reset(new std::byte[size_bytes + vector_alignment]);
  const auto start = reinterpret_cast<uintptr_t>(heap ? heap.get() : __builtin_alloca(size_bytes + vector_alignment));
  return use(reinterpret_cast<std::byte*>((start + vector_alignment - 1) & ~(vector_alignment - 1)));
}

}  // namespace retriever::jit
