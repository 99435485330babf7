// The scene of the whole frames: 300 objects on a floor, a camera, a sun with its shadow map, and point lights.
#pragma once

#include "bench/engine/materials.hpp"
#include "bench/engine/passes.hpp"
#include "bench/engine/shapes.hpp"
#include "client/geometry.hpp"

namespace bench {

class World {
 public:
  // The sun is one of the lights, of which there are at most 32.
  World(const client::Device& device, Maps maps, uint32_t lights);

  // Set 0 of shaders/engine/frame.glsl.
  const client::Descriptors& frame_set() const { return frame_set_; }
  // Fills in all but the fragment shader, the colour formats and the samples. Set 1 is the material.
  client::GraphicsDescription describe_objects(client::GraphicsDescription description) const;

  // A render pass, and a barrier after it.
  void record_shadow_map(client::Commands& commands);
  // A draw for each object, sorted by material, inside the caller's render pass.
  void draw_objects(client::Commands& commands, const client::Pipeline& pipeline) const;

 private:
  struct Object {
    uint32_t shape, material;
    struct {
      client::Mat4 model;
      client::Vec4 tint;
    } constants;
  };

  static std::vector<Object> place_objects();

  Shapes shapes_;
  std::vector<Object> objects_;
  client::Owned<VkSampler> map_sampler_, shadow_sampler_;
  std::vector<Material> materials_;
  client::Image shadow_map_;
  client::Buffer uniforms_;
  client::Descriptors frame_set_;
  LazyPipeline shadow_pipeline_;
};

}  // namespace bench
