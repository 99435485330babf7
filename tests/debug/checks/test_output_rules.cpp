// The rules of points, lines and blending, and of dynamic states that are arrays.
#include "debug/lab.hpp"
#include "screen.vert.h"
#include "two_outputs.frag.h"

namespace {

using namespace client;

const char* const dynamic_state = VK_EXT_EXTENDED_DYNAMIC_STATE_EXTENSION_NAME;
const char* const dynamic_state3 = VK_EXT_EXTENDED_DYNAMIC_STATE_3_EXTENSION_NAME;

Rules pipeline_rule(const char* rule) { return {std::string("VkGraphicsPipelineCreateInfo-") + rule}; }

TEST_CASE("points need a size, unless maintenance5 gives one") {
  for (const bool has_default : {false, true}) {
    Lab lab({.extensions = {dynamic_state, has_default ? VK_KHR_MAINTENANCE_5_EXTENSION_NAME : dynamic_state}});
    lab.description.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
    CHECK(lab.of_draw() == Rules{});
    lab.description.vertex = shaders::screen_vert;
    CHECK(lab.of_draw() == (has_default ? Rules{} : pipeline_rule("topology-08773")));
    lab.description.dynamic_states = {VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY};
    CHECK(lab.of_pass([](Commands& c) {
      c.vk.CmdSetPrimitiveTopology(c, VK_PRIMITIVE_TOPOLOGY_POINT_LIST);
      c.draw(3);
    }) == (has_default ? Rules{} : draw_rule("primitiveTopology-10748")));
  }
}

TEST_CASE("a stipple needs its mode's feature, and only rectangular lines may use coverage") {
  const VkPhysicalDeviceLineRasterizationFeatures features{
      .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_LINE_RASTERIZATION_FEATURES,
      .rectangularLines = VK_TRUE,
      .bresenhamLines = VK_TRUE,
      .smoothLines = VK_TRUE,
      .stippledBresenhamLines = VK_TRUE};
  Lab lab({.extensions = {VK_KHR_LINE_RASTERIZATION_EXTENSION_NAME, dynamic_state3}, .next = &features});
  VkPipelineRasterizationLineStateCreateInfo line{
      .sType = VK_STRUCTURE_TYPE_PIPELINE_RASTERIZATION_LINE_STATE_CREATE_INFO,
      .stippledLineEnable = VK_TRUE,
      .lineStippleFactor = 1};
  bool uses_coverage = false;
  lab.description.topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST;
  lab.description.edit = [&](GraphicsState& state) {
    state.rasterization.pNext = &line;
    state.multisample.alphaToCoverageEnable = uses_coverage;
  };
  CHECK(lab.of_draw() == Rules{"VkPipelineRasterizationLineStateCreateInfo-stippledLineEnable-02774"});
  lab.description.dynamic_states = {VK_DYNAMIC_STATE_LINE_RASTERIZATION_MODE_EXT};
  const auto draw = [&](VkLineRasterizationMode mode) {
    return lab.of_pass([&](Commands& c) {
      lab.command<PFN_vkCmdSetLineRasterizationModeEXT>("vkCmdSetLineRasterizationModeEXT")(c, mode);
      c.draw(2);
    });
  };
  CHECK(draw(VK_LINE_RASTERIZATION_MODE_BRESENHAM) == Rules{});
  CHECK(draw(VK_LINE_RASTERIZATION_MODE_DEFAULT) == draw_rule("stippledLineEnable-07498"));
  CHECK(draw(VK_LINE_RASTERIZATION_MODE_RECTANGULAR) == draw_rule("stippledLineEnable-07495"));
  CHECK(draw(VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH) == draw_rule("stippledLineEnable-07497"));
  line.stippledLineEnable = VK_FALSE;
  uses_coverage = true;
  CHECK(draw(VK_LINE_RASTERIZATION_MODE_RECTANGULAR) == Rules{});
  CHECK(draw(VK_LINE_RASTERIZATION_MODE_BRESENHAM) == draw_rule("None-10608"));
}

TEST_CASE("blending needs a format that blends, two sources one location, and coverage an alpha") {
  Lab lab({.features = {.dualSrcBlend = VK_TRUE}});
  lab.description.fragment = shaders::two_outputs_frag;
  lab.description.blend = additive_blend;
  CHECK(lab.of_draw() == Rules{});
  lab.description.blend.dstAlphaBlendFactor = VK_BLEND_FACTOR_SRC1_ALPHA;
  CHECK(lab.of_draw() == draw_rule("maxFragmentDualSrcAttachments-09239"));

  const Image counts(lab.gpu, {.width = 8, .height = 8, .format = VK_FORMAT_R8_UINT});
  lab.rendering.colors = {&counts};
  lab.description.color_formats = {VK_FORMAT_R8_UINT};
  lab.description.blend = additive_blend;
  CHECK(lab.of_draw() == pipeline_rule("renderPass-06062"));
  lab.description.blend = no_blend;
  lab.description.edit = [](GraphicsState& state) { state.multisample.alphaToCoverageEnable = VK_TRUE; };
  CHECK(lab.of_draw() == pipeline_rule("alphaToCoverageEnable-08891"));
}

TEST_CASE("a dynamic colour state must be set for each attachment, since it was last fixed") {
  Lab lab({.extensions = {dynamic_state3, VK_EXT_COLOR_WRITE_ENABLE_EXTENSION_NAME}});
  const Image second(lab.gpu, lab.target.description());
  lab.rendering.colors = {&lab.target, &second};
  lab.description.color_formats.assign(2, VK_FORMAT_R8G8B8A8_UNORM);
  const Pipeline fixed = Pipeline::graphics(lab.gpu, lab.description);
  lab.description.dynamic_states = {VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT, VK_DYNAMIC_STATE_COLOR_BLEND_EQUATION_EXT,
                                    VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT, VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT};
  const Pipeline open = Pipeline::graphics(lab.gpu, lab.description);
  const uint32_t ones[] = {1, 1};
  const VkColorBlendEquationEXT equations[2] = {};
  const auto set = [&](Commands& c, std::array<uint32_t, 4> counts) {
    for (uint32_t slot = 0; slot < counts[0]; ++slot)
      lab.command<PFN_vkCmdSetColorBlendEnableEXT>("vkCmdSetColorBlendEnableEXT")(c, slot, 1, ones);
    lab.command<PFN_vkCmdSetColorBlendEquationEXT>("vkCmdSetColorBlendEquationEXT")(c, 0, counts[1], equations);
    lab.command<PFN_vkCmdSetColorWriteMaskEXT>("vkCmdSetColorWriteMaskEXT")(c, 0, counts[2], ones);
    lab.command<PFN_vkCmdSetColorWriteEnableEXT>("vkCmdSetColorWriteEnableEXT")(c, counts[3], ones);
  };
  const auto draw = [&](std::array<uint32_t, 4> counts) {
    return lab.of_pass([&](Commands& c) {
      set(c, {2, 2, 2, 2});
      c.bind(fixed);
      c.bind(open);
      set(c, counts);
      c.draw(3);
    });
  };
  CHECK(draw({2, 2, 2, 2}) == Rules{});
  CHECK(draw({1, 2, 2, 2}) == draw_rule("firstAttachment-07476"));
  CHECK(draw({2, 1, 2, 2}) == draw_rule("None-10862"));
  CHECK(draw({2, 2, 1, 2}) == draw_rule("firstAttachment-07478"));
  CHECK(draw({2, 2, 2, 1}) == draw_rule("attachmentCount-07750"));
}

TEST_CASE("there are as many dynamic scissors as viewports") {
  Lab lab({.extensions = {dynamic_state}, .features = {.multiViewport = VK_TRUE}});
  const VkDynamicState counted[] = {VK_DYNAMIC_STATE_VIEWPORT_WITH_COUNT, VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT};
  lab.description.edit = [&](GraphicsState& state) {
    state.dynamic.pDynamicStates = counted;
    state.viewport.viewportCount = state.viewport.scissorCount = 0;
  };
  const auto draw = [&](uint32_t scissor_count) {
    return lab.of_pass([&](Commands& c) {
      const VkViewport viewports[2] = {{0, 0, 1, 1}, {0, 0, 1, 1}};
      const VkRect2D scissors[2] = {};
      c.vk.CmdSetViewportWithCount(c, 2, viewports);
      c.vk.CmdSetScissorWithCount(c, scissor_count, scissors);
      c.draw(3);
    });
  };
  CHECK(draw(2) == Rules{});
  CHECK(draw(1) == draw_rule("viewportCount-03419"));
}

}  // namespace
