#include "raster/fragment/advanced_blend.hpp"

#include <algorithm>

#include "base/error.hpp"
#include "base/function_ref.hpp"

namespace retriever::raster {
namespace {

using namespace ir;
using Rgb = std::array<F32, 3>;

constexpr unsigned alpha = 3;

Rgb each(FunctionRef<F32(unsigned channel)> make) { return {make(0), make(1), make(2)}; }
F32 at_most_one(F32 value) { return min(value, F32(1.0F)); }
F32 at_least_zero(F32 value) { return max(value, F32(0.0F)); }

// In all of these, s is a channel of the source and d of the destination.
F32 source_only(F32 s, F32) { return s; }
F32 destination_only(F32, F32 d) { return d; }
F32 neither(F32, F32) { return 0.0F; }
F32 hard_light(F32 s, F32 d) { return select(s <= 0.5F, s * d * 2.0F, 1.0F - (1.0F - s) * (1.0F - d) * 2.0F); }
F32 dodge(F32 s, F32 d) { return select(s < 1.0F, at_most_one(d / (1.0F - s)), 1.0F); }
F32 burn(F32 s, F32 d) { return select(s > 0.0F, 1.0F - at_most_one((1.0F - d) / s), 0.0F); }

F32 soft_light(F32 s, F32 d) {
  const F32 lighter = select(d <= 0.25F, d * ((d * 16.0F - 12.0F) * d + 3.0F), sqrt(d) - d);
  return d + (s * 2.0F - 1.0F) * select(s <= 0.5F, d * (1.0F - d), lighter);
}

F32 pin_light(F32 s, F32 d) {
  const F32 raised = s * 2.0F - 1.0F;
  return select(raised > d, at_least_zero(raised), min(s * 2.0F, d));
}

// A pixel has three regions: where both colours lie, where only the source does, and where only the destination does.
// These ops mix the colours in the first, and keep or clear each.
struct RegionOp {
  VkBlendOp op;
  std::array<bool, 3> keeps;
  F32 (*mix)(F32 s, F32 d);  // Null where the channels depend on each other.
};

constexpr std::array all{true, true, true};

constexpr RegionOp region_ops[] = {
    {VK_BLEND_OP_ZERO_EXT, {false, false, false}, neither},
    {VK_BLEND_OP_SRC_EXT, {true, true, false}, source_only},
    {VK_BLEND_OP_DST_EXT, {true, false, true}, destination_only},
    {VK_BLEND_OP_SRC_OVER_EXT, all, source_only},
    {VK_BLEND_OP_DST_OVER_EXT, all, destination_only},
    {VK_BLEND_OP_SRC_IN_EXT, {true, false, false}, source_only},
    {VK_BLEND_OP_DST_IN_EXT, {true, false, false}, destination_only},
    {VK_BLEND_OP_SRC_OUT_EXT, {false, true, false}, neither},
    {VK_BLEND_OP_DST_OUT_EXT, {false, false, true}, neither},
    {VK_BLEND_OP_SRC_ATOP_EXT, {true, false, true}, source_only},
    {VK_BLEND_OP_DST_ATOP_EXT, {true, true, false}, destination_only},
    {VK_BLEND_OP_XOR_EXT, {false, true, true}, neither},
    {VK_BLEND_OP_MULTIPLY_EXT, all, [](F32 s, F32 d) { return s * d; }},
    {VK_BLEND_OP_SCREEN_EXT, all, [](F32 s, F32 d) { return s + d - s * d; }},
    {VK_BLEND_OP_OVERLAY_EXT, all, [](F32 under, F32 light) { return hard_light(light, under); }},
    {VK_BLEND_OP_DARKEN_EXT, all, [](F32 s, F32 d) { return min(s, d); }},
    {VK_BLEND_OP_LIGHTEN_EXT, all, [](F32 s, F32 d) { return max(s, d); }},
    {VK_BLEND_OP_COLORDODGE_EXT, all, [](F32 s, F32 d) { return select(d > 0.0F, dodge(s, d), 0.0F); }},
    {VK_BLEND_OP_COLORBURN_EXT, all, [](F32 s, F32 d) { return select(d < 1.0F, burn(s, d), 1.0F); }},
    {VK_BLEND_OP_HARDLIGHT_EXT, all, hard_light},
    {VK_BLEND_OP_SOFTLIGHT_EXT, all, soft_light},
    {VK_BLEND_OP_DIFFERENCE_EXT, all, [](F32 s, F32 d) { return abs(d - s); }},
    {VK_BLEND_OP_EXCLUSION_EXT, all, [](F32 s, F32 d) { return s + d - s * d * 2.0F; }},
    {VK_BLEND_OP_INVERT_EXT, {true, false, true}, [](F32, F32 d) { return 1.0F - d; }},
    {VK_BLEND_OP_INVERT_RGB_EXT, {true, false, true}, [](F32 s, F32 d) { return s * (1.0F - d); }},
    {VK_BLEND_OP_LINEARDODGE_EXT, all, [](F32 s, F32 d) { return at_most_one(s + d); }},
    {VK_BLEND_OP_LINEARBURN_EXT, all, [](F32 s, F32 d) { return at_least_zero(s + d - 1.0F); }},
    {VK_BLEND_OP_VIVIDLIGHT_EXT, all,
     [](F32 s, F32 d) { return select(s < 0.5F, burn(s * 2.0F, d), dodge(s * 2.0F - 1.0F, d)); }},
    {VK_BLEND_OP_LINEARLIGHT_EXT, all, [](F32 s, F32 d) { return clamp(s * 2.0F + d - 1.0F, 0.0F, 1.0F); }},
    {VK_BLEND_OP_PINLIGHT_EXT, all, pin_light},
    {VK_BLEND_OP_HARDMIX_EXT, all, [](F32 s, F32 d) { return select(s + d < 1.0F, F32(0.0F), F32(1.0F)); }},
    {VK_BLEND_OP_HSL_HUE_EXT, all, nullptr},
    {VK_BLEND_OP_HSL_SATURATION_EXT, all, nullptr},
    {VK_BLEND_OP_HSL_COLOR_EXT, all, nullptr},
    {VK_BLEND_OP_HSL_LUMINOSITY_EXT, all, nullptr},
};

F32 lowest(const Rgb& colour) { return min(min(colour[0], colour[1]), colour[2]); }
F32 highest(const Rgb& colour) { return max(max(colour[0], colour[1]), colour[2]); }
F32 saturation(const Rgb& colour) { return highest(colour) - lowest(colour); }
F32 luminosity(const Rgb& colour) { return colour[0] * 0.30F + colour[1] * 0.59F + colour[2] * 0.11F; }

// A colour that this takes out of range moves towards the grey of that luminosity until it fits.
Rgb with_luminosity(const Rgb& base, F32 wanted) {
  const Rgb moved = each([&](unsigned n) { return base[n] + (wanted - luminosity(base)); });
  const F32 grey = luminosity(moved);
  return each([&](unsigned n) {
    const F32 raised = select(lowest(moved) < 0.0F, grey + (moved[n] - grey) * grey / (grey - lowest(moved)), moved[n]);
    return select(highest(moved) > 1.0F, grey + (raised - grey) * (1.0F - grey) / (highest(moved) - grey), raised);
  });
}

Rgb with_saturation(const Rgb& base, F32 wanted) {
  return each([&](unsigned n) {
    return select(saturation(base) > 0.0F, (base[n] - lowest(base)) * wanted / saturation(base), 0.0F);
  });
}

Rgb mix(const RegionOp& row, const Rgb& s, const Rgb& d) {
  switch (row.op) {
    case VK_BLEND_OP_HSL_HUE_EXT: return with_luminosity(with_saturation(s, saturation(d)), luminosity(d));
    case VK_BLEND_OP_HSL_SATURATION_EXT: return with_luminosity(with_saturation(d, saturation(s)), luminosity(d));
    case VK_BLEND_OP_HSL_COLOR_EXT: return with_luminosity(s, luminosity(d));
    case VK_BLEND_OP_HSL_LUMINOSITY_EXT: return with_luminosity(d, luminosity(s));
    default: return each([&](unsigned n) { return row.mix(s[n], d[n]); });
  }
}

// The shares of the three regions, from the two alphas.
std::array<F32, 3> region_areas(uint8_t overlap, F32 s, F32 d) {
  if (overlap == VK_BLEND_OVERLAP_CONJOINT_EXT) return {min(s, d), at_least_zero(s - d), at_least_zero(d - s)};
  if (overlap == VK_BLEND_OVERLAP_DISJOINT_EXT)
    return {at_least_zero(s + d - 1.0F), min(s, 1.0F - d), min(d, 1.0F - s)};
  return {s * d, s * (1.0F - d), d * (1.0F - s)};
}

Rgb straight(const Rgba& colour, bool is_premultiplied) {
  return each([&](unsigned n) {
    return is_premultiplied ? select(colour[alpha] == 0.0F, 0.0F, colour[n] / colour[alpha]) : colour[n];
  });
}

Rgba blend_regions(const RegionOp& row, AdvancedBlend state, const Rgba& source, const Rgba& destination) {
  const Rgb s = straight(source, state.source_premultiplied);
  const Rgb d = straight(destination, state.destination_premultiplied);
  const std::array colours{mix(row, s, d), s, d};
  const std::array areas = region_areas(state.overlap, source[alpha], destination[alpha]);
  Rgba result{0.0F, 0.0F, 0.0F, 0.0F};
  for (size_t region = 0; region < areas.size(); ++region) {
    for (unsigned n = 0; n < result.size() && row.keeps[region]; ++n)
      result[n] = result[n] + (n == alpha ? areas[region] : colours[region][n] * areas[region]);
  }
  return result;
}

Rgba blend_premultiplied(VkBlendOp op, AdvancedBlend state, const Rgba& source, const Rgba& destination) {
  const F32 as = source[alpha];
  const F32 ad = destination[alpha];
  const F32 both = at_most_one(as + ad);
  Rgba result;
  for (unsigned n = 0; n < result.size(); ++n) {
    const bool is_alpha = n == alpha;
    const F32 s = state.source_premultiplied || is_alpha ? source[n] : source[n] * as;
    const F32 d = state.destination_premultiplied || is_alpha ? destination[n] : destination[n] * ad;
    switch (op) {
      case VK_BLEND_OP_PLUS_EXT: result[n] = s + d; break;
      case VK_BLEND_OP_PLUS_CLAMPED_EXT: result[n] = at_most_one(s + d); break;
      case VK_BLEND_OP_PLUS_CLAMPED_ALPHA_EXT: result[n] = min(both, s + d); break;
      case VK_BLEND_OP_PLUS_DARKER_EXT:
        result[n] = is_alpha ? both : at_least_zero(both - ((as - s) + (ad - d)));
        break;
      case VK_BLEND_OP_MINUS_EXT: result[n] = d - s; break;
      case VK_BLEND_OP_MINUS_CLAMPED_EXT: result[n] = at_least_zero(d - s); break;
      case VK_BLEND_OP_CONTRAST_EXT:
        result[n] = is_alpha ? ad : ad * 0.5F + (d - ad * 0.5F) * (s - as * 0.5F) * 2.0F;
        break;
      case VK_BLEND_OP_INVERT_OVG_EXT:
        result[n] = is_alpha ? as + ad - as * ad : as * (1.0F - d) + (1.0F - as) * d;
        break;
      case VK_BLEND_OP_RED_EXT: result[n] = n == 0 ? s : d; break;
      case VK_BLEND_OP_GREEN_EXT: result[n] = n == 1 ? s : d; break;
      case VK_BLEND_OP_BLUE_EXT: result[n] = n == 2 ? s : d; break;
      default: fail_unsupported("VkBlendOp %d", op);
    }
  }
  return result;
}

}  // namespace

Rgba blend_advanced(VkBlendOp op, AdvancedBlend state, const Rgba& source, const Rgba& destination) {
  const auto* row = std::ranges::find(region_ops, op, &RegionOp::op);
  Rgba result = row == std::end(region_ops) ? blend_premultiplied(op, state, source, destination)
                                            : blend_regions(*row, state, source, destination);
  for (unsigned n = 0; n < alpha && !state.destination_premultiplied; ++n)
    result[n] = select(result[alpha] == 0.0F, 0.0F, result[n] / result[alpha]);
  for (F32& channel : result) channel = state.clamps_results ? clamp(channel, 0.0F, 1.0F) : channel;
  return result;
}

}  // namespace retriever::raster
