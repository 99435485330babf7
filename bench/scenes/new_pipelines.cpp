#include "bench/scenes/new_pipelines.hpp"

#include "bench/texture.hpp"
#include "bench/vertex_streams.hpp"
#include "material.frag.h"
#include "material.vert.h"

namespace bench {
namespace {

using namespace client;

constexpr uint32_t side = 256;

// Rewrites the default of the module's one specialisation constant, so that each variant is a different module and
// not only a different specialisation of one that the driver has already seen.
std::vector<uint32_t> with_variant(Spirv module, uint32_t variant) {
  constexpr uint32_t header_words = 5;
  constexpr uint32_t op_spec_constant = 50;
  std::vector<uint32_t> words(module.begin(), module.end());
  for (size_t at = header_words; at < words.size(); at += words[at] >> 16) {
    if ((words[at] & 0xffff) == op_spec_constant) words[at + 3] = variant;
  }
  return words;
}

class NewPipelines : public Canvas {
 public:
  NewPipelines(const Device& device, uint32_t count, const Mesh& ball)
      : Canvas(device, {.extent = {side, side}, .depth = true}),
        count_(count),
        vertices_(device, ball.vertices),
        indices_(Buffer::of(device, ball.indices)),
        texture_(device, 128) {}
  NewPipelines(const Device& device, uint32_t count) : NewPipelines(device, count, sphere(24, 12)) {}

  void frame(Commands& commands) override {
    read_back_.clear();
    read_back_.reserve(size_t{count_} * side * side);
    for (uint32_t i = 0; i < count_; ++i) {
      pipeline_ = make_variant(next_variant_++);
      Canvas::frame(commands);
      const Picture drawn = Canvas::picture();
      read_back_.insert(read_back_.end(), drawn.pixels.begin(), drawn.pixels.end());
      pipeline_ = {};
    }
  }

  Picture picture() const override { return {side, side * count_, read_back_}; }

 private:
  Pipeline make_variant(uint32_t variant) const {
    const std::vector vertex = with_variant(shaders::material_vert, variant);
    const std::vector fragment = with_variant(shaders::material_frag, variant);
    constexpr VkPipelineColorBlendAttachmentState blends[] = {no_blend, alpha_blend, additive_blend};
    return make_pipeline({.vertex = vertex,
                          .fragment = fragment,
                          .bindings = vertices_.bindings,
                          .attributes = vertices_.attributes,
                          .cull = VK_CULL_MODE_BACK_BIT,
                          .depth_compare = variant % 5 < 3 ? VK_COMPARE_OP_LESS : VK_COMPARE_OP_LESS_OR_EQUAL,
                          .blend = blends[variant % std::size(blends)],
                          .set_layouts = {texture_.descriptors.layout()}});
  }

  void draw(Commands& commands) const override {
    commands.bind(pipeline_, {texture_.descriptors});
    vertices_.bind(commands);
    commands.bind_indices(indices_, VK_INDEX_TYPE_UINT32);
    commands.push(std::array{perspective(0.8f, 1, 1, 10) * look_at({0, 0.5f, 3}, {}), placement({}, 2.5f, 1)});
    commands.draw_indexed(uint32_t(indices_.as<uint32_t>().size()));
  }

  uint32_t count_;
  uint32_t next_variant_ = 0;
  VertexStreams vertices_;
  Buffer indices_;
  Texture texture_;
  Pipeline pipeline_;
  std::vector<Rgba> read_back_;
};

}  // namespace

SceneRecipe new_pipelines(uint32_t count) { return recipe<NewPipelines>({}, count); }

}  // namespace bench
