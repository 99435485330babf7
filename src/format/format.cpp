#include "format/format.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "format/spelling.hpp"

namespace retriever::format {
namespace {

using namespace spelling;

// The formats of planes with one and with two channels.
constexpr VkFormat one_8 = VK_FORMAT_R8_UNORM;
constexpr VkFormat two_8 = VK_FORMAT_R8G8_UNORM;
constexpr VkFormat one_10 = VK_FORMAT_R10X6_UNORM_PACK16;
constexpr VkFormat two_10 = VK_FORMAT_R10X6G10X6_UNORM_2PACK16;
constexpr VkFormat one_12 = VK_FORMAT_R12X4_UNORM_PACK16;
constexpr VkFormat two_12 = VK_FORMAT_R12X4G12X4_UNORM_2PACK16;
constexpr VkFormat one_16 = VK_FORMAT_R16_UNORM;
constexpr VkFormat two_16 = VK_FORMAT_R16G16_UNORM;

// The name gives the size of a block, as in ASTC_10x8_SRGB_BLOCK.
constexpr Format astc(VkFormat id, const char* name) {
  const std::string_view spelt = name;
  Format format = compressed(id, name, Compression::astc, 16, 4, numeric_of(name) == Numeric::srgb ? 8 : 16);
  format.block_width = static_cast<uint8_t>(number_at(spelt, spelt.find('_') + 1));
  format.block_height = static_cast<uint8_t>(number_at(spelt, spelt.find('x') + 1));
  return format;
}

#define NAMED(name) VK_FORMAT_##name, #name

// In the order of their numbers. A compressed format gives its bytes a block, its channels and their decoded bits.
constexpr Format formats[] = {
    plain(NAMED(R4G4_UNORM_PACK8)),
    plain(NAMED(R4G4B4A4_UNORM_PACK16)),
    plain(NAMED(B4G4R4A4_UNORM_PACK16)),
    plain(NAMED(R5G6B5_UNORM_PACK16)),
    plain(NAMED(B5G6R5_UNORM_PACK16)),
    plain(NAMED(R5G5B5A1_UNORM_PACK16)),
    plain(NAMED(B5G5R5A1_UNORM_PACK16)),
    plain(NAMED(A1R5G5B5_UNORM_PACK16)),
    plain(NAMED(R8_UNORM)),
    plain(NAMED(R8_SNORM)),
    plain(NAMED(R8_USCALED)),
    plain(NAMED(R8_SSCALED)),
    plain(NAMED(R8_UINT)),
    plain(NAMED(R8_SINT)),
    plain(NAMED(R8_SRGB)),
    plain(NAMED(R8G8_UNORM)),
    plain(NAMED(R8G8_SNORM)),
    plain(NAMED(R8G8_USCALED)),
    plain(NAMED(R8G8_SSCALED)),
    plain(NAMED(R8G8_UINT)),
    plain(NAMED(R8G8_SINT)),
    plain(NAMED(R8G8_SRGB)),
    plain(NAMED(R8G8B8_UNORM)),
    plain(NAMED(R8G8B8_SNORM)),
    plain(NAMED(R8G8B8_USCALED)),
    plain(NAMED(R8G8B8_SSCALED)),
    plain(NAMED(R8G8B8_UINT)),
    plain(NAMED(R8G8B8_SINT)),
    plain(NAMED(R8G8B8_SRGB)),
    plain(NAMED(B8G8R8_UNORM)),
    plain(NAMED(B8G8R8_SNORM)),
    plain(NAMED(B8G8R8_USCALED)),
    plain(NAMED(B8G8R8_SSCALED)),
    plain(NAMED(B8G8R8_UINT)),
    plain(NAMED(B8G8R8_SINT)),
    plain(NAMED(B8G8R8_SRGB)),
    plain(NAMED(R8G8B8A8_UNORM)),
    plain(NAMED(R8G8B8A8_SNORM)),
    plain(NAMED(R8G8B8A8_USCALED)),
    plain(NAMED(R8G8B8A8_SSCALED)),
    plain(NAMED(R8G8B8A8_UINT)),
    plain(NAMED(R8G8B8A8_SINT)),
    plain(NAMED(R8G8B8A8_SRGB)),
    plain(NAMED(B8G8R8A8_UNORM)),
    plain(NAMED(B8G8R8A8_SNORM)),
    plain(NAMED(B8G8R8A8_USCALED)),
    plain(NAMED(B8G8R8A8_SSCALED)),
    plain(NAMED(B8G8R8A8_UINT)),
    plain(NAMED(B8G8R8A8_SINT)),
    plain(NAMED(B8G8R8A8_SRGB)),
    plain(NAMED(A8B8G8R8_UNORM_PACK32)),
    plain(NAMED(A8B8G8R8_SNORM_PACK32)),
    plain(NAMED(A8B8G8R8_USCALED_PACK32)),
    plain(NAMED(A8B8G8R8_SSCALED_PACK32)),
    plain(NAMED(A8B8G8R8_UINT_PACK32)),
    plain(NAMED(A8B8G8R8_SINT_PACK32)),
    plain(NAMED(A8B8G8R8_SRGB_PACK32)),
    plain(NAMED(A2R10G10B10_UNORM_PACK32)),
    plain(NAMED(A2R10G10B10_SNORM_PACK32)),
    plain(NAMED(A2R10G10B10_USCALED_PACK32)),
    plain(NAMED(A2R10G10B10_SSCALED_PACK32)),
    plain(NAMED(A2R10G10B10_UINT_PACK32)),
    plain(NAMED(A2R10G10B10_SINT_PACK32)),
    plain(NAMED(A2B10G10R10_UNORM_PACK32)),
    plain(NAMED(A2B10G10R10_SNORM_PACK32)),
    plain(NAMED(A2B10G10R10_USCALED_PACK32)),
    plain(NAMED(A2B10G10R10_SSCALED_PACK32)),
    plain(NAMED(A2B10G10R10_UINT_PACK32)),
    plain(NAMED(A2B10G10R10_SINT_PACK32)),
    plain(NAMED(R16_UNORM)),
    plain(NAMED(R16_SNORM)),
    plain(NAMED(R16_USCALED)),
    plain(NAMED(R16_SSCALED)),
    plain(NAMED(R16_UINT)),
    plain(NAMED(R16_SINT)),
    plain(NAMED(R16_SFLOAT)),
    plain(NAMED(R16G16_UNORM)),
    plain(NAMED(R16G16_SNORM)),
    plain(NAMED(R16G16_USCALED)),
    plain(NAMED(R16G16_SSCALED)),
    plain(NAMED(R16G16_UINT)),
    plain(NAMED(R16G16_SINT)),
    plain(NAMED(R16G16_SFLOAT)),
    plain(NAMED(R16G16B16_UNORM)),
    plain(NAMED(R16G16B16_SNORM)),
    plain(NAMED(R16G16B16_USCALED)),
    plain(NAMED(R16G16B16_SSCALED)),
    plain(NAMED(R16G16B16_UINT)),
    plain(NAMED(R16G16B16_SINT)),
    plain(NAMED(R16G16B16_SFLOAT)),
    plain(NAMED(R16G16B16A16_UNORM)),
    plain(NAMED(R16G16B16A16_SNORM)),
    plain(NAMED(R16G16B16A16_USCALED)),
    plain(NAMED(R16G16B16A16_SSCALED)),
    plain(NAMED(R16G16B16A16_UINT)),
    plain(NAMED(R16G16B16A16_SINT)),
    plain(NAMED(R16G16B16A16_SFLOAT)),
    plain(NAMED(R32_UINT)),
    plain(NAMED(R32_SINT)),
    plain(NAMED(R32_SFLOAT)),
    plain(NAMED(R32G32_UINT)),
    plain(NAMED(R32G32_SINT)),
    plain(NAMED(R32G32_SFLOAT)),
    plain(NAMED(R32G32B32_UINT)),
    plain(NAMED(R32G32B32_SINT)),
    plain(NAMED(R32G32B32_SFLOAT)),
    plain(NAMED(R32G32B32A32_UINT)),
    plain(NAMED(R32G32B32A32_SINT)),
    plain(NAMED(R32G32B32A32_SFLOAT)),
    plain(NAMED(R64_UINT)),
    plain(NAMED(R64_SINT)),
    plain(NAMED(R64_SFLOAT)),
    plain(NAMED(R64G64_UINT)),
    plain(NAMED(R64G64_SINT)),
    plain(NAMED(R64G64_SFLOAT)),
    plain(NAMED(R64G64B64_UINT)),
    plain(NAMED(R64G64B64_SINT)),
    plain(NAMED(R64G64B64_SFLOAT)),
    plain(NAMED(R64G64B64A64_UINT)),
    plain(NAMED(R64G64B64A64_SINT)),
    plain(NAMED(R64G64B64A64_SFLOAT)),
    plain(NAMED(B10G11R11_UFLOAT_PACK32)),
    plain(NAMED(E5B9G9R9_UFLOAT_PACK32), Kind::shared_exponent),
    plain(NAMED(D16_UNORM), Kind::depth),
    plain(NAMED(X8_D24_UNORM_PACK32), Kind::depth),
    plain(NAMED(D32_SFLOAT), Kind::depth),
    plain(NAMED(S8_UINT), Kind::stencil),
    depth_stencil(NAMED(D16_UNORM_S8_UINT), VK_FORMAT_D16_UNORM),
    depth_stencil(NAMED(D24_UNORM_S8_UINT), VK_FORMAT_X8_D24_UNORM_PACK32),
    depth_stencil(NAMED(D32_SFLOAT_S8_UINT), VK_FORMAT_D32_SFLOAT),
    compressed(NAMED(BC1_RGB_UNORM_BLOCK), Compression::bc1, 8, 3, 8),
    compressed(NAMED(BC1_RGB_SRGB_BLOCK), Compression::bc1, 8, 3, 8),
    compressed(NAMED(BC1_RGBA_UNORM_BLOCK), Compression::bc1_alpha, 8, 4, 8),
    compressed(NAMED(BC1_RGBA_SRGB_BLOCK), Compression::bc1_alpha, 8, 4, 8),
    compressed(NAMED(BC2_UNORM_BLOCK), Compression::bc2, 16, 4, 8),
    compressed(NAMED(BC2_SRGB_BLOCK), Compression::bc2, 16, 4, 8),
    compressed(NAMED(BC3_UNORM_BLOCK), Compression::bc3, 16, 4, 8),
    compressed(NAMED(BC3_SRGB_BLOCK), Compression::bc3, 16, 4, 8),
    compressed(NAMED(BC4_UNORM_BLOCK), Compression::bc4, 8, 1, 8),
    compressed(NAMED(BC4_SNORM_BLOCK), Compression::bc4, 8, 1, 8),
    compressed(NAMED(BC5_UNORM_BLOCK), Compression::bc5, 16, 2, 8),
    compressed(NAMED(BC5_SNORM_BLOCK), Compression::bc5, 16, 2, 8),
    compressed(NAMED(BC6H_UFLOAT_BLOCK), Compression::bc6h, 16, 3, 16),
    compressed(NAMED(BC6H_SFLOAT_BLOCK), Compression::bc6h, 16, 3, 16),
    compressed(NAMED(BC7_UNORM_BLOCK), Compression::bc7, 16, 4, 8),
    compressed(NAMED(BC7_SRGB_BLOCK), Compression::bc7, 16, 4, 8),
    compressed(NAMED(ETC2_R8G8B8_UNORM_BLOCK), Compression::etc2, 8, 3, 8),
    compressed(NAMED(ETC2_R8G8B8_SRGB_BLOCK), Compression::etc2, 8, 3, 8),
    compressed(NAMED(ETC2_R8G8B8A1_UNORM_BLOCK), Compression::etc2_punch_through, 8, 4, 8),
    compressed(NAMED(ETC2_R8G8B8A1_SRGB_BLOCK), Compression::etc2_punch_through, 8, 4, 8),
    compressed(NAMED(ETC2_R8G8B8A8_UNORM_BLOCK), Compression::etc2_alpha, 16, 4, 8),
    compressed(NAMED(ETC2_R8G8B8A8_SRGB_BLOCK), Compression::etc2_alpha, 16, 4, 8),
    compressed(NAMED(EAC_R11_UNORM_BLOCK), Compression::eac_r, 8, 1, 11),
    compressed(NAMED(EAC_R11_SNORM_BLOCK), Compression::eac_r, 8, 1, 11),
    compressed(NAMED(EAC_R11G11_UNORM_BLOCK), Compression::eac_rg, 16, 2, 11),
    compressed(NAMED(EAC_R11G11_SNORM_BLOCK), Compression::eac_rg, 16, 2, 11),
    astc(NAMED(ASTC_4x4_UNORM_BLOCK)),
    astc(NAMED(ASTC_4x4_SRGB_BLOCK)),
    astc(NAMED(ASTC_5x4_UNORM_BLOCK)),
    astc(NAMED(ASTC_5x4_SRGB_BLOCK)),
    astc(NAMED(ASTC_5x5_UNORM_BLOCK)),
    astc(NAMED(ASTC_5x5_SRGB_BLOCK)),
    astc(NAMED(ASTC_6x5_UNORM_BLOCK)),
    astc(NAMED(ASTC_6x5_SRGB_BLOCK)),
    astc(NAMED(ASTC_6x6_UNORM_BLOCK)),
    astc(NAMED(ASTC_6x6_SRGB_BLOCK)),
    astc(NAMED(ASTC_8x5_UNORM_BLOCK)),
    astc(NAMED(ASTC_8x5_SRGB_BLOCK)),
    astc(NAMED(ASTC_8x6_UNORM_BLOCK)),
    astc(NAMED(ASTC_8x6_SRGB_BLOCK)),
    astc(NAMED(ASTC_8x8_UNORM_BLOCK)),
    astc(NAMED(ASTC_8x8_SRGB_BLOCK)),
    astc(NAMED(ASTC_10x5_UNORM_BLOCK)),
    astc(NAMED(ASTC_10x5_SRGB_BLOCK)),
    astc(NAMED(ASTC_10x6_UNORM_BLOCK)),
    astc(NAMED(ASTC_10x6_SRGB_BLOCK)),
    astc(NAMED(ASTC_10x8_UNORM_BLOCK)),
    astc(NAMED(ASTC_10x8_SRGB_BLOCK)),
    astc(NAMED(ASTC_10x10_UNORM_BLOCK)),
    astc(NAMED(ASTC_10x10_SRGB_BLOCK)),
    astc(NAMED(ASTC_12x10_UNORM_BLOCK)),
    astc(NAMED(ASTC_12x10_SRGB_BLOCK)),
    astc(NAMED(ASTC_12x12_UNORM_BLOCK)),
    astc(NAMED(ASTC_12x12_SRGB_BLOCK)),
    interleaved(NAMED(G8B8G8R8_422_UNORM)),
    interleaved(NAMED(B8G8R8G8_422_UNORM)),
    planar(NAMED(G8_B8_R8_3PLANE_420_UNORM), one_8, one_8),
    planar(NAMED(G8_B8R8_2PLANE_420_UNORM), one_8, two_8),
    planar(NAMED(G8_B8_R8_3PLANE_422_UNORM), one_8, one_8),
    planar(NAMED(G8_B8R8_2PLANE_422_UNORM), one_8, two_8),
    planar(NAMED(G8_B8_R8_3PLANE_444_UNORM), one_8, one_8),
    plain(NAMED(R10X6_UNORM_PACK16)),
    plain(NAMED(R10X6G10X6_UNORM_2PACK16)),
    plain(NAMED(R10X6G10X6B10X6A10X6_UNORM_4PACK16)),
    interleaved(NAMED(G10X6B10X6G10X6R10X6_422_UNORM_4PACK16)),
    interleaved(NAMED(B10X6G10X6R10X6G10X6_422_UNORM_4PACK16)),
    planar(NAMED(G10X6_B10X6_R10X6_3PLANE_420_UNORM_3PACK16), one_10, one_10),
    planar(NAMED(G10X6_B10X6R10X6_2PLANE_420_UNORM_3PACK16), one_10, two_10),
    planar(NAMED(G10X6_B10X6_R10X6_3PLANE_422_UNORM_3PACK16), one_10, one_10),
    planar(NAMED(G10X6_B10X6R10X6_2PLANE_422_UNORM_3PACK16), one_10, two_10),
    planar(NAMED(G10X6_B10X6_R10X6_3PLANE_444_UNORM_3PACK16), one_10, one_10),
    plain(NAMED(R12X4_UNORM_PACK16)),
    plain(NAMED(R12X4G12X4_UNORM_2PACK16)),
    plain(NAMED(R12X4G12X4B12X4A12X4_UNORM_4PACK16)),
    interleaved(NAMED(G12X4B12X4G12X4R12X4_422_UNORM_4PACK16)),
    interleaved(NAMED(B12X4G12X4R12X4G12X4_422_UNORM_4PACK16)),
    planar(NAMED(G12X4_B12X4_R12X4_3PLANE_420_UNORM_3PACK16), one_12, one_12),
    planar(NAMED(G12X4_B12X4R12X4_2PLANE_420_UNORM_3PACK16), one_12, two_12),
    planar(NAMED(G12X4_B12X4_R12X4_3PLANE_422_UNORM_3PACK16), one_12, one_12),
    planar(NAMED(G12X4_B12X4R12X4_2PLANE_422_UNORM_3PACK16), one_12, two_12),
    planar(NAMED(G12X4_B12X4_R12X4_3PLANE_444_UNORM_3PACK16), one_12, one_12),
    interleaved(NAMED(G16B16G16R16_422_UNORM)),
    interleaved(NAMED(B16G16R16G16_422_UNORM)),
    planar(NAMED(G16_B16_R16_3PLANE_420_UNORM), one_16, one_16),
    planar(NAMED(G16_B16R16_2PLANE_420_UNORM), one_16, two_16),
    planar(NAMED(G16_B16_R16_3PLANE_422_UNORM), one_16, one_16),
    planar(NAMED(G16_B16R16_2PLANE_422_UNORM), one_16, two_16),
    planar(NAMED(G16_B16_R16_3PLANE_444_UNORM), one_16, one_16),
    planar(NAMED(G8_B8R8_2PLANE_444_UNORM), one_8, two_8),
    planar(NAMED(G10X6_B10X6R10X6_2PLANE_444_UNORM_3PACK16), one_10, two_10),
    planar(NAMED(G12X4_B12X4R12X4_2PLANE_444_UNORM_3PACK16), one_12, two_12),
    planar(NAMED(G16_B16R16_2PLANE_444_UNORM), one_16, two_16),
    plain(NAMED(A4R4G4B4_UNORM_PACK16)),
    plain(NAMED(A4B4G4R4_UNORM_PACK16)),
    plain(NAMED(A1B5G5R5_UNORM_PACK16)),
    plain(NAMED(A8_UNORM)),
};

#undef NAMED

static_assert(std::ranges::is_sorted(formats, {}, &Format::id));

}  // namespace

const Format* find_format(VkFormat id) {
  const size_t dense_index = static_cast<size_t>(id) - 1;
  if (dense_index < std::size(formats) && formats[dense_index].id == id) return &formats[dense_index];
  const Format* found = std::ranges::lower_bound(formats, id, {}, &Format::id);
  return found != std::end(formats) && found->id == id ? found : nullptr;
}

const Format& get_format(VkFormat id) {
  const Format* format = find_format(id);
  if (format == nullptr) fail_unsupported("VkFormat %d is not supported", static_cast<int>(id));
  return *format;
}

std::span<const Format> all_formats() { return formats; }

}  // namespace retriever::format
