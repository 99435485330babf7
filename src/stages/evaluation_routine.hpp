// The routine that runs a tessellation evaluation shader on the vertices that the tessellator has made.
#pragma once

#include "ir/polls.hpp"
#include "stages/vertex_shading.hpp"

namespace retriever::stages {

// The routine's first parameter. The arrays by vertex hold whole vectors.
struct EvaluationWork {
  const std::byte* patches;
  const uint32_t* ids;  // By patch.
  const float* u;
  const float* v;
  const uint32_t* patch_indices;
  const uint32_t* real_lanes;  // Not 0 for a vertex, and 0 for a lane that repeats one.
  const void* resources;
  ir::PolledWords* polled;
  uint32_t slot_count;  // At least 1.
  uint32_t view;
};

struct EvaluationVariant {
  bool mixes_patches;  // Otherwise all lanes of a vector have one patch, whose values are then uniform.
};

// In lowered form. Each vertex also gets its patch's PrimitiveId as an output.
ir::Function generate_evaluation_routine(const ir::Shader& evaluation, const ir::Shader& control,
                                         const ir::TessellationModes& modes, EvaluationVariant variant,
                                         StoreVertices store);

}  // namespace retriever::stages
