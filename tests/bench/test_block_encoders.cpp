// The benchmark's texture encoders, judged by what the driver decodes from their blocks.
#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>

#include "bench/engine/block_encoders.hpp"
#include "client/commands.hpp"
#include "client/geometry.hpp"

namespace {

using namespace client;

constexpr uint32_t side = 32;

Picture round_trip(const Picture& picture, VkFormat format) {
  const Device device({.features = {.textureCompressionBC = VK_TRUE}});
  const Image blocks(device, {side, side, format, VK_IMAGE_USAGE_SAMPLED_BIT});
  const Image texels(
      device, {side, side, format == VK_FORMAT_BC7_SRGB_BLOCK ? VK_FORMAT_R8G8B8A8_SRGB : VK_FORMAT_R8G8B8A8_UNORM});
  blocks.write(bench::encode_texels(picture, format));
  run(device, [&](Commands& commands) {
    constexpr VkImageSubresourceLayers layers{VK_IMAGE_ASPECT_COLOR_BIT, 0, 0, 1};
    constexpr VkImageBlit all{layers, {{}, {side, side, 1}}, layers, {{}, {side, side, 1}}};
    commands.vk.CmdBlitImage(commands, blocks, VK_IMAGE_LAYOUT_GENERAL, texels, VK_IMAGE_LAYOUT_GENERAL, 1, &all,
                             VK_FILTER_NEAREST);
  });
  return texels.picture();
}

// Each block has a random colour of its own, to which each texel adds up to 42 steps of red and green.
Picture shaded_blocks(bool with_blue) {
  Picture picture{side, side};
  Random texels(1);
  for (uint32_t at = 0; at < side * side; ++at) {
    Random block(at / side / 4 * side + at % side / 4);
    const uint32_t shade = texels.bits() % 43;
    picture.pixels.push_back({uint8_t(block.bits() % 200 + shade), uint8_t(block.bits() % 200 + shade),
                              uint8_t(with_blue ? block.bits() % 256 : 0), 255});
  }
  return picture;
}

}  // namespace

// Half of a step of the ramp across 42, and the rounding of the endpoints and of the decoder.
TEST_CASE("colours on a line are kept within half a step of the format's ramp") {
  const auto [format, largest] =
      GENERATE(std::pair{VK_FORMAT_BC1_RGB_UNORM_BLOCK, 7 + 5}, std::pair{VK_FORMAT_BC5_UNORM_BLOCK, 3 + 1},
               std::pair{VK_FORMAT_BC7_SRGB_BLOCK, 2 + 2});
  const Picture picture = shaded_blocks(format != VK_FORMAT_BC5_UNORM_BLOCK);
  CAPTURE(format);
  CHECK(compare(picture, round_trip(picture, format)).largest <= largest);
}

TEST_CASE("BC7 keeps two halves of a block whose colours lie on different lines") {
  const bool side_by_side = GENERATE(false, true);
  Picture picture{side, side};
  Random random(2);
  for (uint32_t at = 0; at < side * side; ++at) {
    const auto shade = uint8_t(random.bits() % 43);
    const bool second = (side_by_side ? at : at / side) % 4 >= 2;
    picture.pixels.push_back(second ? Rgba{200, uint8_t(180 + shade), 220, 255} : Rgba{shade, 30, 10, 255});
  }
  CHECK(compare(picture, round_trip(picture, VK_FORMAT_BC7_SRGB_BLOCK)).largest <= 3 + 3);
}
