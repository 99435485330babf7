#include "client/descriptors.hpp"
#include "gather.comp.h"
#include "icd/support/fixture.hpp"

using namespace api_test;

namespace {

constexpr uint32_t slot_bytes = 256;
constexpr VkDescriptorType uniform = VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER;
constexpr VkPipelineBindPoint compute = VK_PIPELINE_BIND_POINT_COMPUTE;

// Set 1 of gather.comp, its bindings listed out of order and with an empty one between them.
client::Owned<VkDescriptorSetLayout> make_layout(VkDescriptorType type, VkDescriptorSetLayoutCreateFlags flags = 0,
                                                 bool last_is_block = false) {
  const VkDescriptorSetLayoutBinding bindings[] = {{4, last_is_block ? VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK : type,
                                                    last_is_block ? 16U : 1U, VK_SHADER_STAGE_ALL},
                                                   {2, type, 0, VK_SHADER_STAGE_ALL},
                                                   {1, type, 2, VK_SHADER_STAGE_ALL}};
  return device().create(vk().CreateDescriptorSetLayout, vk().DestroyDescriptorSetLayout,
                         VkDescriptorSetLayoutCreateInfo{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, nullptr,
                                                         flags, 3, bindings});
}

client::Owned<VkDescriptorPool> make_pool(uint32_t max_sets) {
  const VkDescriptorPoolSize sizes[] = {
      {uniform, 16}, {VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC, 16}, {VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK, 16}};
  const VkDescriptorPoolInlineUniformBlockCreateInfo blocks{
      VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_INLINE_UNIFORM_BLOCK_CREATE_INFO, nullptr, 1};
  return device().create(
      vk().CreateDescriptorPool, vk().DestroyDescriptorPool,
      VkDescriptorPoolCreateInfo{VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, &blocks, 0, max_sets, 3, sizes});
}

// Slot n of the input holds 10 + n. Each dispatch adds three words to the output.
struct Gather {
  explicit Gather(client::Owned<VkDescriptorSetLayout> own_layout, uint32_t dispatches = 1)
      : output(device(), 12 * dispatches),
        first_set(device(), {client::storage_buffer(output)}),
        layout(std::move(own_layout)),
        pipeline(client::Pipeline::compute(
            device(), {.compute = shaders::gather_comp, .set_layouts = {first_set.layout(), layout}})) {
    for (uint32_t slot = 0; slot < 8; ++slot) input.as<uint32_t>()[slot * slot_bytes / 4] = 10 + slot;
    commands.begin();
    commands.bind(pipeline, {first_set});
  }

  VkDescriptorSet allocate() const {
    const VkDescriptorSetAllocateInfo info{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, nullptr, pool, 1,
                                           layout.address()};
    VkDescriptorSet set = VK_NULL_HANDLE;
    client::check(vk().AllocateDescriptorSets(device(), &info, &set));
    return set;
  }

  VkDescriptorBufferInfo slot(uint32_t index) const { return {input, VkDeviceSize{index} * slot_bytes, 4}; }

  void bind(VkDescriptorSet set, const Words& offsets = {}) {
    vk().CmdBindDescriptorSets(commands, compute, pipeline.layout(), 1, 1, &set, offsets.size(), offsets.data());
  }

  void dispatch() {
    commands.push(dispatched++);
    commands.dispatch(1);
  }

  Words result() {
    commands.submit();
    return words_of(output);
  }

  client::Buffer input{device(), 8 * slot_bytes};
  client::Buffer output;
  client::Descriptors first_set;
  client::Owned<VkDescriptorSetLayout> layout;
  client::Pipeline pipeline;
  client::Owned<VkDescriptorPool> pool = make_pool(2);
  client::Commands commands{device()};
  uint32_t dispatched = 0;
};

VkWriteDescriptorSet write_of(VkDescriptorSet set, uint32_t binding, uint32_t element, VkDescriptorType type,
                              std::span<const VkDescriptorBufferInfo> buffers) {
  return {VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
          nullptr,
          set,
          binding,
          element,
          uint32_t(buffers.size()),
          type,
          nullptr,
          buffers.data()};
}

void write(VkDescriptorSet set, VkDescriptorType type, const std::vector<VkDescriptorBufferInfo>& buffers) {
  const VkWriteDescriptorSet all = write_of(set, 1, 0, type, buffers);
  vk().UpdateDescriptorSets(device(), 1, &all, 0, nullptr);
}

}  // namespace

TEST_CASE("a write or a copy runs on from the end of a binding into the next that is not empty", "[descriptors]") {
  Gather gather(make_layout(uniform), 2);
  const VkDescriptorSet source = gather.allocate();
  const VkDescriptorSet destination = gather.allocate();
  write(source, uniform, {gather.slot(3), gather.slot(1), gather.slot(2)});
  write(destination, uniform, {gather.slot(0), gather.slot(0), gather.slot(7)});
  const VkCopyDescriptorSet copy{VK_STRUCTURE_TYPE_COPY_DESCRIPTOR_SET, nullptr, source, 1, 1, destination, 1, 0, 2};
  vk().UpdateDescriptorSets(device(), 0, nullptr, 1, &copy);
  for (const VkDescriptorSet set : {source, destination}) {
    gather.bind(set);
    gather.dispatch();
  }
  CHECK(gather.result() == Words{13, 11, 12, 11, 12, 17});
}

TEST_CASE("dynamic offsets go by binding number, and each dispatch keeps its own", "[descriptors]") {
  constexpr VkDescriptorType dynamic = VK_DESCRIPTOR_TYPE_UNIFORM_BUFFER_DYNAMIC;
  Gather gather(make_layout(dynamic), 2);
  const VkDescriptorSet set = gather.allocate();
  write(set, dynamic, {gather.slot(0), gather.slot(0), gather.slot(1)});
  gather.bind(set, {2 * slot_bytes, 0, 4 * slot_bytes});
  gather.dispatch();
  gather.bind(set, {0, 7 * slot_bytes, 0});
  gather.dispatch();
  CHECK(gather.result() == Words{12, 10, 15, 10, 17, 11});
}

TEST_CASE("a push changes only the descriptors that it names, and only for later commands", "[descriptors]") {
  Gather gather(make_layout(uniform, VK_DESCRIPTOR_SET_LAYOUT_CREATE_PUSH_DESCRIPTOR_BIT), 2);
  const auto push = [&](uint32_t element, const std::vector<VkDescriptorBufferInfo>& buffers) {
    const VkWriteDescriptorSet some = write_of(VK_NULL_HANDLE, 1, element, uniform, buffers);
    COMMAND(vkCmdPushDescriptorSetKHR)(gather.commands, compute, gather.pipeline.layout(), 1, 1, &some);
    gather.dispatch();
  };
  push(0, {gather.slot(1), gather.slot(2), gather.slot(3)});
  push(1, {gather.slot(6)});
  CHECK(gather.result() == Words{11, 12, 13, 11, 16, 13});
}

TEST_CASE("a template reads descriptors by its stride, and an inline block as plain bytes", "[descriptors]") {
  Gather gather(make_layout(uniform, 0, true));
  struct Data {
    VkDescriptorBufferInfo buffers[3];
    uint32_t word;
  };
  const VkDescriptorUpdateTemplateEntry entries[] = {
      {1, 0, 2, uniform, 0, 2 * sizeof(VkDescriptorBufferInfo)},
      {4, 0, 4, VK_DESCRIPTOR_TYPE_INLINE_UNIFORM_BLOCK, offsetof(Data, word), 1000}};
  const auto update = device().create(
      COMMAND(vkCreateDescriptorUpdateTemplate), COMMAND(vkDestroyDescriptorUpdateTemplate),
      VkDescriptorUpdateTemplateCreateInfo{.sType = VK_STRUCTURE_TYPE_DESCRIPTOR_UPDATE_TEMPLATE_CREATE_INFO,
                                           .descriptorUpdateEntryCount = 2,
                                           .pDescriptorUpdateEntries = entries,
                                           .descriptorSetLayout = gather.layout});
  const VkDescriptorSet set = gather.allocate();
  const Data data{{gather.slot(5), gather.slot(6), gather.slot(7)}, 0x01020304};
  COMMAND(vkUpdateDescriptorSetWithTemplate)(device(), set, update, &data);
  gather.bind(set);
  gather.dispatch();
  CHECK(gather.result() == Words{15, 17, 0x01020304});
}

TEST_CASE("an allocation that overfills its pool gives no set at all", "[descriptors]") {
  const auto pool = make_pool(2);
  const auto layout = make_layout(uniform);
  const VkDescriptorSetLayout layouts[] = {layout, layout, layout};
  VkDescriptorSetAllocateInfo info{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, nullptr, pool, 3, layouts};
  std::vector<VkDescriptorSet> sets(3);
  CHECK(vk().AllocateDescriptorSets(device(), &info, sets.data()) == VK_ERROR_OUT_OF_POOL_MEMORY);
  CHECK(sets == std::vector<VkDescriptorSet>(3));
  info.descriptorSetCount = 2;
  CHECK(vk().AllocateDescriptorSets(device(), &info, sets.data()) == VK_SUCCESS);
  COMMAND(vkResetDescriptorPool)(device(), pool, 0);
  CHECK(vk().AllocateDescriptorSets(device(), &info, sets.data()) == VK_SUCCESS);
}
