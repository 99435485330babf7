// Compiles and links a module with ORC, into bytes that run wherever they are put.
#pragma once

#include <llvm/Support/Error.h>

#include <memory>

#include "jit/back_end.hpp"

namespace llvm {
class Module;
class TargetMachine;
}  // namespace llvm

namespace retriever::jit::orc {

// `symbol` is the module's only function. A module that needs anything from outside itself is an error.
llvm::Expected<Code> compile_and_link(llvm::Module& module, llvm::TargetMachine& machine, const char* symbol);

}  // namespace retriever::jit::orc
