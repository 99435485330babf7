// Binding pipelines, descriptor sets and push constants.
#include <algorithm>

#include "base/error.hpp"
#include "icd/api.hpp"
#include "icd/chain.hpp"
#include "icd/checks/command_checks.hpp"
#include "icd/commands/command_buffer.hpp"
#include "icd/descriptors/descriptor_pool.hpp"
#include "icd/device/limits.hpp"
#include "icd/memory/buffer.hpp"
#include "icd/pipeline/pipeline.hpp"
#include "icd/pipeline/shader_object.hpp"

namespace retriever::icd {
namespace {

VkShaderStageFlags stages_of(VkPipelineBindPoint bind_point) {
  return bind_point == VK_PIPELINE_BIND_POINT_COMPUTE ? VK_SHADER_STAGE_COMPUTE_BIT : VK_SHADER_STAGE_ALL_GRAPHICS;
}

template <class Change>
void for_bind_points(CommandBuffer& commands, VkShaderStageFlags stages, const Change& change) {
  if (stages & VK_SHADER_STAGE_ALL_GRAPHICS) change(commands.graphics_resources);
  if (stages & VK_SHADER_STAGE_COMPUTE_BIT) change(commands.compute_resources);
}

const SetShape& shape_of(VkPipelineLayout handle, uint32_t set) {
  const PipelineLayout& layout = *PipelineLayout::from(handle);
  if (set >= layout.sets.size() || !layout.sets[set]) fail_invalid("the pipeline layout has no set %u", set);
  return *layout.sets[set];
}

std::span<std::byte> allocate_set(CommandBuffer& commands, const SetShape& shape) {
  const size_t size_bytes = shape.size_bytes();
  return {static_cast<std::byte*>(commands.list.arena().allocate(size_bytes, binding_alignment_bytes)), size_bytes};
}

// Earlier commands keep the memory that they had, so each push changes a new copy.
template <class Write>
void push_set(CommandBuffer& commands, VkShaderStageFlags stages, VkPipelineLayout layout, uint32_t set,
              const Write& write) {
  const SetShape& shape = shape_of(layout, set);
  for_bind_points(commands, stages, [&](BoundResources& bound) {
    const std::span<std::byte> bytes = allocate_set(commands, shape);
    if (bound.pushed.size() == bytes.size()) {
      std::ranges::copy(bound.pushed, bytes.begin());
    } else {
      std::ranges::fill(bytes, std::byte{0});
    }
    write_immutable_samplers({shape, bytes});
    write(SetMemory{shape, bytes});
    if (commands.checks) commands.checks->bind_set(stages, set, {shape, bytes});
    bound.pushed = bytes;
    bound.change().sets[set] = bytes.data();
  });
}

void bind_set(CommandBuffer& commands, VkShaderStageFlags stages, uint32_t set, const SetMemory& memory,
              const uint32_t* dynamic_offsets = nullptr) {
  if (commands.checks) commands.checks->bind_set(stages, set, memory);
  for_bind_points(commands, stages, [&](BoundResources& bound) {
    bound.change().sets[set] = memory.bytes.data();
    bound.change().dynamic_offsets[set] = dynamic_offsets;
  });
}

}  // namespace

void api::cmd_bind_pipeline(CommandBuffer& commands, VkPipelineBindPoint, Pipeline& pipeline) {
  if (!pipeline.graphics && !pipeline.compute) fail_invalid("the pipeline is a library");
  if (commands.checks) commands.checks->bind_pipeline(pipeline);
  if (pipeline.compute) {
    commands.compute_program = pipeline.compute.get();
  } else {
    commands.draws.bind(pipeline.state);
  }
}

void api::cmd_bind_shaders(CommandBuffer& commands, uint32_t count, const VkShaderStageFlagBits* stages,
                           const VkShaderEXT* handles) {
  for (uint32_t index = 0; index < count; ++index) {
    const ShaderEXT* const shader = handles ? ShaderEXT::from(handles[index]) : nullptr;
    // A stage that the driver lacks is unbound already.
    if (!shader && !(stages[index] & (VK_SHADER_STAGE_ALL_GRAPHICS | VK_SHADER_STAGE_COMPUTE_BIT))) continue;
    const ir::Stage stage = stage_of(stages[index]);
    if (shader && shader->code.stage != stage)
      fail_invalid("a %s shader is bound as the %s shader", stage_name(shader->code.stage), stage_name(stage));
    if (commands.checks) commands.checks->bind_shader(stage, shader);
    if (stage == ir::Stage::compute) {
      commands.compute_program = shader ? shader->compute.get() : nullptr;
    } else {
      commands.draws.bind(stage, shader ? &shader->stage : nullptr);
    }
  }
}

void api::cmd_bind_descriptor_sets2(CommandBuffer& commands, const VkBindDescriptorSetsInfo& info) {
  check_range("descriptor set", info.firstSet, info.descriptorSetCount, spirv::max_descriptor_sets);
  std::span<const uint32_t> offsets;
  if (info.dynamicOffsetCount)
    offsets = commands.list.arena().copy(std::span(info.pDynamicOffsets, info.dynamicOffsetCount));
  for (uint32_t index = 0; index < info.descriptorSetCount; ++index) {
    DescriptorSet* set = DescriptorSet::from(info.pDescriptorSets[index]);
    if (!set) continue;
    const SetMemory memory = set->memory();
    if (memory.shape.dynamic_offset_count > offsets.size()) {
      fail_invalid("%u dynamic offsets are too few for these sets", info.dynamicOffsetCount);
    }
    bind_set(commands, info.stageFlags, info.firstSet + index, memory, offsets.data());
    offsets = offsets.subspan(memory.shape.dynamic_offset_count);
  }
}

void api::cmd_bind_descriptor_sets(CommandBuffer& commands, VkPipelineBindPoint bind_point, PipelineLayout& layout,
                                   uint32_t first, uint32_t count, const VkDescriptorSet* sets, uint32_t offset_count,
                                   const uint32_t* offsets) {
  cmd_bind_descriptor_sets2(commands, blank<VkBindDescriptorSetsInfo>(stages_of(bind_point), layout.handle(), first,
                                                                      count, sets, offset_count, offsets));
}

void api::cmd_bind_descriptor_buffers(CommandBuffer& commands, uint32_t count,
                                      const VkDescriptorBufferBindingInfoEXT* infos) {
  check_range("descriptor buffer", 0, count, commands.descriptor_buffers.size());
  for (uint32_t index = 0; index < count; ++index)
    commands.descriptor_buffers[index] = host_address(infos[index].address);
}

void api::cmd_set_descriptor_buffer_offsets2(CommandBuffer& commands, const VkSetDescriptorBufferOffsetsInfoEXT& info) {
  for (uint32_t index = 0; index < info.setCount; ++index) {
    const uint32_t buffer = info.pBufferIndices[index];
    if (buffer >= commands.descriptor_buffers.size() || !commands.descriptor_buffers[buffer])
      fail_invalid("descriptor buffer %u is not bound", buffer);
    const SetShape& shape = shape_of(info.layout, info.firstSet + index);
    bind_set(commands, info.stageFlags, info.firstSet + index,
             {shape, {commands.descriptor_buffers[buffer] + info.pOffsets[index], shape.size_bytes()}});
  }
}

void api::cmd_set_descriptor_buffer_offsets(CommandBuffer& commands, VkPipelineBindPoint bind_point,
                                            PipelineLayout& layout, uint32_t first, uint32_t count,
                                            const uint32_t* buffers, const VkDeviceSize* offsets_bytes) {
  cmd_set_descriptor_buffer_offsets2(
      commands, blank<VkSetDescriptorBufferOffsetsInfoEXT>(stages_of(bind_point), layout.handle(), first, count,
                                                           buffers, offsets_bytes));
}

void api::cmd_bind_descriptor_buffer_embedded_samplers2(CommandBuffer& commands,
                                                        const VkBindDescriptorBufferEmbeddedSamplersInfoEXT& info) {
  const SetShape& shape = shape_of(info.layout, info.set);
  const SetMemory memory{shape, allocate_set(commands, shape)};
  write_immutable_samplers(memory);
  bind_set(commands, info.stageFlags, info.set, memory);
}

void api::cmd_bind_descriptor_buffer_embedded_samplers(CommandBuffer& commands, VkPipelineBindPoint bind_point,
                                                       PipelineLayout& layout, uint32_t set) {
  cmd_bind_descriptor_buffer_embedded_samplers2(
      commands, blank<VkBindDescriptorBufferEmbeddedSamplersInfoEXT>(stages_of(bind_point), layout.handle(), set));
}

void api::cmd_push_constants2(CommandBuffer& commands, const VkPushConstantsInfo& info) {
  check_range("push constant byte", info.offset, info.size, spirv::max_push_constant_bytes);
  if (commands.checks) commands.checks->push_constants(info);
  for_bind_points(commands, info.stageFlags, [&](BoundResources& bound) {
    std::memcpy(bound.change().push_constants.data() + info.offset, info.pValues, info.size);
  });
}

void api::cmd_push_constants(CommandBuffer& commands, PipelineLayout& layout, VkShaderStageFlags stages,
                             uint32_t offset_bytes, uint32_t size_bytes, const void* values) {
  cmd_push_constants2(commands, blank<VkPushConstantsInfo>(layout.handle(), stages, offset_bytes, size_bytes, values));
}

void api::cmd_push_descriptor_set2(CommandBuffer& commands, const VkPushDescriptorSetInfo& info) {
  push_set(commands, info.stageFlags, info.layout, info.set, [&](const SetMemory& memory) {
    for (const auto& write : std::span(info.pDescriptorWrites, info.descriptorWriteCount)) {
      write_descriptors(memory, write);
    }
  });
}

void api::cmd_push_descriptor_set(CommandBuffer& commands, VkPipelineBindPoint bind_point, PipelineLayout& layout,
                                  uint32_t set, uint32_t count, const VkWriteDescriptorSet* writes) {
  cmd_push_descriptor_set2(commands,
                           blank<VkPushDescriptorSetInfo>(stages_of(bind_point), layout.handle(), set, count, writes));
}

void api::cmd_push_descriptor_set_with_template2(CommandBuffer& commands,
                                                 const VkPushDescriptorSetWithTemplateInfo& info) {
  const DescriptorUpdateTemplate& update = *DescriptorUpdateTemplate::from(info.descriptorUpdateTemplate);
  push_set(commands, stages_of(update.bind_point), info.layout, info.set,
           [&](const SetMemory& memory) { write_descriptors(memory, update, info.pData); });
}

void api::cmd_push_descriptor_set_with_template(CommandBuffer& commands, DescriptorUpdateTemplate& update,
                                                PipelineLayout& layout, uint32_t set, const void* data) {
  cmd_push_descriptor_set_with_template2(
      commands, blank<VkPushDescriptorSetWithTemplateInfo>(update.handle(), layout.handle(), set, data));
}

}  // namespace retriever::icd
