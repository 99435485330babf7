#include "bench/scenes/whole_frames.hpp"

#include "bench/engine/post_processing.hpp"
#include "bench/engine/world.hpp"
#include "deferred_lights.frag.h"
#include "forward.frag.h"
#include "g_buffer.frag.h"
#include "occlusion.frag.h"
#include "occlusion_blur.frag.h"

namespace bench {
namespace {

using namespace client;

// The floor fills the view, so no pixel keeps a clear value.
class WholeFrame : public Scene {
 public:
  void frame(Commands& commands) override {
    commands.begin(VK_COMMAND_BUFFER_USAGE_ONE_TIME_SUBMIT_BIT);
    world_.record_shadow_map(commands);
    record_lighting(commands, post_processing_.radiance());
    post_processing_.record(commands);
    commands.submit();
  }

  Picture picture() const override { return post_processing_.picture(); }

 protected:
  WholeFrame(const Device& device, Maps maps, uint32_t lights)
      : world_(device, maps, lights), post_processing_(device) {}

  const World& world() const { return world_; }
  virtual void record_lighting(Commands& commands, const Image& radiance) = 0;

 private:
  World world_;
  PostProcessing post_processing_;
};

class Forward : public WholeFrame {
 public:
  Forward(const Device& device, Maps maps)
      : WholeFrame(device, maps, 4),
        color_(device, {frame_extent.width, frame_extent.height, radiance_format, 0, samples}),
        depth_(device, {frame_extent.width, frame_extent.height, scene_depth_format, 0, samples}),
        pipeline_(device,
                  world().describe_objects(
                      {.fragment = shaders::forward_frag, .color_formats = {radiance_format}, .samples = samples})) {}

 private:
  static constexpr VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_4_BIT;

  void record_lighting(Commands& commands, const Image& radiance) override {
    commands.begin_rendering(
        {.colors = {&color_}, .depth = &depth_, .resolve = &radiance, .store = VK_ATTACHMENT_STORE_OP_DONT_CARE});
    world().draw_objects(commands, pipeline_.get());
    commands.end_rendering();
  }

  Image color_, depth_;
  LazyPipeline pipeline_;
};

// Offsets in the hemisphere above a surface, most of them near its centre.
std::array<Vec4, 16> occlusion_kernel() {
  Random random(32);
  std::array<Vec4, 16> kernel;
  for (size_t at = 0; at < kernel.size(); ++at) {
    const float share = float(at + 1) / float(kernel.size());
    const Vec3 direction = normalize({random.between(-1, 1), random.between(-1, 1), random.between(0.2f, 1)});
    kernel[at] = extend(direction * (0.15f + 0.85f * share * share), 0);
  }
  return kernel;
}

class Deferred : public WholeFrame {
 public:
  explicit Deferred(const Device& device)
      : WholeFrame(device, Maps::plain, 32),
        base_color_(sampled_attachment(device, VK_FORMAT_R8G8B8A8_SRGB)),
        normal_(sampled_attachment(device, VK_FORMAT_R16G16B16A16_SFLOAT)),
        properties_(sampled_attachment(device, VK_FORMAT_R8G8B8A8_UNORM)),
        depth_(sampled_attachment(device, scene_depth_format)),
        noisy_occlusion_(sampled_attachment(device, occlusion_format)),
        occlusion_(sampled_attachment(device, occlusion_format)),
        sampler_(attachment_sampler(device, VK_FILTER_NEAREST)),
        kernel_(Buffer::of(device, occlusion_kernel())),
        g_buffer_set_(device, {input(base_color_), input(normal_), input(properties_), input(depth_)}),
        kernel_set_(device, {uniform_buffer(kernel_)}),
        noisy_occlusion_set_(device, {input(noisy_occlusion_)}),
        occlusion_set_(device, {input(occlusion_)}),
        objects_(device, world().describe_objects(
                             {.fragment = shaders::g_buffer_frag,
                              .color_formats = {base_color_.description().format, normal_.description().format,
                                                properties_.description().format}})),
        occlude_(device, shaders::occlusion_frag, occlusion_format,
                 {world().frame_set().layout(), g_buffer_set_.layout(), kernel_set_.layout()}),
        blur_(device, shaders::occlusion_blur_frag, occlusion_format, {noisy_occlusion_set_.layout()}),
        light_(device, shaders::deferred_lights_frag, radiance_format,
               {world().frame_set().layout(), g_buffer_set_.layout(), occlusion_set_.layout()}) {}

 private:
  static constexpr VkFormat occlusion_format = VK_FORMAT_R8_UNORM;

  Resource input(const Image& image) const { return sampled_image(image.view(), sampler_); }

  void record_lighting(Commands& commands, const Image& radiance) override {
    commands.begin_rendering({.colors = {&base_color_, &normal_, &properties_}, .depth = &depth_});
    world().draw_objects(commands, objects_.get());
    commands.end_rendering();
    occlude_.record(commands, noisy_occlusion_, {world().frame_set(), g_buffer_set_, kernel_set_});
    blur_.record(commands, occlusion_, {noisy_occlusion_set_});
    light_.record(commands, radiance, {world().frame_set(), g_buffer_set_, occlusion_set_});
  }

  Image base_color_, normal_, properties_, depth_, noisy_occlusion_, occlusion_;
  Owned<VkSampler> sampler_;
  Buffer kernel_;
  Descriptors g_buffer_set_, kernel_set_, noisy_occlusion_set_, occlusion_set_;
  LazyPipeline objects_;
  ScreenPass occlude_, blur_, light_;
};

}  // namespace

SceneRecipe forward(Maps maps) {
  return recipe<Forward>({.features = {.textureCompressionBC = maps == Maps::compressed}}, maps);
}

SceneRecipe deferred() { return recipe<Deferred>({}); }

}  // namespace bench
