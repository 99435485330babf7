// Seeded random scenes. Each draws with the shared device, and gives all that it has written.
// Random numbers are drawn only in statements and braces, where C++ fixes their order.
#pragma once

#include <vulkan/vulkan_core.h>

#include <cstddef>
#include <span>
#include <vector>

#include "icd/support/random.hpp"

namespace fast_paths {

using Bytes = std::vector<std::byte>;

struct SizedFormat {
  VkFormat format;
  uint32_t size_bytes;  // Of a texel or a block.
  uint32_t block_side = 1;
};

template <class Value, size_t count>
Value one_of(support::Random& random, const Value (&values)[count]) {
  return values[random.below(count)];
}

// Of an enumeration that counts from 0.
template <class Enumeration>
Enumeration up_to(support::Random& random, Enumeration last) {
  return static_cast<Enumeration>(random.below(last + 1));
}

inline void append(Bytes& bytes, std::span<const std::byte> more) {
  bytes.insert(bytes.end(), more.begin(), more.end());
}

// One image instruction, over random formats, sizes, samplers and placings, in a fragment or a compute shader.
Bytes random_sampling(uint32_t seed);
// Triangles of all sizes, over random attachments and fixed-function state, with the samples that each draw passes.
Bytes random_raster(uint32_t seed);

}  // namespace fast_paths
