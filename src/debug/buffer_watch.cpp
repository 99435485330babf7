#include "debug/buffer_watch.hpp"

#include <algorithm>
#include <cstring>

#include "debug/text.hpp"

namespace retriever::debug {
namespace {

static_assert(sizeof(spirv::ShaderResources) % sizeof(spirv::AccessFault) == 0);
constexpr size_t first_fault = sizeof(spirv::ShaderResources) / sizeof(spirv::AccessFault);

std::string title_of(const spirv::BufferDescription& buffer) {
  return join("set ", buffer.set, " binding ", buffer.binding.binding,
              buffer.name.empty() ? "" : " (" + escape(buffer.name) + ")");
}

}  // namespace

BufferWatch::BufferWatch(Subject& subject, const void* resources)
    : subject_(subject), resources_(static_cast<const spirv::ShaderResources*>(resources)) {
  size_t most = 0;
  for (const StageRecord& stage : subject.recorded.pipeline->stages) {
    most = std::max(most, stage.description.buffers.size());
    for (const spirv::BufferDescription& buffer : stage.description.buffers) check_bound(buffer);
  }
  if (most == 0) return;
  copy_.resize(first_fault + spirv::fault_index(most, false), spirv::no_fault);
  std::memcpy(copy_.data(), resources, sizeof *resources_);
}

// Null for an array, of which the shader may use any part.
const spirv::BufferDescriptor* BufferWatch::descriptor_of(const spirv::BufferDescription& buffer) const {
  if (buffer.binding.count != 1) return nullptr;
  return reinterpret_cast<const spirv::BufferDescriptor*>(resources_->sets[buffer.set] + buffer.binding.offset_bytes);
}

void BufferWatch::check_bound(const spirv::BufferDescription& buffer) {
  if (subject_.is_skipped) return;
  if (!resources_->sets[buffer.set]) {
    subject_.add("None-08600",
                 join("the shader uses ", title_of(buffer), ", but that set is not bound\n  the command is skipped"));
    subject_.is_skipped = true;
    return;
  }
  const spirv::BufferDescriptor* descriptor = descriptor_of(buffer);
  if (!descriptor || descriptor->serial == 0) return;
  const SharedRecord record = subject_.recorded.inspector->objects.find_serial(descriptor->serial);
  if (is_gone(record)) subject_.check_alive(record, title_of(buffer));
  if (record) return;
  subject_.findings.push_back(
      {dead_object_rule, title_of(buffer) + " is a buffer that was destroyed\n  the command is skipped"});
  subject_.is_skipped = true;
}

void BufferWatch::finish() {
  const auto& stages = subject_.recorded.pipeline->stages;
  for (size_t stage = 0; stage < stages.size(); ++stage) {
    const std::vector<spirv::BufferDescription>& buffers = stages[stage].description.buffers;
    for (size_t index = 0; index < buffers.size(); ++index) {
      const spirv::AccessFault fault = copy_[first_fault + spirv::fault_index(index, stage == 1)];
      if (fault != spirv::no_fault) add_fault(stages[stage], buffers[index], fault);
    }
  }
}

void BufferWatch::add_fault(const StageRecord& stage, const spirv::BufferDescription& buffer,
                            spirv::AccessFault fault) {
  const uint64_t end_bytes = fault >> 32;
  const auto bound_bytes = static_cast<uint32_t>(fault);
  const spirv::BufferDescriptor* descriptor = descriptor_of(buffer);
  const SharedRecord record =
      descriptor ? subject_.recorded.inspector->objects.find_serial(descriptor->serial) : nullptr;
  const bool is_legal = (buffer.is_uniform ? stage.has_robust_uniforms : stage.has_robust_storage) ||
                        (bound_bytes == 0 && subject_.features().null_descriptor);
  subject_.add(
      buffer.is_uniform ? "uniformBuffers-06935" : "storageBuffers-06936",
      join("the ", stage.name, " shader goes past the end of ", title_of(buffer), record ? ", " + record->title() : "",
           "\n  the nearest such access ",
           end_bytes > uint64_t{1} << 31 ? "has a negative or huge index" : join("ends at byte ", end_bytes - 1),
           ", but ", bound_bytes, " are bound\n  such loads return 0, and such stores are dropped"),
      record, is_legal);
}

}  // namespace retriever::debug
