// The rules of descriptors and of lifetimes, and the labels in messages.
#include "client/descriptors.hpp"
#include "debug/lab.hpp"
#include "gust.comp.h"
#include "pair.comp.h"

namespace {

using namespace client;

const Rules dead{"vkQueueSubmit-pCommandBuffers-00070"};

Rules of_dispatch(Lab& lab, Spirv shader, VkDescriptorSetLayout layout, VkDescriptorSet set,
                  std::vector<uint32_t> offsets = {}) {
  const Pipeline pipeline = Pipeline::compute(lab.gpu, {.compute = shader, .set_layouts = {layout}});
  run(lab.gpu, [&](Commands& c) {
    c.bind(pipeline);
    if (set) {
      c.vk.CmdBindDescriptorSets(c, VK_PIPELINE_BIND_POINT_COMPUTE, pipeline.layout(), 0, 1, &set,
                                 uint32_t(offsets.size()), offsets.data());
    }
    c.dispatch(1);
  });
  return lab.rules();
}

// Two storage buffers in one binding.
struct Pair {
  Pair(const Device& gpu, VkDescriptorBindingFlags flags, const std::vector<VkDescriptorBufferInfo>& buffers) {
    const VkDescriptorSetLayoutBinding binding{0, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 2, VK_SHADER_STAGE_ALL};
    const VkDescriptorSetLayoutBindingFlagsCreateInfo flags_info{
        VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_BINDING_FLAGS_CREATE_INFO, nullptr, 1, &flags};
    layout = gpu.create(gpu.vk.CreateDescriptorSetLayout, gpu.vk.DestroyDescriptorSetLayout,
                        VkDescriptorSetLayoutCreateInfo{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO,
                                                        &flags_info, 0, 1, &binding});
    const VkDescriptorPoolSize size{binding.descriptorType, 2};
    pool =
        gpu.create(gpu.vk.CreateDescriptorPool, gpu.vk.DestroyDescriptorPool,
                   VkDescriptorPoolCreateInfo{VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, nullptr, 0, 1, 1, &size});
    const VkDescriptorSetAllocateInfo info{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, nullptr, pool, 1,
                                           layout.address()};
    check(gpu.vk.AllocateDescriptorSets(gpu, &info, &set));
    const VkWriteDescriptorSet write{.sType = VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                     .dstSet = set,
                                     .descriptorCount = uint32_t(buffers.size()),
                                     .descriptorType = binding.descriptorType,
                                     .pBufferInfo = buffers.data()};
    gpu.vk.UpdateDescriptorSets(gpu, 1, &write, 0, nullptr);
  }

  Owned<VkDescriptorSetLayout> layout;
  Owned<VkDescriptorPool> pool;
  VkDescriptorSet set = VK_NULL_HANDLE;
};

TEST_CASE("a set that a shader uses must be bound, with the pipeline's layout") {
  Lab lab;
  const Descriptors right(lab.gpu, {storage_buffer(lab.data)});
  const Descriptors twin(lab.gpu, {storage_buffer(lab.data)});
  const Descriptors longer(lab.gpu, {storage_buffer(lab.data), storage_buffer(lab.data)});
  CHECK(of_dispatch(lab, shaders::gust_comp, right.layout(), twin) == Rules{});
  CHECK(of_dispatch(lab, shaders::gust_comp, right.layout(), longer) == Rules{"vkCmdDispatch-None-08600"});
  CHECK(of_dispatch(lab, shaders::gust_comp, right.layout(), VK_NULL_HANDLE) == Rules{"vkCmdDispatch-None-08600"});
}

TEST_CASE("a dynamic offset must keep its range in the buffer") {
  Lab lab;
  const Descriptors set(lab.gpu, {{VK_DESCRIPTOR_TYPE_STORAGE_BUFFER_DYNAMIC, {lab.data, 64, 64}}});
  const Rules outside{"vkCmdBindDescriptorSets-pDescriptorSets-01979"};
  CHECK(of_dispatch(lab, shaders::gust_comp, set.layout(), set, {128}) == Rules{});
  CHECK(of_dispatch(lab, shaders::gust_comp, set.layout(), set, {192}) == outside);
  CHECK(of_dispatch(lab, shaders::gust_comp, set.layout(), set, {1U << 31}) == outside);
}

TEST_CASE("an array's unused buffers must be there too, unless it is partially bound") {
  Lab lab({.extensions = {VK_EXT_DESCRIPTOR_INDEXING_EXTENSION_NAME}});
  for (const bool is_partial : {false, true}) {
    const VkDescriptorBindingFlags flags = is_partial ? VK_DESCRIPTOR_BINDING_PARTIALLY_BOUND_BIT : 0;
    const Pair half(lab.gpu, flags, {{lab.data, 0, 4}});
    CHECK(of_dispatch(lab, shaders::pair_comp, half.layout, half.set) ==
          (is_partial ? Rules{} : Rules{"vkCmdDispatch-None-08114"}));
    const Pair stale(lab.gpu, flags, {{lab.data, 4, 4}, {Buffer(lab.gpu, 4), 0, 4}});
    CHECK(of_dispatch(lab, shaders::pair_comp, stale.layout, stale.set) == (is_partial ? Rules{} : dead));
    CHECK(lab.data.as<uint32_t>()[1] == (is_partial ? 7 : 0));
  }
}

TEST_CASE("a destroyed pipeline and freed arguments are errors, not crashes") {
  Lab lab;
  CHECK(lab.of_pass([&](Commands& c) {
    const Pipeline brief = Pipeline::graphics(lab.gpu, lab.description);
    c.bind(brief);
    c.draw(3);
  }) == dead);
  CHECK(lab.of_pass([&](Commands& c) { c.vk.CmdDrawIndirect(c, Buffer(lab.gpu, 64 << 20), 0, 1, 0); }) == dead);
}

}  // namespace
