// The bound vertex buffers as the fetch routine reads them, and the test that a batch stays inside them.
#pragma once

#include <span>

#include "base/arena.hpp"
#include "vertex_fetch/divisor.hpp"
#include "vertex_fetch/vertex_input.hpp"

namespace retriever::vertex_fetch {

struct FetchBinding {
  const std::byte* address = nullptr;
  uint64_t size_bytes = 0;
  uint32_t stride_bytes = 0;
  Divisor divisor;
  bool instance_rate = false;
  // The elements below this have all their attributes inside the range, at offsets that fit in 32 bits.
  uint64_t safe_elements = 0;
};

// The bindings that a layout's attributes use, in the order of their numbers.
class BindingUse {
 public:
  explicit BindingUse(const VertexLayout& layout);

  unsigned index_of(uint32_t binding) const;
  std::span<const FetchBinding> bind(const VertexBuffers& buffers, Arena& arena) const;

 private:
  uint32_t used_ = 0;
  uint32_t instance_rate_ = 0;
  std::array<uint64_t, max_bindings> extent_bytes_{};  // From an element's start to the end of its last attribute.
};

// `last_instance` counts from firstInstance.
bool is_in_bounds(std::span<const FetchBinding> bindings, uint32_t highest_vertex, uint32_t first_instance,
                  uint32_t last_instance);

}  // namespace retriever::vertex_fetch
