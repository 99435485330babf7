// One attribute that a draw fetches, and the arithmetic of its addresses.
#pragma once

#include "format/format.hpp"
#include "vertex_fetch/vertex_input.hpp"

namespace retriever::debug {

struct FetchedAttribute {
  uint32_t element(uint32_t vertex, uint32_t instance, uint32_t first_instance) const {
    if (!is_instance_rate) return vertex;
    return first_instance + (bound->divisor == 0 ? 0 : (instance - first_instance) / bound->divisor);
  }
  // From the start of the bound range.
  uint64_t start_bytes(uint32_t element) const { return uint64_t{element} * bound->stride_bytes + offset_bytes; }
  bool is_outside(uint32_t element) const { return start_bytes(element) + format->size_bytes > bound->size_bytes; }
  bool is_misaligned(uint32_t element) const {
    return (reinterpret_cast<uintptr_t>(bound->address) + start_bytes(element)) % alignment_bytes != 0;
  }

  uint32_t location;
  uint32_t binding;
  uint32_t offset_bytes;
  uint32_t alignment_bytes;
  const format::Format* format;
  const vertex_fetch::VertexBinding* bound;
  bool is_instance_rate;
  bool is_packed;
};

}  // namespace retriever::debug
