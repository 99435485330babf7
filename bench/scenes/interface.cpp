#include "bench/scenes/interface.hpp"

#include <algorithm>
#include <cmath>

#include "client/descriptors.hpp"
#include "client/geometry.hpp"
#include "widget.frag.h"
#include "widget.vert.h"

namespace bench {
namespace {

using namespace client;

constexpr uint32_t glyph_count = 64;
constexpr uint32_t atlas_columns = 16;
// A glyph's cell in the atlas. It is drawn at a half of this size or more.
constexpr VkExtent2D cell{16, 24};
constexpr VkExtent2D atlas_extent{atlas_columns * cell.width, glyph_count / atlas_columns* cell.height};

float distance_to_stroke(Vec3 point, Vec3 from, Vec3 to) {
  const Vec3 along = to - from;
  const Vec3 away =
      point - from - along * std::clamp(dot(point - from, along) / std::max(dot(along, along), 1.f), 0.f, 1.f);
  return std::sqrt(dot(away, away));
}

// The letters of an invented alphabet: each is a line through five points of a 3x3 grid.
Image make_atlas(const Device& device) {
  Random random(40);
  std::vector<uint8_t> coverage(size_t{atlas_extent.width} * atlas_extent.height);
  for (uint32_t glyph = 0; glyph < glyph_count; ++glyph) {
    std::array<Vec3, 5> points;
    for (Vec3& point : points) point = {3.5f + 4.5f * float(random.bits() % 3), 4 + 8 * float(random.bits() % 3)};
    for (uint32_t texel = 0; texel < cell.width * cell.height; ++texel) {
      const uint32_t x = texel % cell.width, y = texel / cell.width;
      float distance = cell.height;
      for (size_t at = 1; at < points.size(); ++at) {
        distance =
            std::min(distance, distance_to_stroke({float(x) + 0.5f, float(y) + 0.5f}, points[at - 1], points[at]));
      }
      coverage[(glyph / atlas_columns * cell.height + y) * atlas_extent.width + glyph % atlas_columns * cell.width +
               x] = uint8_t(255 * std::clamp(1.6f - distance, 0.f, 1.f));
    }
  }
  Image atlas(device, {atlas_extent.width, atlas_extent.height, VK_FORMAT_R8_UNORM, VK_IMAGE_USAGE_SAMPLED_BIT});
  atlas.write(std::as_bytes(std::span(coverage)));
  return atlas;
}

struct Vertex {
  Vec2 position;
  // In a glyph, its place in the atlas. In a panel, the pixels from its centre.
  Vec2 coordinate;
  // A panel's half width, half height and corner radius. They are zero in a glyph.
  Vec3 panel;
  Rgba color;
};

struct Box {
  float left, top, width, height;
};

struct Draw {
  VkRect2D scissor;
  uint32_t first_index, index_count;
  int32_t first_vertex;
};

// What an immediate-mode toolkit hands to its renderer.
class DrawList {
 public:
  DrawList() {
    for (uint32_t window = 0; window < 10; ++window) {
      const uint32_t column = window % 4, row = window / 4;
      add_window({std::floor(390 * float(column) + random_.between(0, 50)),
                  std::floor(230 * float(row) + random_.between(0, 30)), 696, 584});
    }
  }

  std::vector<Vertex> vertices;
  std::vector<uint16_t> indices;
  std::vector<Draw> draws;

 private:
  // The window itself and 149 widgets.
  void add_window(const Box& window) {
    add_widget(window, 12, {40, 44, 54, 235}, 18, 24);
    for (uint32_t widget = 0; widget < 149; ++widget) {
      const uint32_t column = widget % 6, row = widget / 6;
      const auto shade = uint8_t(random_.bits() % 64);
      add_widget({window.left + 8 + 114 * float(column), window.top + 28 + 22 * float(row), 110, 20}, 5,
                 {uint8_t(50 + shade / 2), uint8_t(70 + shade), uint8_t(110 + 2 * shade), 200}, 13,
                 6 + random_.bits() % 12);
    }
  }

  // A long label runs past its panel, where the scissor cuts it off.
  void add_widget(const Box& box, float radius, Rgba color, float text_height, uint32_t letters) {
    draws.push_back({{{int32_t(box.left), int32_t(box.top)}, {uint32_t(box.width), uint32_t(box.height)}},
                     uint32_t(indices.size()),
                     0,
                     int32_t(vertices.size())});
    add_quad(box, {-box.width / 2, -box.height / 2, box.width, box.height}, {box.width / 2, box.height / 2, radius},
             color);
    const float advance = std::floor(text_height * cell.width / cell.height);
    constexpr Vec2 cell_share{float(cell.width) / atlas_extent.width, float(cell.height) / atlas_extent.height};
    for (uint32_t letter = 0; letter < letters; ++letter) {
      const uint32_t glyph = random_.bits() % glyph_count;
      const uint32_t column = glyph % atlas_columns, row = glyph / atlas_columns;
      add_quad({box.left + radius + advance * float(letter), box.top + 4, advance, text_height},
               {float(column) * cell_share[0], float(row) * cell_share[1], cell_share[0], cell_share[1]}, {},
               {235, 238, 242, 255});
    }
  }

  void add_quad(const Box& box, const Box& coordinates, Vec3 panel, Rgba color) {
    Draw& draw = draws.back();
    for (const size_t corner : {0, 1, 2, 2, 1, 3})
      indices.push_back(uint16_t(vertices.size() - draw.first_vertex + corner));
    draw.index_count += 6;
    for (const auto [right, down] : {Vec2{0, 0}, Vec2{1, 0}, Vec2{0, 1}, Vec2{1, 1}}) {
      vertices.push_back({{box.left + right * box.width, box.top + down * box.height},
                          {coordinates.left + right * coordinates.width, coordinates.top + down * coordinates.height},
                          panel,
                          color});
    }
  }

  Random random_{41};
};

class Interface : public Canvas {
 public:
  explicit Interface(const Device& device) : Interface(device, DrawList()) {}

 private:
  Interface(const Device& device, const DrawList& list)
      : Canvas(device, {.format = VK_FORMAT_R8G8B8A8_SRGB}),
        atlas_(make_atlas(device)),
        sampler_(make_sampler(device)),
        descriptors_(device, {sampled_image(atlas_.view(), sampler_)}),
        vertices_(Buffer::of(device, list.vertices)),
        indices_(Buffer::of(device, list.indices)),
        draws_(list.draws),
        pipeline_(make_pipeline({.vertex = shaders::widget_vert,
                                 .fragment = shaders::widget_frag,
                                 .bindings = {{0, sizeof(Vertex)}},
                                 .attributes = {{0, 0, VK_FORMAT_R32G32_SFLOAT, offsetof(Vertex, position)},
                                                {1, 0, VK_FORMAT_R32G32_SFLOAT, offsetof(Vertex, coordinate)},
                                                {2, 0, VK_FORMAT_R32G32B32_SFLOAT, offsetof(Vertex, panel)},
                                                {3, 0, VK_FORMAT_R8G8B8A8_UNORM, offsetof(Vertex, color)}},
                                 .blend = alpha_blend,
                                 .set_layouts = {descriptors_.layout()}})) {}

  void draw(Commands& commands) const override {
    commands.bind(pipeline_, {descriptors_});
    commands.bind_vertices(0, vertices_);
    commands.bind_indices(indices_, VK_INDEX_TYPE_UINT16);
    commands.push(Vec2{2.f / full_hd.width, 2.f / full_hd.height});
    for (const Draw& one : draws_) {
      commands.set_scissor(one.scissor);
      commands.draw_indexed(one.index_count, 1, one.first_index, one.first_vertex);
    }
  }

  Image atlas_;
  Owned<VkSampler> sampler_;
  Descriptors descriptors_;
  Buffer vertices_, indices_;
  std::vector<Draw> draws_;
  Pipeline pipeline_;
};

}  // namespace

SceneRecipe interface() { return recipe<Interface>({}); }

}  // namespace bench
