// What the checks and the trace need to know of a shader's variables, and where a checked shader notes its faults.
#pragma once

#include <string>
#include <vector>

#include "spirv/resources.hpp"

namespace retriever::spirv {

enum class NumericType : uint8_t { floating, signed_integer, unsigned_integer };

// One Location of an input variable.
struct InputDescription {
  std::string name;  // Empty where the module has none.
  uint32_t location = 0;
  NumericType type = NumericType::floating;
  bool is_64_bit = false;
  uint32_t word_count = 0;  // Up to its last Component.
};

struct BufferDescription {
  std::string name;
  uint32_t set = 0;
  BindingLayout binding;
  bool is_uniform = false;
};

struct Description {
  std::vector<InputDescription> inputs;
  std::vector<BufferDescription> buffers;
  uint32_t used_sets = 0;  // One bit for each, by descriptors of any kind.
};

// A shader that checks its accesses finds an array of these straight after its ShaderResources. Each starts as
// no_fault, and ends as the least of (end of the access << 32 | bytes bound) among the accesses out of range.
using AccessFault = uint64_t;
constexpr AccessFault no_fault = ~AccessFault{0};

// The two stages of a draw share the array.
constexpr size_t fault_index(size_t buffer, bool is_fragment) { return buffer * 2 + (is_fragment ? 1 : 0); }

}  // namespace retriever::spirv
