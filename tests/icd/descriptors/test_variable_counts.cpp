// Bindings whose sets are allocated with fewer descriptors than their layouts allow.
#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>

#include "client/commands.hpp"
#include "client/descriptors.hpp"
#include "icd/support/devices.hpp"
#include "variable_counts.comp.h"

using support::device;

namespace {

using Words = std::vector<uint32_t>;

constexpr uint32_t most_descriptors = 500'000;

class VariableSet {
 public:
  // The last descriptor, if there is one, is the resource.
  VariableSet(const client::Resource& resource, uint32_t most, uint32_t count) {
    const client::Api& vk = device().vk;
    const VkDescriptorSetLayoutBinding binding{0, resource.type, most, VK_SHADER_STAGE_ALL};
    const VkDescriptorBindingFlags flags =
        VK_DESCRIPTOR_BINDING_PARTIALLY_BOUND_BIT | VK_DESCRIPTOR_BINDING_VARIABLE_DESCRIPTOR_COUNT_BIT;
    const VkDescriptorSetLayoutBindingFlagsCreateInfo binding_flags{
        VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_BINDING_FLAGS_CREATE_INFO, nullptr, 1, &flags};
    layout = device().create(vk.CreateDescriptorSetLayout, vk.DestroyDescriptorSetLayout,
                             {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, &binding_flags, 0, 1, &binding});
    const VkDescriptorPoolSize size{resource.type, most};
    pool_ = device().create(vk.CreateDescriptorPool, vk.DestroyDescriptorPool,
                            {VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, nullptr, 0, 1, 1, &size});
    const VkDescriptorSetVariableDescriptorCountAllocateInfo counts{
        VK_STRUCTURE_TYPE_DESCRIPTOR_SET_VARIABLE_DESCRIPTOR_COUNT_ALLOCATE_INFO, nullptr, 1, &count};
    const VkDescriptorSetAllocateInfo info{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, &counts, pool_, 1,
                                           layout.address()};
    client::check(vk.AllocateDescriptorSets(device(), &info, &set));
    const VkWriteDescriptorSet write{VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                     nullptr,
                                     set,
                                     0,
                                     count - 1,
                                     1,
                                     resource.type,
                                     &resource.image,
                                     &resource.buffer};
    if (count != 0) vk.UpdateDescriptorSets(device(), 1, &write, 0, nullptr);
  }

  client::Owned<VkDescriptorSetLayout> layout;
  VkDescriptorSet set = VK_NULL_HANDLE;

 private:
  client::Owned<VkDescriptorPool> pool_;
};

// The buffer holds 5, the image 6, and the output 9s.
Words run(uint32_t count, bool uses, uint32_t index) {
  support::need("VK_EXT_descriptor_indexing");
  const auto output = client::Buffer::of(device(), Words(4, 9));
  const auto buffer = client::Buffer::of(device(), Words{5});
  const client::Image image(device(), {.format = VK_FORMAT_R32_UINT, .usage = VK_IMAGE_USAGE_STORAGE_BIT});
  const Words texels{6};
  image.write(std::as_bytes(std::span(texels)));
  const client::Descriptors first(device(), {client::storage_buffer(output)});
  const VariableSet single(client::storage_buffer(buffer), 1, std::min(count, 1U));
  const VariableSet many(client::storage_buffer(buffer), most_descriptors, count);
  const VariableSet images(client::storage_image(image.view()), most_descriptors, count);
  const auto pipeline =
      client::Pipeline::compute(device(), {.compute = shaders::variable_counts_comp,
                                           .set_layouts = {first.layout(), single.layout, many.layout, images.layout}});
  client::run(device(), [&](client::Commands& commands) {
    commands.bind(pipeline, {first, single.set, many.set, images.set});
    commands.push(std::array<uint32_t, 2>{uses, index});
    commands.dispatch(1);
  });
  return {output.as<uint32_t>().begin(), output.as<uint32_t>().end()};
}

}  // namespace

TEST_CASE("a binding with no descriptors may be named in a branch that is not taken", "[descriptors][every tier]") {
  CHECK(run(0, false, GENERATE(0U, most_descriptors - 1)) == Words{7, 9, 9, 9});
}

TEST_CASE("an index past the count that a set was allocated with reaches its last descriptor",
          "[descriptors][every tier]") {
  CHECK(run(3, true, 2) == Words{7, 5, 5, 6});
  CHECK(run(3, true, GENERATE(most_descriptors - 1, 3U, UINT32_MAX)) == Words{7, 5, 5, 6});
  CHECK(run(0, true, 0) == Words{7, 0, 0, 0});
}
