// The physical device's limits and other properties.
#include <algorithm>
#include <climits>
#include <cstring>

#include "debug/checks/input_rules.hpp"
#include "icd/api.hpp"
#include "icd/chain.hpp"
#include "icd/descriptors/descriptor_set_layout.hpp"
#include "icd/device/advertised.hpp"
#include "icd/device/hidden.hpp"
#include "icd/device/hidden_properties.hpp"
#include "icd/device/identity.hpp"
#include "icd/device/limits.hpp"
#include "icd/extended_properties.hpp"
#include "icd/memory/device_memory.hpp"
#include "icd/output_array.hpp"
#include "ir/shader.hpp"
#include "raster/state.hpp"
#include "spirv/resources/resources.hpp"
#include "stages/tessellator.hpp"
#include "texture/sampling/sampler.hpp"
#include "vertex_fetch/vertex_input.hpp"

namespace retriever::icd {
namespace {

constexpr uint32_t subgroup_size = 16;
constexpr uint32_t max_workgroup_invocations = 1024;
constexpr uint32_t max_emitted_words = 4096;
constexpr uint32_t max_dynamic_buffers = 32;
constexpr uint32_t max_inline_blocks = 32;
constexpr VkDeviceSize buffer_offset_alignment_bytes = 16;

void set_resource_limits(VkPhysicalDeviceLimits& limits) {
  limits.maxImageDimension1D = limits.maxImageDimension2D = limits.maxImageDimensionCube = max_image_size;
  limits.maxImageDimension3D = max_3d_image_size;
  limits.maxImageArrayLayers = max_image_layers;
  limits.maxTexelBufferElements = max_buffer_range_bytes / 16;
  limits.maxUniformBufferRange = 1U << 16;
  limits.maxStorageBufferRange = max_buffer_range_bytes;
  limits.maxPushConstantsSize = spirv::max_push_constant_bytes;
  limits.maxMemoryAllocationCount = limits.maxSamplerAllocationCount = 1U << 15;
  limits.bufferImageGranularity = limits.minMemoryMapAlignment = limits.nonCoherentAtomSize = memory_alignment_bytes;
  limits.minTexelBufferOffsetAlignment = limits.minUniformBufferOffsetAlignment =
      limits.minStorageBufferOffsetAlignment = buffer_offset_alignment_bytes;
  limits.optimalBufferCopyOffsetAlignment = limits.optimalBufferCopyRowPitchAlignment = 1;

  limits.maxBoundDescriptorSets = spirv::max_descriptor_sets;
  limits.maxPerStageDescriptorSamplers = limits.maxPerStageDescriptorUniformBuffers =
      limits.maxPerStageDescriptorStorageBuffers = limits.maxPerStageDescriptorSampledImages =
          limits.maxPerStageDescriptorStorageImages = limits.maxPerStageResources = max_descriptors;
  limits.maxDescriptorSetSamplers = limits.maxDescriptorSetUniformBuffers = limits.maxDescriptorSetStorageBuffers =
      limits.maxDescriptorSetSampledImages = limits.maxDescriptorSetStorageImages = max_descriptors;
  limits.maxPerStageDescriptorInputAttachments = limits.maxDescriptorSetInputAttachments =
      raster::max_colour_attachments + 2;
  limits.maxDescriptorSetUniformBuffersDynamic = limits.maxDescriptorSetStorageBuffersDynamic = max_dynamic_buffers;

  limits.subTexelPrecisionBits = texture::sub_texel_precision_bits;
  limits.mipmapPrecisionBits = texture::mipmap_precision_bits;
  limits.maxSamplerLodBias = texture::max_lod_bias;
  limits.maxSamplerAnisotropy = texture::max_anisotropy;
  limits.minTexelOffset = limits.minTexelGatherOffset = -32;
  limits.maxTexelOffset = limits.maxTexelGatherOffset = 31;
  limits.sampledImageColorSampleCounts = limits.sampledImageIntegerSampleCounts = limits.sampledImageDepthSampleCounts =
      limits.sampledImageStencilSampleCounts = limits.storageImageSampleCounts = sample_counts();
}

void set_shader_limits(VkPhysicalDeviceLimits& limits) {
  limits.maxVertexInputAttributes = vertex_fetch::max_attributes;
  limits.maxVertexInputBindings = vertex_fetch::max_bindings;
  limits.maxVertexInputAttributeOffset = debug::max_attribute_offset_bytes;
  limits.maxVertexInputBindingStride = debug::max_binding_stride_bytes;
  limits.maxDrawIndexedIndexValue = limits.maxDrawIndirectCount = UINT32_MAX;
  limits.maxVertexOutputComponents = limits.maxFragmentInputComponents = ir::max_location_words;
  limits.maxTessellationGenerationLevel = stages::max_tessellation_level;
  limits.maxTessellationPatchSize = ir::max_patch_vertices;
  limits.maxTessellationControlPerVertexInputComponents = limits.maxTessellationControlPerVertexOutputComponents =
      limits.maxTessellationControlPerPatchOutputComponents = limits.maxTessellationEvaluationInputComponents =
          limits.maxTessellationEvaluationOutputComponents = ir::max_location_words;
  limits.maxTessellationControlTotalOutputComponents = ir::max_patch_vertices * ir::max_location_words;
  limits.maxGeometryShaderInvocations = ir::max_geometry_invocations;
  limits.maxGeometryInputComponents = limits.maxGeometryOutputComponents = ir::max_location_words;
  limits.maxGeometryOutputVertices = ir::max_emitted_vertices;
  limits.maxGeometryTotalOutputComponents = max_emitted_words;
  limits.maxClipDistances = limits.maxCullDistances = limits.maxCombinedClipAndCullDistances = ir::max_distances;
  limits.maxFragmentOutputAttachments = raster::max_colour_attachments;
  limits.maxFragmentDualSrcAttachments = 1;
  limits.maxFragmentCombinedOutputResources = max_descriptors;
  limits.minInterpolationOffset = -2;
  limits.maxInterpolationOffset = 2;
  limits.subPixelInterpolationOffsetBits = raster::subpixel_bits;

  limits.maxComputeSharedMemorySize = 1U << 15;
  std::ranges::fill(limits.maxComputeWorkGroupCount, (1U << 16) - 1);
  limits.maxComputeWorkGroupInvocations = max_workgroup_invocations;
  std::ranges::fill(limits.maxComputeWorkGroupSize, max_workgroup_invocations);

  limits.timestampComputeAndGraphics = VK_TRUE;
  limits.timestampPeriod = 1;
  limits.discreteQueuePriorities = 2;
}

void set_raster_limits(VkPhysicalDeviceLimits& limits) {
  limits.subPixelPrecisionBits = limits.viewportSubPixelBits = raster::subpixel_bits;
  limits.maxViewports = raster::max_viewports;
  std::ranges::fill(limits.maxViewportDimensions, raster::max_framebuffer_size);
  limits.viewportBoundsRange[0] = -2.0F * raster::max_framebuffer_size;
  limits.viewportBoundsRange[1] = 2.0F * raster::max_framebuffer_size - 1;
  limits.maxFramebufferWidth = limits.maxFramebufferHeight = raster::max_framebuffer_size;
  limits.maxFramebufferLayers = raster::max_framebuffer_layers;
  limits.framebufferColorSampleCounts = limits.framebufferDepthSampleCounts = limits.framebufferStencilSampleCounts =
      limits.framebufferNoAttachmentsSampleCounts = sample_counts();
  limits.maxColorAttachments = raster::max_colour_attachments;
  limits.maxSampleMaskWords = 1;
  limits.pointSizeRange[0] = limits.lineWidthRange[0] = 1;
  limits.pointSizeRange[1] = raster::max_point_size;
  limits.lineWidthRange[1] = raster::max_line_width;
  limits.pointSizeGranularity = limits.lineWidthGranularity = 1.0F / 128;
  limits.strictLines = limits.standardSampleLocations = VK_TRUE;
}

void set_descriptor_properties(ExtendedProperties& to, const VkPhysicalDeviceLimits& limits) {
  to.maxPerSetDescriptors = to.maxPerStageUpdateAfterBindResources = max_descriptors;
  to.maxUpdateAfterBindDescriptorsInAllPools = UINT32_MAX;
  to.maxPerStageDescriptorUpdateAfterBindSamplers = to.maxPerStageDescriptorUpdateAfterBindUniformBuffers =
      to.maxPerStageDescriptorUpdateAfterBindStorageBuffers = to.maxPerStageDescriptorUpdateAfterBindSampledImages =
          to.maxPerStageDescriptorUpdateAfterBindStorageImages = max_descriptors;
  to.maxDescriptorSetUpdateAfterBindSamplers = to.maxDescriptorSetUpdateAfterBindUniformBuffers =
      to.maxDescriptorSetUpdateAfterBindStorageBuffers = to.maxDescriptorSetUpdateAfterBindSampledImages =
          to.maxDescriptorSetUpdateAfterBindStorageImages = max_descriptors;
  to.maxPerStageDescriptorUpdateAfterBindInputAttachments = to.maxDescriptorSetUpdateAfterBindInputAttachments =
      limits.maxDescriptorSetInputAttachments;
  to.maxDescriptorSetUpdateAfterBindUniformBuffersDynamic = to.maxDescriptorSetUpdateAfterBindStorageBuffersDynamic =
      max_dynamic_buffers;
  to.maxDescriptorSetTotalUniformBuffersDynamic = to.maxDescriptorSetTotalStorageBuffersDynamic =
      to.maxDescriptorSetUpdateAfterBindTotalUniformBuffersDynamic =
          to.maxDescriptorSetUpdateAfterBindTotalStorageBuffersDynamic = max_dynamic_buffers;
  to.maxDescriptorSetTotalBuffersDynamic = to.maxDescriptorSetUpdateAfterBindTotalBuffersDynamic =
      2 * max_dynamic_buffers;
  to.robustBufferAccessUpdateAfterBind = VK_TRUE;
  to.maxPushDescriptors = 32;
  to.maxCombinedImageSamplerDescriptorCount = 1;
  to.maxInlineUniformBlockSize = max_inline_block_bytes;
  to.maxInlineUniformTotalSize = max_inline_block_bytes * max_inline_blocks;
  to.maxPerStageDescriptorInlineUniformBlocks = to.maxPerStageDescriptorUpdateAfterBindInlineUniformBlocks =
      to.maxDescriptorSetInlineUniformBlocks = to.maxDescriptorSetUpdateAfterBindInlineUniformBlocks =
          max_inline_blocks;
}

void set_descriptor_buffer_properties(ExtendedProperties& to) {
  to.combinedImageSamplerDescriptorSingleArray = to.bufferlessPushDescriptors = VK_TRUE;
  to.allowSamplerImageViewPostSubmitCreation = VK_TRUE;
  to.descriptorBufferOffsetAlignment = binding_alignment_bytes;
  to.maxDescriptorBufferBindings = to.maxResourceDescriptorBufferBindings = to.maxSamplerDescriptorBufferBindings =
      to.maxEmbeddedImmutableSamplerBindings = spirv::max_descriptor_sets;
  to.maxEmbeddedImmutableSamplers = max_descriptors;
  to.samplerDescriptorSize = descriptor_bytes(VK_DESCRIPTOR_TYPE_SAMPLER);
  to.combinedImageSamplerDescriptorSize = descriptor_bytes(VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER);
  to.sampledImageDescriptorSize = to.storageImageDescriptorSize = to.inputAttachmentDescriptorSize =
      to.uniformTexelBufferDescriptorSize = to.robustUniformTexelBufferDescriptorSize =
          to.storageTexelBufferDescriptorSize = to.robustStorageTexelBufferDescriptorSize =
              descriptor_bytes(VK_DESCRIPTOR_TYPE_SAMPLED_IMAGE);
  to.uniformBufferDescriptorSize = to.robustUniformBufferDescriptorSize = to.storageBufferDescriptorSize =
      to.robustStorageBufferDescriptorSize = descriptor_bytes(VK_DESCRIPTOR_TYPE_STORAGE_BUFFER);
  to.maxSamplerDescriptorBufferRange = to.maxResourceDescriptorBufferRange =
      to.samplerDescriptorBufferAddressSpaceSize = to.resourceDescriptorBufferAddressSpaceSize =
          to.descriptorBufferAddressSpaceSize = max_allocation_bytes;
}

void set_resource_properties(ExtendedProperties& to, const VkPhysicalDeviceLimits& limits) {
  to.integerDotProduct4x8BitPackedUnsignedAccelerated = to.integerDotProduct4x8BitPackedSignedAccelerated =
      to.integerDotProduct4x8BitPackedMixedSignednessAccelerated = VK_TRUE;
  to.maxMemoryAllocationSize = to.maxBufferSize = std::min(max_allocation_bytes, heap_size_bytes());
  to.minImportedHostPointerAlignment = page_bytes();
  to.storageTexelBufferOffsetAlignmentBytes = to.uniformTexelBufferOffsetAlignmentBytes = buffer_offset_alignment_bytes;
  to.storageTexelBufferOffsetSingleTexelAlignment = to.uniformTexelBufferOffsetSingleTexelAlignment = VK_TRUE;
  to.identicalMemoryTypeRequirements = VK_TRUE;
  to.filterMinmaxSingleComponentFormats = to.filterMinmaxImageComponentMapping = VK_TRUE;
  to.depthStencilSwizzleOneSupport = to.blockTexelViewCompatibleMultipleLayers = VK_TRUE;
  to.maxCustomBorderColorSamplers = limits.maxSamplerAllocationCount;
  to.separateDepthStencilAttachmentAccess = to.resolveSrgbFormatAppliesTransferFunction = VK_TRUE;
  to.supportedQueues = VK_QUEUE_GRAPHICS_BIT | VK_QUEUE_COMPUTE_BIT | VK_QUEUE_TRANSFER_BIT;

  // Every access is checked, whichever features are enabled.
  to.robustStorageBufferAccessSizeAlignment = to.robustUniformBufferAccessSizeAlignment = 1;
  to.defaultRobustnessStorageBuffers = to.defaultRobustnessUniformBuffers = to.defaultRobustnessVertexInputs =
      VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_ROBUST_BUFFER_ACCESS_2;
  to.defaultRobustnessImages = VK_PIPELINE_ROBUSTNESS_IMAGE_BEHAVIOR_ROBUST_IMAGE_ACCESS_2;
}

void set_shader_properties(ExtendedProperties& to) {
  constexpr VkShaderStageFlags stages = VK_SHADER_STAGE_ALL_GRAPHICS | VK_SHADER_STAGE_COMPUTE_BIT;
  to.subgroupSize = to.minSubgroupSize = to.maxSubgroupSize = subgroup_size;
  to.maxComputeWorkgroupSubgroups = max_workgroup_invocations / subgroup_size;
  to.supportedStages = to.subgroupSupportedStages = to.requiredSubgroupSizeStages = stages;
  to.quadOperationsInAllStages = to.subgroupQuadOperationsInAllStages = VK_TRUE;
  to.supportedOperations = to.subgroupSupportedOperations =
      VK_SUBGROUP_FEATURE_BASIC_BIT | VK_SUBGROUP_FEATURE_VOTE_BIT | VK_SUBGROUP_FEATURE_ARITHMETIC_BIT |
      VK_SUBGROUP_FEATURE_BALLOT_BIT | VK_SUBGROUP_FEATURE_SHUFFLE_BIT | VK_SUBGROUP_FEATURE_SHUFFLE_RELATIVE_BIT |
      VK_SUBGROUP_FEATURE_CLUSTERED_BIT | VK_SUBGROUP_FEATURE_QUAD_BIT | VK_SUBGROUP_FEATURE_ROTATE_BIT |
      VK_SUBGROUP_FEATURE_ROTATE_CLUSTERED_BIT;

  // There is one floating-point mode: denormals are kept, and results round to nearest even.
  to.denormBehaviorIndependence = to.roundingModeIndependence = VK_SHADER_FLOAT_CONTROLS_INDEPENDENCE_ALL;
  to.shaderSignedZeroInfNanPreserveFloat16 = to.shaderSignedZeroInfNanPreserveFloat32 =
      to.shaderSignedZeroInfNanPreserveFloat64 = VK_TRUE;
  to.shaderDenormPreserveFloat16 = to.shaderDenormPreserveFloat32 = to.shaderDenormPreserveFloat64 = VK_TRUE;
  to.shaderRoundingModeRTEFloat16 = to.shaderRoundingModeRTEFloat32 = to.shaderRoundingModeRTEFloat64 = VK_TRUE;
}

void set_feedback_properties(ExtendedProperties& to) {
  to.maxTransformFeedbackStreams = ir::max_streams;
  to.maxTransformFeedbackBuffers = ir::max_feedback_buffers;
  to.maxTransformFeedbackBufferSize = max_feedback_bytes;
  to.maxTransformFeedbackStreamDataSize = to.maxTransformFeedbackBufferDataSize = ir::max_location_words * 4;
  to.maxTransformFeedbackBufferDataStride = ir::max_feedback_stride_bytes;
  to.transformFeedbackQueries = to.transformFeedbackDraw = to.transformFeedbackStreamsLinesTriangles =
      to.transformFeedbackRasterizationStreamSelect = to.transformFeedbackPreservesTriangleFanProvokingVertex = VK_TRUE;
}

void set_drawing_properties(ExtendedProperties& to) {
  to.maxVertexAttribDivisor = UINT32_MAX;
  to.supportsNonZeroFirstInstance = to.nativeUnalignedPerformance = VK_TRUE;
  to.defaultVertexAttributeValue = VK_DEFAULT_VERTEX_ATTRIBUTE_VALUE_ZERO_ZERO_ZERO_ONE_KHR;
  to.maxMultiDrawCount = debug::max_multi_draw_count;
  to.graphicsPipelineLibraryFastLinking = to.graphicsPipelineLibraryIndependentInterpolationDecoration = VK_TRUE;
  to.maxMultiviewViewCount = raster::max_views;
  to.maxMultiviewInstanceIndex = INT32_MAX;
  to.pointClippingBehavior = VK_POINT_CLIPPING_BEHAVIOR_ALL_CLIP_PLANES;
  to.provokingVertexModePerPipeline = to.polygonModePointSize = VK_TRUE;
  to.lineSubPixelPrecisionBits = raster::subpixel_bits;
  to.framebufferIntegerColorSampleCounts = sample_counts();
  to.earlyFragmentMultisampleCoverageAfterSampleCounting = to.earlyFragmentSampleMaskTestBeforeSampleCounting = VK_TRUE;
  to.dynamicRenderingLocalReadDepthStencilAttachments = to.dynamicRenderingLocalReadMultisampledAttachments = VK_TRUE;
  to.supportedStencilResolveModes = VK_RESOLVE_MODE_SAMPLE_ZERO_BIT | VK_RESOLVE_MODE_MIN_BIT | VK_RESOLVE_MODE_MAX_BIT;
  to.supportedDepthResolveModes = to.supportedStencilResolveModes | VK_RESOLVE_MODE_AVERAGE_BIT;
  to.independentResolveNone = to.independentResolve = VK_TRUE;
  to.maxCommandBufferNestingLevel = 64;
  to.maxTimelineSemaphoreValueDifference = UINT64_MAX;
}

void set_fragment_properties(ExtendedProperties& to) {
  to.sampleLocationSampleCounts = sample_counts() & ~VK_SAMPLE_COUNT_1_BIT;
  to.maxSampleLocationGridSize = {1, 1};
  to.sampleLocationCoordinateRange[1] = 1 - 1.0F / raster::SampleLocations::steps;
  to.sampleLocationSubPixelBits = raster::SampleLocations::bits;
  to.variableSampleLocations = VK_TRUE;
  to.advancedBlendMaxColorAttachments = raster::max_colour_attachments;
  to.advancedBlendIndependentBlend = to.advancedBlendNonPremultipliedSrcColor =
      to.advancedBlendNonPremultipliedDstColor = to.advancedBlendCorrelatedOverlap = to.advancedBlendAllOperations =
          VK_TRUE;
}

void set_generated_command_properties(ExtendedProperties& to) {
  constexpr uint32_t many = 1U << 20;
  to.maxIndirectPipelineCount = to.maxIndirectShaderObjectCount = to.maxIndirectCommandsTokenOffset =
      to.maxIndirectCommandsIndirectStride = many;
  to.maxIndirectSequenceCount = 16 * many;
  to.maxIndirectCommandsTokenCount = 128;
  to.supportedIndirectCommandsInputModes =
      VK_INDIRECT_COMMANDS_INPUT_MODE_VULKAN_INDEX_BUFFER_EXT | VK_INDIRECT_COMMANDS_INPUT_MODE_DXGI_INDEX_BUFFER_EXT;
  to.supportedIndirectCommandsShaderStages = to.supportedIndirectCommandsShaderStagesPipelineBinding =
      to.supportedIndirectCommandsShaderStagesShaderBinding = to.supportedStages;
  to.deviceGeneratedCommandsTransformFeedback = to.deviceGeneratedCommandsMultiDrawIndirectCount = VK_TRUE;
}

// An image has one arrangement in memory, so a host copy works in every layout.
void list_host_copy_layouts(uint32_t& count, VkImageLayout* layouts) {
  constexpr VkImageLayout all[] = {
      VK_IMAGE_LAYOUT_GENERAL,
      VK_IMAGE_LAYOUT_COLOR_ATTACHMENT_OPTIMAL,
      VK_IMAGE_LAYOUT_DEPTH_STENCIL_ATTACHMENT_OPTIMAL,
      VK_IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL,
      VK_IMAGE_LAYOUT_SHADER_READ_ONLY_OPTIMAL,
      VK_IMAGE_LAYOUT_TRANSFER_SRC_OPTIMAL,
      VK_IMAGE_LAYOUT_TRANSFER_DST_OPTIMAL,
      VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_STENCIL_ATTACHMENT_OPTIMAL,
      VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_STENCIL_READ_ONLY_OPTIMAL,
      VK_IMAGE_LAYOUT_DEPTH_ATTACHMENT_OPTIMAL,
      VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_OPTIMAL,
      VK_IMAGE_LAYOUT_STENCIL_ATTACHMENT_OPTIMAL,
      VK_IMAGE_LAYOUT_STENCIL_READ_ONLY_OPTIMAL,
      VK_IMAGE_LAYOUT_READ_ONLY_OPTIMAL,
      VK_IMAGE_LAYOUT_ATTACHMENT_OPTIMAL,
      VK_IMAGE_LAYOUT_RENDERING_LOCAL_READ,
      VK_IMAGE_LAYOUT_ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT,
  };
  OutputArray output(&count, layouts);
  for (const VkImageLayout layout : all) {
    if (layout == VK_IMAGE_LAYOUT_ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT && is_hidden("attachmentFeedbackLoopLayout"))
      continue;
    if (VkImageLayout* entry = output.append()) *entry = layout;
  }
}

template <class Properties>
void fill_host_copy_layouts(void* chain) {
  if (auto* properties = find_in_chain<Properties>(chain)) {
    list_host_copy_layouts(properties->copySrcLayoutCount, properties->pCopySrcLayouts);
    list_host_copy_layouts(properties->copyDstLayoutCount, properties->pCopyDstLayouts);
  }
}

}  // namespace

void api::get_physical_device_properties(PhysicalDevice&, VkPhysicalDeviceProperties& properties) {
  // Applications compare these structures as bytes, padding included.
  std::memset(&properties, 0, sizeof properties);
  properties.apiVersion = api_version;
  set_identity(properties);
  set_resource_limits(properties.limits);
  set_shader_limits(properties.limits);
  set_raster_limits(properties.limits);
  remove_hidden(properties.limits);
}

void api::get_physical_device_properties2(PhysicalDevice& physical_device, VkPhysicalDeviceProperties2& properties) {
  get_physical_device_properties(physical_device, properties.properties);
  ExtendedProperties extended{};
  set_identity(extended);
  set_descriptor_properties(extended, properties.properties.limits);
  set_descriptor_buffer_properties(extended);
  set_resource_properties(extended, properties.properties.limits);
  set_shader_properties(extended);
  set_feedback_properties(extended);
  set_drawing_properties(extended);
  set_fragment_properties(extended);
  set_generated_command_properties(extended);
  remove_hidden(extended);
  for (auto* link = static_cast<VkBaseOutStructure*>(properties.pNext); link; link = link->pNext) {
    copy_properties(extended, *link);
  }
  fill_host_copy_layouts<VkPhysicalDeviceHostImageCopyProperties>(properties.pNext);
  fill_host_copy_layouts<VkPhysicalDeviceVulkan14Properties>(properties.pNext);
  if (auto* layers = find_in_chain<VkPhysicalDeviceLayeredApiPropertiesListKHR>(properties.pNext))
    layers->layeredApiCount = 0;
}

void api::get_physical_device_multisample_properties(PhysicalDevice&, VkSampleCountFlagBits samples,
                                                     VkMultisamplePropertiesEXT& properties) {
  ExtendedProperties all{};
  set_fragment_properties(all);
  properties.maxSampleLocationGridSize =
      samples & all.sampleLocationSampleCounts ? all.maxSampleLocationGridSize : VkExtent2D{};
}

}  // namespace retriever::icd
