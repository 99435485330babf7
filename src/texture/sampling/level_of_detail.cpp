#include "texture/sampling/level_of_detail.hpp"

#include "texture/sampling/sampler.hpp"

namespace retriever::texture {
namespace {

using namespace ir;

// Half the base-2 logarithm, within 1/10000 and exact at powers of two. A NaN counts as 0, which gives -63.5.
F32 log2_of_root(F32 square) {
  const I32 bits = bit_cast<I32>(max(square, F32(0.0F)), flag::hides_nan);
  const F32 fraction = convert<F32>(bits & 0x7FFFFF) * 0x1p-23F;
  F32 slope = -0.04015365F;
  for (const float coefficient : {0.15850030F, -0.33738330F, 0.71903665F})
    slope = fma(slope, fraction, F32(coefficient));
  return fma(slope, fraction, fma(convert<F32>(bits >> 23), F32(0.5F), F32(-63.5F)));
}

F32 squared_length(const Vector& gradient, const Level& base) {
  F32 sum;
  for (unsigned axis = 0; axis < 3 && gradient[axis].present(); ++axis) {
    const F32 texels = gradient[axis] * convert<F32>(base.size[axis]);
    sum = axis == 0 ? texels * texels : fma(texels, texels, sum);
  }
  return sum;
}

F32 sampler_field(const SampleOperands& operands, size_t offset_bytes) {
  return load_field<F32>(operands.sampler, offset_bytes);
}

F32 base_lambda(LevelOfDetail& detail, const SampleOperands& operands, const Gradients& gradients, const Level& base,
                bool anisotropic) {
  const F32 along_x = squared_length(gradients.x, base);
  const F32 along_y = squared_length(gradients.y, base);
  const F32 longer = max(along_x, along_y);
  if (!anisotropic) return log2_of_root(longer);

  const F32 limit = sampler_field(operands, offsetof(SamplerDescriptor, max_anisotropy));
  const F32 ratio_squared = clamp(longer / min(along_x, along_y), F32(1.0F), limit * limit);
  // Samples closer than a texel add nothing, and rounding errors must not add one to a round footprint.
  detail.sample_count = max(ceil(sqrt(min(longer, ratio_squared)) - 0x1p-6F), F32(1.0F));
  for (unsigned axis = 0; axis < 3 && gradients.x[axis].present(); ++axis) {
    detail.major_axis[axis] = select(along_x > along_y, gradients.x[axis], gradients.y[axis]);
  }
  return log2_of_root(longer / ratio_squared);
}

}  // namespace

Gradients implicit_gradients(const Vector& coordinates) {
  Gradients gradients;
  for (unsigned axis = 0; axis < 3 && coordinates[axis].present(); ++axis) {
    const F32 top_left = quad_swizzle(coordinates[axis], 0, 0, 0, 0);
    gradients.x[axis] = quad_swizzle(coordinates[axis], 1, 1, 1, 1) - top_left;
    gradients.y[axis] = quad_swizzle(coordinates[axis], 2, 2, 2, 2) - top_left;
  }
  return gradients;
}

LevelOfDetail level_of_detail(const SampleOperands& operands, const Gradients& gradients, const Level& base,
                              bool anisotropic) {
  LevelOfDetail detail;
  F32 bias = sampler_field(operands, offsetof(SamplerDescriptor, lod_bias));
  if (operands.bias.present()) bias = clamp(bias + operands.bias, F32(-max_lod_bias), F32(max_lod_bias));
  detail.unclamped =
      (operands.lod.present() ? operands.lod : base_lambda(detail, operands, gradients, base, anisotropic)) + bias;
  F32 lowest = sampler_field(operands, offsetof(SamplerDescriptor, min_lod));
  if (operands.min_lod.present()) lowest = max(operands.min_lod, lowest);
  detail.lambda = clamp(detail.unclamped, lowest, sampler_field(operands, offsetof(SamplerDescriptor, max_lod)));
  return detail;
}

LevelChoice choose_levels(F32 lambda, const ViewState& state, const ViewAddresses& view, bool linear) {
  if (state.has_mipmaps == 0) return {.first = 0U};
  const F32 lowest = state.has_min_lod != 0 ? view.min_lod() : F32(0.0F);
  const F32 level = clamp(lambda, lowest, convert<F32>(I32(view.last_level())));
  if (!linear) return {.first = U32(convert<I32>(ceil(level - 0.5F), flag::in_range))};

  constexpr float steps = 1 << mipmap_precision_bits;
  const U32 fixed(convert<I32>(fma(level, F32(steps), F32(0.5F)), flag::in_range));
  return {fixed >> mipmap_precision_bits, convert<F32>(I32(fixed & ((1U << mipmap_precision_bits) - 1))) * (1 / steps)};
}

}  // namespace retriever::texture
