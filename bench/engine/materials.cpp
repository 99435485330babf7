#include "bench/engine/materials.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "bench/engine/block_encoders.hpp"
#include "client/geometry.hpp"

namespace bench {
namespace {

using namespace client;

constexpr uint32_t side = 512;

// Rectangular pieces with joints between them.
struct Pattern {
  Vec3 color, joint_color;
  uint32_t columns, rows;
  // How far every other row is moved, in pieces.
  float stagger;
  float roughness, metalness;
};

constexpr Pattern patterns[material_count] = {{{0.62f, 0.60f, 0.55f}, {0.36f, 0.38f, 0.30f}, 4, 4, 0, 0.7f, 0},
                                              {{0.70f, 0.36f, 0.26f}, {0.62f, 0.58f, 0.52f}, 4, 8, 0.5f, 0.85f, 0},
                                              {{0.25f, 0.50f, 0.72f}, {0.60f, 0.64f, 0.66f}, 8, 8, 0, 0.35f, 0},
                                              {{0.62f, 0.45f, 0.28f}, {0.34f, 0.24f, 0.16f}, 1, 8, 0.4f, 0.6f, 0},
                                              {{0.92f, 0.76f, 0.42f}, {0.52f, 0.42f, 0.26f}, 2, 4, 0.5f, 0.42f, 1},
                                              {{0.74f, 0.77f, 0.80f}, {0.50f, 0.36f, 0.28f}, 2, 2, 0, 0.5f, 1}};

float smooth(float share) { return share * share * (3 - 2 * share); }
float mix(float from, float to, float share) { return from + (to - from) * share; }
uint8_t to_byte(float value) { return uint8_t(std::lrint(255 * std::clamp(value, 0.f, 1.f))); }
Rgba to_texel(Vec3 color) { return {to_byte(color.x), to_byte(color.y), to_byte(color.z), 255}; }

// Smooth values from -1 to 1 that repeat with the map, and change once in `cell` texels.
class Noise {
 public:
  Noise(uint32_t cell, Random& random) : cell_(cell), cells_(side / cell), values_(size_t{cells_} * cells_) {
    for (float& value : values_) value = random.between(-1, 1);
  }

  float at(uint32_t x, uint32_t y) const {
    const auto corner = [&](uint32_t right, uint32_t down) {
      return values_[(y / cell_ + down) % cells_ * cells_ + (x / cell_ + right) % cells_];
    };
    const float across = smooth(float(x % cell_) / float(cell_));
    return mix(mix(corner(0, 0), corner(1, 0), across), mix(corner(0, 1), corner(1, 1), across),
               smooth(float(y % cell_) / float(cell_)));
  }

 private:
  uint32_t cell_, cells_;
  std::vector<float> values_;
};

struct Pictures {
  Picture base_color{side, side}, normal{side, side}, properties{side, side};
};

void add_normals(const std::vector<float>& heights, Picture& normals) {
  const auto height = [&](uint32_t x, uint32_t y) { return heights[y % side * side + x % side]; };
  for (uint32_t y = 0; y < side; ++y) {
    for (uint32_t x = 0; x < side; ++x) {
      const Vec3 normal = normalize({height(x - 1, y) - height(x + 1, y), height(x, y - 1) - height(x, y + 1), 2});
      normals.pixels.push_back(to_texel((normal + Vec3{1, 1, 1}) * 0.5f));
    }
  }
}

Pictures paint(uint32_t number) {
  constexpr float joint_texels = 10;
  const Pattern& pattern = patterns[number];
  Random random(20 + number);
  const Noise stains(64, random), grain(8, random);
  std::vector<float> shades(size_t{pattern.columns} * pattern.rows);
  for (float& shade : shades) shade = random.between(0.88f, 1.08f);
  const uint32_t width = side / pattern.columns, height = side / pattern.rows;

  Pictures pictures;
  std::vector<float> heights;
  for (uint32_t y = 0; y < side; ++y) {
    for (uint32_t x = 0; x < side; ++x) {
      const uint32_t moved = (x + y / height % 2 * uint32_t(pattern.stagger * float(width))) % side;
      const uint32_t to_edge = std::min({moved % width, width - moved % width, y % height, height - y % height});
      const float on_piece = smooth(std::min(float(to_edge) / joint_texels, 1.f));
      const float stain = stains.at(x, y), speck = grain.at(x, y);
      const Vec3 piece = pattern.color * shades[y / height * pattern.columns + moved / width];
      const Vec3 color = pattern.joint_color + (piece - pattern.joint_color) * on_piece;
      pictures.base_color.pixels.push_back(
          to_texel(color * (1 + 0.1f * stain) + Vec3{1, 0.8f, 0.5f} * (0.04f * speck)));
      pictures.properties.pixels.push_back(
          to_texel({mix(0.6f, 1, on_piece), mix(0.9f, pattern.roughness + 0.08f * stain, on_piece),
                    pattern.metalness * on_piece}));
      heights.push_back(2.5f * on_piece + 1.5f * stain + 0.3f * speck);
    }
  }
  add_normals(heights, pictures.normal);
  return pictures;
}

Picture halve(const Picture& picture) {
  Picture half{picture.width / 2, picture.height / 2};
  for (uint32_t y = 0; y < picture.height - 1; y += 2) {
    for (uint32_t x = 0; x < picture.width - 1; x += 2) {
      Rgba& mean = half.pixels.emplace_back();
      for (size_t channel = 0; channel < mean.size(); ++channel) {
        mean[channel] = uint8_t((picture.at(x, y)[channel] + picture.at(x + 1, y)[channel] +
                                 picture.at(x, y + 1)[channel] + picture.at(x + 1, y + 1)[channel] + 2) /
                                4);
      }
    }
  }
  return half;
}

Image upload(const Device& device, Picture picture, VkFormat format) {
  Image image(device, {.width = side,
                       .height = side,
                       .format = format,
                       .usage = VK_IMAGE_USAGE_SAMPLED_BIT,
                       .levels = uint32_t(std::bit_width(side))});
  for (uint32_t level = 0; level < image.description().levels; ++level, picture = halve(picture)) {
    image.write(encode_texels(picture, format), level);
  }
  return image;
}

}  // namespace

Material::Material(const Device& device, uint32_t number, Maps maps, VkSampler sampler) {
  const Pictures pictures = paint(number);
  const bool plain = maps == Maps::plain;
  base_color = upload(device, pictures.base_color, plain ? VK_FORMAT_R8G8B8A8_SRGB : VK_FORMAT_BC7_SRGB_BLOCK);
  normal = upload(device, pictures.normal, plain ? VK_FORMAT_R8G8B8A8_UNORM : VK_FORMAT_BC5_UNORM_BLOCK);
  properties = upload(device, pictures.properties, plain ? VK_FORMAT_R8G8B8A8_UNORM : VK_FORMAT_BC1_RGB_UNORM_BLOCK);
  descriptors = Descriptors(device, {sampled_image(base_color.view(), sampler), sampled_image(normal.view(), sampler),
                                     sampled_image(properties.view(), sampler)});
}

}  // namespace bench
