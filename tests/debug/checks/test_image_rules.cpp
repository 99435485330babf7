// The rules of the images, samplers and texel buffers that shaders use.
#include <algorithm>
#include <catch2/matchers/catch_matchers_string.hpp>

#include "bindless.comp.h"
#include "client/descriptors.hpp"
#include "debug/lab.hpp"
#include "sampled.comp.h"
#include "stored.comp.h"
#include "texels.comp.h"

namespace {

using namespace client;
using Catch::Matchers::ContainsSubstring;

enum class Sampled : uint8_t { plain, counts, volume, layers, samples, shadow, offset, nothing };
enum class Stored : uint8_t { atomic, read, write };

Rules rule(const char* name) { return {std::string("vkCmdDispatch-") + name}; }

// Their results go to the first word of `data`.
struct ImageLab : Lab {
  using Lab::Lab;

  Image image(ImageDescription given = {}) const {
    given.usage = VK_IMAGE_USAGE_SAMPLED_BIT | VK_IMAGE_USAGE_STORAGE_BIT;
    return {gpu, given};
  }
  Owned<VkSampler> sampler(VkSamplerCreateInfo info) const {
    info.sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO;
    return gpu.create(vk.CreateSampler, vk.DestroySampler, info);
  }

  // `spoil` runs after the descriptor has been written.
  void dispatch(
      Spirv shader, uint32_t use, const Resource& resource, const std::function<void()>& spoil = [] {}) const {
    const Descriptors set(gpu, {resource, storage_buffer(data)});
    const Pipeline pipeline = Pipeline::compute(gpu, {shader, {use}, {set.layout()}});
    spoil();
    run(gpu, [&](Commands& c) {
      c.bind(pipeline, {set});
      c.dispatch(2);
    });
  }
  Rules sample(Sampled use, const Image& image, VkSamplerCreateInfo info = {}) {
    dispatch(shaders::sampled_comp, uint32_t(use), sampled_image(image.view(), sampler(info)));
    return rules();
  }
  Rules store(Stored use, VkFormat format) {
    dispatch(shaders::stored_comp, uint32_t(use), storage_image(image({.format = format}).view()));
    return rules();
  }
};

TEST_CASE("a view must have the shape and the numeric type that its shader declares") {
  ImageLab lab;
  const Image plain = lab.image();
  const Image counts = lab.image({.format = VK_FORMAT_R8_UINT});
  const Image samples = lab.image({.samples = VK_SAMPLE_COUNT_4_BIT});
  CHECK(lab.sample(Sampled::plain, plain) == Rules{});
  CHECK(lab.sample(Sampled::counts, counts) == Rules{});
  CHECK(lab.sample(Sampled::samples, samples) == Rules{});
  CHECK(lab.sample(Sampled::volume, plain) == rule("viewType-07752"));
  CHECK(lab.sample(Sampled::counts, plain) == rule("format-07753"));
  CHECK(lab.sample(Sampled::plain, counts) == rule("format-07753"));
  CHECK(lab.sample(Sampled::counts, lab.image({.format = VK_FORMAT_R8_SINT})) == rule("format-07753"));
  CHECK(lab.sample(Sampled::counts, lab.image({.format = VK_FORMAT_R64_UINT})) == rule("SampledType-04470"));
  CHECK(lab.sample(Sampled::samples, plain) == Rules{"RuntimeSpirv-samples-08725"});
  CHECK(lab.sample(Sampled::plain, samples) == Rules{"RuntimeSpirv-samples-08726"});
  CHECK(lab.sample(Sampled::nothing, counts) == Rules{});
}

TEST_CASE("a format must have the filters and the comparison that are asked of it") {
  ImageLab lab;
  const Image counts = lab.image({.format = VK_FORMAT_R8_UINT});
  const VkSamplerReductionModeCreateInfo least{VK_STRUCTURE_TYPE_SAMPLER_REDUCTION_MODE_CREATE_INFO, nullptr,
                                               VK_SAMPLER_REDUCTION_MODE_MIN};
  CHECK(lab.sample(Sampled::plain, lab.image(), {.minFilter = VK_FILTER_LINEAR}) == Rules{});
  CHECK(lab.sample(Sampled::counts, counts, {.minFilter = VK_FILTER_LINEAR}) == rule("magFilter-04553"));
  CHECK(lab.sample(Sampled::counts, counts, {.pNext = &least, .magFilter = VK_FILTER_LINEAR}) ==
        rule("magFilter-09598"));
  CHECK(lab.sample(Sampled::counts, counts, {.mipmapMode = VK_SAMPLER_MIPMAP_MODE_LINEAR}) == rule("mipmapMode-04770"));
  CHECK(lab.sample(Sampled::shadow, lab.image({.format = VK_FORMAT_D16_UNORM}), {.compareEnable = VK_TRUE}) == Rules{});
  CHECK(lab.sample(Sampled::shadow, lab.image(), {.compareEnable = VK_TRUE}) == rule("None-06479"));
}

TEST_CASE("unnormalised coordinates allow one level, one layer and a plain instruction") {
  ImageLab lab;
  const VkSamplerCreateInfo texels{.addressModeU = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                                   .addressModeV = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE,
                                   .unnormalizedCoordinates = VK_TRUE};
  CHECK(lab.sample(Sampled::plain, lab.image(), texels) == Rules{});
  CHECK(lab.sample(Sampled::plain, lab.image({.width = 2, .levels = 2}), texels) ==
        rule("unnormalizedCoordinates-09635"));
  CHECK(lab.sample(Sampled::layers, lab.image({.layers = 2}), texels) == rule("None-08609"));
  CHECK(lab.sample(Sampled::shadow, lab.image({.format = VK_FORMAT_D16_UNORM}), texels) == rule("None-08610"));
  CHECK(lab.sample(Sampled::offset, lab.image(), texels) == rule("None-08611"));
}

TEST_CASE("a storage image's format must allow its use, and another than the shader names is a note") {
  ImageLab lab;
  CHECK(lab.store(Stored::atomic, VK_FORMAT_R32_UINT) == Rules{});
  CHECK(lab.store(Stored::write, VK_FORMAT_R8G8B8A8_UNORM) == Rules{});
  CHECK(lab.store(Stored::read, VK_FORMAT_R8G8B8A8_SRGB) == rule("OpTypeImage-07028"));
  CHECK(lab.store(Stored::write, VK_FORMAT_R8G8B8A8_SRGB) == rule("OpTypeImage-07027"));
  lab.dispatch(shaders::stored_comp, uint32_t(Stored::atomic),
               storage_image(lab.image({.format = VK_FORMAT_R16G16_UINT}).view()));
  REQUIRE(lab.utils.messages.size() == 2);
  CHECK(!lab.utils.messages[0].is_error);
  CHECK_THAT(lab.utils.messages[0].text, ContainsSubstring("is R16G16_UINT, but the shader names R32_UINT"));
  CHECK(lab.rules() == rule("None-02691"));
}

TEST_CASE("an empty descriptor is an error without nullDescriptor, and an absent sampler always") {
  for (const bool is_allowed : {false, true}) {
    ImageLab lab({.extensions = {is_allowed ? VK_EXT_ROBUSTNESS_2_EXTENSION_NAME : VK_KHR_MULTIVIEW_EXTENSION_NAME}});
    CHECK(lab.sample(Sampled::plain, Image()) == (is_allowed ? Rules{} : rule("None-08114")));
    lab.dispatch(shaders::sampled_comp, 0, sampled_image(lab.image().view(), VK_NULL_HANDLE));
    CHECK(lab.rules() == rule("None-08114"));
  }
}

TEST_CASE("a texture that was destroyed is named, and read as zero") {
  ImageLab lab;
  // Large enough that its memory is given back to the system.
  Image bricks = lab.image({.width = 4096, .height = 4096, .format = VK_FORMAT_R32_SFLOAT});
  lab.utils.name(VK_OBJECT_TYPE_IMAGE, bricks, "bricks");
  lab.utils.name(VK_OBJECT_TYPE_IMAGE_VIEW, bricks.view(), "wall");
  const auto sampler = lab.sampler({});
  lab.data.as<float>()[0] = 5;
  lab.dispatch(shaders::sampled_comp, 0, sampled_image(bricks.view(), sampler), [&] { bricks = {}; });
  REQUIRE(lab.utils.messages.size() == 1);
  CHECK_THAT(lab.utils.messages[0].text,
             ContainsSubstring("set 0 binding 0 (plain) is image view \"wall\", which was destroyed and whose image "
                               "\"bricks\" was destroyed and whose memory "));
  CHECK(lab.rules() == dead_object);
  CHECK(lab.data.as<float>()[0] == 0);
}

TEST_CASE("a texel buffer must live, and have its shader's numeric type") {
  ImageLab lab;
  Buffer texels(lab.gpu, 64 << 20);
  const auto fetch = [&](VkFormat format, const std::function<void()>& spoil) {
    const auto view = lab.gpu.create(
        lab.vk.CreateBufferView, lab.vk.DestroyBufferView,
        VkBufferViewCreateInfo{VK_STRUCTURE_TYPE_BUFFER_VIEW_CREATE_INFO, nullptr, 0, texels, format, 0, 16});
    lab.dispatch(shaders::texels_comp, 0, {.type = VK_DESCRIPTOR_TYPE_UNIFORM_TEXEL_BUFFER, .texel_buffer = view},
                 spoil);
    return lab.rules();
  };
  CHECK(fetch(VK_FORMAT_R32_SFLOAT, [] {}) == Rules{});
  CHECK(fetch(VK_FORMAT_R32_SINT, [] {}) == rule("format-07753"));
  CHECK(fetch(VK_FORMAT_R32_SFLOAT, [&] { texels = {}; }) == dead_object);
}

TEST_CASE("in a partially bound array of variable length, only the elements that are taken count") {
  ImageLab lab({.extensions = {VK_EXT_DESCRIPTOR_INDEXING_EXTENSION_NAME}});
  const auto sampler = lab.sampler({});
  std::vector<Image> images;
  std::vector<VkDescriptorImageInfo> written;
  for (const uint8_t red : {10, 11, 12, 13}) {
    images.push_back(lab.image({.format = VK_FORMAT_R8_UNORM}));
    images.back().write(std::as_bytes(std::span(&red, 1)));
    written.push_back({sampler, images.back().view(), VK_IMAGE_LAYOUT_GENERAL});
  }
  written[1].imageView = VK_NULL_HANDLE;
  const DescriptorArray textures(
      lab.gpu, {0, VK_DESCRIPTOR_TYPE_COMBINED_IMAGE_SAMPLER, 100000, VK_SHADER_STAGE_ALL},
      VK_DESCRIPTOR_BINDING_PARTIALLY_BOUND_BIT | VK_DESCRIPTOR_BINDING_VARIABLE_DESCRIPTOR_COUNT_BIT,
      {.descriptorCount = 4, .pImageInfo = written.data()});
  const Descriptors choices(lab.gpu, {storage_buffer(lab.data)});
  const Pipeline pipeline =
      Pipeline::compute(lab.gpu, {shaders::bindless_comp, {}, {textures.layout, choices.layout()}});
  images[2] = {};
  using Words = std::vector<uint32_t>;
  const auto take = [&](const Words& elements) {
    std::ranges::copy(elements, lab.data.as<uint32_t>().begin());
    run(lab.gpu, [&](Commands& c) {
      c.bind(pipeline, {textures.set, choices});
      c.dispatch(1);
    });
    return Words(lab.data.as<uint32_t>().begin(), lab.data.as<uint32_t>().begin() + 4);
  };
  CHECK(take({0, 3, 3, 0}) == Words{10, 13, 13, 10});
  CHECK(lab.rules() == Rules{});
  CHECK(take({0, 1, 2, 3}) == Words{10, 0, 0, 13});
  CHECK(lab.rules() == Rules{"vkCmdDispatch-None-08114", dead_object[0]});
  CHECK(take({0, 99999, 4, 3}) == Words{10, 13, 13, 13});
  CHECK_THAT(lab.utils.messages.at(0).text, ContainsSubstring("element 4 of set 0 binding 0 (textures), which has 4"));
  CHECK(lab.rules() == rule("None-10068"));
}

}  // namespace
