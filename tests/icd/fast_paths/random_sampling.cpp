#include <bit>
#include <cmath>

#include "client/descriptors.hpp"
#include "icd/fast_paths/scene.hpp"
#include "icd/support/canvas.hpp"
#include "icd/support/devices.hpp"
#include "sampled.comp.h"
#include "sampled.frag.h"
#include "screen.vert.h"

using namespace support;

namespace fast_paths {
namespace {

constexpr uint32_t width = 136;
constexpr uint32_t height = 72;
// Those of sampled.glsl, each without and with a division.
constexpr uint32_t operation_count = 24;

constexpr SizedFormat colour_formats[] = {
    {VK_FORMAT_R8_UNORM, 1},
    {VK_FORMAT_R8G8_SNORM, 2},
    {VK_FORMAT_R5G6B5_UNORM_PACK16, 2},
    {VK_FORMAT_R16_UNORM, 2},
    {VK_FORMAT_R16_SFLOAT, 2},
    {VK_FORMAT_R8G8B8_UNORM, 3},
    {VK_FORMAT_R8G8B8A8_UNORM, 4},
    {VK_FORMAT_B8G8R8A8_UNORM, 4},
    {VK_FORMAT_R8G8B8A8_SRGB, 4},
    {VK_FORMAT_A2B10G10R10_UNORM_PACK32, 4},
    {VK_FORMAT_B10G11R11_UFLOAT_PACK32, 4},
    {VK_FORMAT_E5B9G9R9_UFLOAT_PACK32, 4},
    {VK_FORMAT_R16G16_SFLOAT, 4},
    {VK_FORMAT_R32_SFLOAT, 4},
    {VK_FORMAT_R16G16B16A16_SFLOAT, 8},
    {VK_FORMAT_R32G32_SFLOAT, 8},
    {VK_FORMAT_R32G32B32A32_SFLOAT, 16},
    {VK_FORMAT_BC1_RGBA_SRGB_BLOCK, 8, 4},
    {VK_FORMAT_BC3_UNORM_BLOCK, 16, 4},
    {VK_FORMAT_BC5_SNORM_BLOCK, 16, 4},
    {VK_FORMAT_BC6H_UFLOAT_BLOCK, 16, 4},
    {VK_FORMAT_BC7_SRGB_BLOCK, 16, 4},
    {VK_FORMAT_ETC2_R8G8B8A8_UNORM_BLOCK, 16, 4},
};
constexpr SizedFormat depth_formats[] = {{VK_FORMAT_D16_UNORM, 2}, {VK_FORMAT_X8_D24_UNORM_PACK32, 4}};

VkExtent2D random_extent(Random& random) {
  // The last is large enough to be prefetched.
  constexpr VkExtent2D usual[] = {{1, 1}, {2, 70}, {17, 3}, {64, 64}, {width, height}, {width, height}, {700, 400}};
  if (random.one_in(4)) return {1 + random.below(200), 1 + random.below(100)};
  return one_of(random, usual);
}

client::Image noise(Random& random, SizedFormat format, VkExtent2D extent, VkImageUsageFlags usage) {
  const bool has_levels = usage == VK_IMAGE_USAGE_SAMPLED_BIT && random.one_in(2);
  const uint32_t levels = has_levels ? 1 + random.below(std::bit_width(std::max(extent.width, extent.height))) : 1;
  client::Image image(device(), {extent.width, extent.height, format.format, usage, VK_SAMPLE_COUNT_1_BIT, levels});
  const auto blocks = [&](uint32_t texels) { return size_t{(texels + format.block_side - 1) / format.block_side}; };
  for (uint32_t level = 0; level < levels; ++level) {
    const auto [across, down] = image.extent(level);
    const std::vector<uint8_t> bytes = random.bytes(blocks(across) * blocks(down) * format.size_bytes);
    image.write(std::as_bytes(std::span(bytes)), level);
  }
  return image;
}

client::Owned<VkSampler> random_sampler(Random& random, bool compares) {
  const VkFilter filter = random.one_in(4) ? VK_FILTER_NEAREST : VK_FILTER_LINEAR;
  const VkSamplerAddressMode mode = up_to(random, VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER);
  const float min_lod = random.pick({0.0F, 0.0F, 0.0F, 1.3F});
  const VkSamplerCreateInfo info{
      .sType = VK_STRUCTURE_TYPE_SAMPLER_CREATE_INFO,
      .magFilter = filter,
      .minFilter = random.one_in(5) ? up_to(random, VK_FILTER_LINEAR) : filter,
      .mipmapMode = up_to(random, VK_SAMPLER_MIPMAP_MODE_LINEAR),
      .addressModeU = mode,
      .addressModeV = random.one_in(4) ? up_to(random, VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER) : mode,
      .mipLodBias = random.pick({0.0F, 0.0F, -0.6F, 1.0F}),
      .anisotropyEnable = random.one_in(5),
      .maxAnisotropy = random.pick({2.0F, 16.0F}),
      .compareEnable = compares,
      .compareOp = compares ? up_to(random, VK_COMPARE_OP_ALWAYS) : VK_COMPARE_OP_NEVER,
      .minLod = min_lod,
      .maxLod = min_lod + random.pick({0.0F, 0.25F, 2.5F, 1000.0F, 1000.0F}),
      .borderColor = random.pick({VK_BORDER_COLOR_FLOAT_TRANSPARENT_BLACK, VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE})};
  return device().create(device().vk.CreateSampler, device().vk.DestroySampler, info);
}

// The push constants of sampled.glsl. Upright placings, most of all those on the texels' centres, have paths of their
// own.
std::array<Floats, 3> random_placing(Random& random, VkExtent2D extent) {
  const float scale = random.pick({1.0F, 1.0F, 1.0F, 0.5F, 2.0F, -1.0F, 0.3F, 1.9F, 7.0F, 1e9F});
  const float angle = random.one_in(4) ? random.real(0, 6) : 0;
  const auto shift = [&] { return random.pick({0.0F, 0.0F, -5.0F, 0.5F, 0.13F, -300.0F}); };
  const float cosine = scale * std::cos(angle);
  const float sine = scale * std::sin(angle);
  const auto across = float(extent.width);
  const auto down = float(extent.height);
  return {Floats{cosine / across, -sine / across, shift() / across, random.pick({0.0F, 0.4F, 1.0F, 2.7F, 20.0F})},
          Floats{sine / down, cosine / down, shift() / down, random.real(0, 1)},
          Floats{random.real(-0.01F, 0.01F), random.real(0, 0.05F), 1, float(random.below(5))}};
}

}  // namespace

Bytes random_sampling(uint32_t seed) {
  Random random(seed);
  constexpr VkFormat result_format = VK_FORMAT_R32G32B32A32_SFLOAT;
  constexpr VkImageUsageFlags sampled = VK_IMAGE_USAGE_SAMPLED_BIT;
  const VkExtent2D extent = random_extent(random);
  const client::Image picture = noise(random, one_of(random, colour_formats), extent, sampled);
  const VkExtent2D other_extent = random.one_in(2) ? extent : random_extent(random);
  const client::Image other_picture = noise(random, one_of(random, colour_formats), other_extent, sampled);
  const client::Image depths = noise(random, one_of(random, depth_formats), extent, sampled);
  const client::Image stored = noise(random, {VK_FORMAT_R16G16B16A16_SFLOAT, 8}, extent, VK_IMAGE_USAGE_STORAGE_BIT);
  const client::Image result(
      device(), {width, height, result_format, VK_IMAGE_USAGE_STORAGE_BIT | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT});
  const std::array samplers{random_sampler(random, false), random_sampler(random, false), random_sampler(random, true)};
  const client::Descriptors descriptors(
      device(), {client::sampled_image(picture.view(), samplers[0]),
                 client::sampled_image(other_picture.view(), samplers[random.below(2)]),
                 client::sampled_image(depths.view(), samplers[2]), client::storage_image(stored.view()),
                 client::storage_image(result.view())});
  const bool computes = random.one_in(3);
  const std::vector<uint32_t> constants{seed % operation_count, random.one_in(6), random.pick({1U, 2U, 8U, 16U}),
                                        random.pick({1U, 3U, 8U})};
  const auto pipeline =
      computes ? client::Pipeline::compute(device(), {shaders::sampled_comp, constants, {descriptors.layout()}})
               : client::Pipeline::graphics(device(), {.vertex = shaders::screen_vert,
                                                       .fragment = shaders::sampled_frag,
                                                       .constants = constants,
                                                       .color_formats = {result_format},
                                                       .set_layouts = {descriptors.layout()}});
  Bytes bytes;
  for (int placing = 0; placing < 4; ++placing) {
    client::run(device(), [&](client::Commands& commands) {
      commands.bind(pipeline, {descriptors});
      commands.push(random_placing(random, extent));
      if (computes) return commands.dispatch((width + constants[2] - 1) / constants[2], height / constants[3]);
      commands.begin_rendering({.colors = {&result}});
      commands.draw(3);
      commands.end_rendering();
    });
    append(bytes, result.read_back(sizeof(Floats)).as<const std::byte>());
  }
  return bytes;
}

}  // namespace fast_paths
