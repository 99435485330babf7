// Work for each stage whose length the caller chooses, and what it must compute.
#pragma once

#include "client/commands.hpp"
#include "client/descriptors.hpp"

namespace faults {

// The push constants of churn.glsl.
struct Loop {
  uint32_t rounds = 3;
  uint32_t step = 1;
};
constexpr Loop endless{.step = 0};

// The compute ones are the shapes of churn.comp. Those from `all_stages` on have five stages and transform feedback,
// and the later ones are named after the stage that loops.
enum class Kind : uint8_t {
  compute,
  one_lane,
  barrier_in_loop,
  loop_between_barriers,
  empty_loop,
  vertex,
  fragment,
  all_stages,
  control,
  evaluation,
  geometry,
  control_with_barrier
};

// What a device needs for the kinds from `all_stages` on.
client::DeviceOptions with_all_stages(client::DeviceOptions options = {});

class Scene {
 public:
  static constexpr uint32_t width = 64;

  Scene(const client::Device& device, Kind kind, VkPipelineCache cache = VK_NULL_HANDLE);

  // The work is `size` workgroups, or about as many vectors.
  void record(client::Commands& commands, Loop loop, uint32_t size = 1) const;
  // For Kind::compute, Kind::fragment and Kind::all_stages, after the work has run.
  bool is_right(Loop loop) const;

  const client::Pipeline& pipeline() const { return pipeline_; }

 private:
  const Kind kind_;
  const client::Buffer results_;
  const client::Descriptors descriptors_;
  const client::Image image_;
  client::Buffer captured_;
  client::Pipeline pipeline_;
};

}  // namespace faults
