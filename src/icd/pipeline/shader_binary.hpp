// The binary form of a shader object. It holds what the shader is translated from, so it suits every processor.
#pragma once

#include <optional>
#include <string>
#include <vector>

#include "spirv/translate.hpp"

namespace retriever::icd {

// A later release reads the binaries of this version and of all before it.
constexpr uint32_t shader_binary_version = 1;

struct ShaderCode {
  // Nothing for bytes that this driver has not written, that are damaged, or that have a later version.
  static std::optional<ShaderCode> from_binary(std::span<const std::byte> binary);
  std::vector<std::byte> binary() const;

  // It points into this object.
  spirv::Source source() const { return {words, entry_point, stage, specialization}; }

  ir::Stage stage{};
  std::string entry_point;
  std::vector<spirv::Specialization> specialization;
  std::vector<uint32_t> words;
};

}  // namespace retriever::icd
