// The table of Vulkan commands, filled through the system's loader, and the exceptions that the client throws.
#pragma once

#include <vulkan/vulkan_core.h>

#include <stdexcept>

// clang-format off
#define CLIENT_INSTANCE_COMMANDS(X) \
  X(DestroyInstance) X(EnumeratePhysicalDevices) X(EnumerateDeviceExtensionProperties) \
  X(GetPhysicalDeviceProperties) X(GetPhysicalDeviceProperties2) X(GetPhysicalDeviceFeatures) \
  X(GetPhysicalDeviceFeatures2) X(GetPhysicalDeviceFormatProperties) X(GetPhysicalDeviceFormatProperties2) \
  X(GetPhysicalDeviceImageFormatProperties) X(GetPhysicalDeviceMemoryProperties) \
  X(GetPhysicalDeviceQueueFamilyProperties) X(CreateDevice) X(GetDeviceProcAddr) X(CreateDebugUtilsMessengerEXT) \
  X(DestroyDebugUtilsMessengerEXT)

#define CLIENT_DEVICE_COMMANDS(X) \
  X(CreateBuffer) X(DestroyBuffer) X(CreateBufferView) X(DestroyBufferView) X(CreateImage) X(DestroyImage) \
  X(CreateImageView) X(DestroyImageView) X(CreateSampler) X(DestroySampler) X(CreateShaderModule) \
  X(DestroyShaderModule) X(CreatePipelineLayout) X(DestroyPipelineLayout) X(CreatePipelineCache) \
  X(DestroyPipelineCache) X(CreateDescriptorSetLayout) X(DestroyDescriptorSetLayout) X(CreateDescriptorPool) \
  X(DestroyDescriptorPool) X(CreateCommandPool) X(DestroyCommandPool) X(CreateFence) X(DestroyFence) \
  X(CreateSemaphore) X(DestroySemaphore) X(CreateEvent) X(DestroyEvent) X(CreateQueryPool) X(DestroyQueryPool) \
  X(CreateRenderPass) X(DestroyRenderPass) X(CreateFramebuffer) X(DestroyFramebuffer) X(DestroyDevice) \
  X(GetDeviceQueue) X(DeviceWaitIdle) X(QueueSubmit) X(QueueWaitIdle) X(AllocateMemory) X(FreeMemory) X(MapMemory) \
  X(UnmapMemory) X(GetBufferMemoryRequirements) X(GetImageMemoryRequirements) X(BindBufferMemory) X(BindImageMemory) \
  X(GetImageSubresourceLayout) X(CreateGraphicsPipelines) X(CreateComputePipelines) X(DestroyPipeline) \
  X(GetPipelineCacheData) X(AllocateDescriptorSets) X(UpdateDescriptorSets) X(AllocateCommandBuffers) \
  X(ResetCommandPool) X(BeginCommandBuffer) X(EndCommandBuffer) X(WaitForFences) X(ResetFences) X(GetFenceStatus) \
  X(SetEvent) X(ResetEvent) X(GetEventStatus) X(GetQueryPoolResults) X(CmdBeginRenderPass) X(CmdNextSubpass) \
  X(CmdEndRenderPass) X(CmdExecuteCommands) X(CmdBindPipeline) X(CmdBindDescriptorSets) X(CmdBindVertexBuffers) \
  X(CmdBindIndexBuffer) X(CmdPushConstants) X(CmdSetViewport) X(CmdSetScissor) X(CmdSetLineWidth) X(CmdSetDepthBias) \
  X(CmdSetBlendConstants) X(CmdSetStencilCompareMask) X(CmdSetStencilWriteMask) X(CmdSetStencilReference) X(CmdDraw) \
  X(CmdDrawIndexed) X(CmdDrawIndirect) X(CmdDrawIndexedIndirect) X(CmdDispatch) X(CmdDispatchBase) \
  X(CmdDispatchIndirect) X(CmdPipelineBarrier) X(CmdSetEvent) X(CmdResetEvent) X(CmdWaitEvents) X(CmdCopyBuffer) \
  X(CmdCopyImage) X(CmdCopyBufferToImage) X(CmdCopyImageToBuffer) X(CmdBlitImage) X(CmdResolveImage) \
  X(CmdFillBuffer) X(CmdUpdateBuffer) X(CmdClearColorImage) X(CmdClearDepthStencilImage) X(CmdClearAttachments) \
  X(CmdBeginQuery) X(CmdEndQuery) X(CmdResetQueryPool) X(CmdWriteTimestamp) X(CmdCopyQueryPoolResults) \
  X(CmdSetDepthBounds)

// Newer than Vulkan 1.1: found under the KHR, EXT or core name, and null where the device has none of them.
#define CLIENT_EXTENSION_COMMANDS(X) \
  X(CreateRenderPass2) X(GetBufferDeviceAddress) X(GetMemoryHostPointerPropertiesEXT) X(QueueSubmit2) \
  X(WaitSemaphores) X(SignalSemaphore) X(GetSemaphoreCounterValue) X(CmdBeginRendering) X(CmdEndRendering) \
  X(CmdPipelineBarrier2) X(CmdBindVertexBuffers2) X(CmdBindIndexBuffer2) X(CmdSetVertexInputEXT) \
  X(CmdSetPrimitiveTopology) X(CmdSetPrimitiveRestartEnable) X(CmdSetCullMode) X(CmdSetFrontFace) \
  X(CmdSetDepthTestEnable) X(CmdSetDepthWriteEnable) X(CmdSetDepthCompareOp) X(CmdSetStencilTestEnable) \
  X(CmdSetStencilOp) X(CmdSetRasterizerDiscardEnable) X(CmdSetDepthBiasEnable) X(CmdSetViewportWithCount) \
  X(CmdSetScissorWithCount) X(CmdDrawIndirectCount) X(CmdDrawIndexedIndirectCount) X(CmdDrawMultiEXT) \
  X(CmdDrawMultiIndexedEXT) X(CmdBindTransformFeedbackBuffersEXT) X(CmdBeginTransformFeedbackEXT) \
  X(CmdEndTransformFeedbackEXT) X(CmdBeginQueryIndexedEXT) X(CmdEndQueryIndexedEXT) X(CmdDrawIndirectByteCountEXT) \
  X(CreateShadersEXT) X(DestroyShaderEXT) X(GetShaderBinaryDataEXT) X(CmdBindShadersEXT) \
  X(CmdSetPatchControlPointsEXT) X(CmdSetTessellationDomainOriginEXT) X(CmdSetDepthBoundsTestEnable) \
  X(CmdSetDepthClampEnableEXT) X(CmdSetPolygonModeEXT) X(CmdSetRasterizationSamplesEXT) X(CmdSetSampleMaskEXT) \
  X(CmdSetAlphaToCoverageEnableEXT) X(CmdSetAlphaToOneEnableEXT) X(CmdSetLogicOpEnableEXT) X(CmdSetLogicOpEXT) \
  X(CmdSetColorBlendEnableEXT) X(CmdSetColorBlendEquationEXT) X(CmdSetColorWriteMaskEXT) \
  X(CmdSetColorWriteEnableEXT) X(CmdSetRasterizationStreamEXT) X(CmdSetDepthClipEnableEXT) \
  X(CmdSetDepthClipNegativeOneToOneEXT) X(CmdSetProvokingVertexModeEXT) X(CmdSetLineRasterizationModeEXT) \
  X(CmdSetLineStippleEnableEXT) X(CmdSetLineStipple) X(CmdSetAttachmentFeedbackLoopEnableEXT)
// clang-format on

namespace client {

struct Api {
#define CLIENT_DECLARE(name) PFN_vk##name name = nullptr;
  CLIENT_INSTANCE_COMMANDS(CLIENT_DECLARE)
  CLIENT_DEVICE_COMMANDS(CLIENT_DECLARE)
  CLIENT_EXTENSION_COMMANDS(CLIENT_DECLARE)
#undef CLIENT_DECLARE

  void load(VkInstance instance);
  void load(VkDevice device);
};

// A command returned an error code.
struct Error : std::runtime_error {
  Error(VkResult code, const char* command);
  VkResult result;
};

// The device lacks an extension or a feature that was asked for.
struct Unsupported : std::runtime_error {
  using std::runtime_error::runtime_error;
};

void check(VkResult result, const char* command = "a Vulkan command");

// The loader's vkGetInstanceProcAddr. Opens libvulkan.so.1 on first use.
PFN_vkGetInstanceProcAddr loader();

}  // namespace client
