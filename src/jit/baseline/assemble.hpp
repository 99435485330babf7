// The baseline tier: the interpreter's steps as AVX2 machine code, made in one pass and without LLVM.
#pragma once

#include <deque>

#include "jit/back_end.hpp"
#include "jit/interpreter.hpp"

namespace retriever::jit::baseline {

bool is_available(Isa isa);

// The code is an Interpreter::Assembled. It holds addresses in this process, those of `handled_steps` among them.
struct Assembled {
  Code code;
  std::deque<std::array<Step, 2>> handled_steps;  // Each step that is left to its handler, and a stop.
};

Assembled assemble(const Interpreter& program);

}  // namespace retriever::jit::baseline
