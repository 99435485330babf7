// Watches the uniform and storage buffers of one draw or dispatch.
#pragma once

#include "debug/subject.hpp"
#include "spirv/resources/checked_resources.hpp"

namespace retriever::debug {

class BufferWatch {
 public:
  // Checks that the buffers are there. The sets must be.
  BufferWatch(Subject& subject, const spirv::ShaderResources& resources);

  // After the work has ended: adds the accesses that were out of range.
  void add_faults(std::span<const spirv::AccessFault> faults);

 private:
  using Buffer = spirv::DescriptorDescription;

  const spirv::BufferDescriptor& descriptor_of(const Buffer& buffer, uint32_t element) const;
  bool check_descriptor(const Buffer& buffer, uint32_t element);
  void check_dynamic_offset(const Buffer& buffer, uint32_t element, const SharedRecord& record);
  void add_fault(const StageRecord& stage, const Buffer& buffer, spirv::AccessFault fault);

  Subject& subject_;
  const spirv::ShaderResources& resources_;
  std::vector<const Buffer*> unwritten_;
};

}  // namespace retriever::debug
