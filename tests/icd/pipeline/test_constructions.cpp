// Pipelines, libraries and shader objects are three ways to the same program and the same state.
#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>
#include <fstream>

#include "client/descriptors.hpp"
#include "copies.geom.h"
#include "icd/support/devices.hpp"
#include "icd/support/patches.hpp"
#include "icd/support/random.hpp"
#include "plain.frag.h"
#include "plain.vert.h"
#include "screen.vert.h"
#include "two_colours.frag.h"
#include "views.vert.h"

namespace {

using namespace support;
using client::Construction;

constexpr Floats red{1, 0, 0, 1};

Construction any_construction() {
  return GENERATE(Construction::whole, Construction::libraries, Construction::optimized_libraries,
                  Construction::shader_objects, Construction::linked_shader_objects, Construction::shader_binaries);
}

Pass random_triangles(Random& random) {
  Pass pass{.shade = random.pick({Shade::smooth, Shade::flat, Shade::derivatives})};
  for (int n = 0; n < 60; ++n) {
    pass.vertices.push_back(
        {window(random.real(-20, 280), random.real(-20, 140), random.real(-0.1F, 1.1F), random.real(1, 3)),
         {random.real(0, 1), random.real(0, 1), random.real(0, 1), random.real(0, 1)}});
  }
  pass.pipeline.topology = random.pick({VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST, VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP});
  return pass;
}

// Passes with every set of stages, and with random state.
std::vector<Pass> random_scene(uint32_t seed) {
  Random random(seed);
  std::vector<Pass> passes{random_triangles(random), patch_grid(seed, 4, 9), random_triangles(random),
                           patch_grid(seed + 1, 2, 5), random_triangles(random)};
  passes[2].pipeline.geometry = passes[3].pipeline.geometry = shaders::copies_geom;
  for (Pass& pass : passes) {
    pass.pipeline.blend = random.pick({client::alpha_blend, client::additive_blend});
    pass.pipeline.cull = random.pick({VK_CULL_MODE_NONE, VK_CULL_MODE_FRONT_BIT});
    pass.pipeline.depth_compare = random.pick({VK_COMPARE_OP_LESS_OR_EQUAL, VK_COMPARE_OP_ALWAYS});
    pass.pipeline.edit = [mask = random.bits() | 1, bits = random.bits()](client::GraphicsState& state) {
      state.multisample.pSampleMask = &mask;
      state.multisample.alphaToCoverageEnable = bits & 1;
      state.rasterization.depthClampEnable = bits >> 1 & 1;
      state.rasterization.polygonMode = bits >> 2 & 3 ? VK_POLYGON_MODE_FILL : VK_POLYGON_MODE_LINE;
    };
  }
  return passes;
}

struct Created {
  VkResult result;
  client::Owned<VkShaderEXT> shader;
};

Created create_shader(VkShaderCodeTypeEXT type, std::span<const std::byte> code,
                      VkShaderStageFlagBits stage = VK_SHADER_STAGE_VERTEX_BIT,
                      const VkDescriptorSetLayout* set_layout = nullptr) {
  const VkShaderCreateInfoEXT info{.sType = VK_STRUCTURE_TYPE_SHADER_CREATE_INFO_EXT,
                                   .stage = stage,
                                   .codeType = type,
                                   .codeSize = code.size(),
                                   .pCode = code.data(),
                                   .pName = "main",
                                   .setLayoutCount = set_layout ? 1U : 0U,
                                   .pSetLayouts = set_layout};
  VkShaderEXT handle = VK_NULL_HANDLE;
  const VkResult result = device().vk.CreateShadersEXT(device(), 1, &info, nullptr, &handle);
  return {result, {device(), handle, device().vk.DestroyShaderEXT}};
}

}  // namespace

TEST_CASE("however a program is put together, and whatever was bound before, it draws the same bytes", "[stages]") {
  const uint32_t seed = GENERATE(1U, 2U);
  const CanvasOptions options{VK_FORMAT_D32_SFLOAT, seed == 1 ? VK_SAMPLE_COUNT_1_BIT : VK_SAMPLE_COUNT_4_BIT};
  std::vector<Pass> passes = random_scene(seed);
  const Pixels expected = render(passes, options);
  REQUIRE(first_difference(expected, render({}, options)) != "");
  for (size_t round = 0; round < 6; ++round) {
    for (size_t n = 0; n < passes.size(); ++n) passes[n].pipeline.construction = Construction((round + n * 2) % 6);
    CHECK(first_difference(render(passes, options), expected) == "");
  }
}

TEST_CASE("the divisor rule holds in a vertex input library and with shader objects", "[stages]") {
  const Construction construction = any_construction();
  const uint32_t divisor = GENERATE(0U, 2U);
  const client::Image target(device(), {8, 1, VK_FORMAT_R32G32B32A32_SFLOAT});
  std::vector<Vertex> instances;
  for (float n = 0; n < 8; ++n) instances.push_back({{(n + 0.5F) / 4 - 1, 0, 0, 1}, {n, 0, 0, 1}});
  const auto buffer = client::Buffer::of(device(), instances);
  const auto pipeline = client::Pipeline::graphics(
      device(), {.vertex = shaders::plain_vert,
                 .fragment = shaders::plain_frag,
                 .bindings = {{5, sizeof(Vertex), VK_VERTEX_INPUT_RATE_INSTANCE, divisor},
                              {2, sizeof(Vertex), VK_VERTEX_INPUT_RATE_INSTANCE}},
                 .attributes = {{0, 2, VK_FORMAT_R32G32B32A32_SFLOAT, 0}, {1, 5, VK_FORMAT_R32_SFLOAT, 16}},
                 .topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST,
                 .color_formats = {VK_FORMAT_R32G32B32A32_SFLOAT},
                 .construction = construction});
  client::run(device(), [&](client::Commands& commands) {
    commands.begin_rendering({.colors = {&target}});
    commands.bind(pipeline);
    commands.bind_vertices(2, buffer);
    commands.bind_vertices(5, buffer);
    commands.draw(1, 4, 0, 3);
    commands.end_rendering();
  });
  std::vector<float> elements;
  for (const Floats& texel : target.read<Floats>()) elements.push_back(texel[0]);
  CHECK(elements ==
        (divisor == 0 ? std::vector<float>{0, 0, 0, 3, 3, 3, 3, 0} : std::vector<float>{0, 0, 0, 3, 3, 4, 4, 0}));
}

TEST_CASE("ViewIndex is the device's index where the pipeline asks for that", "[stages]") {
  const Pass pass{.vertices = rectangle(0, 0, 10, 10, 0.5F, red),
                  .pipeline = {.vertex = shaders::views_vert, .edit = [](client::GraphicsState& state) {
                                 state.info.flags |= VK_PIPELINE_CREATE_VIEW_INDEX_FROM_DEVICE_INDEX_BIT;
                               }}};
  CHECK(first_failing(render({pass}, {.view_mask = 3}), [](int x, int row, const Floats& colour) {
          return colour[0] == (x < 10 && row % canvas_height < 10 ? 1 : 0);
        }) == "");
}

TEST_CASE("an attachment for which the pipeline has no format keeps its contents", "[stages]") {
  need("VK_EXT_dynamic_rendering_unused_attachments");
  const std::array images{client::Image(device(), {}), client::Image(device(), {})};
  const auto pipeline = client::Pipeline::graphics(
      device(), {.vertex = shaders::screen_vert,
                 .fragment = shaders::two_colours_frag,
                 .color_formats = {VK_FORMAT_UNDEFINED, VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_R8G8B8A8_UNORM},
                 .construction = GENERATE(Construction::whole, Construction::libraries)});
  client::run(device(), [&](client::Commands& commands) {
    commands.begin_rendering({.colors = {&images[0], &images[1]}});
    commands.bind(pipeline);
    commands.draw(3);
    commands.end_rendering();
  });
  CHECK(images[0].read<uint32_t>()[0] == 0);
  CHECK(images[1].read<uint32_t>()[0] == 0xFF00FF00);
}

// It holds a compute shader that stores three times its specialisation constant, which is 14.
TEST_CASE("the state of an absent extension can be switched off, and not on", "[stages]") {
  need("VK_EXT_shader_object");
  const char* name = GENERATE("vkCmdSetCoverageToColorEnableNV", "vkCmdSetRepresentativeFragmentTestEnableNV",
                              "vkCmdSetShadingRateImageEnableNV", "vkCmdSetViewportWScalingEnableNV");
  const auto enable =
      reinterpret_cast<PFN_vkCmdSetCoverageToColorEnableNV>(device().vk.GetDeviceProcAddr(device(), name));
  REQUIRE(enable);
  client::Commands commands(device());
  for (const VkBool32 value : {VK_FALSE, VK_TRUE}) {
    commands.begin();
    enable(commands, value);
    CHECK(device().vk.EndCommandBuffer(commands) == (value ? VK_ERROR_FEATURE_NOT_PRESENT : VK_SUCCESS));
  }
}

TEST_CASE("a stored binary of version 1 still runs", "[stages]") {
  need("VK_EXT_shader_object");
  std::vector<uint8_t> binary;
  std::ifstream file(SHADER_BINARY_1);
  for (unsigned byte = 0; file >> std::hex >> byte;) binary.push_back(byte);
  const client::Buffer result(device(), sizeof(uint32_t));
  const client::Descriptors descriptors(device(), {client::storage_buffer(result)});
  const VkDescriptorSetLayout set_layout = descriptors.layout();
  const VkDescriptorSet set = descriptors;
  const client::Api& vk = device().vk;
  const auto layout = device().create(vk.CreatePipelineLayout, vk.DestroyPipelineLayout,
                                      {VK_STRUCTURE_TYPE_PIPELINE_LAYOUT_CREATE_INFO, nullptr, 0, 1, &set_layout});
  constexpr VkShaderStageFlagBits stage = VK_SHADER_STAGE_COMPUTE_BIT;
  const Created created =
      create_shader(VK_SHADER_CODE_TYPE_BINARY_EXT, std::as_bytes(std::span(binary)), stage, &set_layout);
  REQUIRE(created.result == VK_SUCCESS);
  client::run(device(), [&](client::Commands& commands) {
    vk.CmdBindShadersEXT(commands, 1, &stage, created.shader.address());
    vk.CmdBindDescriptorSets(commands, VK_PIPELINE_BIND_POINT_COMPUTE, layout, 0, 1, &set, 0, nullptr);
    commands.dispatch(1);
  });
  CHECK(result.as<uint32_t>()[0] == 42);
}

TEST_CASE("a binary that is cut, damaged, foreign or of another stage is incompatible", "[stages]") {
  need("VK_EXT_shader_object");
  const auto spirv = std::as_bytes(std::span(shaders::plain_vert));
  const Created original = create_shader(VK_SHADER_CODE_TYPE_SPIRV_EXT, spirv);
  size_t size_bytes = 0;
  REQUIRE(device().vk.GetShaderBinaryDataEXT(device(), original.shader, &size_bytes, nullptr) == VK_SUCCESS);
  std::vector<std::byte> binary(size_bytes);
  size_t too_few = size_bytes - 1;
  CHECK(device().vk.GetShaderBinaryDataEXT(device(), original.shader, &too_few, binary.data()) == VK_INCOMPLETE);
  CHECK(binary == std::vector<std::byte>(size_bytes));
  REQUIRE(device().vk.GetShaderBinaryDataEXT(device(), original.shader, &size_bytes, binary.data()) == VK_SUCCESS);
  CHECK(create_shader(VK_SHADER_CODE_TYPE_BINARY_EXT, binary).result == VK_SUCCESS);

  const auto is_refused = [](std::span<const std::byte> code,
                             VkShaderStageFlagBits stage = VK_SHADER_STAGE_VERTEX_BIT) {
    const Created created = create_shader(VK_SHADER_CODE_TYPE_BINARY_EXT, code, stage);
    return created.result == VK_INCOMPATIBLE_SHADER_BINARY_EXT && !created.shader;
  };
  CHECK(is_refused(spirv));
  CHECK(is_refused(binary, VK_SHADER_STAGE_FRAGMENT_BIT));
  size_t accepted = 0;
  for (size_t n = 0; n < binary.size(); ++n) {
    std::vector<std::byte> damaged = binary;
    damaged[n] ^= std::byte(1 << n % 8);
    accepted += !is_refused(damaged) + !is_refused(std::span(binary).first(n));
  }
  CHECK(accepted == 0);
}
