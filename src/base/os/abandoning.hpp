// Leaves code that cannot clean up after itself, for good: the locks that it holds stay held, and nobody waits for
// them.
//
// Only the module that holds LLVM links this. The linker sends that module's calls for locks here (see meson.build).
#pragma once

#include "base/function_ref.hpp"

namespace retriever::os {

// Calls `work`, whose code is built without exceptions, so that leaving it runs no destructor on half-made state. It is
// left when it calls abandon, when operator new fails, and when it waits for a lock after any thread has left.
// Gives null when it has ended, and otherwise the reason for the first leaving. From then on it calls nothing more.
const char* run_unless_abandoned(FunctionRef<void()> work) noexcept;

[[noreturn]] void abandon(const char* reason);

}  // namespace retriever::os
