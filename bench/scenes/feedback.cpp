#include "bench/scenes/feedback.hpp"

#include <algorithm>
#include <cmath>

#include "client/geometry.hpp"
#include "particle.vert.h"

namespace bench {
namespace {

using namespace client;

struct Particle {
  Vec3 position;
  float age;
  Vec3 velocity;
  float drag;
};

constexpr uint32_t side = 1000;
constexpr uint32_t particle_count = side * side;
static_assert(particle_count * sizeof(Particle) == feedback_bytes);

struct Step {
  Vec3 attractor{0.5f, 2, -0.5f};
  float seconds = 1.f / 64;
};

// A swirling sheet that dips below the ground, where particles bounce. Each lies a little off its place, so one that is
// captured in another's place shows as noise.
void scatter(std::span<Particle> particles) {
  Random random(50);
  for (uint32_t index = 0; index < particles.size(); ++index) {
    const uint32_t column = index % side, row = index / side;
    const float x = 8 * float(column) / side - 4, z = 8 * float(row) / side - 4;
    particles[index] = {Vec3{x, 0.6f + 0.1f * x * z, z} + random.in_cube() * 0.02f, random.between(0, 4),
                        Vec3{-z, 0.2f * x - 1, x} * 0.4f, random.between(0.1f, 0.2f)};
  }
}

Rgba to_color(Vec3 change) {
  const auto channel = [](float value) { return uint8_t(std::lrint(127.5f + 127.5f * std::clamp(value, -1.f, 1.f))); };
  return {channel(change.x), channel(change.y), channel(change.z), 255};
}

class Feedback : public Scene {
 public:
  explicit Feedback(const Device& device)
      : before_(device, feedback_bytes, VK_BUFFER_USAGE_VERTEX_BUFFER_BIT),
        after_(device, feedback_bytes, feedback_buffer_usage),
        pipeline_(Pipeline::graphics(device, {.vertex = shaders::particle_vert,
                                              .bindings = {{0, sizeof(Particle)}},
                                              .attributes = {{0, 0, VK_FORMAT_R32G32B32A32_SFLOAT, 0},
                                                             {1, 0, VK_FORMAT_R32G32B32A32_SFLOAT, 16}},
                                              .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST,
                                              .color_formats = {}})) {
    scatter(before_.as<Particle>());
  }

  void frame(Commands& commands) override {
    commands.begin(VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT);
    commands.begin_rendering({});
    commands.bind(pipeline_);
    commands.push(step_);
    commands.bind_vertices(0, before_);
    commands.bind_feedback(0, after_);
    commands.begin_feedback();
    commands.draw(particle_count);
    commands.end_feedback();
    commands.end_rendering();
    commands.submit();
  }

  // The age and the drag are exact on every driver, so they are checked here, in every particle.
  Picture picture() const override {
    Picture picture{2 * side, side, std::vector<Rgba>(size_t{2} * particle_count)};
    for (uint32_t index = 0; index < particle_count; ++index) {
      const Particle& before = before_.as<Particle>()[index];
      const Particle& after = after_.as<Particle>()[index];
      if (after.age != before.age + step_.seconds || after.drag != before.drag) {
        throw std::runtime_error("particle " + std::to_string(index) + " was not captured in its place");
      }
      Rgba* left = &picture.pixels[index / side * picture.width + index % side];
      left[0] = to_color((after.position - before.position) * (0.5f / step_.seconds));
      left[side] = to_color((after.velocity - before.velocity) * (0.1f / step_.seconds));
    }
    return picture;
  }

 private:
  Step step_;
  Buffer before_, after_;
  Pipeline pipeline_;
};

}  // namespace

SceneRecipe feedback() { return recipe<Feedback>({.extensions = {VK_EXT_TRANSFORM_FEEDBACK_EXTENSION_NAME}}); }

}  // namespace bench
