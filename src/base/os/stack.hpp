// Gives the driver the stack that it needs, on an application's thread or fibre that may have very little.
#pragma once

#include <cstddef>
#include <cstdint>
#include <type_traits>

#include "base/function_ref.hpp"

namespace retriever::os {

// Enough to translate the deepest shader that is accepted, or to run a routine with the largest frame. It is less than
// Rust's threads have, so that they stay on their own stacks.
constexpr size_t needed_stack_bytes = 1536 << 10;

// The addresses of a stack that have that much below them.
struct RoomyRange {
  uintptr_t lowest = 0;
  size_t size_bytes = 0;

  [[gnu::always_inline]] bool holds_this_frame() const {
    return reinterpret_cast<uintptr_t>(__builtin_frame_address(0)) - lowest < size_bytes;
  }
};

// It is tested first, since that takes no call.
extern const RoomyRange main_thread_range;
bool this_thread_has_room() noexcept;

// A thread keeps its spare stack until it ends. Where none can be had, the work runs where it is.
void on_spare_stack(FunctionRef<void()> work);

// Calls `work` on this thread, with needed_stack_bytes below it, and returns its result.
template <class Work>
auto with_roomy_stack(const Work& work) {
  if (main_thread_range.holds_this_frame() || this_thread_has_room()) return work();
  if constexpr (std::is_void_v<decltype(work())>) {
    on_spare_stack(work);
  } else {
    decltype(work()) result{};
    on_spare_stack([&] { result = work(); });
    return result;
  }
}

// For an application's callbacks: a language's runtime may check that it is on the stack that it knows.
void on_callers_stack(FunctionRef<void()> work);

}  // namespace retriever::os
