// The rules of descriptor sets, push constants and lifetimes.
#include "client/descriptors.hpp"
#include "debug/lab.hpp"
#include "gust.comp.h"
#include "pair.comp.h"
#include "pushed.comp.h"

namespace {

using namespace client;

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
DescriptorArray pair_of(const Device& gpu, VkDescriptorBindingFlags flags,
                        const std::vector<VkDescriptorBufferInfo>& buffers) {
  return {gpu,
          {0, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, 2, VK_SHADER_STAGE_ALL},
          flags,
          {.descriptorCount = uint32_t(buffers.size()), .pBufferInfo = buffers.data()}};
}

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
    const DescriptorArray half = pair_of(lab.gpu, flags, {{lab.data, 0, 4}});
    CHECK(of_dispatch(lab, shaders::pair_comp, half.layout, half.set) ==
          (is_partial ? Rules{} : Rules{"vkCmdDispatch-None-08114"}));
    const DescriptorArray stale = pair_of(lab.gpu, flags, {{lab.data, 4, 4}, {Buffer(lab.gpu, 4), 0, 4}});
    CHECK(of_dispatch(lab, shaders::pair_comp, stale.layout, stale.set) == (is_partial ? Rules{} : dead_object));
    CHECK(lab.data.as<uint32_t>()[1] == (is_partial ? 7 : 0));
  }
}

TEST_CASE("the push constants that a shader reads must have been pushed, with its layout's ranges") {
  for (const bool is_allowed : {false, true}) {
    Lab lab({.extensions = {is_allowed ? VK_KHR_MAINTENANCE_4_EXTENSION_NAME : VK_KHR_MULTIVIEW_EXTENSION_NAME}});
    const Descriptors set(lab.gpu, {storage_buffer(lab.data)});
    const Pipeline pipeline = Pipeline::compute(lab.gpu, {shaders::pushed_comp, {}, {set.layout()}});
    const VkPushConstantRange range{VK_SHADER_STAGE_ALL, 0, 12};
    const auto other = lab.gpu.create(
        lab.vk.CreatePipelineLayout, lab.vk.DestroyPipelineLayout,
        VkPipelineLayoutCreateInfo{VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, nullptr, 0, 0, nullptr, 1, &range});
    const auto push = [&](VkPipelineLayout layout, const std::vector<uint32_t>& offsets) {
      run(lab.gpu, [&](Commands& c) {
        for (const uint32_t offset : offsets) c.vk.CmdPushConstants(c, layout, VK_SHADER_STAGE_ALL, offset, 4, &offset);
        c.bind(pipeline, {set});
        c.dispatch(1);
      });
      return lab.rules();
    };
    const Rules unset{std::string(is_allowed ? "note " : "") + "vkCmdDispatch-None-08601"};
    CHECK(push(pipeline.layout(), {0, 8}) == Rules{});
    CHECK(push(pipeline.layout(), {0, 4}) == unset);
    CHECK(push(other, {0, 4, 8}) == unset);
  }
}

TEST_CASE("a destroyed pipeline and freed arguments are errors, not crashes") {
  Lab lab;
  CHECK(lab.of_pass([&](Commands& c) {
    const Pipeline brief = Pipeline::graphics(lab.gpu, lab.description);
    c.bind(brief);
    c.draw(3);
  }) == dead_object);
  CHECK(lab.of_pass([&](Commands& c) { c.vk.CmdDrawIndirect(c, Buffer(lab.gpu, 64 << 20), 0, 1, 0); }) == dead_object);
}

}  // namespace
