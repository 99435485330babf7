#include "debug/checks/buffer_watch.hpp"

#include <algorithm>

#include "debug/checks/descriptor_watch.hpp"
#include "debug/text.hpp"

namespace retriever::debug {

BufferWatch::BufferWatch(Subject& subject, const spirv::ShaderResources& resources)
    : subject_(subject), resources_(resources) {
  for (const StageRecord& stage : subject.recorded.pipeline->stages) {
    const std::vector<Buffer>& buffers = stage.description.buffers;
    for (size_t index = 0; index < buffers.size(); ++index) {
      for (uint32_t element = 0; element < stage.required_counts[index]; ++element) {
        if (check_descriptor(buffers[index], element)) continue;
        unwritten_.push_back(&buffers[index]);
        break;
      }
    }
  }
}

const spirv::BufferDescriptor& BufferWatch::descriptor_of(const Buffer& buffer, uint32_t element) const {
  const std::byte* first = resources_.sets[buffer.set] + buffer.binding.offset_bytes;
  return *reinterpret_cast<const spirv::BufferDescriptor*>(first + size_t{element} * buffer.binding.stride_bytes);
}

// False if it was never written.
bool BufferWatch::check_descriptor(const Buffer& buffer, uint32_t element) {
  const spirv::BufferDescriptor& descriptor = descriptor_of(buffer, element);
  const Objects& objects = subject_.recorded.inspector->objects;
  if (descriptor.serial == 0) {
    if (subject_.features().null_descriptor) return true;
    subject_.add("None-08114", join("no buffer was written to ", descriptor_title(buffer, element)));
    return false;
  }
  if (const SharedRecord record = objects.find_serial(descriptor.serial); !record) {
    const std::string text = descriptor_title(buffer, element) + " is a buffer that was destroyed";
    objects.find_memory(descriptor.address, descriptor.size_bytes) ? subject_.add_finding({dead_object_rule, text})
                                                                   : subject_.skip(dead_object_rule, text);
  } else if (is_gone(record)) {
    subject_.check_alive(record, descriptor_title(buffer, element));
  } else if (buffer.binding.kind == spirv::DescriptorKind::dynamic_buffer) {
    check_dynamic_offset(buffer, element, record);
  }
  return true;
}

// Shaders are held to the descriptor's range, but nothing holds that range to its buffer.
void BufferWatch::check_dynamic_offset(const Buffer& buffer, uint32_t element, const SharedRecord& record) {
  const spirv::BufferDescriptor& descriptor = descriptor_of(buffer, element);
  const uint64_t offset_bytes = resources_.dynamic_offsets[buffer.set][buffer.binding.first_dynamic_offset + element];
  if (!record->memory || record->holds(descriptor.address, offset_bytes + descriptor.size_bytes)) return;
  const auto start_bytes = static_cast<uint64_t>(descriptor.address - record->address);
  const char* rule = "VUID-vkCmdBindDescriptorSets-pDescriptorSets-01979";
  const std::string text =
      join("the dynamic offset moves ", descriptor_title(buffer, element), " past the end of ", record->title(), "\n  ",
           start_bytes, " + ", offset_bytes, " + ", descriptor.size_bytes, " = ",
           start_bytes + offset_bytes + descriptor.size_bytes, " bytes, but it has ", record->size_bytes);
  record->memory->holds(descriptor.address, offset_bytes + descriptor.size_bytes)
      ? subject_.add_finding({rule, text, {record}})
      : subject_.skip(rule, text, {record});
}

void BufferWatch::add_faults(std::span<const spirv::AccessFault> faults) {
  const auto& stages = subject_.recorded.pipeline->stages;
  for (size_t stage = 0; stage < stages.size(); ++stage) {
    const std::vector<Buffer>& buffers = stages[stage].description.buffers;
    for (size_t index = 0; index < buffers.size(); ++index) {
      const spirv::AccessFault fault = faults[spirv::fault_index(index, stage)];
      if (fault != spirv::no_fault && std::ranges::count(unwritten_, &buffers[index]) == 0)
        add_fault(stages[stage], buffers[index], fault);
    }
  }
}

void BufferWatch::add_fault(const StageRecord& stage, const Buffer& buffer, spirv::AccessFault fault) {
  const uint64_t end_bytes = fault >> 32;
  const auto bound_bytes = static_cast<uint32_t>(fault);
  // Of an array, the shader may have used any element.
  const bool is_known = buffer.binding.count == 1;
  const SharedRecord record =
      is_known ? subject_.recorded.inspector->objects.find_serial(descriptor_of(buffer, 0).serial) : nullptr;
  const bool is_legal = (buffer.is_uniform ? stage.has_robust_uniforms : stage.has_robust_storage) ||
                        (bound_bytes == 0 && subject_.features().null_descriptor);
  subject_.add(
      buffer.is_uniform ? "uniformBuffers-06935" : "storageBuffers-06936",
      join("the ", stage.name, " shader goes past the end of ", descriptor_title(buffer),
           record ? ", " + record->title() : "", "\n  the nearest such access ",
           end_bytes > uint64_t{1} << 31 ? "has a negative or huge index" : join("ends at byte ", end_bytes - 1),
           ", but ", bound_bytes, " are bound\n  such loads return 0, and such stores are dropped"),
      record, is_legal);
}

}  // namespace retriever::debug
