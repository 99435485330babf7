// Turns one entry point of a SPIR-V module into a shader of the lane IR.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <string_view>

#include "base/hash.hpp"
#include "ir/shader.hpp"
#include "spirv/resources/description.hpp"
#include "spirv/resources/resources.hpp"

namespace retriever::spirv {

using ir::Stage;

// The value of the constant with that SpecId: its bytes, zero-extended.
struct Specialization {
  uint64_t id = 0;
  uint64_t bits = 0;
};

struct Options {
  bool view_index_is_device_index = false;
  bool checks_accesses = false;  // See CheckedResources.
};

struct Source {
  std::span<const uint32_t> words;
  std::string_view entry_point = "main";
  Stage stage = Stage::vertex;
  std::span<const Specialization> specialization;
  Options options;
  Description* description = nullptr;  // Filled by the translation, if not null.
};

// Throws an Error that names what was refused. Any number of threads may translate at once.
ir::Shader translate(const Source& source, const ResourceLayout& layout);

// Equal hashes translate to equal shaders.
Hash hash_translation(const Source& source, const ResourceLayout& layout);

}  // namespace retriever::spirv
