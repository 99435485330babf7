// Finds the entry point and applies its execution modes.
#pragma once

#include "spirv/context.hpp"

namespace retriever::spirv {

struct EntryPoint {
  Id function = 0;
  std::span<const Id> interface;
};

EntryPoint find_entry_point(const Module& module, const Source& source);

// Needs the module's constants.
void apply_execution_modes(Context& context, const EntryPoint& entry);

}  // namespace retriever::spirv
