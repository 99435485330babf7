#include "client/libraries.hpp"

namespace client {

Owned<VkPipeline> make_graphics_pipeline(const Device& device, VkPipelineCache cache,
                                         const VkGraphicsPipelineCreateInfo& info) {
  VkPipeline handle = VK_NULL_HANDLE;
  check(device.vk.CreateGraphicsPipelines(device, cache, 1, &info, nullptr, &handle), "vkCreateGraphicsPipelines");
  return {device, handle, device.vk.DestroyPipeline};
}

std::vector<Owned<VkPipeline>> make_libraries(const Device& device, VkPipelineCache cache,
                                              const VkGraphicsPipelineCreateInfo& whole, bool optimize) {
  std::vector<Owned<VkPipeline>> libraries;
  const auto add = [&](VkGraphicsPipelineLibraryFlagsEXT subset, VkGraphicsPipelineCreateInfo info) {
    const VkGraphicsPipelineLibraryCreateInfoEXT library{VK_STRUCTURE_TYPE_GRAPHICS_PIPELINE_LIBRARY_CREATE_INFO_EXT,
                                                         whole.pNext, subset};
    info.sType = whole.sType;
    info.pNext = &library;
    info.flags = whole.flags | VK_PIPELINE_CREATE_LIBRARY_BIT_KHR;
    if (optimize) info.flags |= VK_PIPELINE_CREATE_RETAIN_LINK_TIME_OPTIMIZATION_INFO_BIT_EXT;
    info.pDynamicState = whole.pDynamicState;
    info.renderPass = whole.renderPass;
    info.subpass = whole.subpass;
    libraries.push_back(make_graphics_pipeline(device, cache, info));
  };
  const uint32_t fragment_stages = whole.pStages[whole.stageCount - 1].stage == VK_SHADER_STAGE_FRAGMENT_BIT;
  const uint32_t earlier_stages = whole.stageCount - fragment_stages;
  add(VK_GRAPHICS_PIPELINE_LIBRARY_VERTEX_INPUT_INTERFACE_BIT_EXT,
      {.pVertexInputState = whole.pVertexInputState, .pInputAssemblyState = whole.pInputAssemblyState});
  add(VK_GRAPHICS_PIPELINE_LIBRARY_PRE_RASTERIZATION_SHADERS_BIT_EXT, {.stageCount = earlier_stages,
                                                                       .pStages = whole.pStages,
                                                                       .pTessellationState = whole.pTessellationState,
                                                                       .pViewportState = whole.pViewportState,
                                                                       .pRasterizationState = whole.pRasterizationState,
                                                                       .layout = whole.layout});
  add(VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_SHADER_BIT_EXT,
      {.stageCount = fragment_stages,
       .pStages = fragment_stages ? whole.pStages + earlier_stages : nullptr,
       .pMultisampleState = whole.pMultisampleState,
       .pDepthStencilState = whole.pDepthStencilState,
       .layout = whole.layout});
  add(VK_GRAPHICS_PIPELINE_LIBRARY_FRAGMENT_OUTPUT_INTERFACE_BIT_EXT,
      {.pMultisampleState = whole.pMultisampleState, .pColorBlendState = whole.pColorBlendState});
  return libraries;
}

Owned<VkPipeline> link_libraries(const Device& device, VkPipelineCache cache, const VkGraphicsPipelineCreateInfo& whole,
                                 std::span<const Owned<VkPipeline>> libraries, bool optimize) {
  const std::vector<VkPipeline> handles(libraries.begin(), libraries.end());
  const VkPipelineLibraryCreateInfoKHR parts{.sType = VK_STRUCTURE_TYPE_PIPELINE_LIBRARY_CREATE_INFO_KHR,
                                             .libraryCount = uint32_t(handles.size()),
                                             .pLibraries = handles.data()};
  VkGraphicsPipelineCreateInfo info{
      .sType = whole.sType, .pNext = &parts, .flags = whole.flags, .layout = whole.layout};
  if (optimize) info.flags |= VK_PIPELINE_CREATE_LINK_TIME_OPTIMIZATION_BIT_EXT;
  return make_graphics_pipeline(device, cache, info);
}

}  // namespace client
