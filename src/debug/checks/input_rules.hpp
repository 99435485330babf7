// The valid-usage rules of vertex input state, in a pipeline or dynamic.
#pragma once

#include "debug/inspector.hpp"

namespace retriever::debug {

constexpr uint32_t max_attribute_offset_bytes = (1U << 16) - 1;
constexpr uint32_t max_binding_stride_bytes = 1U << 16;
constexpr uint32_t max_multi_draw_count = 1U << 16;

void check_vertex_input(const CommandReport& report, const VkPipelineVertexInputStateCreateInfo& info,
                        const VkPipelineVertexInputDivisorStateCreateInfo* divisors);
void check_vertex_input(const CommandReport& report, std::span<const VkVertexInputBindingDescription2EXT> bindings,
                        std::span<const VkVertexInputAttributeDescription2EXT> attributes);
// `is_static`: neither the topology nor the restart is dynamic.
void check_input_assembly(const CommandReport& report, const VkPipelineInputAssemblyStateCreateInfo& info,
                          bool is_static);

bool is_list(VkPrimitiveTopology topology);
const char* topology_name(VkPrimitiveTopology topology);

}  // namespace retriever::debug
