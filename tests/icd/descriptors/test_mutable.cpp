// One binding whose elements are of different types, in a set and in a descriptor buffer.
#include <algorithm>
#include <catch2/catch_test_macros.hpp>

#include "any_descriptor.comp.h"
#include "icd/support/addresses.hpp"

using namespace support;

namespace {

using Words = std::vector<uint32_t>;

constexpr VkDescriptorType types[] = {VK_DESCRIPTOR_TYPE_STORAGE_BUFFER, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER,
                                      VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER, VK_DESCRIPTOR_TYPE_STORAGE_BUFFER};

const client::Device& gpu() { return desktop_device(); }
const client::Api& vk() { return gpu().vk; }

client::Owned<VkDescriptorSetLayout> make_layout(VkDescriptorSetLayoutCreateFlags flags, uint32_t type_count = 3) {
  const VkMutableDescriptorTypeListEXT list{type_count, types};
  const VkMutableDescriptorTypeCreateInfoEXT lists{VK_STRUCTURE_TYPE_MUTABLE_DESCRIPTOR_TYPE_CREATE_INFO_EXT, nullptr,
                                                   1, &list};
  const VkDescriptorSetLayoutBinding binding{0, VK_DESCRIPTOR_TYPE_MUTABLE_EXT, 4, VK_SHADER_STAGE_ALL};
  return gpu().create(vk().CreateDescriptorSetLayout, vk().DestroyDescriptorSetLayout,
                      {VK_STRUCTURE_TYPE_DESCRIPTOR_SET_LAYOUT_CREATE_INFO, &lists, flags, 1, &binding});
}

// The texel buffer is the input's first three words.
struct Resources {
  Resources() { picture.write(std::as_bytes(std::span<const uint32_t>(Words{20, 21}))); }
  bool are_read() const { return std::ranges::equal(output.as<uint32_t>(), Words{11, 21, 12, 3}); }

  client::Buffer input = addressable(Words{10, 11, 12, 13});
  client::Buffer output = addressable(Words(4));
  client::Image picture{gpu(), {2, 1, VK_FORMAT_R32_UINT, VK_IMAGE_USAGE_SAMPLED_BIT}};
  client::Owned<VkSampler> sampler = client::make_sampler(gpu(), VK_FILTER_NEAREST);
  VkDescriptorImageInfo image{sampler, picture.view(), VK_IMAGE_LAYOUT_GENERAL};
};

}  // namespace

TEST_CASE("a mutable descriptor has the type that was last written or copied", "[compute]") {
  need("VK_EXT_mutable_descriptor_type");
  const Resources resources;
  const auto layout = make_layout(0);
  const VkDescriptorPoolSize size{VK_DESCRIPTOR_TYPE_MUTABLE_EXT, 8};
  const auto pool = gpu().create(vk().CreateDescriptorPool, vk().DestroyDescriptorPool,
                                 {VK_STRUCTURE_TYPE_DESCRIPTOR_POOL_CREATE_INFO, nullptr, 0, 2, 1, &size});
  const VkDescriptorSetLayout layouts[] = {layout, layout};
  const VkDescriptorSetAllocateInfo info{VK_STRUCTURE_TYPE_DESCRIPTOR_SET_ALLOCATE_INFO, nullptr, pool, 2, layouts};
  VkDescriptorSet sets[2];
  client::check(vk().AllocateDescriptorSets(gpu(), &info, sets));
  const auto texels =
      gpu().create(vk().CreateBufferView, vk().DestroyBufferView,
                   {VK_STRUCTURE_TYPE_BUFFER_VIEW_CREATE_INFO, nullptr, 0, resources.input, VK_FORMAT_R32_UINT, 0, 12});
  for (const uint32_t turn : {1, 0}) {
    for (uint32_t element = 0; element < 4; ++element) {
      const VkDescriptorBufferInfo buffer{element == 3 ? resources.output : resources.input, 0, VK_WHOLE_SIZE};
      const VkWriteDescriptorSet write{VK_STRUCTURE_TYPE_WRITE_DESCRIPTOR_SET,
                                       nullptr,
                                       sets[0],
                                       0,
                                       element,
                                       1,
                                       types[(element + turn) % 4],
                                       &resources.image,
                                       &buffer,
                                       texels.address()};
      const VkCopyDescriptorSet copy{
          VK_STRUCTURE_TYPE_COPY_DESCRIPTOR_SET, nullptr, sets[0], 0, element, sets[1], 0, element, 1};
      vk().UpdateDescriptorSets(gpu(), 1, &write, 1, &copy);
    }
  }
  const auto pipeline = client::Pipeline::compute(gpu(), {shaders::any_descriptor_comp, {}, {layout}});
  client::run(gpu(), [&](client::Commands& commands) {
    commands.bind(pipeline, {sets[1]});
    commands.dispatch(1);
  });
  CHECK(resources.are_read());
}

TEST_CASE("a shader finds its descriptors in a buffer, as they are when it runs", "[compute]") {
  need("VK_EXT_descriptor_buffer");
  const Resources resources;
  VkPhysicalDeviceDescriptorBufferPropertiesEXT sizes{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DESCRIPTOR_BUFFER_PROPERTIES_EXT};
  gpu().properties(&sizes);
  const auto layout = make_layout(VK_DESCRIPTOR_SET_LAYOUT_CREATE_DESCRIPTOR_BUFFER_BIT_EXT);
  VkDeviceSize set_bytes = 0;
  VkDeviceSize binding_offset = 0;
  DESKTOP_COMMAND(vkGetDescriptorSetLayoutSizeEXT)(gpu(), layout, &set_bytes);
  DESKTOP_COMMAND(vkGetDescriptorSetLayoutBindingOffsetEXT)(gpu(), layout, 0, &binding_offset);
  const VkDeviceSize set_offset = 3 * sizes.descriptorBufferOffsetAlignment;
  constexpr VkBufferUsageFlags holds_descriptors =
      VK_BUFFER_USAGE_RESOURCE_DESCRIPTOR_BUFFER_BIT_EXT | VK_BUFFER_USAGE_SAMPLER_DESCRIPTOR_BUFFER_BIT_EXT;
  const client::Buffer memory(gpu(), set_offset + set_bytes, addressable_usage | holds_descriptors);
  const auto pipeline = client::Pipeline::compute(gpu(), {.compute = shaders::any_descriptor_comp,
                                                          .set_layouts = {layout},
                                                          .flags = VK_PIPELINE_CREATE_DESCRIPTOR_BUFFER_BIT_EXT});
  client::Commands commands(gpu());
  commands.begin();
  commands.bind(pipeline);
  const VkDescriptorBufferBindingInfoEXT binding{VK_STRUCTURE_TYPE_DESCRIPTOR_BUFFER_BINDING_INFO_EXT, nullptr,
                                                 address_of(memory), holds_descriptors};
  const uint32_t index = 0;
  DESKTOP_COMMAND(vkCmdBindDescriptorBuffersEXT)(commands, 1, &binding);
  DESKTOP_COMMAND(vkCmdSetDescriptorBufferOffsetsEXT)(commands, pipeline.bind_point(), pipeline.layout(), 0, 1, &index,
                                                      &set_offset);
  commands.dispatch(1);

  const size_t sizes_bytes[] = {sizes.robustStorageBufferDescriptorSize, sizes.combinedImageSamplerDescriptorSize,
                                sizes.robustUniformTexelBufferDescriptorSize, sizes.robustStorageBufferDescriptorSize};
  for (uint32_t element = 0; element < 4; ++element) {
    const VkDescriptorAddressInfoEXT range{VK_STRUCTURE_TYPE_DESCRIPTOR_ADDRESS_INFO_EXT, nullptr,
                                           address_of(element == 3 ? resources.output : resources.input),
                                           element == 3 ? 16U : 12U, VK_FORMAT_R32_UINT};
    VkDescriptorGetInfoEXT info{
        VK_STRUCTURE_TYPE_DESCRIPTOR_GET_INFO_EXT, nullptr, types[element], {.pStorageBuffer = &range}};
    if (element == 1) info.data.pCombinedImageSampler = &resources.image;
    const size_t offset = set_offset + binding_offset + element * std::ranges::max(sizes_bytes);
    DESKTOP_COMMAND(vkGetDescriptorEXT)(gpu(), &info, sizes_bytes[element], &memory.as<std::byte>()[offset]);
  }
  commands.submit();
  CHECK(resources.are_read());
}

TEST_CASE("a mutable descriptor in a buffer is as large as the largest type of its list") {
  need("VK_EXT_descriptor_buffer");
  VkPhysicalDeviceDescriptorBufferPropertiesEXT sizes{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DESCRIPTOR_BUFFER_PROPERTIES_EXT};
  gpu().properties(&sizes);
  const auto set_bytes = [](uint32_t type_count) {
    VkDeviceSize bytes = 0;
    const auto layout = make_layout(VK_DESCRIPTOR_SET_LAYOUT_CREATE_DESCRIPTOR_BUFFER_BIT_EXT, type_count);
    DESKTOP_COMMAND(vkGetDescriptorSetLayoutSizeEXT)(gpu(), layout, &bytes);
    return bytes;
  };
  CHECK(set_bytes(1) == 4 * sizes.storageBufferDescriptorSize);
  CHECK(set_bytes(2) == 4 * sizes.combinedImageSamplerDescriptorSize);
}
