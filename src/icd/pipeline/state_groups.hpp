// Graphics state, as one table of groups. A pipeline or a library sets some groups, and commands set the others.
#pragma once

#include "base/function_ref.hpp"
#include "exec/command_list.hpp"

namespace retriever::icd {

enum class DepthClip : uint32_t { unless_clamped, off, on };

// What selects code. `settle` works the members of its own into those of the base.
struct CodeState : exec::GraphicsState {
  void settle();

  uint32_t colour_writes_disabled = 0;  // One bit for each attachment.
  uint32_t unused_attachments = 0;      // Likewise, numbered as in raster::Clear: the pipeline has no format for them.
  float min_sample_shading = 0;         // 0 without sample shading.
  DepthClip depth_clip = DepthClip::unless_clamped;
};

// What is only data to that code.
struct DataState {
  raster::FragmentValues fragment_values;
  uint32_t viewport_count = 1;
  std::array<VkViewport, raster::max_viewports> viewports{};
  std::array<VkRect2D, raster::max_viewports> scissors{};
};

struct StateValues : CodeState, DataState {};

// One bit for each group.
using GroupSet = uint64_t;
using LibraryParts = VkGraphicsPipelineLibraryFlagsEXT;

constexpr LibraryParts vertex_input_part = VK_GRAPHICS_PIPELINE_LIBRARY_VERTEX_INPUT_INTERFACE_BIT_EXT;
constexpr LibraryParts pre_rasterisation_part = VK_GRAPHICS_PIPELINE_LIBRARY_PRE_RASTERIZATION_SHADERS_BIT_EXT;
constexpr LibraryParts fragment_shader_part = VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_SHADER_BIT_EXT;
constexpr LibraryParts fragment_output_part = VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_OUTPUT_INTERFACE_BIT_EXT;
constexpr LibraryParts all_parts =
    vertex_input_part | pre_rasterisation_part | fragment_shader_part | fragment_output_part;

// Throws for a state that cannot be dynamic here.
GroupSet group_of(VkDynamicState state);
GroupSet groups_of(LibraryParts parts);
// Those in DataState.
GroupSet data_groups();

void copy_groups(GroupSet groups, StateValues& to, const StateValues& from);
// Leaves out the groups that no VkDynamicState names.
void for_each_dynamic_state(GroupSet groups, FunctionRef<void(VkDynamicState)> visit);

}  // namespace retriever::icd
