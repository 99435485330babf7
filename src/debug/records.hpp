// What a draw or a dispatch keeps for the checks, beyond what it needs to run.
#pragma once

#include <algorithm>
#include <optional>

#include "debug/inspector.hpp"
#include "raster/state.hpp"
#include "spirv/resources/checked_resources.hpp"
#include "vertex_fetch/vertex_input.hpp"

namespace retriever::debug {

// One bit for each dynamic state: see state_rules.hpp.
using StateSet = uint64_t;

// For each set, a hash of its layout, or 0 where there is none.
using SetSignatures = std::array<uint64_t, spirv::max_descriptor_sets>;

struct StageRecord {
  bool is_present() const { return name[0] != 0; }

  spirv::Description description;
  // For each of its buffers, how many elements must have a valid descriptor whether they are accessed or not.
  std::vector<uint32_t> required_counts;
  const char* name = "";
  SharedRecord object;  // Of a shader object.
  // These three are as in PipelineRecord.
  SetSignatures used_sets{};
  std::array<uint32_t, spirv::max_descriptor_sets> last_bindings{};
  uint64_t push_signature = 0;
  bool has_robust_uniforms = false;
  bool has_robust_storage = false;
  bool has_robust_vertices = false;
  bool has_robust_indices = false;
};

// Which output location and input attachment index each attachment of a dynamic rendering has.
struct Remapping {
  using Indices = std::array<uint32_t, raster::max_colour_attachments>;
  static constexpr Indices identity{0, 1, 2, 3, 4, 5, 6, 7};

  Indices locations = identity;
  Indices input_indices = identity;
  std::optional<uint32_t> depth_input_index;
  std::optional<uint32_t> stencil_input_index;
};

// What a pipeline was created to render to.
struct AttachmentRecord {
  std::optional<uint32_t> subpass;  // None for dynamic rendering.
  uint32_t view_mask = 0;
  bool has_formats = false;  // A pipeline that cannot rasterise has none.
  uint32_t colour_count = 0;
  std::array<VkFormat, raster::Clear::stencil + 1> formats{};  // Numbered as in raster::Clear.
  Remapping remapping;
};

// Of a pipeline, or of the shader objects that are bound together.
struct PipelineRecord {
  const StageRecord& stage(ir::Stage which) const { return stages[ir::slot_of(which)]; }

  SharedRecord object;  // The pipeline, or the first shader.
  std::array<StageRecord, ir::graphics_stage_count> stages;
  SetSignatures used_sets{};
  std::array<uint32_t, spirv::max_descriptor_sets> last_bindings{};  // Only these can have a variable count.
  uint64_t push_signature = 0;                                       // See PipelineLayout.
  AttachmentRecord attachments;
  VkPrimitiveTopology topology{};
  StateSet dynamic_states = 0;
  StateSet fixed_states = 0;
  bool is_of_objects = false;
  bool has_dynamic_input = false;
  bool has_dynamic_strides = false;
};

// Of an input attachment's colour, depth and stencil. Those that it lacks are null.
using InputAddresses = std::array<const std::byte*, 3>;

struct PassRecord {
  const raster::RenderTarget* target = nullptr;
  std::optional<uint32_t> subpass;  // None for dynamic rendering.
  uint32_t colour_count = 0;
  std::span<const InputAddresses> inputs;  // Of a subpass.
  Remapping remapping;
  bool forbids_draws = false;  // They must come from secondary command buffers.
  // One bit for each attachment, numbered as in raster::Clear.
  uint32_t omitted_slots = 0;  // Those without a structure.
  uint32_t read_only_slots = 0;
  uint32_t feedback_slots = 0;
  uint32_t cleared_slots = 0;
};

// How far the dynamic states that are arrays have been set.
struct SetElements {
  // One bit for each colour attachment.
  uint8_t blend_enables = 0;
  uint8_t blend_equations = 0;
  uint8_t write_masks = 0;
  uint8_t write_enables = 0;
  uint32_t scissor_count = 0;
};

struct BoundBuffer {
  SharedRecord buffer;  // Null for VK_NULL_HANDLE too.
  VkDeviceSize offset_bytes = 0;
  bool is_bound = false;
};

struct BoundInput {
  std::array<BoundBuffer, vertex_fetch::max_bindings> vertices;
  BoundBuffer indices;
  std::array<BoundBuffer, ir::max_feedback_buffers> feedback;
  uint32_t given_strides = 0;  // One bit for each binding whose dynamic stride is set.
};

struct RecordedCommand {
  const Inspector* inspector = nullptr;
  const char* name = "";
  const PipelineRecord* pipeline = nullptr;
  std::array<SharedRecord, 2> arguments;  // The buffers of indirect arguments and of their count.
  const char* marker = nullptr;           // The inserted label that it follows.
  uint32_t unsuitable_sets = 0;           // One bit for each used set that is bound with another layout.
  spirv::VariableCounts variable_counts{};
  uint64_t pushed_words = 0;  // One bit for each four bytes of push constants that were set for this layout.

  // Of a draw.
  const BoundInput* input = nullptr;
  const PassRecord* pass = nullptr;  // Null where it is inherited.
  StateSet unset_states = 0;
  StateSet overridden_states = 0;
  SetElements set_elements;
};

// How many descriptors the variable has in the set that is bound.
inline uint32_t element_count(const RecordedCommand& recorded, const spirv::DescriptorDescription& variable) {
  const bool is_last = recorded.pipeline->last_bindings[variable.set] == variable.binding.binding;
  return is_last ? std::min(recorded.variable_counts[variable.set], variable.binding.count) : variable.binding.count;
}

}  // namespace retriever::debug
