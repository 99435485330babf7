// Compiled code whose values do not fit in a page of stack.
#include <sys/mman.h>
#include <ucontext.h>

#include <catch2/catch_test_macros.hpp>

#include "base/float_mode.hpp"
#include "faults/child.hpp"
#include "ir/memory.hpp"
#include "jit/back_end.hpp"
#include "jit/engines.hpp"
#include "jit/routine.hpp"

namespace retriever::jit::test {
namespace {

// Reverses the order of that many vectors, all of which it reads before it writes one.
ir::Function reversal(uint32_t count) {
  return lowered_from([&] {
    std::vector<ir::U32> values;
    for (int64_t index = 0; index < count; ++index)
      values.push_back(ir::load_vector<ir::U32>(ir::parameter(0), index * 64));
    for (int64_t index = 0; index < count; ++index)
      ir::store_vector(ir::parameter(0), index * 64, values[count - 1 - index]);
  });
}

uintptr_t guard;

// Ends the process with 0 if the stack pointer has gone no further than the guard.
void exit_on_fault(int, siginfo_t*, void* context) {
  const mcontext_t& registers = static_cast<ucontext_t*>(context)->uc_mcontext;
#if defined(__x86_64__)
  _exit(static_cast<uintptr_t>(registers.gregs[REG_RSP]) < guard);
#else
  _exit(registers.sp < guard);
#endif
}

}  // namespace

TEST_CASE("a frame of many pages stops at a stack's guard, and does not step over it", "[frames]") {
  constexpr uint32_t count = 600;
  constexpr size_t neighbour_bytes = 128 << 10, stack_bytes = 8 << 10;
  Session session({.isa = best_isa(), .tier = Tier::jit});
  static const Routine* routine;
  static uint32_t words[count * 16];
  const auto compiled = session.routine(reversal(count));
  routine = compiled.get();

  const size_t guard_bytes = getpagesize();
  const size_t all_bytes = neighbour_bytes + guard_bytes + stack_bytes;
  auto* neighbour =
      static_cast<char*>(mmap(nullptr, all_bytes, PROT_READ | PROT_WRITE, MAP_PRIVATE | MAP_ANONYMOUS, -1, 0));
  mprotect(neighbour + neighbour_bytes, guard_bytes, PROT_NONE);
  guard = reinterpret_cast<uintptr_t>(neighbour + neighbour_bytes);
  CHECK(faults::status_of_child([&] {
          const stack_t for_signals{.ss_sp = neighbour, .ss_size = neighbour_bytes / 2};
          sigaltstack(&for_signals, nullptr);
          struct sigaction action{};
          action.sa_sigaction = exit_on_fault;
          action.sa_flags = SA_SIGINFO | SA_ONSTACK;
          sigaction(SIGSEGV, &action, nullptr);
          ucontext_t thread, fibre;
          getcontext(&fibre);
          fibre.uc_stack = {.ss_sp = neighbour + neighbour_bytes + guard_bytes, .ss_size = stack_bytes};
          fibre.uc_link = &thread;
          makecontext(&fibre, [] { routine->run(words); }, 0);
          swapcontext(&thread, &fibre);
          return 2;
        }) == 0);
  munmap(neighbour, all_bytes);
}

TEST_CASE("a routine whose frame would be too large stays on a slower tier, and others are still compiled",
          "[frames]") {
  constexpr uint32_t count = max_stack_frame_bytes / 64 + 100;
  Session session({.isa = best_isa(), .tier = Tier::jit});
  const auto routine = session.routine(reversal(count));
  CHECK(!routine->is_compiled());
  std::vector<uint32_t> words(size_t{count} * 16);
  words.back() = 7;
  const FloatMode float_mode;
  routine->run(words.data());
  CHECK(words[15] == 7);
  CHECK(session.routine(reversal(2))->is_compiled());
}

}  // namespace retriever::jit::test
