#include "icd/device/hidden_properties.hpp"

#include "icd/device/hidden.hpp"

namespace retriever::icd {
namespace {

using format::Numeric;
using Features = VkFormatFeatureFlags2;

constexpr Features all_features = ~Features{0};

// The bits that a feature brings.
struct FeatureBits {
  const char* feature;
  uint64_t bits;
};

constexpr FeatureBits stage_bits[] = {
    {"geometryShader", VK_SHADER_STAGE_GEOMETRY_BIT},
    {"meshShader", VK_SHADER_STAGE_MESH_BIT_EXT},
    {"taskShader", VK_SHADER_STAGE_TASK_BIT_EXT},
    {"tessellationShader", VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT | VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT},
};

constexpr FeatureBits format_bits[] = {
    {"indirectMemoryToImageCopy", VK_FORMAT_FEATURE_2_COPY_IMAGE_INDIRECT_DST_BIT_KHR},
    {"maintenance10", VK_FORMAT_FEATURE_2_DEPTH_COPY_ON_COMPUTE_QUEUE_BIT_KHR |
                          VK_FORMAT_FEATURE_2_DEPTH_COPY_ON_TRANSFER_QUEUE_BIT_KHR |
                          VK_FORMAT_FEATURE_2_STENCIL_COPY_ON_COMPUTE_QUEUE_BIT_KHR |
                          VK_FORMAT_FEATURE_2_STENCIL_COPY_ON_TRANSFER_QUEUE_BIT_KHR},
    {"samplerFilterMinmax", VK_FORMAT_FEATURE_2_SAMPLED_IMAGE_FILTER_MINMAX_BIT},
    {"shaderStorageImageReadWithoutFormat", VK_FORMAT_FEATURE_2_STORAGE_READ_WITHOUT_FORMAT_BIT},
    {"shaderStorageImageWriteWithoutFormat", VK_FORMAT_FEATURE_2_STORAGE_WRITE_WITHOUT_FORMAT_BIT},
};

constexpr FeatureBits image_flag_bits[] = {
    {"VK_EXT_sample_locations", VK_IMAGE_CREATE_SAMPLE_LOCATIONS_COMPATIBLE_DEPTH_BIT_EXT},
    {"image2DViewOf3D", VK_IMAGE_CREATE_2D_VIEW_COMPATIBLE_BIT_EXT},
    {"maintenance11", VK_IMAGE_CREATE_ALIAS_SINGLE_LAYER_DESCRIPTOR_BIT_KHR},
    {"multisampledRenderToSingleSampled", VK_IMAGE_CREATE_MULTISAMPLED_RENDER_TO_SINGLE_SAMPLED_BIT_EXT},
};

// The formats that a feature brings, by a part of their names.
constexpr struct {
  const char* feature;
  std::string_view name_part;
} format_families[] = {
    {"formatA4B4G4R4", "A4B4G4R4"},      {"formatA4R4G4B4", "A4R4G4B4"},
    {"shaderImageInt64Atomics", "R64_"}, {"textureCompressionASTC_LDR", "ASTC_"},
    {"textureCompressionBC", "BC"},      {"textureCompressionETC2", "EAC_"},
    {"textureCompressionETC2", "ETC2_"}, {"ycbcr2plane444Formats", "2PLANE_444"},
};

uint64_t hidden_bits(std::span<const FeatureBits> table) {
  uint64_t bits = 0;
  for (const FeatureBits& row : table) bits |= is_hidden(row.feature) ? row.bits : 0;
  return bits;
}

// In shaders, that is of images and texel buffers alike.
Features hidden_access(const format::Format& format) {
  for (const auto& [feature, name_part] : format_families) {
    if (is_hidden(feature) && std::string_view(format.name).find(name_part) != std::string_view::npos)
      return all_features;
  }
  Features bits = hidden_bits(format_bits);
  if (format.is_float() && is_hidden("shaderImageFloat32Atomics") && is_hidden("shaderImageFloat32AtomicAdd") &&
      is_hidden("shaderImageFloat32AtomicMinMax"))
    bits |= VK_FORMAT_FEATURE_2_STORAGE_IMAGE_ATOMIC_BIT | VK_FORMAT_FEATURE_2_STORAGE_TEXEL_BUFFER_ATOMIC_BIT;
  return bits;
}

}  // namespace

// The values are the specification's "Unsupported Limit". Features that core Vulkan requires need none.
void remove_hidden(VkPhysicalDeviceLimits& limits) {
  if (is_hidden("tessellationShader")) {
    limits.maxTessellationGenerationLevel = limits.maxTessellationPatchSize = 0;
    limits.maxTessellationControlPerVertexInputComponents = limits.maxTessellationControlPerVertexOutputComponents = 0;
    limits.maxTessellationControlPerPatchOutputComponents = limits.maxTessellationControlTotalOutputComponents = 0;
    limits.maxTessellationEvaluationInputComponents = limits.maxTessellationEvaluationOutputComponents = 0;
  }
  if (is_hidden("geometryShader")) {
    limits.maxGeometryShaderInvocations = limits.maxGeometryInputComponents = limits.maxGeometryOutputComponents = 0;
    limits.maxGeometryOutputVertices = limits.maxGeometryTotalOutputComponents = 0;
  }
  if (is_hidden("dualSrcBlend")) limits.maxFragmentDualSrcAttachments = 0;
  if (is_hidden("multiDrawIndirect")) limits.maxDrawIndirectCount = 1;
  if (is_hidden("multiViewport")) limits.maxViewports = 1;
  if (is_hidden("shaderStorageImageMultisample")) limits.storageImageSampleCounts = VK_SAMPLE_COUNT_1_BIT;
  if (is_hidden("shaderClipDistance")) limits.maxClipDistances = 0;
  if (is_hidden("shaderCullDistance")) limits.maxCullDistances = 0;
  // The sum also bounds either kind alone.
  if (limits.maxClipDistances + limits.maxCullDistances == 0) limits.maxCombinedClipAndCullDistances = 0;
  if (is_hidden("wideLines")) {
    limits.lineWidthRange[0] = limits.lineWidthRange[1] = 1;
    limits.lineWidthGranularity = 0;
  }
}

void remove_hidden(ExtendedProperties& properties) {
  for (VkShaderStageFlags* stages :
       {&properties.supportedStages, &properties.subgroupSupportedStages, &properties.requiredSubgroupSizeStages,
        &properties.supportedIndirectCommandsShaderStages,
        &properties.supportedIndirectCommandsShaderStagesPipelineBinding,
        &properties.supportedIndirectCommandsShaderStagesShaderBinding}) {
    *stages &= ~static_cast<VkShaderStageFlags>(hidden_bits(stage_bits));
  }
  if (is_hidden("shaderObject"))
    properties.maxIndirectShaderObjectCount = properties.supportedIndirectCommandsShaderStagesShaderBinding = 0;
  if (is_hidden("transformFeedback")) properties.deviceGeneratedCommandsTransformFeedback = VK_FALSE;
  if (is_hidden("samplerFilterMinmax"))
    properties.filterMinmaxSingleComponentFormats = properties.filterMinmaxImageComponentMapping = VK_FALSE;
  if (is_hidden("robustBufferAccess2")) {
    properties.defaultRobustnessStorageBuffers = properties.defaultRobustnessUniformBuffers =
        properties.defaultRobustnessVertexInputs = VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_ROBUST_BUFFER_ACCESS;
  }
  if (is_hidden("robustImageAccess2"))
    properties.defaultRobustnessImages = VK_PIPELINE_ROBUSTNESS_IMAGE_BEHAVIOR_ROBUST_IMAGE_ACCESS;
  if (is_hidden("transformFeedbackPreservesProvokingVertex"))
    properties.transformFeedbackPreservesTriangleFanProvokingVertex = VK_FALSE;
  if (is_hidden("geometryStreams")) {
    properties.maxTransformFeedbackStreams = 1;
    properties.transformFeedbackStreamsLinesTriangles = properties.transformFeedbackRasterizationStreamSelect =
        VK_FALSE;
  }
}

Features hidden_image_features(const format::Format& format) {
  if (!is_hidden(disputed)) return hidden_access(format);
  if (format.numeric == Numeric::uscaled || format.numeric == Numeric::sscaled) return all_features;
  return hidden_access(format) |
         (format.numeric == Numeric::snorm ? VK_FORMAT_FEATURE_2_COLOR_ATTACHMENT_BLEND_BIT : 0);
}

Features hidden_buffer_features(const format::Format& format) {
  const Features attributes = VK_FORMAT_FEATURE_2_VERTEX_BUFFER_BIT;
  // A 64-bit attribute needs no image atomics, but it does need a shader type of its width.
  const bool lacks_type = format.is_64_bit() && is_hidden(format.is_float() ? "shaderFloat64" : "shaderInt64");
  if (lacks_type || (format.numeric == Numeric::srgb && is_hidden(disputed))) return hidden_access(format) | attributes;
  return hidden_access(format) & ~(format.is_64_bit() ? attributes : 0);
}

VkImageUsageFlags hidden_image_usages() {
  return is_hidden("attachmentFeedbackLoopLayout") ? VK_IMAGE_USAGE_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT : 0;
}

VkImageCreateFlags hidden_image_flags() { return static_cast<VkImageCreateFlags>(hidden_bits(image_flag_bits)); }

}  // namespace retriever::icd
