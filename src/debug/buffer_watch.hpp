// Watches the descriptor sets, and the uniform and storage buffers, of one draw or dispatch.
#pragma once

#include "debug/subject.hpp"

namespace retriever::debug {

class BufferWatch {
 public:
  // Checks that the sets and their buffers are there. `resources` is the command's ShaderResources.
  BufferWatch(Subject& subject, const void* resources);

  // What the shaders get in their place.
  const void* resources() const { return copy_.empty() ? static_cast<const void*>(resources_) : copy_.data(); }
  // After the work has ended: adds the accesses that were out of range.
  void finish();

 private:
  const spirv::BufferDescriptor& descriptor_of(const spirv::BufferDescription& buffer, uint32_t element) const;
  void check_sets();
  bool check_descriptor(const spirv::BufferDescription& buffer, uint32_t element);
  void check_dynamic_offset(const spirv::BufferDescription& buffer, uint32_t element, const SharedRecord& record);
  void add_fault(const StageRecord& stage, const spirv::BufferDescription& buffer, spirv::AccessFault fault);

  Subject& subject_;
  const spirv::ShaderResources* resources_;
  std::vector<spirv::AccessFault> copy_;  // The resources, and then the faults.
  std::vector<const spirv::BufferDescription*> unwritten_;
};

}  // namespace retriever::debug
