// What the checks and the trace need to know of a shader's variables.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "spirv/resources/resources.hpp"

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

// A variable with a set and a binding.
struct DescriptorDescription {
  std::string name;
  uint32_t set = 0;
  BindingLayout binding;
  bool is_uniform = false;              // Of a buffer.
  std::optional<uint32_t> input_index;  // Of an input attachment.
};

struct Description {
  std::vector<InputDescription> inputs;
  std::vector<DescriptorDescription> buffers;
  std::vector<DescriptorDescription> images;  // With the texel buffers and the samplers.
  uint32_t used_sets = 0;                     // One bit for each, by descriptors of any kind.
  uint64_t push_words = 0;                    // One bit for each four bytes that it reads at a constant offset.
  uint32_t written_locations = 0;             // One bit for each.
  bool declares_alpha = false;                // Of the output at Location 0.
  bool writes_point_size = false;
};
static_assert(max_push_constant_bytes / 4 <= 64);

}  // namespace retriever::spirv
