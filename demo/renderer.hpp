// The demo's Vulkan objects, and the commands of one frame.
#pragma once

#include "client/commands.hpp"
#include "client/descriptors.hpp"
#include "demo/scene.hpp"

namespace demo {

class Renderer {
 public:
  Renderer(const client::Device& device, const Scene& scene, VkExtent2D extent);

  void record(client::Commands& commands) const;
  const client::Image& target() const { return color_; }

 private:
  void draw_rocks(client::Commands& commands) const;
  void draw_spheres(client::Commands& commands, const client::Pipeline& pipeline, float scale) const;
  void draw_sky(client::Commands& commands) const;

  std::vector<Draw> draws_;
  client::Image color_, depth_;
  client::Buffer uniforms_, rock_shape_, rocks_, rings_, planets_, stars_, sphere_vertices_, sphere_indices_;
  client::Descriptors descriptors_;
  client::Pipeline rock_pipeline_, planet_pipeline_, halo_pipeline_, sky_pipeline_, star_pipeline_;
};

}  // namespace demo
