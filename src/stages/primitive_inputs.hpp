// How a tessellation control shader or a geometry shader reads the primitives of a batch.
#pragma once

#include "ir/polls.hpp"
#include "stages/batch.hpp"
#include "stages/record_layout.hpp"

namespace retriever::stages {

// The start of each such routine's first parameter.
struct PrimitiveWork {
  const std::byte* records;
  const uint32_t* corner_offsets;  // Of each corner's record, primitive by primitive.
  const uint32_t* ids;
  const void* resources;
  ir::PolledWords* polled;
  uint32_t corners;
  uint32_t view;
};

// Fills `offsets` for PrimitiveWork::corner_offsets, from the first stream.
void list_corners(const PrimitiveBatch& batch, const RecordLayout& layout, std::vector<uint32_t>& offsets);

// Emits an input of that primitive, which is one of the batch's in every lane. Absent for a port that is not the
// primitive's. What the stage before does not write is 0, and a corner past the last is the last.
ir::Value provide_primitive_input(const ir::InputRequest& request, const RecordLayout& layout, ir::U32 primitive);

}  // namespace retriever::stages
