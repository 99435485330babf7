// The state of a graphics pipeline or library: what it fixes, and what it takes from the command buffer at each draw.
#pragma once

#include "icd/pipeline/state_groups.hpp"

namespace retriever::icd {

// How a pipeline steps through its vertex bindings, where that is not dynamic.
struct BindingSteps {
  std::array<uint32_t, vertex_fetch::max_bindings> strides_bytes{};
  std::array<uint32_t, vertex_fetch::max_bindings> divisors{};
  bool has_dynamic_strides = false;
  bool has_dynamic_divisors = false;

  bool operator==(const BindingSteps&) const = default;
};

struct PipelineState {
  // That of shader objects.
  static const PipelineState& all_dynamic();

  bool is_dynamic(VkDynamicState state) const { return (dynamic & group_of(state)) != 0; }
  // True too while the part that decides it is missing.
  bool may_rasterise() const {
    return !values.primitive.rasterizer_discard || is_dynamic(VK_DYNAMIC_STATE_RASTERIZER_DISCARD_ENABLE);
  }

  // Takes the parts that the library has.
  void include(const PipelineState& library);
  // Reads those parts. It reads only the structures that the spec does not say to ignore: the other pointers may be
  // anything.
  void read(const VkGraphicsPipelineCreateInfo& info, LibraryParts own_parts);

  LibraryParts parts = 0;
  StateValues values;
  BindingSteps steps;
  GroupSet dynamic = 0;
};

// Both throw for a number beyond the limits.
void set_binding_rate(vertex_fetch::VertexLayout& layout, uint32_t binding, VkVertexInputRate rate);
void set_attribute(vertex_fetch::VertexLayout& layout, const VkVertexInputAttributeDescription& attribute);
// These give their argument, or throw.
uint32_t checked_samples(VkSampleCountFlagBits samples);
uint32_t checked_stream(uint32_t stream);

// The locations are rounded down to their steps.
raster::SampleLocations sample_locations_of(const VkSampleLocationsInfoEXT& info);
// Without the structure in the chain it is the default one.
VkDepthBiasRepresentationInfoEXT bias_representation_in(const void* chain);

// FragmentState::locations. Null gives each attachment its own.
std::array<uint32_t, raster::max_colour_attachments> locations_of(const VkRenderingAttachmentLocationInfo* info);

}  // namespace retriever::icd
