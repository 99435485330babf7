// The state of a graphics pipeline: what it fixes, and what it takes from the command buffer at each draw.
#pragma once

#include <vector>

#include "exec/command_list.hpp"

namespace retriever::icd {

// A pipeline has one of these for its static state, and a command buffer one for its dynamic state.
struct StateValues : exec::GraphicsState {
  uint32_t colour_writes_disabled = 0;  // One bit for each attachment.
};

// How a pipeline steps through its vertex bindings, where that is not dynamic.
struct BindingSteps {
  std::array<uint32_t, vertex_fetch::max_bindings> strides_bytes{};
  std::array<uint32_t, vertex_fetch::max_bindings> divisors{};
  bool has_dynamic_strides = false;
  bool has_dynamic_divisors = false;

  bool operator==(const BindingSteps&) const = default;
};

struct PipelineState {
  using CopyDynamic = void (*)(StateValues& to, const StateValues& from);

  StateValues values;
  BindingSteps steps;
  std::vector<CopyDynamic> dynamic;
  uint32_t view_mask = 0;
  bool may_rasterise = true;
};

// Reads only the structures that the spec does not say to ignore: the other pointers may be anything.
PipelineState read_pipeline_state(const VkGraphicsPipelineCreateInfo& info);

// Throws for a state that cannot be dynamic here.
PipelineState::CopyDynamic copier_of(VkDynamicState state);

// Both throw for a number beyond the limits.
void set_binding_rate(vertex_fetch::VertexLayout& layout, uint32_t binding, VkVertexInputRate rate);
void set_attribute(vertex_fetch::VertexLayout& layout, const VkVertexInputAttributeDescription& attribute);

}  // namespace retriever::icd
