// What a draw or a dispatch keeps for the checks, beyond what it needs to run.
#pragma once

#include <optional>

#include "debug/inspector.hpp"
#include "raster/state.hpp"
#include "spirv/description.hpp"
#include "vertex_fetch/vertex_input.hpp"

namespace retriever::debug {

// One bit for each dynamic state: see state_rules.hpp.
using StateSet = uint64_t;

// For each set, a hash of its layout, or 0 where there is none.
using SetSignatures = std::array<uint64_t, spirv::max_descriptor_sets>;

struct StageRecord {
  spirv::Description description;
  // For each of its buffers, how many elements must have a valid descriptor whether they are accessed or not.
  std::vector<uint32_t> required_counts;
  const char* name = "";
  bool has_robust_uniforms = false;
  bool has_robust_storage = false;
};

// What a pipeline was created to render to.
struct AttachmentRecord {
  std::optional<uint32_t> subpass;  // None for dynamic rendering.
  uint32_t view_mask = 0;
  bool has_formats = false;  // A pipeline that cannot rasterise has none.
  uint32_t colour_count = 0;
  std::array<VkFormat, raster::Clear::stencil + 1> formats{};  // Numbered as in raster::Clear.
};

struct PipelineRecord {
  SharedRecord object;
  std::array<StageRecord, 2> stages;  // Vertex or compute, then fragment.
  SetSignatures used_sets{};
  AttachmentRecord attachments;
  VkPrimitiveTopology topology{};
  StateSet dynamic_states = 0;
  StateSet fixed_states = 0;
  bool has_robust_vertices = false;
  bool has_robust_indices = false;
  bool has_dynamic_input = false;
  bool has_dynamic_strides = false;
};

struct PassRecord {
  const raster::RenderTarget* target = nullptr;
  std::optional<uint32_t> subpass;  // None for dynamic rendering.
  uint32_t colour_count = 0;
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
};

struct RecordedCommand {
  const Inspector* inspector = nullptr;
  const char* name = "";
  const PipelineRecord* pipeline = nullptr;
  std::array<SharedRecord, 2> arguments;  // The buffers of indirect arguments and of their count.
  const char* marker = nullptr;           // The inserted label that it follows.
  uint32_t unsuitable_sets = 0;           // One bit for each used set that is bound with another layout.

  // Of a draw.
  const BoundInput* input = nullptr;
  const PassRecord* pass = nullptr;  // Null where it is inherited.
  StateSet unset_states = 0;
  StateSet overridden_states = 0;
};

}  // namespace retriever::debug
