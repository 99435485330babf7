#include "bench/scenes/crowd.hpp"

#include <algorithm>
#include <cmath>

#include "bench/vertex_streams.hpp"
#include "instance.vert.h"
#include "lit.frag.h"
#include "model.vert.h"

namespace bench {
namespace {

using namespace client;

struct Ball {
  Ball(const Device& device, const Mesh& mesh)
      : vertices(device, mesh.vertices),
        indices(Buffer::of(device, mesh.indices)),
        index_count(uint32_t(mesh.indices.size())) {}

  GraphicsDescription describe() const {
    return {.vertex = shaders::model_vert,
            .fragment = shaders::lit_frag,
            .bindings = vertices.bindings,
            .attributes = vertices.attributes,
            .cull = VK_CULL_MODE_BACK_BIT};
  }

  void bind(Commands& commands) const {
    vertices.bind(commands);
    commands.bind_indices(indices, VK_INDEX_TYPE_UINT32);
  }

  VertexStreams vertices;
  Buffer indices;
  uint32_t index_count;
};

// The balls shrink as their number grows, so they cover about the same area.
std::vector<Mat4> scatter_balls(uint32_t count) {
  Random random(5);
  const float radius = 0.8f / std::sqrt(float(count));
  std::vector<Mat4> placements(count);
  for (Mat4& matrix : placements) {
    const Vec3 position{random.between(-1.6f, 1.6f), random.between(-0.9f, 0.9f), random.between(-0.5f, 0)};
    const float angle = random.between(0, 2 * pi);
    matrix = placement(position, angle, radius * random.between(0.7f, 1.3f));
  }
  return placements;
}

Mat4 field_camera() { return perspective(0.6f, 16.f / 9, 1, 10) * look_at({0, 0, 3}, {}); }

// A square around the ball that ends two pixels to the right of its centre.
VkRect2D scissor_for(const Mat4& matrix) {
  constexpr uint32_t side = 64;
  const Vec4 centre = (field_camera() * matrix).columns[3];
  const auto pixel = [&](int axis, uint32_t size) { return int32_t((centre[axis] / centre[3] + 1) / 2 * float(size)); };
  return {{std::max(pixel(0, full_hd.width) + 2 - int32_t{side}, 0),
           std::max(pixel(1, full_hd.height) - int32_t{side / 2}, 0)},
          {side, side}};
}

class Crowd : public Canvas {
 public:
  Crowd(const Device& device, const CrowdOptions& options)
      : Canvas(device, {.depth = true, .samples = options.samples}),
        submission_(options.submission),
        repeats_(options.repeats),
        ball_(device, sphere(options.columns, options.rows)),
        placements_(scatter_balls(options.balls)) {
    GraphicsDescription description = ball_.describe();
    description.construction = options.construction;
    if (submission_ == Submission::scissored) {
      for (const Mat4& matrix : placements_) scissors_.push_back(scissor_for(matrix));
    }
    // Each repeat is shaded again.
    if (repeats_ > 1) description.depth_compare = VK_COMPARE_OP_LESS_OR_EQUAL;
    if (submission_ == Submission::dynamic_input) description.dynamic_states = {VK_DYNAMIC_STATE_VERTEX_INPUT_EXT};
    if (uses_attribute()) {
      instances_ = Buffer::of(device, placements_);
      description.vertex = shaders::instance_vert;
      description.bindings.push_back({1, sizeof(Mat4), VK_VERTEX_INPUT_RATE_INSTANCE});
      for (uint32_t column = 0; column < 4; ++column) {
        description.attributes.push_back({3 + column, 1, VK_FORMAT_R32G32B32A32_SFLOAT, 16 * column});
      }
    }
    if (submission_ == Submission::indirect) {
      std::vector<VkDrawIndexedIndirectCommand> draws;
      for (uint32_t ball = 0; ball < options.balls; ++ball) draws.push_back({ball_.index_count, 1, 0, 0, ball});
      arguments_ = Buffer::of(device, draws);
    }
    pipeline_ = make_pipeline(description);
  }

 private:
  bool uses_attribute() const { return submission_ == Submission::instanced || submission_ == Submission::indirect; }

  void draw(Commands& commands) const override {
    commands.bind(pipeline_);
    ball_.bind(commands);
    for (uint32_t repeat = 0; repeat < repeats_; ++repeat) draw_field(commands);
  }

  void draw_field(Commands& commands) const {
    const Mat4 camera = field_camera();
    if (uses_attribute()) {
      commands.push(camera);
      draw_with_attribute(commands);
      return;
    }
    for (size_t ball = 0; ball < placements_.size(); ++ball) {
      if (submission_ == Submission::scissored) commands.set_scissor(scissors_[ball]);
      if (submission_ == Submission::dynamic_input) {
        commands.set_vertex_input(ball_.vertices.bindings, ball_.vertices.attributes);
      }
      commands.push(std::array{camera, placements_[ball]});
      commands.draw_indexed(ball_.index_count);
    }
  }

  void draw_with_attribute(Commands& commands) const {
    const auto balls = uint32_t(placements_.size());
    commands.bind_vertices(1, instances_);
    if (submission_ == Submission::indirect) {
      commands.vk.CmdDrawIndexedIndirect(commands, arguments_, 0, balls, sizeof(VkDrawIndexedIndirectCommand));
    } else {
      commands.draw_indexed(ball_.index_count, balls);
    }
  }

  Submission submission_;
  uint32_t repeats_;
  Ball ball_;
  std::vector<Mat4> placements_;
  std::vector<VkRect2D> scissors_;
  Buffer instances_, arguments_;
  Pipeline pipeline_;
};

class SmallPasses : public Canvas {
 public:
  SmallPasses(const Device& device, uint32_t passes)
      : Canvas(device, {.depth = true}),
        passes_(passes),
        ball_(device, sphere(8, 6)),
        pipeline_(make_pipeline(ball_.describe())) {}

 private:
  // Canvas begins the first pass, which clears everything, and ends the last.
  void draw(Commands& commands) const override {
    constexpr VkExtent2D cell{40, 27};
    constexpr uint32_t columns = full_hd.width / cell.width;
    const Mat4 camera = perspective(0.7f, float(cell.width) / cell.height, 1, 10) * look_at({0, 1, 3}, {});
    for (uint32_t pass = 0; pass < passes_; ++pass) {
      commands.end_rendering();
      commands.barrier();
      begin_pass(commands, {{int32_t(pass % columns * cell.width), int32_t(pass / columns * cell.height)}, cell});
      commands.bind(pipeline_);
      ball_.bind(commands);
      commands.push(std::array{camera, placement({}, 0.1f * float(pass), 1)});
      commands.draw_indexed(ball_.index_count);
    }
  }

  uint32_t passes_;
  Ball ball_;
  Pipeline pipeline_;
};

}  // namespace

SceneRecipe crowd(const CrowdOptions& options) {
  const bool indirect = options.submission == Submission::indirect;
  DeviceOptions device{.extensions = extensions_for(options.construction),
                       .features = {.multiDrawIndirect = indirect, .drawIndirectFirstInstance = indirect}};
  if (options.submission == Submission::dynamic_input) {
    device.extensions.push_back(VK_EXT_VERTEX_INPUT_DYNAMIC_STATE_EXTENSION_NAME);
  }
  return recipe<Crowd>(device, options);
}

SceneRecipe small_passes(uint32_t passes) { return recipe<SmallPasses>({}, passes); }

}  // namespace bench
