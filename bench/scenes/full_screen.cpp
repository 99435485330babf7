#include "bench/scenes/full_screen.hpp"

#include <cmath>

#include "bench/texture.hpp"
#include "bindless.frag.h"
#include "blur.frag.h"
#include "client/geometry.hpp"
#include "histogram.frag.h"
#include "maps.frag.h"
#include "march.frag.h"
#include "screen.vert.h"
#include "textured.frag.h"

namespace bench {
namespace {

using namespace client;

constexpr uint32_t texture_size = 1024;

class Fill : public Canvas {
 public:
  Fill(const Device& device, uint32_t layers, VkFormat format)
      : Canvas(device, {}),
        layers_(layers),
        texture_(device, texture_size, format),
        pipeline_(make_pipeline({.vertex = shaders::screen_vert,
                                 .fragment = shaders::textured_frag,
                                 .blend = alpha_blend,
                                 .set_layouts = {texture_.descriptors.layout()}})) {}

 private:
  void draw(Commands& commands) const override {
    commands.bind(pipeline_, {texture_.descriptors});
    for (uint32_t layer = 0; layer < layers_; ++layer) {
      // No scale is a power of two, so every layer mixes two levels.
      const float texels_per_pixel = 1.15f + 0.3f * float(layer % 8);
      const float angle = 0.2f + 0.37f * float(layer);
      const float across = texels_per_pixel * full_hd.width / (2 * texture_size);
      const float down = texels_per_pixel * full_hd.height / (2 * texture_size);
      commands.push(
          Vec4{across * std::cos(angle), across * std::sin(angle), -down * std::sin(angle), down * std::cos(angle)});
      commands.draw(3);
    }
  }

  uint32_t layers_;
  Texture texture_;
  Pipeline pipeline_;
};

class ManyReads : public Canvas {
 public:
  ManyReads(const Device& device, Spirv fragment, uint32_t texture_count, uint32_t size) : Canvas(device, {}) {
    std::vector<Resource> array;
    for (uint32_t element = 0; element < texture_count; ++element) {
      const Texture& texture = textures_.emplace_back(device, size >> element % 2);
      array.push_back(sampled_image(texture.image.view(), texture.sampler));
      array.back().continues_array = element > 0;
    }
    descriptors_ = {device, array};
    pipeline_ =
        make_pipeline({.vertex = shaders::screen_vert, .fragment = fragment, .set_layouts = {descriptors_.layout()}});
  }

 private:
  void draw(Commands& commands) const override {
    commands.bind(pipeline_, {descriptors_});
    commands.push(Vec4{2.6f, 0.5f, -0.3f, 1.5f});
    commands.draw(3);
  }

  std::vector<Texture> textures_;
  Descriptors descriptors_;
  Pipeline pipeline_;
};

class Shade : public Canvas {
 public:
  Shade(const Device& device, Spirv fragment)
      : Canvas(device, {.extent = {1280, 720}}),
        pipeline_(make_pipeline({.vertex = shaders::screen_vert, .fragment = fragment})) {}

 private:
  void draw(Commands& commands) const override {
    commands.bind(pipeline_);
    commands.push(Vec4{16.f / 9, 0, 0, -1});
    commands.draw(3);
  }

  Pipeline pipeline_;
};

}  // namespace

SceneRecipe fill(uint32_t layers, VkFormat format) { return recipe<Fill>({}, layers, format); }

SceneRecipe blur() { return recipe<ManyReads>({}, Spirv(shaders::blur_frag), 1U, texture_size); }

SceneRecipe maps() { return recipe<ManyReads>({}, Spirv(shaders::maps_frag), 8U, texture_size); }

SceneRecipe bindless() {
  return recipe<ManyReads>({.extensions = {VK_EXT_DESCRIPTOR_INDEXING_EXTENSION_NAME}}, Spirv(shaders::bindless_frag),
                           64U, texture_size / 2);
}

SceneRecipe shade() { return recipe<Shade>({}, Spirv(shaders::march_frag)); }

SceneRecipe histogram() { return recipe<Shade>({}, Spirv(shaders::histogram_frag)); }

}  // namespace bench
