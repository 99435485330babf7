#include "icd/pipeline/pipeline.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "exec/program.hpp"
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

// Translates one pipeline's stages, and tells the application how that went.
class Creation {
 public:
  template <class Info>
  Creation(Device& device, PipelineCache* cache, const Info& info)
      : context{device, cache, *PipelineLayout::from(info.layout),
                !(flags_of(info) & VK_PIPELINE_CREATE_2_FAIL_ON_PIPELINE_COMPILE_REQUIRED_BIT)},
        feedback_(find_in_chain<VkPipelineCreationFeedbackCreateInfo>(info.pNext)) {
    if (flags_of(info) & VK_PIPELINE_CREATE_2_LIBRARY_BIT_KHR) fail_unsupported("pipeline libraries are not supported");
    if (!feedback_) return;
    *feedback_->pPipelineCreationFeedback = {};
    std::fill_n(feedback_->pPipelineStageCreationFeedbacks, feedback_->pipelineStageCreationFeedbackCount,
                VkPipelineCreationFeedback{});
  }

  Stage translate(const VkPipelineShaderStageCreateInfo& info, uint32_t index) {
    const uint64_t start_ns = now_ns();
    Stage stage = translate_stage(context, info);
    all_in_cache_ &= stage.was_in_cache;
    if (feedback_ && index < feedback_->pipelineStageCreationFeedbackCount) {
      feedback_->pPipelineStageCreationFeedbacks[index] = feedback_since(start_ns, stage.was_in_cache);
    }
    return stage;
  }

  void finish() const {
    if (feedback_) *feedback_->pPipelineCreationFeedback = feedback_since(start_ns_, all_in_cache_);
  }

  StageContext context;

 private:
  static VkPipelineCreationFeedback feedback_since(uint64_t start_ns, bool was_in_cache) {
    VkPipelineCreationFeedback feedback{VK_PIPELINE_CREATION_FEEDBACK_VALID_BIT, now_ns() - start_ns};
    if (was_in_cache) feedback.flags |= VK_PIPELINE_CREATION_FEEDBACK_APPLICATION_PIPELINE_CACHE_HIT_BIT;
    return feedback;
  }

  const VkPipelineCreationFeedbackCreateInfo* feedback_;
  const uint64_t start_ns_ = now_ns();
  bool all_in_cache_ = true;
};

void create_pipeline(Device& device, Creation& creation, const VkGraphicsPipelineCreateInfo& info, Callbacks callbacks,
                     VkPipeline* handle) {
  if (device.inspector) check_pipeline_state(*device.inspector, info);
  PipelineState state = read_pipeline_state(info);
  creation.context.is_multiview = state.view_mask != 0;
  Stage vertex;
  Stage fragment;
  for (uint32_t index = 0; index < info.stageCount; ++index) {
    const bool is_fragment = info.pStages[index].stage == VK_SHADER_STAGE_FRAGMENT_BIT;
    if (is_fragment && !state.may_rasterise) continue;
    (is_fragment ? fragment : vertex) = creation.translate(info.pStages[index], index);
  }
  if (!vertex.shader) fail_invalid("the pipeline has no vertex shader");
  auto program = device.programs.graphics.find_or_make(hash_object(fragment.key, vertex.key), [&] {
    return std::make_shared<exec::GraphicsProgram>(vertex.shader, fragment.shader);
  });
  create<Pipeline>(device, callbacks, handle, std::move(program), std::move(state));
  if (device.inspector)
    Pipeline::from(*handle)->record = record_pipeline(*device.inspector, *handle, info, vertex, fragment);
}

void create_pipeline(Device& device, Creation& creation, const VkComputePipelineCreateInfo& info, Callbacks callbacks,
                     VkPipeline* handle) {
  const Stage stage = creation.translate(info.stage, 0);
  const auto make_program = [&] { return std::make_shared<exec::ComputeProgram>(stage.shader); };
  create<Pipeline>(device, callbacks, handle, device.programs.compute.find_or_make(stage.key, make_program));
  if (device.inspector) Pipeline::from(*handle)->record = record_pipeline(*device.inspector, *handle, info, stage);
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
