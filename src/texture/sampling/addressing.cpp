#include "texture/sampling/addressing.hpp"

#include "texture/sampling/sampler.hpp"

namespace retriever::texture {
namespace {

using namespace ir;

constexpr int32_t fraction_bits = sub_texel_precision_bits;
constexpr float steps = 1 << fraction_bits;
constexpr float below_one = 1 - 0x1p-24F;

bool is_periodic(const Axis& axis) {
  return axis.mode == VK_SAMPLER_ADDRESS_MODE_REPEAT || axis.mode == VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT;
}

struct Unwrapped {
  I32 first;
  I32 second;
  I32 weight_steps;
};

// In steps, rounded when it is truncated, and moved by one texel so that it is not negative.
// `texels` is how many a coordinate of 1 spans.
F32 to_steps(const Axis& axis, F32 coordinate, F32 texels) {
  const F32 scaled = fma(coordinate, texels * steps, F32(steps / 2 + 0.5F));
  if (!axis.nearest_lanes.present()) return scaled;
  return select(axis.nearest_lanes, (floor(coordinate * texels) + 1.0F) * steps, scaled);
}

Unwrapped split_steps(I32 fixed) {
  const I32 second = fixed >> fraction_bits;
  return {second - 1, second, fixed & ((1 << fraction_bits) - 1)};
}

// A bounded coordinate lies in [0, 1).
Unwrapped find_texels(const Axis& axis, F32 coordinate, F32 texels, bool is_bounded) {
  const auto to_integer = [&](F32 value) {
    return convert<I32>(is_bounded ? value : floor(clamp(value, F32(-0x1p30F), F32(0x1p30F))), flag::in_range);
  };
  if (!axis.linear) return {.first = to_integer(coordinate * texels)};
  return split_steps(to_integer(to_steps(axis, coordinate, texels)));
}

I32 unsigned_min(I32 a, I32 b) { return I32(min(U32(a), U32(b))); }

Taps locate_periodic(const Axis& axis, F32 coordinate) {
  const bool is_mirrored = axis.mode == VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT;
  const I32 period = is_mirrored ? axis.size + axis.size : axis.size;
  const F32 texels = convert<F32>(period);
  F32 periods = is_mirrored ? coordinate * 0.5F : coordinate;
  if (axis.unnormalised) periods = coordinate / texels;
  auto [first, second, weight_steps] = find_texels(axis, min(periods - floor(periods), F32(below_one)), texels, true);
  if (axis.offset.present()) {
    const I32 moved = first + axis.offset;
    const I32 whole_periods = convert<I32>(floor((convert<F32>(moved) + 0.5F) / texels), flag::in_range);
    first = unsigned_min(moved - whole_periods * period, period - 1);
    second = first + 1;
  } else if (axis.linear) {
    first = unsigned_min(first, first + period);
  }
  const auto fold = [&](I32 index) { return is_mirrored ? min(index, period - 1 - index) : index; };
  return {.index = {fold(first), axis.linear ? fold(unsigned_min(second, second - period)) : I32()},
          .weight_steps = weight_steps};
}

// Beyond the centre of an edge's texel, that texel has all the weight.
Taps locate_within_edges(const Axis& axis, F32 coordinate, F32 texels) {
  const auto limited = [](F32 value, F32 low, I32 high) {
    return convert<I32>(clamp(value, low, convert<F32>(high)), flag::in_range);
  };
  if (!axis.linear) return {.index = {limited(coordinate * texels, 0.0F, axis.size - 1)}};
  const auto [first, second, weight_steps] =
      split_steps(limited(to_steps(axis, coordinate, texels), steps, axis.size << fraction_bits));
  return {.index = {first, min(second, axis.size - 1)}, .weight_steps = weight_steps, .are_adjacent = true};
}

Taps locate_clamped(const Axis& axis, F32 coordinate) {
  const F32 texels = axis.unnormalised ? F32(1.0F) : convert<F32>(axis.size);
  if (axis.mode == VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE && axis.is_weighted && !axis.offset.present())
    return locate_within_edges(axis, coordinate, texels);
  const auto [first, second, weight_steps] = find_texels(axis, coordinate, texels, false);
  Taps taps{.index = {first, second}, .weight_steps = weight_steps};
  for (unsigned tap = 0; tap < (axis.linear ? 2U : 1U); ++tap) {
    const I32 index = axis.offset.present() ? taps.index[tap] + axis.offset : taps.index[tap];
    const I32 floor_index = axis.mode == VK_SAMPLER_ADDRESS_MODE_MIRROR_CLAMP_TO_EDGE ? ~index : I32(0);
    taps.index[tap] = min(max(index, floor_index), axis.size - 1);
    if (axis.mode == VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER) taps.is_border[tap] = taps.index[tap] != index;
  }
  return taps;
}

}  // namespace

F32 Taps::weight() const { return convert<F32>(weight_steps) * (1 / steps); }

Taps locate(const Axis& axis, F32 coordinate) {
  if (axis.mode != address_mode_open) {
    return is_periodic(axis) ? locate_periodic(axis, coordinate) : locate_clamped(axis, coordinate);
  }
  const auto [first, second, weight_steps] =
      find_texels(axis, clamp(coordinate, F32(0.0F), F32(below_one)), convert<F32>(axis.size), true);
  return {.index = {first, second}, .weight_steps = weight_steps};
}

}  // namespace retriever::texture
