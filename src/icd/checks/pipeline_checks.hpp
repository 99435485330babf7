// A pipeline's part in the checks: the rules of its state, and the record that its draws and dispatches use.
#pragma once

#include "debug/records.hpp"
#include "icd/pipeline/shader_module.hpp"

namespace retriever::icd {

void check_pipeline_state(const debug::Inspector& inspector, const VkGraphicsPipelineCreateInfo& info);

// `fragment` has no shader where the pipeline has none.
std::shared_ptr<debug::PipelineRecord> record_pipeline(debug::Inspector& inspector, VkPipeline handle,
                                                       const VkGraphicsPipelineCreateInfo& info, const Stage& vertex,
                                                       const Stage& fragment);
std::shared_ptr<debug::PipelineRecord> record_pipeline(debug::Inspector& inspector, VkPipeline handle,
                                                       const VkComputePipelineCreateInfo& info, const Stage& stage);

}  // namespace retriever::icd
