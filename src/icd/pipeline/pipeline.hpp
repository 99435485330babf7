// Graphics pipelines, their libraries, and compute pipelines.
#pragma once

#include <memory>

#include "icd/object.hpp"
#include "icd/pipeline/graphics_state.hpp"
#include "icd/pipeline/stage.hpp"

namespace retriever::debug {
struct PipelineRecord;
}

namespace retriever::icd {

struct PipelineContents {
  StageSet stages;
  PipelineState state;
  // It has one of these two, unless it is a library.
  std::shared_ptr<const exec::GraphicsProgram> graphics;
  std::shared_ptr<const exec::ComputeProgram> compute;
  std::shared_ptr<const debug::PipelineRecord> record;  // If the device has an inspector.
};

class Pipeline : public Object<Pipeline, VkPipeline>, public PipelineContents {
 public:
  explicit Pipeline(PipelineContents contents) : PipelineContents(std::move(contents)) {}
};

// The libraries that a graphics pipeline is linked from, and the parts that its own structures describe.
std::span<const VkPipeline> libraries_of(const VkGraphicsPipelineCreateInfo& info);
LibraryParts own_parts_of(const VkGraphicsPipelineCreateInfo& info);

}  // namespace retriever::icd
