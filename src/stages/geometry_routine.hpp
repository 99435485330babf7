// The routine that runs a geometry shader, with an invocation in each lane.
#pragma once

#include "stages/primitive_inputs.hpp"
#include "stages/vertex_shading.hpp"

namespace retriever::stages {

// The routine's first parameter. Invocations are numbered through the batch, primitive by primitive.
struct GeometryWork {
  PrimitiveWork input;
  uint32_t* tags;  // These two become those of EmittedVertices. They have room for whole vectors.
  uint32_t* counts;
  uint32_t first_invocation;
  uint32_t invocation_count;  // At least 1.
};

// In lowered form. Vertices after the shader's stated maximum are dropped.
ir::Function generate_geometry_routine(const ir::Shader& shader, const RecordLayout& inputs, StoreVertices store);

}  // namespace retriever::stages
