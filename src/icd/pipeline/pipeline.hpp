// Graphics and compute pipelines.
#pragma once

#include <memory>

#include "icd/object.hpp"
#include "icd/pipeline/graphics_state.hpp"

namespace retriever::debug {
struct PipelineRecord;
}

namespace retriever::icd {

// It has one of the two programs.
class Pipeline : public Object<Pipeline, VkPipeline> {
 public:
  Pipeline(std::shared_ptr<const exec::GraphicsProgram> program, PipelineState own_state)
      : graphics(std::move(program)), state(std::move(own_state)) {
    state.values.program = graphics.get();
  }
  explicit Pipeline(std::shared_ptr<const exec::ComputeProgram> program) : compute(std::move(program)) {}

  const std::shared_ptr<const exec::GraphicsProgram> graphics;
  const std::shared_ptr<const exec::ComputeProgram> compute;
  PipelineState state;
  std::shared_ptr<const debug::PipelineRecord> record;  // If the device has an inspector.
};

}  // namespace retriever::icd
