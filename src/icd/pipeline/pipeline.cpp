#include "icd/pipeline/pipeline.hpp"

#include <algorithm>
#include <optional>

#include "base/error.hpp"
#include "icd/api.hpp"
#include "icd/chain.hpp"
#include "icd/checks/pipeline_checks.hpp"
#include "icd/clock.hpp"
#include "icd/descriptors/descriptor_set_layout.hpp"
#include "icd/device/device.hpp"
#include "icd/failure.hpp"
#include "icd/pipeline/pipeline_flags.hpp"
#include "icd/pipeline/shader_module.hpp"

namespace retriever::icd {
namespace {

std::span<const uint32_t> words_of(const VkPipelineShaderStageCreateInfo& info) {
  if (info.module) return ShaderModule::from(info.module)->words;
  auto* code = find_in_chain<VkShaderModuleCreateInfo>(info.pNext);
  if (!code) fail_invalid("%s has neither a module nor code", name_of(info.stage));
  return {code->pCode, code->codeSize / sizeof(uint32_t)};
}

// Translates one pipeline's stages, and tells the application how that went.
class Creation {
 public:
  template <class Info>
  Creation(Device& device, PipelineCache* cache, const Info& info)
      : device_(device),
        cache_(cache),
        layout_(info.layout),
        flags_(flags_of(info)),
        robustness_(find_in_chain<VkPipelineRobustnessCreateInfo>(info.pNext)),
        feedback_(find_in_chain<VkPipelineCreationFeedbackCreateInfo>(info.pNext)) {
    if (!feedback_) return;
    *feedback_->pPipelineCreationFeedback = {};
    std::fill_n(feedback_->pPipelineStageCreationFeedbacks, feedback_->pipelineStageCreationFeedbackCount,
                VkPipelineCreationFeedback{});
  }

  Stage translate(const VkPipelineShaderStageCreateInfo& info, uint32_t index) {
    const uint64_t start_ns = now_ns();
    if (!layout_) fail_invalid("a pipeline with shaders needs a layout");
    StageContext context{device_, *PipelineLayout::from(layout_), cache_,
                         !(flags_ & VK_PIPELINE_CREATE_2_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT)};
    // A stage's own structure replaces the pipeline's.
    auto* own_robustness = find_in_chain<VkPipelineRobustnessCreateInfo>(info.pNext);
    if (own_robustness || robustness_) context.robustness = own_robustness ? *own_robustness : *robustness_;
    const auto constants = read_specialization(info.pSpecializationInfo);
    const bool by_device = flags_ & VK_PIPELINE_CREATE_2_VIEW_INDEX_FROM_DEVICE_INDEX_BIT;
    Stage stage = translate_stage(context, {.words = words_of(info),
                                            .entry_point = info.pName,
                                            .stage = stage_of(info.stage),
                                            .specialization = constants,
                                            .options = {.view_index_is_device_index = by_device}});
    if (const ShaderModule* module = ShaderModule::from(info.module))
      device_.shader_names.add(*stage.shader, "shader module", module->debug_name.c_str());
    all_in_cache_ = all_in_cache_.value_or(true) && stage.was_in_cache;
    if (feedback_ && index < feedback_->pipelineStageCreationFeedbackCount) {
      feedback_->pPipelineStageCreationFeedbacks[index] = feedback_since(start_ns, stage.was_in_cache);
    }
    return stage;
  }

  void finish() const {
    if (feedback_) *feedback_->pPipelineCreationFeedback = feedback_since(start_ns_, all_in_cache_.value_or(false));
  }

 private:
  static VkPipelineCreationFeedback feedback_since(uint64_t start_ns, bool was_in_cache) {
    VkPipelineCreationFeedback feedback{VK_PIPELINE_CREATION_FEEDBACK_VALID_BIT, now_ns() - start_ns};
    if (was_in_cache) feedback.flags |= VK_PIPELINE_CREATION_FEEDBACK_APPLICATION_PIPELINE_CACHE_HIT_BIT;
    return feedback;
  }

  Device& device_;
  PipelineCache* const cache_;
  const VkPipelineLayout layout_;
  const VkPipelineCreateFlags2 flags_;
  const VkPipelineRobustnessCreateInfo* const robustness_;
  const VkPipelineCreationFeedbackCreateInfo* feedback_;
  const uint64_t start_ns_ = now_ns();
  std::optional<bool> all_in_cache_;  // Nothing before the first stage.
};

void include_library(PipelineContents& pipeline, const Pipeline* library) {
  if (!library || library->graphics || library->compute) fail_invalid("a pipeline to link is no library");
  if (pipeline.state.parts & library->state.parts) fail_invalid("two libraries have the same part of a pipeline");
  pipeline.state.include(library->state);
  for (size_t slot = 0; slot < pipeline.stages.size(); ++slot) {
    if (library->stages[slot].shader) pipeline.stages[slot] = library->stages[slot];
  }
}

// Linking translates nothing, and routines are generated from the whole program when a draw needs them. So a linked
// pipeline is made at once, and runs the same code as any other.
void create_pipeline(Device& device, Creation& creation, const VkGraphicsPipelineCreateInfo& info, Callbacks callbacks,
                     VkPipeline* handle) {
  PipelineContents pipeline;
  for (VkPipeline library : libraries_of(info)) include_library(pipeline, Pipeline::from(library));
  const LibraryParts parts = own_parts_of(info);
  if (pipeline.state.parts & parts) fail_invalid("a library has a part that the pipeline describes too");
  if (device.inspector && (parts & vertex_input_part)) check_vertex_input_part(*device.inspector, info);
  pipeline.state.read(info, parts);

  const bool may_rasterise = pipeline.state.may_rasterise();
  const bool has_stages = parts & (pre_rasterisation_part | fragment_shader_part);
  for (uint32_t index = 0; has_stages && index < info.stageCount; ++index) {
    const ir::Stage stage = stage_of(info.pStages[index].stage);
    if (stage == ir::Stage::compute) fail_invalid("a graphics pipeline has a compute shader");
    const bool is_wanted = stage == ir::Stage::fragment ? (parts & fragment_shader_part) && may_rasterise
                                                        : (parts & pre_rasterisation_part) != 0;
    if (is_wanted) pipeline.stages[ir::slot_of(stage)] = creation.translate(info.pStages[index], index);
  }
  if (!(flags_of(info) & VK_PIPELINE_CREATE_2_LIBRARY_BIT_KHR)) {
    const LibraryParts needed = may_rasterise ? all_parts : vertex_input_part | pre_rasterisation_part;
    if (const LibraryParts missing = needed & ~pipeline.state.parts)
      fail_invalid("the pipeline is no library, but lacks the parts 0x%x", missing);
    if (!may_rasterise) pipeline.stages[ir::slot_of(ir::Stage::fragment)] = {};
    pipeline.graphics = link_stages(device, pipeline.stages);
    pipeline.state.values.program = pipeline.graphics.get();
  }
  create<Pipeline>(device, callbacks, handle, std::move(pipeline));
  if (device.inspector) Pipeline::from(*handle)->record = record_pipeline(*device.inspector, *handle, &info);
}

void create_pipeline(Device& device, Creation& creation, const VkComputePipelineCreateInfo& info, Callbacks callbacks,
                     VkPipeline* handle) {
  if (flags_of(info) & VK_PIPELINE_CREATE_2_LIBRARY_BIT_KHR) fail_unsupported("a compute pipeline cannot be a library");
  if (info.stage.stage != VK_SHADER_STAGE_COMPUTE_BIT)
    fail_invalid("a compute pipeline has %s", name_of(info.stage.stage));
  PipelineContents pipeline{.stages = {creation.translate(info.stage, 0)}};
  pipeline.compute = link_compute(device, pipeline.stages[0]);
  create<Pipeline>(device, callbacks, handle, std::move(pipeline));
  if (device.inspector) Pipeline::from(*handle)->record = record_pipeline(*device.inspector, *handle, nullptr);
}

// A failure leaves its own handle null, and the other pipelines are still made unless it asked otherwise.
template <class Info>
VkResult create_pipelines(const char* command, Device& device, PipelineCache* cache, std::span<const Info> infos,
                          Callbacks callbacks, VkPipeline* handles) {
  std::fill_n(handles, infos.size(), VK_NULL_HANDLE);
  VkResult result = VK_SUCCESS;
  for (const Info& info : infos) {
    try {
      Creation creation(device, cache, info);
      create_pipeline(device, creation, info, callbacks, handles + (&info - infos.data()));
      creation.finish();
    } catch (...) {
      const VkResult failure = report_exception(command);
      if (result >= VK_SUCCESS) result = failure;
      if (flags_of(info) & VK_PIPELINE_CREATE_2_EARLY_RETURN_ON_FAILURE_BIT) break;
    }
  }
  return result;
}

}  // namespace

std::span<const VkPipeline> libraries_of(const VkGraphicsPipelineCreateInfo& info) {
  auto* libraries = find_in_chain<VkPipelineLibraryCreateInfoKHR>(info.pNext);
  return libraries ? std::span(libraries->pLibraries, libraries->libraryCount) : std::span<const VkPipeline>();
}

LibraryParts own_parts_of(const VkGraphicsPipelineCreateInfo& info) {
  if (auto* library = find_in_chain<VkGraphicsPipelineLibraryCreateInfoEXT>(info.pNext)) return library->flags;
  return (flags_of(info) & VK_PIPELINE_CREATE_2_LIBRARY_BIT_KHR) || !libraries_of(info).empty() ? 0 : all_parts;
}

VkResult api::create_graphics_pipelines(Device& device, PipelineCache* cache, uint32_t count,
                                        const VkGraphicsPipelineCreateInfo* infos, Callbacks callbacks,
                                        VkPipeline* handles) {
  return create_pipelines("vkCreateGraphicsPipelines", device, cache, std::span(infos, count), callbacks, handles);
}

VkResult api::create_compute_pipelines(Device& device, PipelineCache* cache, uint32_t count,
                                       const VkComputePipelineCreateInfo* infos, Callbacks callbacks,
                                       VkPipeline* handles) {
  return create_pipelines("vkCreateComputePipelines", device, cache, std::span(infos, count), callbacks, handles);
}

void api::destroy_pipeline(Device& device, Pipeline* pipeline, Callbacks callbacks) {
  if (device.inspector) device.inspector->objects.mark_destroyed(pipeline);
  destroy(device, pipeline, callbacks);
}

}  // namespace retriever::icd
