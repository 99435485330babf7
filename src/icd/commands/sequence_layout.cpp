#include "icd/commands/sequence_layout.hpp"

#include "base/error.hpp"
#include "icd/api.hpp"
#include "icd/chain.hpp"
#include "icd/device/device.hpp"
#include "icd/device/limits.hpp"

namespace retriever::icd {
namespace {

IndirectCommandsLayoutEXT::Token read_token(const VkIndirectCommandsLayoutTokenEXT& given) {
  IndirectCommandsLayoutEXT::Token token{given.type, given.offset};
  switch (given.type) {
    case VK_INDIRECT_COMMANDS_TOKEN_TYPE_EXECUTION_SET_EXT:
      if (given.data.pExecutionSet->type == VK_INDIRECT_EXECUTION_SET_INFO_TYPE_SHADER_OBJECTS_EXT)
        token.shader_stages = given.data.pExecutionSet->shaderStages;
      break;
    case VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_CONSTANT_EXT:
    case VK_INDIRECT_COMMANDS_TOKEN_TYPE_SEQUENCE_INDEX_EXT:
      token.pushed = given.data.pPushConstant->updateRange;
      break;
    case VK_INDIRECT_COMMANDS_TOKEN_TYPE_INDEX_BUFFER_EXT:
      token.has_dxgi_format = given.data.pIndexBuffer->mode == VK_INDIRECT_COMMANDS_INPUT_MODE_DXGI_INDEX_BUFFER_EXT;
      break;
    case VK_INDIRECT_COMMANDS_TOKEN_TYPE_VERTEX_BUFFER_EXT:
      token.vertex_binding = given.data.pVertexBuffer->vertexBindingUnit;
      break;
    default:
      if (given.type > VK_INDIRECT_COMMANDS_TOKEN_TYPE_DISPATCH_EXT)
        fail_unsupported("tokens of type %d are not supported", given.type);
  }
  return token;
}

VkPipelineLayoutCreateInfo chained_layout(const VkIndirectCommandsLayoutCreateInfoEXT& info) {
  auto* given = find_in_chain<VkPipelineLayoutCreateInfo>(info.pNext);
  return given ? *given : blank<VkPipelineLayoutCreateInfo>();
}

template <class Handle>
void write_entry(std::vector<Handle>& entries, uint32_t index, Handle handle) {
  check_range("entry", index, 1, entries.size());
  entries[index] = handle;
}

}  // namespace

IndirectCommandsLayoutEXT::IndirectCommandsLayoutEXT(const VkIndirectCommandsLayoutCreateInfoEXT& info)
    : stride_bytes(info.indirectStride), push_layout(chained_layout(info)) {
  if (info.pipelineLayout) push_layout.push_signature = PipelineLayout::from(info.pipelineLayout)->push_signature;
  for (const auto& token : std::span(info.pTokens, info.tokenCount)) tokens.push_back(read_token(token));
}

IndirectExecutionSetEXT::IndirectExecutionSetEXT(const VkIndirectExecutionSetCreateInfoEXT& info) {
  if (info.type == VK_INDIRECT_EXECUTION_SET_INFO_TYPE_PIPELINES_EXT) {
    pipelines.resize(info.info.pPipelineInfo->maxPipelineCount);
    write_entry(pipelines, 0, info.info.pPipelineInfo->initialPipeline);
    return;
  }
  const VkIndirectExecutionSetShaderInfoEXT& given = *info.info.pShaderInfo;
  shaders.resize(given.maxShaderCount);
  for (uint32_t index = 0; index < given.shaderCount; ++index)
    write_entry(shaders, index, given.pInitialShaders[index]);
}

VkResult api::create_indirect_commands_layout(Device& device, const VkIndirectCommandsLayoutCreateInfoEXT& info,
                                              Callbacks callbacks, VkIndirectCommandsLayoutEXT* handle) {
  return create<IndirectCommandsLayoutEXT>(device, callbacks, handle, info);
}

void api::destroy_indirect_commands_layout(Device& device, IndirectCommandsLayoutEXT* layout, Callbacks callbacks) {
  destroy(device, layout, callbacks);
}

VkResult api::create_indirect_execution_set(Device& device, const VkIndirectExecutionSetCreateInfoEXT& info,
                                            Callbacks callbacks, VkIndirectExecutionSetEXT* handle) {
  return create<IndirectExecutionSetEXT>(device, callbacks, handle, info);
}

void api::destroy_indirect_execution_set(Device& device, IndirectExecutionSetEXT* set, Callbacks callbacks) {
  destroy(device, set, callbacks);
}

void api::update_indirect_execution_set_pipeline(Device&, IndirectExecutionSetEXT& set, uint32_t count,
                                                 const VkWriteIndirectExecutionSetPipelineEXT* writes) {
  for (const auto& write : std::span(writes, count)) write_entry(set.pipelines, write.index, write.pipeline);
}

void api::update_indirect_execution_set_shader(Device&, IndirectExecutionSetEXT& set, uint32_t count,
                                               const VkWriteIndirectExecutionSetShaderEXT* writes) {
  for (const auto& write : std::span(writes, count)) write_entry(set.shaders, write.index, write.shader);
}

}  // namespace retriever::icd
