#include "spirv/resources/image_type.hpp"

#include <algorithm>

namespace retriever::spirv {
namespace {

using enum spv::ImageFormat;
using texture::Dimension;

constexpr std::pair<spv::ImageFormat, VkFormat> formats[] = {
    {Rgba32f, VK_FORMAT_R32G32B32A32_SFLOAT},
    {Rgba16f, VK_FORMAT_R16G16B16A16_SFLOAT},
    {R32f, VK_FORMAT_R32_SFLOAT},
    {Rgba8, VK_FORMAT_R8G8B8A8_UNORM},
    {Rgba8Snorm, VK_FORMAT_R8G8B8A8_SNORM},
    {Rg32f, VK_FORMAT_R32G32_SFLOAT},
    {Rg16f, VK_FORMAT_R16G16_SFLOAT},
    {R11fG11fB10f, VK_FORMAT_B10G11R11_UFLOAT_PACK32},
    {R16f, VK_FORMAT_R16_SFLOAT},
    {Rgba16, VK_FORMAT_R16G16B16A16_UNORM},
    {Rgb10A2, VK_FORMAT_A2B10G10R10_UNORM_PACK32},
    {Rg16, VK_FORMAT_R16G16_UNORM},
    {Rg8, VK_FORMAT_R8G8_UNORM},
    {R16, VK_FORMAT_R16_UNORM},
    {R8, VK_FORMAT_R8_UNORM},
    {Rgba16Snorm, VK_FORMAT_R16G16B16A16_SNORM},
    {Rg16Snorm, VK_FORMAT_R16G16_SNORM},
    {Rg8Snorm, VK_FORMAT_R8G8_SNORM},
    {R16Snorm, VK_FORMAT_R16_SNORM},
    {R8Snorm, VK_FORMAT_R8_SNORM},
    {Rgba32i, VK_FORMAT_R32G32B32A32_SINT},
    {Rgba16i, VK_FORMAT_R16G16B16A16_SINT},
    {Rgba8i, VK_FORMAT_R8G8B8A8_SINT},
    {R32i, VK_FORMAT_R32_SINT},
    {Rg32i, VK_FORMAT_R32G32_SINT},
    {Rg16i, VK_FORMAT_R16G16_SINT},
    {Rg8i, VK_FORMAT_R8G8_SINT},
    {R16i, VK_FORMAT_R16_SINT},
    {R8i, VK_FORMAT_R8_SINT},
    {Rgba32ui, VK_FORMAT_R32G32B32A32_UINT},
    {Rgba16ui, VK_FORMAT_R16G16B16A16_UINT},
    {Rgba8ui, VK_FORMAT_R8G8B8A8_UINT},
    {R32ui, VK_FORMAT_R32_UINT},
    {Rgb10a2ui, VK_FORMAT_A2B10G10R10_UINT_PACK32},
    {Rg32ui, VK_FORMAT_R32G32_UINT},
    {Rg16ui, VK_FORMAT_R16G16_UINT},
    {Rg8ui, VK_FORMAT_R8G8_UINT},
    {R16ui, VK_FORMAT_R16_UINT},
    {R8ui, VK_FORMAT_R8_UINT},
    {R64ui, VK_FORMAT_R64_UINT},
    {R64i, VK_FORMAT_R64_SINT},
};

VkFormat format_of(uint32_t format) {
  for (const auto& [name, vulkan] : formats) {
    if (name == static_cast<spv::ImageFormat>(format)) return vulkan;
  }
  return VK_FORMAT_UNDEFINED;
}

std::pair<Dimension, uint32_t> dimension_and_axes(spv::Dim dim) {
  switch (dim) {
    case spv::Dim::Dim1D: return {Dimension::one, 1};
    case spv::Dim::Dim2D:
    case spv::Dim::SubpassData: return {Dimension::two, 2};
    case spv::Dim::Dim3D: return {Dimension::three, 3};
    case spv::Dim::Cube: return {Dimension::cube, 3};
    case spv::Dim::Buffer: return {Dimension::buffer, 1};
    default: fail_unsupported("images of Dim %u are not implemented", static_cast<unsigned>(dim));
  }
}

}  // namespace

Image describe_image(const Context& context, const Type& type, Slots slots) {
  const Type& image_type = type.kind == Type::Kind::sampled_image ? *type.element : type;
  if (image_type.kind != Type::Kind::image) fail_invalid("type %%%u is not an image", type.id);
  const Instruction& in = context.module.definition(image_type.id);
  const Type& texel = *image_type.element;
  const auto dim = static_cast<spv::Dim>(in[1]);
  const auto [dimension, axis_count] = dimension_and_axes(dim);
  constexpr uint32_t storage = 2;
  return {.operand = {.descriptor = Address(slots[0]),
                      .non_uniform = context.module.has(spv::Capability::ShaderNonUniform) &&
                                     std::ranges::any_of(slots, &Value::may_vary),
                      .dimension = dimension,
                      .arrayed = in[3] != 0 || dim == spv::Dim::SubpassData,
                      .multisampled = in[4] != 0,
                      .format = in[5] == storage ? format_of(in[6]) : VK_FORMAT_UNDEFINED,
                      .type = texel.is_float                  ? ir::Type::f32
                              : texel.scalar == ir::Type::i64 ? ir::Type::i64
                                                              : ir::Type::i32},
          .is_input_attachment = dim == spv::Dim::SubpassData,
          .is_signed = texel.is_signed,
          .axis_count = axis_count};
}

}  // namespace retriever::spirv
