// An 8-bit RGBA picture in host memory: PNG files, and comparison within rounding.
#pragma once

#include <array>
#include <cstdint>
#include <string>
#include <vector>

namespace client {

using Rgba = std::array<uint8_t, 4>;

struct Picture {
  uint32_t width = 0;
  uint32_t height = 0;
  std::vector<Rgba> pixels;

  const Rgba& at(uint32_t x, uint32_t y) const { return pixels[size_t(y) * width + x]; }
};

void write_png(const Picture& picture, const std::string& path);
Picture read_png(const std::string& path);

// A pixel's difference is the largest of its channels', in steps of 1/255.
struct Difference {
  int largest = 0;
  double mean = 0;
  // The share of pixels that differ by more than rounding_steps.
  double outlier_share = 0;

  static constexpr int rounding_steps = 4;
  // Drivers snap vertices and break depth ties differently, so a few pixels on edges may show another surface.
  static constexpr double allowed_outlier_share = 0.005;
  bool within_rounding() const { return outlier_share <= allowed_outlier_share; }
};

// Throws where the sizes differ.
Difference compare(const Picture& first, const Picture& second);

}  // namespace client
