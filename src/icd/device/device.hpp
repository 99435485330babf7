// A logical device: its queues, its workers, and the routines and shaders that its objects share.
#pragma once

#include <atomic>
#include <mutex>

#include "icd/descriptors/texel_formats.hpp"
#include "icd/device/advertised.hpp"
#include "icd/object.hpp"
#include "icd/pipeline/program_cache.hpp"
#include "icd/pipeline/shader_names.hpp"
#include "icd/sync/scheduler.hpp"
#include "jit/routine.hpp"
#include "texture/sampling/routine_cache.hpp"

namespace retriever::debug {
class Inspector;
}

namespace retriever::icd {

class Instance;

// Members die from the last to the first, so each outlives those that use it.
class Device : public Object<Device, VkDevice> {
 public:
  Device(const Instance& owner, const VkDeviceCreateInfo& info, const Allocator& own_allocator);

  const Instance& instance;
  const Allocator allocator;
  const ExtensionSet enabled_extensions;
  const bool is_depth_unrestricted = has_extension(enabled_extensions, "VK_EXT_depth_range_unrestricted");
  std::shared_ptr<debug::Inspector> inspector;  // Null unless checks or the trace are on.

  std::atomic<uint64_t> allocated_bytes = 0;
  std::mutex private_data_mutex;
  std::atomic<uint64_t> private_slots_made = 0;

  jit::Session session;
  texture::RoutineCache routines{session};
  TexelFormats texel_formats;
  ProgramCache programs;
  ShaderNames shader_names;
  Scheduler scheduler{session, routines, shader_names};
};

}  // namespace retriever::icd
