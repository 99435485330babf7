// The advanced blend operations, against a scalar model of the specification's tables.
#include <algorithm>
#include <catch2/catch_test_macros.hpp>
#include <cmath>
#include <valarray>

#include "icd/support/canvas.hpp"
#include "icd/support/random.hpp"

using namespace support;

namespace {

using Rgb = std::valarray<double>;
using Options = VkPipelineColorBlendAdvancedStateCreateInfoEXT;

double overlay(double s, double d) { return d <= 0.5 ? 2 * s * d : 1 - 2 * (1 - s) * (1 - d); }

double soft_light(double s, double d) {
  if (s <= 0.5) return d - (1 - 2 * s) * d * (1 - d);
  return d + (2 * s - 1) * (d <= 0.25 ? d * ((16 * d - 12) * d + 3) : std::sqrt(d) - d);
}

// For channels strictly between 0 and 1.
double separable(VkBlendOp op, double s, double d) {
  switch (op) {
    case VK_BLEND_OP_SRC_EXT:
    case VK_BLEND_OP_SRC_OVER_EXT:
    case VK_BLEND_OP_SRC_IN_EXT:
    case VK_BLEND_OP_SRC_ATOP_EXT: return s;
    case VK_BLEND_OP_DST_EXT:
    case VK_BLEND_OP_DST_OVER_EXT:
    case VK_BLEND_OP_DST_IN_EXT:
    case VK_BLEND_OP_DST_ATOP_EXT: return d;
    case VK_BLEND_OP_MULTIPLY_EXT: return s * d;
    case VK_BLEND_OP_SCREEN_EXT: return s + d - s * d;
    case VK_BLEND_OP_OVERLAY_EXT: return overlay(s, d);
    case VK_BLEND_OP_DARKEN_EXT: return std::min(s, d);
    case VK_BLEND_OP_LIGHTEN_EXT: return std::max(s, d);
    case VK_BLEND_OP_COLORDODGE_EXT: return std::min(1.0, d / (1 - s));
    case VK_BLEND_OP_COLORBURN_EXT: return 1 - std::min(1.0, (1 - d) / s);
    case VK_BLEND_OP_HARDLIGHT_EXT: return s <= 0.5 ? 2 * s * d : 1 - 2 * (1 - s) * (1 - d);
    case VK_BLEND_OP_SOFTLIGHT_EXT: return soft_light(s, d);
    case VK_BLEND_OP_DIFFERENCE_EXT: return std::abs(d - s);
    case VK_BLEND_OP_EXCLUSION_EXT: return s + d - 2 * s * d;
    case VK_BLEND_OP_INVERT_EXT: return 1 - d;
    case VK_BLEND_OP_INVERT_RGB_EXT: return s * (1 - d);
    case VK_BLEND_OP_LINEARDODGE_EXT: return s + d <= 1 ? s + d : 1;
    case VK_BLEND_OP_LINEARBURN_EXT: return s + d > 1 ? s + d - 1 : 0;
    case VK_BLEND_OP_VIVIDLIGHT_EXT:
      return s < 0.5 ? 1 - std::min(1.0, (1 - d) / (2 * s)) : std::min(1.0, d / (2 * (1 - s)));
    case VK_BLEND_OP_LINEARLIGHT_EXT: return std::clamp(2 * s + d - 1, 0.0, 1.0);
    case VK_BLEND_OP_PINLIGHT_EXT: return std::clamp(d, 2 * s - 1, 2 * s);
    case VK_BLEND_OP_HARDMIX_EXT: return s + d < 1 ? 0 : 1;
    default: return 0;
  }
}

double lum(const Rgb& colour) { return (colour * Rgb{0.30, 0.59, 0.11}).sum(); }
double sat(const Rgb& colour) { return colour.max() - colour.min(); }

Rgb relit(const Rgb& hue, double light) {
  const Rgb chroma = hue - lum(hue);
  return light + chroma * std::min({1.0, light / -chroma.min(), (1 - light) / chroma.max()});
}

Rgb mixed(VkBlendOp op, const Rgb& s, const Rgb& d) {
  if (op == VK_BLEND_OP_HSL_HUE_EXT) return relit(s * (sat(d) / sat(s)), lum(d));
  if (op == VK_BLEND_OP_HSL_SATURATION_EXT) return relit(d * (sat(s) / sat(d)), lum(d));
  if (op == VK_BLEND_OP_HSL_COLOR_EXT) return relit(s, lum(d));
  if (op == VK_BLEND_OP_HSL_LUMINOSITY_EXT) return relit(d, lum(s));
  return {separable(op, s[0], d[0]), separable(op, s[1], d[1]), separable(op, s[2], d[2])};
}

struct Colour {
  Rgb rgb;  // Not premultiplied.
  double alpha;

  Floats stored(bool is_premultiplied) const {
    const double factor = is_premultiplied ? alpha : 1;
    return {float(rgb[0] * factor), float(rgb[1] * factor), float(rgb[2] * factor), float(alpha)};
  }
};

// Premultiplied. Channel 3 is alpha.
double by_regions(VkBlendOp op, VkBlendOverlapEXT overlap, const Colour& s, const Colour& d, size_t channel) {
  // X, Y and Z of the ops up to XOR, as octal digits.
  constexpr unsigned porter_duff[] = {0, 6, 5, 7, 7, 4, 4, 2, 1, 5, 6, 3};
  const bool inverts = op == VK_BLEND_OP_INVERT_EXT || op == VK_BLEND_OP_INVERT_RGB_EXT;
  const unsigned kept = op <= VK_BLEND_OP_XOR_EXT ? porter_duff[op - VK_BLEND_OP_ZERO_EXT] : inverts ? 5 : 7;
  double both = s.alpha * d.alpha;
  if (overlap == VK_BLEND_OVERLAP_CONJOINT_EXT) both = std::min(s.alpha, d.alpha);
  if (overlap == VK_BLEND_OVERLAP_DISJOINT_EXT) both = std::max(s.alpha + d.alpha - 1, 0.0);
  const auto part = [&](unsigned bit, const Rgb& rgb, double area) {
    return (kept & bit) == 0 ? 0 : (channel == 3 ? 1 : rgb[channel]) * area;
  };
  return part(4, mixed(op, s.rgb, d.rgb), both) + part(2, s.rgb, s.alpha - both) + part(1, d.rgb, d.alpha - both);
}

double by_sums(VkBlendOp op, const Colour& source, const Colour& destination, size_t channel) {
  const double s = source.stored(true)[channel];
  const double d = destination.stored(true)[channel];
  const double as = source.alpha;
  const double ad = destination.alpha;
  const double cover = std::min(1.0, as + ad);
  switch (op) {
    case VK_BLEND_OP_PLUS_EXT: return s + d;
    case VK_BLEND_OP_PLUS_CLAMPED_EXT: return std::min(1.0, s + d);
    case VK_BLEND_OP_PLUS_CLAMPED_ALPHA_EXT: return std::min(cover, s + d);
    case VK_BLEND_OP_PLUS_DARKER_EXT: return std::max(0.0, cover - (as - s) - (ad - d));
    case VK_BLEND_OP_MINUS_EXT: return d - s;
    case VK_BLEND_OP_MINUS_CLAMPED_EXT: return std::max(0.0, d - s);
    case VK_BLEND_OP_CONTRAST_EXT: return channel == 3 ? ad : ad / 2 + 2 * (d - ad / 2) * (s - as / 2);
    case VK_BLEND_OP_INVERT_OVG_EXT: return channel == 3 ? as + ad - as * ad : as * (1 - d) + (1 - as) * d;
    default: return channel < 3 && channel == size_t(op - VK_BLEND_OP_RED_EXT) ? s : d;
  }
}

bool matches(VkBlendOp op, const Options& options, const Colour& s, const Colour& d, const Floats& actual) {
  const auto premultiplied = [&](size_t channel) {
    return op < VK_BLEND_OP_PLUS_EXT ? by_regions(op, options.blendOverlap, s, d, channel) : by_sums(op, s, d, channel);
  };
  for (size_t channel = 0; channel < 4; ++channel) {
    const double factor = options.dstPremultiplied || channel == 3 ? 1 : premultiplied(3);
    // A colour without alpha is undefined.
    if (std::abs(factor) > 1e-6 && !(std::abs(actual[channel] * factor - premultiplied(channel)) < 1e-4)) return false;
  }
  return true;
}

Colour random_colour(Random& random) {
  const auto channel = [&] { return random.real(0.02F, 0.98F); };
  return {{channel(), channel(), channel()}, random.one_in(8) ? 1 : channel()};
}

}  // namespace

TEST_CASE("every advanced blend operation follows its equation", "[raster]") {
  need("VK_EXT_blend_operation_advanced");
  constexpr int op_count = VK_BLEND_OP_BLUE_EXT - VK_BLEND_OP_ZERO_EXT + 1;
  Random random(1);
  // Each op has a row of pixels.
  std::vector<Options> options(op_count);
  std::vector<std::array<Colour, 2>> colours;
  std::vector<Pass> passes(1 + op_count);
  for (int row = 0; row < op_count; ++row) {
    const auto op = VkBlendOp(VK_BLEND_OP_ZERO_EXT + row);
    options[row] = {VK_STRUCTURE_TYPE_PIPELINE_COLOR_BLEND_ADVANCED_STATE_CREATE_INFO_EXT, nullptr, random.below(2),
                    random.below(2), VkBlendOverlapEXT(random.below(3))};
    passes[1 + row].pipeline = {
        .blend = {.blendEnable = VK_TRUE, .colorBlendOp = op, .alphaBlendOp = op, .colorWriteMask = 0xF},
        .edit = [&own = options[row]](client::GraphicsState& state) { state.blend.pNext = &own; }};
    for (int x = 0; x < canvas_width; ++x) {
      colours.push_back({random_colour(random), random_colour(random)});
      const auto pixel = [&](const Floats& colour) {
        return rectangle(float(x), float(row), float(x + 1), float(row + 1), 0, colour);
      };
      append(passes[1 + row].vertices, pixel(colours.back()[0].stored(options[row].srcPremultiplied)));
      append(passes[0].vertices, pixel(colours.back()[1].stored(options[row].dstPremultiplied)));
    }
  }
  const std::string failing =
      first_failing(render(passes, {.device = desktop_device()}), [&](int x, int y, const Floats& at) {
        if (y >= op_count) return at == Floats{};
        const auto& [source, destination] = colours[y * canvas_width + x];
        return matches(VkBlendOp(VK_BLEND_OP_ZERO_EXT + y), options[y], source, destination, at);
      });
  CHECK(failing == "");
}
