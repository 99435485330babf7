// Every way that this processor can run a lowered function, and helpers for building one.
#pragma once

#include <functional>
#include <string>
#include <vector>

#include "base/function_ref.hpp"
#include "ir/function.hpp"

namespace retriever::jit::test {

struct Engine {
  std::string name;
  // Calls the routine again while it suspends.
  std::function<void(const void* a, const void* b, const void* c)> run;
};

std::vector<Engine> engines_without_llvm(const ir::Function& lowered);

// Every tier at each instruction set, with each way of gathering. Code for the instruction sets
// that the processor lacks is compiled too, and not run.
std::vector<Engine> every_engine(const ir::Function& lowered);

ir::Function source_of(FunctionRef<void()> emit);
ir::Function lowered_from(FunctionRef<void()> emit);

}  // namespace retriever::jit::test
