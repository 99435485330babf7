#include "base/os/stack.hpp"

#include <pthread.h>
#include <sys/auxv.h>
#include <sys/mman.h>
#include <sys/resource.h>
#include <unistd.h>

#include <algorithm>
#include <cstdlib>
#include <exception>
#include <utility>

// Calls function(argument) with the stack pointer at `top`, and stores the old one in `left_at`. The frame pointer
// leads back to the old stack, for this function and for debuggers.
extern "C" void retriever_call_on_stack(void* argument, void (*function)(void*), uintptr_t top, uintptr_t* left_at);

asm(R"(
  .pushsection .text.retriever_call_on_stack, "ax"
  .globl retriever_call_on_stack
  .hidden retriever_call_on_stack
  .type retriever_call_on_stack, %function
  .p2align 4
retriever_call_on_stack:
  .cfi_startproc
)"
#if defined(__x86_64__)
    R"(
  push %rbp
  .cfi_def_cfa_offset 16
  .cfi_offset %rbp, -16
  mov %rsp, %rbp
  .cfi_def_cfa_register %rbp
  mov %rsp, (%rcx)
  mov %rdx, %rsp
  call *%rsi
  leave
  .cfi_def_cfa %rsp, 8
  ret
)"
#elif defined(__aarch64__)
    R"(
  stp x29, x30, [sp, -16]!
  .cfi_def_cfa_offset 16
  .cfi_offset x29, -16
  .cfi_offset x30, -8
  mov x29, sp
  .cfi_def_cfa_register x29
  str x29, [x3]
  mov sp, x2
  blr x1
  mov sp, x29
  ldp x29, x30, [sp], 16
  .cfi_def_cfa sp, 0
  ret
)"
#else
#error "retriever_call_on_stack is not written for this architecture"
#endif
    R"(
  .cfi_endproc
  .size retriever_call_on_stack, . - retriever_call_on_stack
  .popsection
)");

// They exist in a program that has AddressSanitizer, which must know the stack when an exception is thrown.
[[gnu::weak, gnu::visibility("default")]] void announce_switch(void**, const void*,
                                                               size_t) __asm__("__sanitizer_start_switch_fiber");
[[gnu::weak, gnu::visibility("default")]] void confirm_switch(void*, const void**,
                                                              size_t*) __asm__("__sanitizer_finish_switch_fiber");

namespace retriever::os {
namespace {

constexpr size_t spare_bytes = 8 << 20;
constexpr size_t guard_bytes = 64 << 10;

struct Bounds {
  const void* bottom = nullptr;
  size_t size_bytes = 0;
};

struct ThreadStacks {
  RoomyRange own;
  std::byte* spare = nullptr;
  bool spare_is_taken = false;
  // Only while the thread runs on the spare stack.
  uintptr_t left_at = 0;
  Bounds left;
};

RoomyRange roomy_part(uintptr_t top, size_t size_bytes) {
  if (size_bytes <= needed_stack_bytes || size_bytes > top) return {};
  return {top - size_bytes + needed_stack_bytes, size_bytes - needed_stack_bytes};
}

// The C library would read all of /proc/self/maps for this. The program's name lies at the top of the first stack, and
// the kernel keeps at least 128 MiB below that free.
RoomyRange find_main_thread_range() {
  rlimit limit{};
  getrlimit(RLIMIT_STACK, &limit);
  return roomy_part(getauxval(AT_EXECFN), std::min<rlim_t>(limit.rlim_cur, 128 << 20));
}

RoomyRange find_own_range() {
  pthread_attr_t attributes;
  if (pthread_getattr_np(pthread_self(), &attributes) != 0) return {};
  void* bottom = nullptr;
  size_t size_bytes = 0;
  pthread_attr_getstack(&attributes, &bottom, &size_bytes);
  pthread_attr_destroy(&attributes);
  return roomy_part(reinterpret_cast<uintptr_t>(bottom) + size_bytes, size_bytes);
}

// A loaded library's thread_local is slower than a key, and ends the process when there is no memory for it.
class StacksOfThreads {
 public:
  StacksOfThreads() : has_key_(pthread_key_create(&key_, release) == 0) {}

  ThreadStacks* find() const { return has_key_ ? static_cast<ThreadStacks*>(pthread_getspecific(key_)) : nullptr; }

  [[gnu::noinline]] ThreadStacks* add() const {
    auto* stacks = has_key_ ? static_cast<ThreadStacks*>(std::malloc(sizeof(ThreadStacks))) : nullptr;
    if (!stacks) return nullptr;
    *stacks = {.own = find_own_range()};
    if (pthread_setspecific(key_, stacks) == 0) return stacks;
    std::free(stacks);
    return nullptr;
  }

 private:
  static void release(void* stacks) {
    if (std::byte* spare = static_cast<ThreadStacks*>(stacks)->spare) munmap(spare, spare_bytes);
    std::free(stacks);
  }

  pthread_key_t key_{};
  const bool has_key_;
};
const StacksOfThreads threads;

// Only the pages that are touched cost memory.
std::byte* map_spare() {
  void* const pages = mmap(nullptr, spare_bytes, PROT_NONE, MAP_PRIVATE | MAP_ANONYMOUS | MAP_STACK, -1, 0);
  if (pages == MAP_FAILED) return nullptr;
  auto* const spare = static_cast<std::byte*>(pages);
  if (mprotect(spare + guard_bytes, spare_bytes - guard_bytes, PROT_READ | PROT_WRITE) != 0) {
    munmap(pages, spare_bytes);
    return nullptr;
  }
  madvise(pages, spare_bytes, MADV_NOHUGEPAGE);
  return spare;
}

struct Visit {
  FunctionRef<void()> work;
  Bounds& origin;
  std::exception_ptr failure;
};

[[gnu::no_sanitize_address]] void arrive(void* argument) {
  Visit& visit = *static_cast<Visit*>(argument);
  if (confirm_switch) confirm_switch(nullptr, &visit.origin.bottom, &visit.origin.size_bytes);
  try {
    visit.work();
  } catch (...) {
    visit.failure = std::current_exception();
  }
  if (announce_switch) announce_switch(nullptr, visit.origin.bottom, visit.origin.size_bytes);
}

std::exception_ptr run_on(Bounds stack, uintptr_t top, FunctionRef<void()> work, uintptr_t& left_at, Bounds& left) {
  Visit visit{work, left};
  void* sanitizers_frames = nullptr;
  if (announce_switch) announce_switch(&sanitizers_frames, stack.bottom, stack.size_bytes);
  retriever_call_on_stack(&visit, arrive, top, &left_at);
  if (confirm_switch) confirm_switch(sanitizers_frames, nullptr, nullptr);
  return std::move(visit.failure);
}

}  // namespace

const RoomyRange main_thread_range = find_main_thread_range();

bool this_thread_has_room() noexcept {
  const ThreadStacks* stacks = threads.find();
  if (!stacks) stacks = threads.add();
  return stacks && stacks->own.holds_this_frame();
}

void on_spare_stack(FunctionRef<void()> work) {
  ThreadStacks* const stacks = threads.find();
  if (stacks && !stacks->spare) stacks->spare = map_spare();
  if (!stacks || !stacks->spare || std::exchange(stacks->spare_is_taken, true)) return work();
  const auto top = reinterpret_cast<uintptr_t>(stacks->spare + spare_bytes);
  const std::exception_ptr failure = run_on({stacks->spare, spare_bytes}, top, work, stacks->left_at, stacks->left);
  stacks->left_at = 0;
  stacks->spare_is_taken = false;
  if (failure) std::rethrow_exception(failure);
}

void on_callers_stack(FunctionRef<void()> work) {
  ThreadStacks* const stacks = threads.find();
  if (!stacks || stacks->left_at == 0) return work();
  const uintptr_t top = std::exchange(stacks->left_at, 0);
  uintptr_t left_spare_at = 0;
  Bounds spare;
  const std::exception_ptr failure = run_on(stacks->left, top, work, left_spare_at, spare);
  stacks->left_at = top;
  if (failure) std::rethrow_exception(failure);
}

}  // namespace retriever::os
