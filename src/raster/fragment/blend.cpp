#include "raster/fragment/blend.hpp"

#include <optional>

#include "base/error.hpp"
#include "ir/memory.hpp"
#include "raster/fragment/advanced_blend.hpp"

namespace retriever::raster {
namespace {

using namespace ir;
using format::Numeric;

constexpr unsigned alpha = 3;

class Blender {
 public:
  Blender(const format::Format& format, const FragmentColour& colour, const format::Words& stored, Address constants)
      : format_(format),
        colour_(colour),
        stored_(format::decode(format, stored, format::SrgbPrecision::curved)),
        constants_(constants) {}

  Rgba result(const BlendState& state) const {
    if (!state.is_advanced()) return {channel(state, 0), channel(state, 1), channel(state, 2), channel(state, 3)};
    Rgba source;
    Rgba destination;
    for (unsigned n = 0; n < 4; ++n) {
      source[n] = in_range(colour_.first[n]);
      destination[n] = F32(stored_[n]);
    }
    return blend_advanced(state.colour_op, state.advanced, source, destination);
  }

 private:
  F32 channel(const BlendState& state, unsigned n) const {
    const VkBlendOp op = n == alpha ? state.alpha_op : state.colour_op;
    const VkBlendFactor source_factor = n == alpha ? state.source_alpha : state.source_colour;
    const VkBlendFactor destination_factor = n == alpha ? state.destination_alpha : state.destination_colour;
    const F32 source = in_range(colour_.first[n]);
    const F32 destination(stored_[n]);
    switch (op) {
      case VK_BLEND_OP_ADD: return sum(source, source_factor, destination, destination_factor, n);
      case VK_BLEND_OP_SUBTRACT: return sum(source, source_factor, -destination, destination_factor, n);
      case VK_BLEND_OP_REVERSE_SUBTRACT: return sum(-source, source_factor, destination, destination_factor, n);
      case VK_BLEND_OP_MIN: return min(source, destination);
      case VK_BLEND_OP_MAX: return max(source, destination);
      default: fail_unsupported("VkBlendOp %d", op);
    }
  }

  F32 in_range(Value value) const {
    if (!value.present()) return 0.0F;
    const F32 number = bit_cast<F32>(value);
    if (format_.numeric == Numeric::unorm || format_.numeric == Numeric::srgb) return clamp(number, 0.0F, 1.0F);
    return format_.numeric == Numeric::snorm ? clamp(number, -1.0F, 1.0F) : number;
  }

  F32 factor(VkBlendFactor kind, unsigned n) const {
    const auto constant_at = [&](unsigned index) {
      return in_range(load_field<F32>(constants_, index * sizeof(float)));
    };
    // Factors are clamped like colours. Only for SNORM can one leave the range, by reaching 2.
    const auto one_minus = [&](VkBlendFactor other) {
      const F32 rest = 1.0F - factor(other, n);
      return format_.numeric == Numeric::snorm ? min(rest, F32(1.0F)) : rest;
    };
    switch (kind) {
      case VK_BLEND_FACTOR_ONE: return 1.0F;
      case VK_BLEND_FACTOR_SRC_COLOR: return in_range(colour_.first[n]);
      case VK_BLEND_FACTOR_DST_COLOR: return F32(stored_[n]);
      case VK_BLEND_FACTOR_SRC_ALPHA: return in_range(colour_.first[alpha]);
      case VK_BLEND_FACTOR_DST_ALPHA: return F32(stored_[alpha]);
      case VK_BLEND_FACTOR_CONSTANT_COLOR: return constant_at(n);
      case VK_BLEND_FACTOR_CONSTANT_ALPHA: return constant_at(alpha);
      case VK_BLEND_FACTOR_SRC1_COLOR: return in_range(colour_.second[n]);
      case VK_BLEND_FACTOR_SRC1_ALPHA: return in_range(colour_.second[alpha]);
      case VK_BLEND_FACTOR_SRC_ALPHA_SATURATE:
        return n == alpha ? F32(1.0F) : min(in_range(colour_.first[alpha]), 1.0F - F32(stored_[alpha]));
      case VK_BLEND_FACTOR_ONE_MINUS_SRC_COLOR: return one_minus(VK_BLEND_FACTOR_SRC_COLOR);
      case VK_BLEND_FACTOR_ONE_MINUS_DST_COLOR: return one_minus(VK_BLEND_FACTOR_DST_COLOR);
      case VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA: return one_minus(VK_BLEND_FACTOR_SRC_ALPHA);
      case VK_BLEND_FACTOR_ONE_MINUS_DST_ALPHA: return one_minus(VK_BLEND_FACTOR_DST_ALPHA);
      case VK_BLEND_FACTOR_ONE_MINUS_CONSTANT_COLOR: return one_minus(VK_BLEND_FACTOR_CONSTANT_COLOR);
      case VK_BLEND_FACTOR_ONE_MINUS_CONSTANT_ALPHA: return one_minus(VK_BLEND_FACTOR_CONSTANT_ALPHA);
      case VK_BLEND_FACTOR_ONE_MINUS_SRC1_COLOR: return one_minus(VK_BLEND_FACTOR_SRC1_COLOR);
      case VK_BLEND_FACTOR_ONE_MINUS_SRC1_ALPHA: return one_minus(VK_BLEND_FACTOR_SRC1_ALPHA);
      default: fail_invalid("VkBlendFactor %d", kind);
    }
  }

  // A factor of zero drops its term, whatever the colour is.
  F32 sum(F32 source, VkBlendFactor source_factor, F32 destination, VkBlendFactor destination_factor,
          unsigned n) const {
    const auto term = [&](F32 colour, VkBlendFactor kind) {
      return kind == VK_BLEND_FACTOR_ZERO ? F32(0.0F) : kind == VK_BLEND_FACTOR_ONE ? colour : colour * factor(kind, n);
    };
    if (destination_factor == VK_BLEND_FACTOR_ZERO) return term(source, source_factor);
    if (source_factor == VK_BLEND_FACTOR_ZERO) return term(destination, destination_factor);
    return fma(destination, factor(destination_factor, n), term(source, source_factor));
  }

  const format::Format& format_;
  const FragmentColour& colour_;
  const format::Texel stored_;
  const Address constants_;
};

// An op's number is its truth table: from bit 0, for source and destination 11, 10, 01 and 00.
U32 apply(VkLogicOp op, U32 source, U32 destination) {
  U32 result = 0U;
  for (unsigned row = 0; row < 4; ++row) {
    if (op >> row & 1) result = result | ((row < 2 ? source : ~source) & (row % 2 == 0 ? destination : ~destination));
  }
  return result;
}

}  // namespace

format::Words blend(const FragmentState& state, unsigned attachment, const format::Format& format,
                    const FragmentColour& colour, const format::Words& stored, Address constants) {
  const BlendState& blend_state = state.blend[attachment];
  format::Texel texel = colour.first;
  if (blend_state.enable && !format.is_integer()) {
    const Rgba blended = Blender(format, colour, stored, constants).result(blend_state);
    for (unsigned n = 0; n < 4; ++n) texel[n] = blended[n];
  }
  format::Words words = format::encode(format, texel);

  const bool takes_logic_op =
      format.is_integer() || format.numeric == Numeric::unorm || format.numeric == Numeric::snorm;
  const auto kept = format::channel_mask(format, ~blend_state.write_mask & 0xF);
  for (unsigned n = 0; n < format.word_count(); ++n) {
    if (state.logic_op != VK_LOGIC_OP_COPY && takes_logic_op) words[n] = apply(state.logic_op, words[n], stored[n]);
    words[n] = (words[n] & ~kept[n]) | (stored[n] & kept[n]);
  }
  return words;
}

}  // namespace retriever::raster
