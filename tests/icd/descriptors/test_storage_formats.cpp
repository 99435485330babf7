// Storage images whose views have another format than the shader names.
#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>

#include "client/commands.hpp"
#include "client/descriptors.hpp"
#include "icd/support/devices.hpp"
#include "reverse_texels.comp.h"

using support::device;

TEST_CASE("a storage image is read and written in its view's format", "[descriptors][every tier]") {
  support::need("VK_EXT_descriptor_indexing");
  struct Shape {
    VkFormat format;
    uint32_t channel_bytes;
  };
  constexpr Shape shapes[] = {{VK_FORMAT_R8G8B8A8_UNORM, 1},
                              {VK_FORMAT_R32G32B32A32_SFLOAT, 4},
                              {VK_FORMAT_R16G16B16A16_SFLOAT, 2},
                              {VK_FORMAT_R16G16B16A16_UNORM, 2}};
  constexpr uint32_t width = 3;  // The fourth invocation is outside.
  // Every byte of channel n of a row is n + 1, which is a finite number in each of the formats.
  const auto row = [](const Shape& shape, bool reversed) {
    std::vector<uint8_t> bytes;
    for (uint32_t n = 0; n < 4 * width; ++n)
      bytes.insert(bytes.end(), shape.channel_bytes, 1 + (reversed ? n / 4 * 4 + 3 - n % 4 : n));
    return bytes;
  };
  std::vector<client::Image> images;
  std::vector<client::Resource> resources;
  for (const Shape& shape : shapes) {
    images.emplace_back(device(), client::ImageDescription{width, 1, shape.format, VK_IMAGE_USAGE_STORAGE_BIT});
    const std::vector<uint8_t> bytes = row(shape, false);
    images.back().write(std::as_bytes(std::span(bytes)));
    resources.push_back(client::storage_image(images.back().view()));
    resources.back().continues_array = resources.size() > 1;
  }
  const client::Descriptors descriptors(device(), resources);
  const uint32_t images_per_workgroup = GENERATE(1, 4);
  const auto pipeline = client::Pipeline::compute(
      device(), {shaders::reverse_texels_comp, {images_per_workgroup}, {descriptors.layout()}});
  client::run(device(), [&](client::Commands& commands) {
    commands.bind(pipeline, {descriptors});
    commands.dispatch(1, 4 / images_per_workgroup);
  });
  for (size_t n = 0; n < images.size(); ++n) {
    const client::Buffer texels = images[n].read_back(size_t{4} * shapes[n].channel_bytes);
    CHECK(std::vector(texels.as<uint8_t>().begin(), texels.as<uint8_t>().end()) == row(shapes[n], true));
  }
}
