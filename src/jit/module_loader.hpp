// Finds and opens the module that holds LLVM, once for the process.
#pragma once

#include <optional>

#include "base/hash.hpp"
#include "jit/back_end.hpp"

namespace retriever::jit {

// Tells one build of the module from another without opening it. Nothing when there is no module.
std::optional<Hash> module_identity();

bool module_is_open();

// Throws an Error that says why it cannot be opened.
const BackEnd& open_module();

}  // namespace retriever::jit
