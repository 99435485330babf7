// Watches the push constants and the descriptors of one draw or dispatch.
#pragma once

#include "debug/checks/buffer_watch.hpp"
#include "debug/checks/descriptor_watch.hpp"

namespace retriever::debug {

class ResourceWatch {
 public:
  // Checks that what the shaders use is there. `resources` is the command's ShaderResources. `draw` is null for a
  // dispatch.
  ResourceWatch(Subject& subject, const DrawFacts* draw, const void* resources);

  // What the shaders get in their place.
  const void* resources() const { return resources_; }
  // After the work has ended: adds what its accesses broke.
  void finish();

 private:
  Subject& subject_;
  const void* resources_;
  std::vector<spirv::AccessFault> checked_;  // The CheckedResources, and then the faults.
  std::optional<BufferWatch> buffers_;
  std::unique_ptr<DescriptorWatch> descriptors_;
};

}  // namespace retriever::debug
