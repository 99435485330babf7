// Turns a pipeline's static state into the commands that set the same state for shader objects.
#pragma once

#include <functional>
#include <span>

#include "client/pipeline.hpp"

namespace client {

using StateCommand = std::function<void(VkCommandBuffer)>;

// The commands hold copies of the state. What `info` lists as dynamic is left to the caller, and so are the viewports
// and the scissors.
std::vector<StateCommand> state_commands(const Device& device, const VkGraphicsPipelineCreateInfo& info);

// The arguments of vkCmdSetVertexInputEXT.
class DynamicVertexInput {
 public:
  DynamicVertexInput(std::span<const VertexBinding> bindings,
                     std::span<const VkVertexInputAttributeDescription> attributes);

  void record(const Api& vk, VkCommandBuffer commands) const;

 private:
  std::vector<VkVertexInputBindingDescription2EXT> bindings_;
  std::vector<VkVertexInputAttributeDescription2EXT> attributes_;
};

}  // namespace client
