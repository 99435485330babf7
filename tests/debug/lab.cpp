#include "debug/lab.hpp"

#include "plain.frag.h"
#include "plain.vert.h"

using namespace client;

DescriptorArray::DescriptorArray(const Device& gpu, const VkDescriptorSetLayoutBinding& binding,
                                 VkDescriptorBindingFlags flags, VkWriteDescriptorSet write) {
  const VkDescriptorSetLayoutBindingFlagsCreateInfo flags_info{
      VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_BINDING_FLAGS_CREATE_INFO, nullptr, 1, &flags};
  layout = gpu.create(gpu.vk.CreateDescriptorSetLayout, gpu.vk.DestroyDescriptorSetLayout,
                      VkDescriptorSetLayoutCreateInfo{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, &flags_info,
                                                      0, 1, &binding});
  const VkDescriptorPoolSize size{binding.descriptorType, binding.descriptorCount};
  pool = gpu.create(gpu.vk.CreateDescriptorPool, gpu.vk.DestroyDescriptorPool,
                    VkDescriptorPoolCreateInfo{VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, nullptr, 0, 1, 1, &size});
  const VkDescriptorSetVariableDescriptorCountAllocateInfo counts{
      VK_STRUCTURE_TYPE_DESCRIPTOR_SET_VARIABLE_DESCRIPTOR_COUNT_ALLOCATE_INFO, nullptr, 1, &write.descriptorCount};
  const VkDescriptorSetAllocateInfo info{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, &counts, pool, 1,
                                         layout.address()};
  check(gpu.vk.AllocateDescriptorSets(gpu, &info, &set));
  write.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET;
  write.dstSet = set;
  write.descriptorType = binding.descriptorType;
  gpu.vk.UpdateDescriptorSets(gpu, 1, &write, 0, nullptr);
}

Lab::Lab(DeviceOptions options)
    : gpu(with_debug_utils(std::move(options))),
      description{.vertex = shaders::plain_vert,
                  .fragment = shaders::plain_frag,
                  .bindings = {{0, 16}},
                  .attributes = {{0, 0, VK_FORMAT_R32G32B32A32_SFLOAT}}} {}

Rules Lab::rules() {
  Rules found;
  for (const DebugUtils::Message& message : std::exchange(utils.messages, {})) {
    if (message.id.starts_with("VUID-")) found.push_back((message.is_error ? "" : "note ") + message.id.substr(5));
  }
  return found;
}

Rules Lab::of_pipeline(const std::function<void(GraphicsDescription&)>& change) {
  GraphicsDescription changed = description;
  change(changed);
  try {
    Pipeline::graphics(gpu, changed);
  } catch (const Error&) {
    // What the driver cannot represent it also refuses.
  }
  return rules();
}

Rules Lab::of_recording(const Record& record) {
  Commands commands(gpu);
  commands.begin();
  record(commands);
  return rules();
}

Rules Lab::of_pass(const Record& record) {
  const Pipeline pipeline = Pipeline::graphics(gpu, description);
  run(gpu, [&](Commands& commands) {
    commands.begin_rendering(rendering);
    commands.bind(pipeline);
    commands.bind_vertices(0, data);
    record(commands);
    commands.end_rendering();
  });
  return rules();
}
