#include "texture/sampling/ycbcr.hpp"

#include "texture/layout/swizzle.hpp"

namespace retriever::texture {
namespace {

using namespace ir;
using format::Format;
using format::Kind;
using format::Texel;

// Luma is channel 0 of plane 0. Chroma is B then R, in one plane or in two.
Format plane_format(const Format& whole, unsigned plane) {
  if (whole.kind == Kind::planar) return format::get_format(whole.planes[plane]);
  if (plane == 0) return {.size_bytes = static_cast<uint8_t>(whole.size_bytes / 2), .channels = {whole.channels[1]}};
  return {.size_bytes = whole.size_bytes, .channels = {whole.channels[2], whole.channels[0]}};
}

Texel filter_plane(const ViewState& state, const ViewAddresses& view, unsigned plane, Filter filter,
                   Position position) {
  const Format& whole = format::get_format(state.format);
  TexelReader reader(plane_format(whole, plane), view, plane);
  if (!filter.border[0].present()) reader.defer_scaling();
  const Level level = reader.level(0U, false);
  const bool is_halved[] = {plane != 0 && whole.chroma_shift_x != 0, plane != 0 && whole.chroma_shift_y != 0};
  for (unsigned axis = 0; axis < 2; ++axis) {
    F32& coordinate = position.coordinates[axis];
    if (!is_halved[axis] || !coordinate.present()) continue;
    const F32 shift = state.conversion.chroma_location[axis] == VK_CHROMA_LOCATION_COSITED_EVEN ? 0.25F : 0.0F;
    coordinate = filter.sampler.unnormalised ? fma(coordinate, F32(0.5F), shift)
                                             : coordinate + shift / convert<F32>(level.size[axis]);
    filter.linear = state.conversion.chroma_filter == VK_FILTER_LINEAR;
    filter.nearest_lanes = {};
  }
  return reader.finish(filter_level(reader, filter, level, position));
}

// The weights of red and blue in luma.
struct Model {
  double red;
  double blue;
};

Model model_of(VkSamplerYcbcrModelConversion model) {
  if (model == VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_601) return {0.299, 0.114};
  if (model == VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_709) return {0.2126, 0.0722};
  return {0.2627, 0.0593};
}

F32 scale_and_add(F32 value, double factor, F32 addend) { return fma(value, F32(static_cast<float>(factor)), addend); }

F32 expand_range(F32 value, unsigned bits, bool is_luma, bool is_narrow) {
  const double highest = (1U << bits) - 1;
  const double step = (1U << bits) / 256.0;
  if (!is_narrow) return is_luma ? value : value - static_cast<float>(128 * step / highest);
  const double span = is_luma ? 219 : 224;
  return scale_and_add(value, highest / (span * step), static_cast<float>((is_luma ? -16 : -128) / span));
}

}  // namespace

Texel filter_planes(const ViewState& state, const ViewAddresses& view, const Filter& filter, const Position& position) {
  const Texel luma = filter_plane(state, view, 0, filter, position);
  const Texel chroma = filter_plane(state, view, 1, filter, position);
  const bool has_three = format::get_format(state.format).plane_count == 3;
  return {has_three ? filter_plane(state, view, 2, filter, position)[0] : chroma[1], luma[0], chroma[0], F32(1.0F)};
}

Texel convert_to_rgb(const ViewState& state, const Texel& texel) {
  const ConversionState& conversion = state.conversion;
  const Texel swizzled = apply_swizzle(conversion.swizzle, texel);
  if (conversion.model == VK_SAMPLER_YCBCR_MODEL_CONVERSION_RGB_IDENTITY) return swizzled;

  const Format& format = format::get_format(state.format);
  const auto expanded = [&](unsigned index) {
    const unsigned source = conversion.swizzle[index];
    const unsigned bits = source < 4 && format.has_channel(source) ? format.channels[source].bits : 8;
    return expand_range(bit_cast<F32>(swizzled[index]), std::min(bits, 24U), index == 1,
                        conversion.range == VK_SAMPLER_YCBCR_RANGE_ITU_NARROW);
  };
  const F32 red = expanded(0);
  const F32 luma = expanded(1);
  const F32 blue = expanded(2);
  if (conversion.model == VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_IDENTITY) return {red, luma, blue, swizzled[3]};

  const Model model = model_of(static_cast<VkSamplerYcbcrModelConversion>(conversion.model));
  const double red_span = 2 - 2 * model.red;
  const double blue_span = 2 - 2 * model.blue;
  const double green = 1 - model.red - model.blue;
  const F32 without_blue = scale_and_add(blue, -model.blue * blue_span / green, luma);
  return {scale_and_add(red, red_span, luma), scale_and_add(red, -model.red * red_span / green, without_blue),
          scale_and_add(blue, blue_span, luma), swizzled[3]};
}

}  // namespace retriever::texture
