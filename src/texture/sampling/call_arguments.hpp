// The memory through which a shader calls a view's routine.
#pragma once

#include "texture/sampling/request.hpp"

namespace retriever::texture {

// It lies in the shader's frame. One vector for each present operand follows; the four results replace them.
struct alignas(64) ArgumentHeader {
  Request request;
  uint32_t active_lanes;
  uint32_t level_guess;  // The level that this place in the shader last sampled. It changes no result.
};
constexpr unsigned vector_bytes = ir::lane_count * 4;
constexpr int64_t vector_offset_bytes(int64_t index) { return int64_t{sizeof(ArgumentHeader)} + index * vector_bytes; }

}  // namespace retriever::texture
