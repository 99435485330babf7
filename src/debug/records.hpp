// What a draw or a dispatch keeps for the checks, beyond what it needs to run.
#pragma once

#include "debug/inspector.hpp"
#include "spirv/description.hpp"
#include "vertex_fetch/vertex_input.hpp"

namespace retriever::debug {

struct StageRecord {
  spirv::Description description;
  const char* name = "";
  bool has_robust_uniforms = false;
  bool has_robust_storage = false;
};

struct PipelineRecord {
  SharedRecord object;
  std::array<StageRecord, 2> stages;  // Vertex or compute, then fragment.
  bool has_robust_vertices = false;
  bool has_robust_indices = false;
  bool has_dynamic_input = false;
  bool has_dynamic_strides = false;
  bool has_dynamic_assembly = false;  // The topology or the restart.
};

struct BoundBuffer {
  SharedRecord buffer;  // Null for VK_NULL_HANDLE too.
  VkDeviceSize offset_bytes = 0;
  bool is_bound = false;
};

struct BoundInput {
  std::array<BoundBuffer, vertex_fetch::max_bindings> vertices;
  BoundBuffer indices;
  uint32_t given_strides = 0;  // One bit for each binding whose dynamic stride is set.
  bool has_dynamic_input = false;
};

struct RecordedCommand {
  const Inspector* inspector = nullptr;
  const char* name = "";
  const PipelineRecord* pipeline = nullptr;
  const BoundInput* input = nullptr;      // Null for a dispatch.
  std::array<SharedRecord, 2> arguments;  // The buffers of indirect arguments and of their count.
};

}  // namespace retriever::debug
