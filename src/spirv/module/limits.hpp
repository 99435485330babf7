// Past these sizes a module is refused, so that translation ends soon and in bounded memory whatever it is given.
#pragma once

#include <cstdint>

namespace retriever::spirv::limit {

constexpr uint32_t module_words = 1 << 24;
constexpr uint32_t id_bound = 1 << 22;
constexpr uint32_t decorations = 1 << 22;
constexpr uint32_t nesting = 1024;                  // Of types, and of control flow together with calls.
constexpr uint32_t object_scalars = 1 << 18;        // In one value or one variable of an invocation.
constexpr uint32_t steps = 1 << 24;                 // Instructions and scalars handled, after inlining.
constexpr uint32_t emitted_instructions = 1 << 21;  // Of the IR.
constexpr uint32_t shared_bytes = 1 << 24;
constexpr uint32_t workgroup_invocations = 1 << 16;

}  // namespace retriever::spirv::limit
