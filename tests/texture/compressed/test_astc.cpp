// ASTC images, against what astcenc decodes from the same blocks.
#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>
#include <cmath>
#include <random>

#include "base/align.hpp"
#include "texture/compressed/astcenc.hpp"
#include "texture/compressed/block_cache.hpp"
#include "texture/fixture.hpp"
#include "texture/layout/features.hpp"
#include "texture/transfer/blit.hpp"

using namespace retriever;
using namespace retriever::test;
using namespace retriever::texture;
using astcenc::Blocks;
using astcenc::Texels;
using format::Format;
using format::get_format;

namespace {

constexpr VkImageSubresourceLayers level_of(uint32_t level) { return {VK_IMAGE_ASPECT_COLOR_BIT, level, 0, 1}; }

bool is_srgb(const Format& format) { return format.numeric == format::Numeric::srgb; }

template <class Check>
void for_each_astc_format(Check check) {
  for (int id = VK_FORMAT_ASTC_4x4_UNORM_BLOCK; id <= VK_FORMAT_ASTC_12x12_SRGB_BLOCK; ++id) {
    const Format& format = get_format(static_cast<VkFormat>(id));
    CAPTURE(format.name);
    check(format);
  }
}

// Through the cache, as routines read them. The blocks are in rows.
Texels decoded(const Format& format, VkExtent2D extent, const Blocks& blocks) {
  const uint32_t columns = divide_up(extent.width, format.block_width);
  const uint32_t count = extent.width * extent.height;
  Texels texels(count);
  for (uint32_t first = 0; first < count; first += ir::lane_count) {
    TexelBatch batch{};
    const uint32_t lanes = std::min(count - first, ir::lane_count);
    for (uint32_t lane = 0; lane < lanes; ++lane) {
      const uint32_t x = (first + lane) % extent.width;
      const uint32_t y = (first + lane) / extent.width;
      batch.block_offset_bytes[lane] = (y / format.block_height * columns + x / format.block_width) * 16;
      batch.texel_index[lane] = y % format.block_height * format.block_width + x % format.block_width;
    }
    decode_texels(&format, reinterpret_cast<const std::byte*>(blocks.data()), &batch);
    for (uint32_t lane = 0; lane < lanes; ++lane)
      texels[first + lane] = uint64_t{batch.high_word[lane]} << 32 | batch.low_word[lane];
  }
  return texels;
}

// Gives the number of texels that do not have the error colour.
size_t compare_with_astcenc(const Format& format, VkExtent2D extent, const Blocks& blocks) {
  const Texels expected = astcenc::decode(format, extent, blocks);
  const Texels found = decoded(format, extent, blocks);
  const size_t first_wrong = std::ranges::mismatch(found, expected).in1 - found.begin();
  if (first_wrong != found.size()) {
    const size_t x = first_wrong % extent.width;
    const size_t y = first_wrong / extent.width;
    const Block block =
        blocks[y / format.block_height * divide_up(extent.width, format.block_width) + x / format.block_width];
    FAIL_CHECK("texel " << x % format.block_width << ", " << y % format.block_height << " of the block " << std::hex
                        << block[0] << ", " << block[1] << " is " << found[first_wrong] << ", not "
                        << expected[first_wrong]);
  }
  return expected.size() - std::ranges::count(expected, astcenc::magenta(format));
}

// As a picture that is 64 blocks wide. Gives the number of blocks' worth of texels without the error colour.
size_t compare_with_astcenc(const Format& format, const Blocks& blocks) {
  const auto height = static_cast<uint32_t>(blocks.size() / 64 * format.block_height);
  return compare_with_astcenc(format, {64U * format.block_width, height}, blocks) / format.block_width /
         format.block_height;
}

Blocks random_blocks(size_t count, uint64_t seed) {
  std::mt19937_64 random(seed);
  Blocks blocks(count);
  for (Block& block : blocks) block = {random(), random()};
  return blocks;
}

void set_field(Block& block, unsigned first, unsigned count, uint64_t value) {
  const uint64_t mask = ((uint64_t{1} << count) - 1) << first;
  block[0] = (block[0] & ~mask) | (value << first & mask);
}

// 4x4 weights of two bits, which leave room for any endpoints of one partition, and for simple ones of four.
constexpr uint64_t small_grid_mode = 0x42;
constexpr uint64_t void_extent_mode = 0x1FC;

// Flat areas, ramps, edges and noise, in grey and in colour, opaque and not: each makes the encoder choose other modes.
std::vector<std::array<uint8_t, 4>> patchwork(VkExtent2D extent) {
  std::mt19937 random(extent.width);
  std::vector<std::array<uint8_t, 4>> colours;
  for (uint32_t y = 0; y < extent.height; ++y) {
    for (uint32_t x = 0; x < extent.width; ++x) {
      const auto channel = [&](uint32_t index) {
        const uint32_t patterns[] = {60 * index, x * (index + 2) + y * (5 - index),
                                     (x * (index + 1) + y * 2) / 7 % 3 * 110, static_cast<uint32_t>(random())};
        return static_cast<uint8_t>(patterns[4 * x / extent.width]);
      };
      const uint32_t band = 4 * y / extent.height;
      std::array<uint8_t, 4> colour{channel(0), channel(1), channel(2), band % 2 == 0 ? uint8_t{255} : channel(3)};
      if (band < 2) colour[0] = colour[2] = colour[1];
      colours.push_back(colour);
    }
  }
  return colours;
}

// An ASTC image with three levels, none of whole blocks, and an uncompressed one of what astcenc decodes from it.
struct Twins {
  static constexpr VkExtent3D extent{59, 29, 1};
  static constexpr uint32_t levels = 3;

  explicit Twins(const Format& format)
      : compressed({.format = format.id, .extent = extent, .levels = levels}),
        plain({.format = is_srgb(format) ? VK_FORMAT_R8G8B8A8_SRGB : VK_FORMAT_R16G16B16A16_SFLOAT,
               .extent = extent,
               .levels = levels}) {
    for (uint32_t level = 0; level < levels; ++level) {
      const VkExtent2D size{extent.width >> level, extent.height >> level};
      Blocks blocks = random_blocks(
          size_t{divide_up(size.width, format.block_width)} * divide_up(size.height, format.block_height), level);
      for (Block& block : blocks) {
        set_field(block, 0, 13, small_grid_mode);
        set_field(block, 13, 4, 12);  // One partition, with RGBA endpoints.
      }
      compressed.upload(blocks, level);
      const Texels texels = astcenc::decode(format, size, blocks);
      if (is_srgb(format)) {
        plain.upload(std::vector<uint32_t>(texels.begin(), texels.end()), level);
      } else {
        plain.upload(texels, level);
      }
    }
  }

  Picture compressed;
  Picture plain;
};

// Filters blend a floating-point format by another formula than a normalised one, so the last bits may differ.
bool are_close(const Rows& found, const Rows& expected) {
  return std::ranges::equal(found, expected, [](const Row& first, const Row& second) {
    return std::ranges::equal(first, second,
                              [](uint32_t a, uint32_t b) { return std::abs(real(a) - real(b)) < 1e-6F; });
  });
}

}  // namespace

TEST_CASE("encoded pictures decode as astcenc decodes them") {
  for_each_astc_format([](const Format& format) {
    const VkExtent2D extent{8U * format.block_width - 1, 8U * format.block_height - 3};
    CHECK(compare_with_astcenc(format, extent, astcenc::encode(format, extent, patchwork(extent))) ==
          size_t{extent.width} * extent.height);
  });
}

TEST_CASE("random blocks of every block mode and number of partitions decode as astcenc decodes them") {
  for_each_astc_format([](const Format& format) {
    Blocks blocks = random_blocks(1 << 13, format.id);
    for (size_t index = 0; index < blocks.size(); ++index) set_field(blocks[index], 0, 13, index);
    const size_t legal = compare_with_astcenc(format, blocks);
    CHECK(legal > 100);
    CHECK(legal < blocks.size() / 2);
  });
}

TEST_CASE("every pattern of partitions is astcenc's") {
  for_each_astc_format([](const Format& format) {
    Blocks blocks = random_blocks(size_t{3} * 1024, format.id);
    for (size_t index = 0; index < blocks.size(); ++index) {
      set_field(blocks[index], 0, 11, small_grid_mode);
      set_field(blocks[index], 11, 2, 1 + index / 1024);
      set_field(blocks[index], 13, 10, index);
      set_field(blocks[index], 23, 6, 4 << 2);  // All have luminance and alpha.
    }
    CHECK(compare_with_astcenc(format, blocks) == blocks.size());
  });
}

TEST_CASE("every endpoint mode decodes as astcenc decodes it, whatever room the weights leave") {
  const Format& format = get_format(GENERATE(VK_FORMAT_ASTC_6x5_UNORM_BLOCK, VK_FORMAT_ASTC_6x5_SRGB_BLOCK));
  Blocks blocks = random_blocks(1 << 16, format.id);
  for (size_t index = 0; index < blocks.size(); ++index) {
    set_field(blocks[index], 0, 4, 1 + index % 3);  // Grids of up to 5x5 weights.
    set_field(blocks[index], 8, 1, 0);
    set_field(blocks[index], 12, 1, 0);
  }
  CHECK(compare_with_astcenc(format, blocks) > blocks.size() / 8);
}

TEST_CASE("void extents, legal or not, decode as astcenc decodes them") {
  for_each_astc_format([](const Format& format) {
    Blocks blocks = random_blocks(512, format.id);
    for (size_t index = 0; index < blocks.size(); ++index) {
      set_field(blocks[index], 0, 9, void_extent_mode);
      if (index % 2 == 0) set_field(blocks[index], 10, 2, 3);
      // No extent, no extent along one axis alone, and an empty extent.
      if (index % 5 == 0) set_field(blocks[index], 12, 52, ~uint64_t{0});
      if (index % 5 == 1) set_field(blocks[index], 12, 26, ~uint64_t{0});
      if (index % 5 == 2) set_field(blocks[index], 51, 13, blocks[index][0] >> 38);
    }
    CHECK(compare_with_astcenc(format, blocks) > 20);
  });
}

TEST_CASE("every 16-bit value is narrowed as astcenc narrows it") {
  const Format& format = get_format(GENERATE(VK_FORMAT_ASTC_4x4_UNORM_BLOCK, VK_FORMAT_ASTC_4x4_SRGB_BLOCK));
  Blocks blocks;
  for (uint64_t value = 0; value < 1 << 16; value += 4)
    blocks.push_back(astcenc::constant_block(value * 0x0001'0001'0001'0001 + 0x0003'0002'0001'0000));
  CHECK(compare_with_astcenc(format, blocks) == blocks.size());
}

TEST_CASE("a reserved mode, HDR endpoints and an HDR void extent give opaque magenta") {
  const Block block = GENERATE(Block{}, Block{small_grid_mode | 11 << 13, 0}, Block{~uint64_t{3}, 0});
  CHECK(decoded(get_format(VK_FORMAT_ASTC_5x4_SRGB_BLOCK), {5, 4}, {block}) == Texels(20, 0xFF'FF'00'FF));
  CHECK(decoded(get_format(VK_FORMAT_ASTC_5x4_UNORM_BLOCK), {5, 4}, {block}) == Texels(20, 0x3C00'3C00'0000'3C00));
}

TEST_CASE("fetches and filtered samples of every level give what they give of the decoded image") {
  Rows texels;
  for (uint32_t level = 0; level < Twins::levels; ++level) {
    for (uint32_t y = 0; y < Twins::extent.height >> level; ++y) {
      for (uint32_t x = 0; x < Twins::extent.width >> level; ++x) texels.push_back({x, y, 0, level});
    }
  }
  std::mt19937 random(1);
  const auto up_to_two = [&] { return static_cast<float>(random() % 2000) / 1000; };
  Rows places(256);
  for (Row& place : places) place = {bits(up_to_two()), bits(up_to_two()), 0, bits(up_to_two())};
  Device device;
  device.bind(sampler_info(VK_FILTER_LINEAR, VK_SAMPLER_ADDRESS_MODE_REPEAT));
  const auto read = [&](const Picture& picture) {
    device.bind(picture);
    return std::pair{device.fetch(texels), device.sample(places)};
  };
  for_each_astc_format([&](const Format& format) {
    const Twins twins(format);
    const auto found = read(twins.compressed);
    const auto expected = read(twins.plain);
    CHECK((found.first == expected.first));
    CHECK(are_close(found.second, expected.second));
  });
}

TEST_CASE("a blit gives what it gives of the decoded image, with the same bits on every tier") {
  const Twins twins(get_format(GENERATE(VK_FORMAT_ASTC_6x5_UNORM_BLOCK, VK_FORMAT_ASTC_12x10_SRGB_BLOCK)));
  const auto blitted = [](const Picture& source, Tier tier) {
    Settings chosen = settings();
    chosen.tier = tier;
    jit::Session session(chosen);
    RoutineCache routines(session);
    const Picture destination({.format = VK_FORMAT_R32G32B32A32_SFLOAT, .extent = {40, 21, 1}});
    blit_image(routines, source.image, destination.image,
               {.srcSubresource = level_of(1),
                .srcOffsets = {{1, 2, 0}, {29, 14, 1}},
                .dstSubresource = level_of(0),
                .dstOffsets = {{0, 0, 0}, {40, 21, 1}}},
               VK_FILTER_LINEAR, nullptr);
    return destination.download<Row>();
  };
  const Rows interpreted = blitted(twins.compressed, Tier::interpreter);
  CHECK(are_close(interpreted, blitted(twins.plain, Tier::interpreter)));
  CHECK((blitted(twins.compressed, Tier::baseline) == interpreted));
  CHECK((blitted(twins.compressed, Tier::jit) == interpreted));
}

TEST_CASE("copies and uncompressed views count in the blocks of each image's own size") {
  // Level 1 has 25x17 texels, in 3x3 blocks.
  Picture source({.format = VK_FORMAT_ASTC_10x8_UNORM_BLOCK, .extent = {50, 35, 1}, .levels = 2});
  const Blocks blocks = random_blocks(9, 1);
  source.upload(blocks, 1);

  const Picture destination({.format = VK_FORMAT_ASTC_5x4_SRGB_BLOCK, .extent = {13, 7, 1}});
  copy_image(source.image, destination.image,
             {.srcSubresource = level_of(1),
              .srcOffset = {10, 8, 0},
              .dstSubresource = level_of(0),
              .dstOffset = {5, 0, 0},
              .extent = {15, 9, 1}},
             nullptr);
  CHECK(destination.download<Block>() == Blocks{{}, blocks[4], blocks[5], {}, blocks[7], blocks[8]});

  Blocks buffer(4);
  copy_image_to_memory(
      source.image, reinterpret_cast<std::byte*>(buffer.data()),
      {.bufferRowLength = 20, .imageSubresource = level_of(1), .imageOffset = {20, 8, 0}, .imageExtent = {5, 9, 1}},
      nullptr);
  CHECK(buffer == Blocks{blocks[5], {}, blocks[8], {}});

  VkImageViewCreateInfo view = source.view_info();
  view.format = VK_FORMAT_R32G32B32A32_UINT;
  view.subresourceRange.baseMipLevel = 1;
  Device device;
  device.bind(source, view);
  device.operand.type = ir::Type::i32;
  CHECK(device.fetch({{2, 2}, {3, 0}, {0, 3}}) == Rows{std::bit_cast<Row>(blocks[8]), {}, {}});
}

TEST_CASE("a compressed view does not fit in an image with fewer or shorter blocks than it needs") {
  const auto fits = [](VkFormat viewed, VkFormat stored) { return fits_in(get_format(viewed), get_format(stored)); };
  CHECK(fits(VK_FORMAT_ASTC_8x6_SRGB_BLOCK, VK_FORMAT_ASTC_8x6_UNORM_BLOCK));
  CHECK(fits(VK_FORMAT_R32G32B32A32_UINT, VK_FORMAT_ASTC_8x6_UNORM_BLOCK));
  CHECK(!fits(VK_FORMAT_ASTC_8x5_UNORM_BLOCK, VK_FORMAT_ASTC_8x6_UNORM_BLOCK));
  CHECK(!fits(VK_FORMAT_ASTC_6x6_UNORM_BLOCK, VK_FORMAT_ASTC_8x6_UNORM_BLOCK));
  CHECK(!fits(VK_FORMAT_ASTC_4x4_UNORM_BLOCK, VK_FORMAT_BC1_RGB_UNORM_BLOCK));
}
