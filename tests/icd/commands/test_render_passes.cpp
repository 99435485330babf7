#include <algorithm>
#include <catch2/generators/catch_generators.hpp>

#include "add_input.frag.h"
#include "client/descriptors.hpp"
#include "icd/support/fixture.hpp"

using namespace api_test;

namespace {

using Floats = std::vector<float>;

constexpr VkImageLayout general = VK_IMAGE_LAYOUT_GENERAL;
constexpr VkAttachmentReference references[] = {{0, general}, {1, general}};

// Two pixels in each layer, which hold -1.
client::Image make_image(uint32_t layers = 1) {
  client::Image image(device(), {.width = 2,
                                 .format = VK_FORMAT_R32_SFLOAT,
                                 .usage = VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT | VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT,
                                 .layers = layers});
  const Floats texels(2 * layers, -1);
  image.write(std::as_bytes(std::span(texels)));
  return image;
}

VkSubpassDescription drawing_to(uint32_t attachment) {
  return {.colorAttachmentCount = 1, .pColorAttachments = references + attachment};
}

// The load op of attachment n clears to n + 1.
class Pass {
 public:
  Pass(const std::vector<const client::Image*>& images, const std::vector<VkSubpassDescription>& subpasses,
       const Words& view_masks = {}) {
    std::vector<VkAttachmentDescription> attachments;
    std::vector<VkImageView> views;
    for (const client::Image* image : images) {
      attachments.push_back({.format = VK_FORMAT_R32_SFLOAT,
                             .samples = image->description().samples,
                             .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                             .initialLayout = general,
                             .finalLayout = general});
      views.push_back(image->view());
    }
    const VkSubpassDependency dependency{0,
                                         1,
                                         VK_PIPELINE_STAGE_ALL_GRAPHICS_BIT,
                                         VK_PIPELINE_STAGE_ALL_GRAPHICS_BIT,
                                         VK_ACCESS_MEMORY_WRITE_BIT,
                                         VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT};
    const VkRenderPassMultiviewCreateInfo multiview{VK_STRUCTURE_TYPE_RENDER_PASS_MULTIVIEW_CREATE_INFO, nullptr,
                                                    uint32_t(view_masks.size()), view_masks.data()};
    pass_ = device().create(
        vk().CreateRenderPass, vk().DestroyRenderPass,
        VkRenderPassCreateInfo{VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO, &multiview, 0, uint32_t(attachments.size()),
                               attachments.data(), uint32_t(subpasses.size()), subpasses.data(), subpasses.size() > 1,
                               &dependency});
    framebuffer_ = device().create(vk().CreateFramebuffer, vk().DestroyFramebuffer,
                                   VkFramebufferCreateInfo{VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO, nullptr, 0, pass_,
                                                           uint32_t(views.size()), views.data(), 2, 1, 1});
  }

  client::Pipeline pipeline(uint32_t subpass, client::GraphicsDescription description = constant_pipeline()) const {
    description.edit = [&](client::GraphicsState& state) {
      state.info.renderPass = pass_;
      state.info.subpass = subpass;
    };
    return client::Pipeline::graphics(device(), description);
  }

  void begin(client::Commands& commands, const VkRect2D& area = {{}, {2, 1}}, const void* next = nullptr) const {
    const VkClearValue values[] = {{{{1}}}, {{{2}}}};
    const VkRenderPassBeginInfo info{
        VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO, next, pass_, framebuffer_, area, 2, values};
    vk().CmdBeginRenderPass(commands, &info, VK_SUBPASS_CONTENTS_INLINE);
    commands.set_viewport(area);
  }

 private:
  client::Owned<VkRenderPass> pass_;
  client::Owned<VkFramebuffer> framebuffer_;
};

void draw_left_pixel(client::Commands& commands, const client::Pipeline& pipeline, float value) {
  commands.set_viewport({{}, {1, 1}});
  commands.bind(pipeline);
  commands.push(value);
  commands.draw(3);
}

}  // namespace

TEST_CASE("a load op happens once for each view, in the first subpass that has it", "[render passes]") {
  const client::Image image = make_image(4);
  const Pass pass({&image}, {drawing_to(0), drawing_to(0)}, {0b0011, 0b1010});
  const client::Pipeline pipeline = pass.pipeline(0);
  client::run(device(), [&](client::Commands& commands) {
    pass.begin(commands);
    draw_left_pixel(commands, pipeline, 5);
    vk().CmdNextSubpass(commands, VK_SUBPASS_CONTENTS_INLINE);
    vk().CmdEndRenderPass(commands);
  });
  CHECK(image.read<float>() == Floats{5, 1, 5, 1, -1, -1, 1, 1});
}

TEST_CASE("a load op keeps to the render area, and leaves an unused attachment alone", "[render passes]") {
  const client::Image used = make_image();
  const client::Image unused = make_image();
  const Pass pass({&used, &unused}, {drawing_to(0)});
  client::run(device(), [&](client::Commands& commands) {
    pass.begin(commands, {{1, 0}, {1, 1}});
    vk().CmdEndRenderPass(commands);
  });
  CHECK(used.read<float>() == Floats{-1, 1});
  CHECK(unused.read<float>() == Floats{-1, -1});
}

TEST_CASE("a subpass reads as its input what the one before it cleared and drew", "[render passes]") {
  const client::Image first = make_image();
  const client::Image second = make_image();
  VkSubpassDescription reading = drawing_to(1);
  reading.inputAttachmentCount = 1;
  reading.pInputAttachments = references;
  const Pass pass({&first, &second}, {drawing_to(0), reading});
  const client::Descriptors input(
      device(), {{.type = VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT, .image = {VK_NULL_HANDLE, first.view(), general}}});
  client::GraphicsDescription adding = constant_pipeline();
  adding.fragment = shaders::add_input_frag;
  adding.set_layouts = {input.layout()};
  const client::Pipeline pipelines[] = {pass.pipeline(0), pass.pipeline(1, adding)};
  client::run(device(), [&](client::Commands& commands) {
    pass.begin(commands);
    draw_left_pixel(commands, pipelines[0], 5);
    vk().CmdNextSubpass(commands, VK_SUBPASS_CONTENTS_INLINE);
    commands.set_viewport({{}, {2, 1}});
    commands.bind(pipelines[1], {input});
    commands.draw(3);
    vk().CmdEndRenderPass(commands);
  });
  CHECK(second.read<float>() == Floats{105, 101});
}

TEST_CASE("a subpass ends by resolving its samples", "[render passes]") {
  const client::Image samples(device(), {.width = 2, .format = VK_FORMAT_R32_SFLOAT, .samples = VK_SAMPLE_COUNT_4_BIT});
  const client::Image resolved = make_image();
  VkSubpassDescription resolving = drawing_to(0);
  resolving.pResolveAttachments = references + 1;
  const Pass pass({&samples, &resolved}, {resolving});
  client::GraphicsDescription description = constant_pipeline();
  description.samples = VK_SAMPLE_COUNT_4_BIT;
  const client::Pipeline pipeline = pass.pipeline(0, description);
  client::run(device(), [&](client::Commands& commands) {
    pass.begin(commands);
    draw_left_pixel(commands, pipeline, 5);
    vk().CmdEndRenderPass(commands);
  });
  CHECK(resolved.read<float>() == Floats{5, 1});
}

TEST_CASE("a resumed rendering does not clear again", "[render passes]") {
  const client::Image image = make_image();
  const client::Pipeline pipeline = client::Pipeline::graphics(device(), constant_pipeline());
  client::run(device(), [&](client::Commands& commands) {
    commands.begin_rendering({.colors = {&image}, .clear_color = {{3}}, .flags = VK_RENDERING_SUSPENDING_BIT});
    draw_left_pixel(commands, pipeline, 5);
    commands.end_rendering();
    commands.begin_rendering({.colors = {&image}, .clear_color = {{3}}, .flags = VK_RENDERING_RESUMING_BIT});
    commands.end_rendering();
  });
  CHECK(image.read<float>() == Floats{5, 3});
}

TEST_CASE("the blend factors of an SNORM attachment are clamped to 1", "[render passes][every tier]") {
  // The attachment, the shader and the constants all have -0.5, so each factor would be 1.5.
  const VkBlendFactor factor =
      GENERATE(VK_BLEND_FACTOR_ONE_MINUS_SRC_COLOR, VK_BLEND_FACTOR_ONE_MINUS_SRC_ALPHA,
               VK_BLEND_FACTOR_ONE_MINUS_DST_COLOR, VK_BLEND_FACTOR_ONE_MINUS_DST_ALPHA,
               VK_BLEND_FACTOR_ONE_MINUS_CONSTANT_COLOR, VK_BLEND_FACTOR_ONE_MINUS_CONSTANT_ALPHA);
  const client::Image image(device(), {.format = VK_FORMAT_R8G8B8A8_SNORM});
  client::GraphicsDescription description = constant_pipeline();
  description.color_formats = {VK_FORMAT_R8G8B8A8_SNORM};
  description.blend = {VK_TRUE, VK_BLEND_FACTOR_ZERO, factor,          VK_BLEND_OP_ADD,
                       factor,  VK_BLEND_FACTOR_ZERO, VK_BLEND_OP_ADD, 0xF};
  description.edit = [](client::GraphicsState& state) { std::fill_n(state.blend.blendConstants, 4, -0.5F); };
  const auto pipeline = client::Pipeline::graphics(device(), description);
  client::run(device(), [&](client::Commands& commands) {
    commands.begin_rendering({.colors = {&image}, .clear_color = {{-0.5F, -0.5F, -0.5F, -0.5F}}});
    draw_left_pixel(commands, pipeline, -0.5F);
    commands.end_rendering();
  });
  CHECK(image.read<std::array<int8_t, 4>>()[0] == std::array<int8_t, 4>{-64, -64, -64, -64});
}

TEST_CASE("a device group's render area replaces the given one", "[render passes]") {
  const VkRect2D left{{}, {1, 1}};
  const VkDeviceGroupRenderPassBeginInfo group{VK_STRUCTURE_TYPE_DEVICE_GROUP_RENDER_PASS_BEGIN_INFO, nullptr, 1, 1,
                                               &left};
  const VkRect2D given = GENERATE(VkRect2D{{}, {2, 1}}, VkRect2D{});
  const client::Image of_pass = make_image();
  const client::Image of_rendering = make_image();
  const Pass pass({&of_pass}, {drawing_to(0)});
  const VkRenderingAttachmentInfo attachment{.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                             .imageView = of_rendering.view(),
                                             .imageLayout = general,
                                             .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                                             .clearValue = {{{1}}}};
  const VkRenderingInfo info{VK_STRUCTURE_TYPE_RENDERING_INFO, &group, 0, given, 1, 0, 1, &attachment};
  client::run(device(), [&](client::Commands& commands) {
    pass.begin(commands, given, &group);
    vk().CmdEndRenderPass(commands);
    vk().CmdBeginRendering(commands, &info);
    commands.end_rendering();
  });
  CHECK(of_pass.read<float>() == Floats{1, -1});
  CHECK(of_rendering.read<float>() == Floats{1, -1});
}
