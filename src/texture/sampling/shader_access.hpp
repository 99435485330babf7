// Emits a shader's image instructions, in source form. Out-of-range access follows robustImageAccess2.
// Those that depend on a view's state stay opaque until replace_image_ops.
#pragma once

#include <vulkan/vulkan_core.h>

#include <array>

#include "format/texel.hpp"
#include "ir/value.hpp"

namespace retriever::texture {

// Subpass data is an arrayed `two`, read at the fragment's position and its layer or view.
enum class Dimension : uint8_t { one, two, three, cube, buffer };

// What OpTypeImage says, and where the descriptor is.
struct ImageOperand {
  ir::Address descriptor;  // Of an ImageDescriptor.
  // The image's or the sampler's address may differ between active lanes. Otherwise the first active lane's is used.
  bool non_uniform = false;
  Dimension dimension = Dimension::two;
  bool arrayed = false;
  bool multisampled = false;
  VkFormat format = VK_FORMAT_UNDEFINED;  // Of a storage image that names one.
  // Of the texel's values: f32, i32 or i64. The caller converts 16-bit results and operands.
  ir::Type type = ir::Type::f32;
};

// Operands that the instruction lacks are absent. Without `lod` or gradients the level of detail is implicit: it
// comes from the lanes of each quad. The caller divides projective coordinates, and the reference, by q.
struct SampleOperands {
  ir::Address sampler;                 // Of a SamplerDescriptor.
  std::array<ir::F32, 4> coordinates;  // As in SPIR-V: the layer follows the others.
  ir::F32 reference;
  ir::F32 bias;
  ir::F32 lod;
  ir::F32 min_lod;
  std::array<ir::F32, 3> gradient_x;
  std::array<ir::F32, 3> gradient_y;
  std::array<ir::I32, 3> offset;
};

// The caller adds any offset to the coordinates.
struct TexelOperands {
  std::array<ir::I32, 3> coordinates;  // As in SPIR-V: a cube's third is 6 * layer + face.
  ir::I32 lod;
  ir::I32 sample;
};

// With a reference, the result is value 0.
format::Texel sample(const ImageOperand& image, const SampleOperands& operands);
// `component` is ignored with a reference. For ConstOffsets, gather once with each and take value 3 of each.
format::Texel gather(const ImageOperand& image, const SampleOperands& operands, unsigned component);
std::array<ir::F32, 2> query_lod(const ImageOperand& image, const SampleOperands& operands);

// Where HLSL states no format, DXC names the one of 32-bit channels: rgba32f for RWTexture2D<float4>. Reads and writes
// that name such a format use the view's if it differs. The others are spared the cost of being ready for that.
bool may_be_guessed(VkFormat named);

// OpImageFetch and OpImageRead.
format::Texel read(const ImageOperand& image, const TexelOperands& operands);
// Values that the shader does not give are absent.
void write(const ImageOperand& image, const TexelOperands& operands, const format::Texel& texel);

// For atomics: use it as the base and the predicate of an ir::Access. The image names its format.
struct TexelPointer {
  ir::Address address;
  ir::Bool in_range;
};
TexelPointer texel_pointer(const ImageOperand& image, const TexelOperands& operands);

// The components of OpImageQuerySize, or with `lod` of OpImageQuerySizeLod; the rest are absent.
std::array<ir::U32, 3> query_size(const ImageOperand& image, ir::U32 lod = {});
ir::U32 query_levels(const ImageOperand& image);
ir::U32 query_samples(const ImageOperand& image);

}  // namespace retriever::texture
