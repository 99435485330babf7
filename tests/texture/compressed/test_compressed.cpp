// Blocks are put together, and their texels worked out, by the Khronos Data Format Specification.
#include <catch2/catch_test_macros.hpp>
#include <cmath>

#include "texture/fixture.hpp"

using namespace retriever::test;
using Bytes = std::vector<uint8_t>;

namespace {

// Fields as (value, bits), from the block's lowest bit on.
Bytes pack(std::initializer_list<std::pair<uint64_t, unsigned>> fields) {
  Bytes block(16);
  unsigned position = 0;
  for (const auto& [value, count] : fields) {
    for (unsigned bit = 0; bit < count; ++bit, ++position) block[position / 8] |= (value >> bit & 1) << position % 8;
  }
  return block;
}

// The block's top row, in multiples of 1 / scale.
std::vector<std::array<long, 4>> top_row(VkFormat format, const Bytes& block, float scale = 255) {
  const Picture picture({.format = format, .extent = {4, 4, 1}}, block);
  Device device;
  device.bind(picture);
  std::vector<std::array<long, 4>> texels;
  for (const Row& row : device.fetch({{0}, {1}, {2}, {3}})) {
    const auto scaled = [&](unsigned index) { return std::lrint(real(row[index]) * scale); };
    texels.push_back({scaled(0), scaled(1), scaled(2), scaled(3)});
  }
  return texels;
}

using Texels = std::vector<std::array<long, 4>>;

}  // namespace

TEST_CASE("BC1 has thirds, or a half and a cutout") {
  CHECK(top_row(VK_FORMAT_BC1_RGBA_UNORM_BLOCK, pack({{0xF800, 16}, {0x07FF, 16}, {0xE4, 8}}), 6) ==
        Texels{{6, 0, 0, 6}, {0, 6, 6, 6}, {4, 2, 2, 6}, {2, 4, 4, 6}});
  CHECK(top_row(VK_FORMAT_BC1_RGBA_UNORM_BLOCK, pack({{0x07FF, 16}, {0xF800, 16}, {0xE4, 8}}), 6) ==
        Texels{{0, 6, 6, 6}, {6, 0, 0, 6}, {3, 3, 3, 6}, {0, 0, 0, 0}});
}

TEST_CASE("BC2 lists its alphas, and always has four colours") {
  CHECK(top_row(VK_FORMAT_BC2_UNORM_BLOCK, pack({{0xF510, 64}, {0, 16}, {0xF800, 16}, {0xE4, 8}}), 15) ==
        Texels{{0, 0, 0, 0}, {15, 0, 0, 1}, {5, 0, 0, 5}, {10, 0, 0, 15}});
}

TEST_CASE("BC5 has a ramp of sevenths, or of fifths and both extremes") {
  const Bytes block = pack({{70, 8}, {0, 8}, {07210, 48}, {0x80, 8}, {3, 8}, {07621, 48}});
  CHECK(top_row(VK_FORMAT_BC5_SNORM_BLOCK, block, 127) ==
        Texels{{70, 3, 0, 127}, {0, -101, 0, 127}, {60, -127, 0, 127}, {10, 127, 0, 127}});
}

TEST_CASE("BC7 interpolates each subset's endpoints, and an unknown mode is transparent black") {
  // Mode 1 and partition 0, whose top row is in the subsets 0, 0, 1, 1. The second subset's low bit is set.
  const Bytes block = pack({{2, 2},
                            {0, 6},
                            {0, 6},
                            {63, 6},
                            {0, 12},
                            {0, 12},
                            {63, 6},
                            {0, 6},
                            {0, 24},
                            {2, 2},
                            {3, 2},
                            {7, 3},
                            {0, 3},
                            {4, 3}});
  CHECK(top_row(VK_FORMAT_BC7_UNORM_BLOCK, block) ==
        Texels{{107, 0, 0, 255}, {253, 0, 0, 255}, {2, 255, 2, 255}, {2, 109, 2, 255}});
  CHECK(top_row(VK_FORMAT_BC7_UNORM_BLOCK, Bytes(16)) == Texels(4));
}

TEST_CASE("BC6H spans the finite halves") {
  // Mode 3: red from 0 to the highest, and green the other way.
  const Bytes block = pack({{3, 5}, {0, 10}, {1023, 10}, {0, 10}, {1023, 10}, {0, 20}, {0, 3}, {15, 4}});
  const Texels texels = top_row(VK_FORMAT_BC6H_UFLOAT_BLOCK, block, 1);
  CHECK(Texels(texels.begin(), texels.begin() + 2) == Texels{{0, 65504, 0, 1}, {65504, 0, 0, 1}});
}

TEST_CASE("ETC2 has two halves, or a plane") {
  // Individual colours 0x44, 0x88, 0xCC and 0x11, 0x22, 0x33; tables 0 and 7; the codes 0, 3, 0 and 1.
  CHECK(top_row(VK_FORMAT_ETC2_R8G8B8_UNORM_BLOCK, {0x41, 0x82, 0xC3, 0x1C, 0x00, 0x10, 0x10, 0x10}) ==
        Texels{{70, 138, 206, 255}, {60, 128, 196, 255}, {64, 81, 98, 255}, {200, 217, 234, 255}});
  // Blue overflows, and only the horizontal red is set.
  CHECK(top_row(VK_FORMAT_ETC2_R8G8B8_UNORM_BLOCK, {0x00, 0x00, 0x04, 0x7F, 0, 0, 0, 0}) ==
        Texels{{0, 0, 0, 255}, {64, 0, 0, 255}, {128, 0, 0, 255}, {191, 0, 0, 255}});
}

TEST_CASE("EAC adds a multiple of a modifier to its base") {
  // Base 103, multiplier 2 and table 13; the codes 3, 7, 0 and 0.
  CHECK(top_row(VK_FORMAT_EAC_R11_UNORM_BLOCK, {103, 0x2D, 0x60, 0x0E, 0, 0, 0, 0}, 2047) ==
        Texels{{668, 0, 0, 2047}, {972, 0, 0, 2047}, {812, 0, 0, 2047}, {812, 0, 0, 2047}});
}
