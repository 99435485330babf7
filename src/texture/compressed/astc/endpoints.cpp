#include "texture/compressed/astc/endpoints.hpp"

#include <algorithm>

namespace retriever::texture::astc {
namespace {

enum class Mode : uint8_t {
  luminance = 0,
  luminance_offset = 1,
  luminance_alpha = 4,
  luminance_alpha_offset = 5,
  rgb_scale = 6,
  rgb = 8,
  rgb_offset = 9,
  rgb_scale_alpha = 10,
  rgba = 12,
  rgba_offset = 13,
};

// Each channel has two values in a row, one for each endpoint. Without values, alpha is opaque.
Endpoints direct(std::span<const uint8_t> values) {
  Endpoints ends{{{0, 0, 0, 255}, {0, 0, 0, 255}}};
  for (size_t index = 0; index < values.size(); ++index) ends[index % 2][index / 2] = values[index];
  return ends;
}

// Of a channel's two values, the second holds the top bit of the base, and below it a signed offset of six bits.
Endpoints base_and_offset(std::span<const uint8_t> values) {
  Endpoints ends = direct(values);
  for (size_t channel = 0; channel < values.size() / 2; ++channel) {
    const int second = ends[1][channel];
    ends[0][channel] = ends[0][channel] >> 1 | (second & 0x80);
    ends[1][channel] = ends[0][channel] + (second >> 1 & 0x1F) - (second >> 1 & 0x20);
  }
  return ends;
}

Endpoints base_and_scale(std::span<const uint8_t> values, int first_alpha, int second_alpha) {
  const auto scaled = [&](size_t channel) { return values[channel] * values[3] >> 8; };
  return {{{scaled(0), scaled(1), scaled(2), first_alpha}, {values[0], values[1], values[2], second_alpha}}};
}

// The first channel is the luminance, and the second alpha.
Endpoints as_grey(Endpoints ends) {
  for (Colour& end : ends) end = {end[0], end[0], end[0], end[1]};
  return ends;
}

// With the brighter endpoint first, a block asks for red and green to move halfway to blue.
Endpoints with_blue_contraction(const Endpoints& ends) {
  const auto brightness = [](const Colour& end) { return end[0] + end[1] + end[2]; };
  const auto contracted = [](const Colour& end) {
    return Colour{(end[0] + end[2]) >> 1, (end[1] + end[2]) >> 1, end[2], end[3]};
  };
  return brightness(ends[1]) >= brightness(ends[0]) ? ends : Endpoints{contracted(ends[1]), contracted(ends[0])};
}

Endpoints clamped(Endpoints ends) {
  for (Colour& end : ends) {
    for (int& channel : end) channel = std::clamp(channel, 0, 255);
  }
  return ends;
}

}  // namespace

Endpoints decode_endpoints(unsigned mode, std::span<const uint8_t> values) {
  switch (static_cast<Mode>(mode)) {
    case Mode::luminance: return as_grey({{{values[0], 255}, {values[1], 255}}});
    case Mode::luminance_offset: {
      const int base = values[0] >> 2 | (values[1] & 0xC0);
      return clamped(as_grey({{{base, 255}, {base + (values[1] & 0x3F), 255}}}));
    }
    case Mode::luminance_alpha: return as_grey(direct(values));
    case Mode::luminance_alpha_offset: return clamped(as_grey(base_and_offset(values)));
    case Mode::rgb_scale: return base_and_scale(values, 255, 255);
    case Mode::rgb_scale_alpha: return base_and_scale(values, values[4], values[5]);
    case Mode::rgb:
    case Mode::rgba: return with_blue_contraction(direct(values));
    case Mode::rgb_offset:
    case Mode::rgba_offset: return clamped(with_blue_contraction(base_and_offset(values)));
  }
  return {error_colour, error_colour};
}

}  // namespace retriever::texture::astc
