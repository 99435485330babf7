// The records in which a stage leaves its vertices for the next shader, or for transform feedback.
#pragma once

#include "ir/shader.hpp"

namespace retriever::stages {

// One word for each port.
struct RecordLayout {
  uint32_t size_bytes() const { return static_cast<uint32_t>(words.size()) * 4; }
  std::optional<uint32_t> offset_of(ir::Port port) const;

  std::vector<std::optional<ir::Port>> words;  // One without a port is padding.
};

// What `consumer` reads for each vertex and `producer` writes, padded to rows of four words.
RecordLayout layout_between(const ir::Shader& producer, const ir::Shader& consumer);

}  // namespace retriever::stages
