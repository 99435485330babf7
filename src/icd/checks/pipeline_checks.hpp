// The part of pipelines and shader objects in the checks: the rules of their state, and the records that draws and
// dispatches use.
#pragma once

#include "debug/records.hpp"
#include "icd/pipeline/stage.hpp"

namespace retriever::icd {

void check_vertex_input_part(const debug::Inspector& inspector, const VkGraphicsPipelineCreateInfo& info);

std::shared_ptr<debug::StageRecord> record_stage(const StageContext& context, ir::Stage stage,
                                                 spirv::Description description);

// `info` is null for a compute pipeline.
std::shared_ptr<debug::PipelineRecord> record_pipeline(debug::Inspector& inspector, VkPipeline handle,
                                                       const VkGraphicsPipelineCreateInfo* info);
// Shader objects are checked as the pipeline that would suit the pass, with all state dynamic. `pass` may be null.
debug::PipelineRecord record_objects(const debug::Features& features, const StageSet& stages,
                                     const debug::PassRecord* pass);

}  // namespace retriever::icd
