// The baseline tier: the interpreter's steps as AVX2 machine code, made in one pass and without LLVM.
#pragma once

#include <deque>

#include "jit/back_end.hpp"
#include "jit/interpreter/interpreter.hpp"

namespace retriever::jit::baseline {

bool is_available(Isa isa);

struct alignas(64) Line {
  std::byte bytes[64];
};

// The code is an Interpreter::Assembled. It holds the addresses of the other members' elements.
struct Assembled {
  Code code;
  std::vector<Line> constants;
  std::deque<std::array<Step, 2>> handled_steps;  // Each step that is left to its handler, and a stop.
};

Assembled assemble(const Interpreter& program);

}  // namespace retriever::jit::baseline
