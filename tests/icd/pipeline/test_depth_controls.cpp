// Depth outside [0, 1], the units of its bias, its own clamp range, and a shader's stencil reference.
#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>

#include "icd/support/canvas.hpp"
#include "stencil_export.frag.h"

using namespace support;

namespace {

using Edit = std::function<void(client::GraphicsState&)>;

// Draws at one depth with those viewport depths.
Pass flat_pass(float min_depth, float max_depth, VkCompareOp compare, float red, Edit edit = {}) {
  return {.vertices = whole_canvas(0, {red}),
          .pipeline = {.depth_compare = compare, .edit = std::move(edit)},
          .draw = [=](client::Commands& commands) {
            commands.set_viewports({{0, 0, canvas_width, canvas_height, min_depth, max_depth}},
                                   {{{}, {canvas_width, canvas_height}}});
            commands.draw(6);
          }};
}

bool stores_depth(const Pass& pass, float depth, VkFormat format = VK_FORMAT_D32_SFLOAT) {
  const Pixels pixels = render({pass, flat_pass(depth, depth, VK_COMPARE_OP_EQUAL, 7)},
                               {.depth_format = format, .device = desktop_device()});
  return pixels.at(70, 70)[0] == 7;
}

}  // namespace

TEST_CASE("an unrestricted depth is stored and compared as it is", "[raster]") {
  need("VK_EXT_depth_range_unrestricted");
  const Pass beyond = flat_pass(5, 9, VK_COMPARE_OP_ALWAYS, 1);
  CHECK(stores_depth(beyond, 5));
  CHECK(!stores_depth(beyond, 1));
  CHECK(stores_depth(beyond, 1, VK_FORMAT_D16_UNORM));

  // The bits of -0.9 without their sign would hide 0.5.
  const Pixels pixels =
      render({flat_pass(-0.9F, 0, VK_COMPARE_OP_ALWAYS, 1), flat_pass(0.5F, 1, VK_COMPARE_OP_GREATER, 2)},
             {.depth_format = VK_FORMAT_D32_SFLOAT, .device = desktop_device()});
  CHECK(first_failing(pixels, [](int, int, const Floats& colour) { return colour[0] == 2; }).empty());
}

TEST_CASE("the depth bias counts in the unit that the application chooses", "[raster]") {
  need("VK_EXT_depth_bias_control");
  const auto biased = [](VkDepthBiasRepresentationEXT unit, float constant, float expected) {
    const VkDepthBiasRepresentationInfoEXT info{VK_STRUCTURE_TYPE_DEPTH_BIAS_REPRESENTATION_INFO_EXT, nullptr, unit,
                                                VK_TRUE};
    return stores_depth(flat_pass(0.125F, 1, VK_COMPARE_OP_ALWAYS, 1,
                                  [&](client::GraphicsState& state) {
                                    state.rasterization.pNext = &info;
                                    state.rasterization.depthBiasEnable = VK_TRUE;
                                    state.rasterization.depthBiasConstantFactor = constant;
                                  }),
                        expected);
  };
  CHECK(biased(VK_DEPTH_BIAS_REPRESENTATION_FLOAT_EXT, 0.25F, 0.375F));
  CHECK(biased(VK_DEPTH_BIAS_REPRESENTATION_LEAST_REPRESENTABLE_VALUE_FORCE_UNORM_EXT, 16, 0.125F + 0x1p-20F));
  CHECK(biased(VK_DEPTH_BIAS_REPRESENTATION_LEAST_REPRESENTABLE_VALUE_FORMAT_EXT, 16, 0.125F + 0x1p-22F));
}

TEST_CASE("a clamp range takes the place of the viewport's", "[raster]") {
  need("VK_EXT_depth_clamp_control");
  const VkDepthClampRangeEXT range{0.5F, 0.75F};
  const VkPipelineViewportDepthClampControlCreateInfoEXT control{
      VK_STRUCTURE_TYPE_PIPELINE_VIEWPORT_DEPTH_CLAMP_CONTROL_CREATE_INFO_EXT, nullptr,
      VK_DEPTH_CLAMP_MODE_USER_DEFINED_RANGE_EXT, &range};
  const bool clamps = GENERATE(false, true);
  const Pass pass = flat_pass(0.25F, 1, VK_COMPARE_OP_ALWAYS, 1, [&](client::GraphicsState& state) {
    state.viewport.pNext = &control;
    state.rasterization.depthClampEnable = clamps;
  });
  CHECK(stores_depth(pass, clamps ? 0.5F : 0.25F));
}

TEST_CASE("a shader's stencil reference is that of its own fragment", "[raster]") {
  need("VK_EXT_shader_stencil_export");
  const auto stencilled = [](VkCompareOp compare) {
    return [compare](client::GraphicsState& state) {
      state.depth_stencil.stencilTestEnable = VK_TRUE;
      state.depth_stencil.front = state.depth_stencil.back = {
          VK_STENCIL_OP_KEEP, VK_STENCIL_OP_REPLACE, VK_STENCIL_OP_KEEP, compare, 0xFF, 0xFF, 131};
    };
  };
  Pass exporting = flat_pass(0, 1, VK_COMPARE_OP_ALWAYS, 0, stencilled(VK_COMPARE_OP_ALWAYS));
  exporting.pipeline.fragment = shaders::stencil_export_frag;
  const Pixels pixels = render({exporting, flat_pass(0, 1, VK_COMPARE_OP_ALWAYS, 1, stencilled(VK_COMPARE_OP_EQUAL))},
                               {.depth_format = VK_FORMAT_D32_SFLOAT_S8_UINT, .device = desktop_device()});
  CHECK(first_failing(pixels, [](int x, int, const Floats& colour) { return (colour[0] == 1) == (x == 131); }).empty());
}
