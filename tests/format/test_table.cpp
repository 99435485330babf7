#include <catch2/catch_test_macros.hpp>

#include "base/error.hpp"
#include "format/pack.hpp"
#include "format/texel.hpp"

using namespace retriever::format;
using Bits = std::array<uint32_t, 4>;

namespace {

Bits offsets_of(VkFormat id) {
  const auto& [r, g, b, a] = get_format(id).channels;
  return {r.offset_bits, g.offset_bits, b.offset_bits, a.offset_bits};
}

}  // namespace

TEST_CASE("bytes are named from the lowest address, and packed fields from the highest bit") {
  CHECK(offsets_of(VK_FORMAT_B8G8R8A8_SRGB) == Bits{16, 8, 0, 24});
  CHECK(offsets_of(VK_FORMAT_A8B8G8R8_UNORM_PACK32) == Bits{0, 8, 16, 24});
  CHECK(offsets_of(VK_FORMAT_A2R10G10B10_SINT_PACK32) == Bits{20, 10, 0, 30});
  CHECK(offsets_of(VK_FORMAT_R5G5B5A1_UNORM_PACK16) == Bits{11, 6, 1, 0});
  CHECK(offsets_of(VK_FORMAT_B10G11R11_UFLOAT_PACK32) == Bits{0, 11, 22, 0});
  CHECK(offsets_of(VK_FORMAT_R10X6G10X6_UNORM_2PACK16) == Bits{6, 22, 0, 0});
  CHECK(offsets_of(VK_FORMAT_R64G64B64A64_SFLOAT) == Bits{0, 64, 128, 192});
  CHECK(offsets_of(VK_FORMAT_B8G8R8G8_422_UNORM) == Bits{16, 8, 0, 24});
  CHECK(get_format(VK_FORMAT_X8_D24_UNORM_PACK32).size_bytes == 4);
  CHECK(get_format(VK_FORMAT_E5B9G9R9_UFLOAT_PACK32).size_bytes == 4);
  CHECK(get_format(VK_FORMAT_R16G16B16_SSCALED).size_bytes == 6);
}

TEST_CASE("an ASTC block has sixteen bytes, and the size that its name gives") {
  const Format& format = get_format(VK_FORMAT_ASTC_12x10_SRGB_BLOCK);
  CHECK(Bits{format.block_width, format.block_height, format.size_bytes} == Bits{12, 10, 16});
  CHECK(format.numeric == Numeric::srgb);
}

TEST_CASE("every row is found by its number, and its planes are rows too") {
  for (const Format& format : all_formats()) {
    CAPTURE(format.name);
    CHECK(find_format(format.id) == &format);
    for (unsigned plane = 0; plane < format.plane_count; ++plane)
      CHECK(get_format(format.planes[plane]).size_bytes != 0);
  }
}

TEST_CASE("a format outside the table is refused") {
  CHECK(find_format(VK_FORMAT_UNDEFINED) == nullptr);
  CHECK_THROWS_AS(get_format(VK_FORMAT_ASTC_4x4_SFLOAT_BLOCK), retriever::Error);
}

TEST_CASE("a write mask covers the bits of its channels") {
  constexpr VkColorComponentFlags red_and_alpha = VK_COLOR_COMPONENT_R_BIT | VK_COLOR_COMPONENT_A_BIT;
  CHECK(channel_mask(get_format(VK_FORMAT_B5G6R5_UNORM_PACK16), red_and_alpha) == Bits{0x1F});
  CHECK(channel_mask(get_format(VK_FORMAT_R16G16B16A16_SFLOAT), red_and_alpha) == Bits{0xFFFF, 0xFFFF0000});
}

TEST_CASE("a clear value is packed as a texel") {
  const VkClearValue colour{.color = {.float32 = {1, 0.5F, -1, 0.25F}}};
  CHECK(pack_texel(get_format(VK_FORMAT_B8G8R8A8_UNORM), colour) == Bits{0x40FF8000});
  CHECK(pack_texel(get_format(VK_FORMAT_R8G8B8A8_SRGB), colour) == Bits{0x4000BCFF});
  CHECK(pack_texel(get_format(VK_FORMAT_R16G16B16_SFLOAT), colour) == Bits{0x38003C00, 0xBC00});
  CHECK(pack_texel(get_format(VK_FORMAT_R8G8_UINT), {.color = {.uint32 = {0x1234, 256}}}) == Bits{0x0034});
  const VkClearValue depth{.depthStencil = {.depth = 1, .stencil = 0x1234}};
  CHECK(pack_texel(get_format(VK_FORMAT_X8_D24_UNORM_PACK32), depth) == Bits{0xFFFFFF});
  CHECK(pack_texel(get_format(VK_FORMAT_S8_UINT), depth) == Bits{0x34});
}

TEST_CASE("zero packs to zero bits in every colour format") {
  for (const Format& format : all_formats()) {
    CAPTURE(format.name);
    if (format.is_colour()) CHECK(pack_texel(format, {}) == Bits{});
  }
}
