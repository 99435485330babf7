// The rules of draws: their arguments, their inputs, their dynamic state and their attachments.
#include "debug/lab.hpp"
#include "wide.vert.h"

namespace {

using namespace client;

const char* const dynamic_input = VK_EXT_VERTEX_INPUT_DYNAMIC_STATE_EXTENSION_NAME;
const char* const dynamic_state = VK_EXT_EXTENDED_DYNAMIC_STATE_EXTENSION_NAME;

Rules with_dynamic_format(Lab& lab, VkFormat format, uint32_t offset_bytes = 0) {
  lab.description.dynamic_states = {VK_DYNAMIC_STATE_VERTEX_INPUT_EXT};
  return lab.of_pass([&](Commands& c) {
    c.set_vertex_input({{0, 16}}, {{0, 0, format, offset_bytes}});
    c.draw(3);
  });
}

TEST_CASE("a draw needs a render pass instance and a pipeline") {
  Lab lab;
  CHECK(lab.of_draw() == Rules{});
  CHECK(lab.of_recording([](Commands& c) { c.draw(3); }) == Rules{"vkCmdDraw-renderpass", "vkCmdDraw-None-08606"});
}

TEST_CASE("indirect arguments must be aligned and lie in their buffers") {
  Lab lab({.extensions = {VK_KHR_DRAW_INDIRECT_COUNT_EXTENSION_NAME}});
  const auto draw = [&](VkDeviceSize offset, uint32_t count, uint32_t stride) {
    return lab.of_pass([&](Commands& c) { c.vk.CmdDrawIndirect(c, lab.data, offset, count, stride); });
  };
  const auto counted = [&](VkDeviceSize offset, uint32_t most, uint32_t stride) {
    return lab.of_pass([&](Commands& c) { c.vk.CmdDrawIndirectCount(c, lab.data, 0, lab.data, offset, most, stride); });
  };
  const std::string plain = "vkCmdDrawIndirect-";
  CHECK(draw(240, 1, 0) == Rules{});
  CHECK(draw(2, 1, 16) == Rules{plain + "offset-02710"});
  CHECK(draw(244, 1, 16) == Rules{plain + "drawCount-00487"});
  CHECK(draw(0, 2, 12) == Rules{plain + "drawCount-00476", plain + "drawCount-02718"});
  CHECK(counted(252, 16, 16) == Rules{});
  CHECK(counted(2, 1, 16) == Rules{"vkCmdDrawIndirectCount-countBufferOffset-02716"});
  CHECK(counted(0, 1, 18) == Rules{"vkCmdDrawIndirectCount-stride-03110"});
  CHECK(counted(0, 17, 16) == Rules{"vkCmdDrawIndirectCount-maxDrawCount-03111"});
}

TEST_CASE("each part of an indirect draw or a multi-draw is checked as it runs") {
  Lab lab({.extensions = {VK_EXT_MULTI_DRAW_EXTENSION_NAME}, .features = {.multiDrawIndirect = VK_TRUE}});
  const VkDrawIndexedIndirectCommand calls[] = {{3, 1, 0, 15}, {3, 1, 0, 16}, {3, 1, 62}};
  const Buffer arguments = Buffer::of(lab.gpu, calls);
  CHECK(lab.of_pass([&](Commands& c) {
    c.bind_indices(lab.data, VK_INDEX_TYPE_UINT32);
    c.vk.CmdDrawIndexedIndirect(c, arguments, 0, 3, sizeof calls[0]);
  }) == Rules{"vkCmdDrawIndexedIndirect-None-02721", "VkDrawIndexedIndirectCommand-robustBufferAccess2-08798"});
  const VkMultiDrawInfoEXT parts[] = {{13, 3}, {14, 3}};
  CHECK(lab.of_pass([&](Commands& c) { c.vk.CmdDrawMultiEXT(c, 2, parts, 1, 0, sizeof parts[0]); }) ==
        Rules{"vkCmdDrawMultiEXT-None-02721"});
}

TEST_CASE("a restart is no index beyond the range") {
  Lab lab;
  lab.description.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_STRIP;
  const Buffer indices = Buffer::of(lab.gpu, std::vector<uint16_t>{0, 1, 15, 0xFFFF, 3, 4, 5});
  const auto draw = [&](Commands& c) {
    c.bind_indices(indices, VK_INDEX_TYPE_UINT16);
    c.draw_indexed(7);
  };
  CHECK(lab.of_pass(draw) == Rules{"vkCmdDrawIndexed-None-02721"});
  lab.description.primitive_restart = true;
  CHECK(lab.of_pass(draw) == Rules{});
}

TEST_CASE("an attribute must have the type, the width and the alignment of its input") {
  Lab lab({.extensions = {dynamic_input}, .features = {.shaderFloat64 = VK_TRUE}});
  CHECK(with_dynamic_format(lab, VK_FORMAT_R8G8_USCALED, 1) == Rules{});
  CHECK(with_dynamic_format(lab, VK_FORMAT_R8_SINT) == draw_rule("Input-08734"));
  CHECK(with_dynamic_format(lab, VK_FORMAT_R64_SFLOAT) == draw_rule("format-08936"));
  CHECK(with_dynamic_format(lab, VK_FORMAT_A8B8G8R8_UNORM_PACK32, 2) == draw_rule("format-10389"));
  lab.description.vertex = shaders::wide_vert;
  CHECK(with_dynamic_format(lab, VK_FORMAT_R64G64_SFLOAT) == Rules{});
  CHECK(with_dynamic_format(lab, VK_FORMAT_R32G32_SFLOAT) == draw_rule("format-08937"));
  CHECK(with_dynamic_format(lab, VK_FORMAT_R64_SFLOAT) == draw_rule("None-09203"));
  CHECK(lab.of_draw() == draw_rule("None-04914"));
}

TEST_CASE("what the application made legal is a note") {
  Lab lab({.extensions = {dynamic_input, VK_EXT_LEGACY_VERTEX_ATTRIBUTES_EXTENSION_NAME,
                          VK_EXT_ROBUSTNESS_2_EXTENSION_NAME}});
  CHECK(lab.of_pass([&](Commands& c) {
    c.bind_indices(lab.data, VK_INDEX_TYPE_UINT32);
    c.draw_indexed(66);
    c.draw(18);
    c.bind_vertices(0, VK_NULL_HANDLE);
    c.draw(3);
  }) == Rules{"note vkCmdDrawIndexed-robustBufferAccess2-08798", "note vkCmdDraw-None-02721",
              "note vkCmdDraw-None-04008"});
  CHECK(with_dynamic_format(lab, VK_FORMAT_R8_SINT) == Rules{"note vkCmdDraw-Input-08734"});
  CHECK(with_dynamic_format(lab, VK_FORMAT_R32_SFLOAT, 1) == Rules{"note vkCmdDraw-format-10390"});
}

TEST_CASE("a pipeline's own robustness makes a read legal") {
  Lab lab({.extensions = {VK_EXT_PIPELINE_ROBUSTNESS_EXTENSION_NAME}});
  const VkPipelineRobustnessCreateInfo robust{
      .sType = VK_STRUCTURE_TYPE_PIPELINE_ROBUSTNESS_CREATE_INFO,
      .vertexInputs = VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_ROBUST_BUFFER_ACCESS};
  lab.description.edit = [&](GraphicsState& state) { state.rendering.pNext = &robust; };
  CHECK(lab.of_pass([](Commands& c) { c.draw(18); }) == Rules{"note vkCmdDraw-None-02721"});
}

TEST_CASE("a dynamic stride must be set, and hold its attributes") {
  Lab lab({.extensions = {dynamic_state}});
  lab.description.dynamic_states = {VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE};
  const auto draw = [&](VkDeviceSize stride) {
    return lab.of_pass([&](Commands& c) {
      VkBuffer buffer = lab.data;
      const VkDeviceSize offset = 0;
      c.vk.CmdBindVertexBuffers2(c, 0, 1, &buffer, &offset, nullptr, &stride);
      c.draw(3);
    });
  };
  CHECK(lab.of_draw() == draw_rule("pStrides-04913"));
  CHECK(draw(0) == Rules{});
  CHECK(draw(12) == Rules{"vkCmdBindVertexBuffers2-pStrides-06209"});
}

TEST_CASE("dynamic state must be set where it matters, and not be overwritten since") {
  Lab lab({.extensions = {dynamic_state}});
  const Pipeline fixed = Pipeline::graphics(lab.gpu, lab.description);
  // A triangle without blending needs only the first of these.
  lab.description.dynamic_states = {VK_DYNAMIC_STATE_CULL_MODE, VK_DYNAMIC_STATE_LINE_WIDTH,
                                    VK_DYNAMIC_STATE_BLEND_CONSTANTS, VK_DYNAMIC_STATE_STENCIL_REFERENCE};
  const Pipeline open = Pipeline::graphics(lab.gpu, lab.description);
  const auto draw_after = [&](std::vector<const Pipeline*> pipelines) {
    return lab.of_pass([&](Commands& c) {
      c.vk.CmdSetCullMode(c, VK_CULL_MODE_NONE);
      for (const Pipeline* pipeline : pipelines) c.bind(*pipeline);
      c.draw(3);
    });
  };
  CHECK(lab.of_draw() == draw_rule("None-07840"));
  CHECK(draw_after({&open}) == Rules{});
  CHECK(draw_after({&fixed}) == Rules{});
  CHECK(draw_after({&fixed, &open}) == draw_rule("None-07840"));
  lab.description.topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST;
  CHECK(draw_after({}) == draw_rule("None-07833"));
  lab.description.dynamic_states = {};
  CHECK(draw_after({}) == draw_rule("None-08608"));
}

TEST_CASE("a dynamic topology keeps its class, and a list does not restart") {
  Lab lab({.extensions = {dynamic_state, VK_EXT_EXTENDED_DYNAMIC_STATE_2_EXTENSION_NAME}});
  lab.description.dynamic_states = {VK_DYNAMIC_STATE_PRIMITIVE_TOPOLOGY, VK_DYNAMIC_STATE_PRIMITIVE_RESTART_ENABLE};
  const auto draw = [&](VkPrimitiveTopology topology, bool restarts) {
    return lab.of_pass([&](Commands& c) {
      c.vk.CmdSetPrimitiveTopology(c, topology);
      c.vk.CmdSetPrimitiveRestartEnable(c, restarts);
      c.draw(3);
    });
  };
  CHECK(lab.of_draw() == Rules{"vkCmdDraw-None-07842", "vkCmdDraw-None-04879"});
  CHECK(draw(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_FAN, true) == Rules{});
  CHECK(draw(VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST, true) == draw_rule("None-09637"));
  CHECK(draw(VK_PRIMITIVE_TOPOLOGY_POINT_LIST, false) == draw_rule("dynamicPrimitiveTopologyUnrestricted-07500"));
}

TEST_CASE("a pipeline must have been created for the attachments that it meets") {
  Lab lab;
  const Image depth(lab.gpu, {.width = 8, .height = 8, .format = VK_FORMAT_D32_SFLOAT_S8_UINT});
  const auto with = [&](void (*change)(GraphicsDescription&)) {
    const GraphicsDescription before = lab.description;
    change(lab.description);
    Rules rules = lab.of_draw();
    lab.description = before;
    return rules;
  };
  CHECK(with([](GraphicsDescription& d) { d.color_formats = {VK_FORMAT_B8G8R8A8_UNORM}; }) ==
        draw_rule("dynamicRenderingUnusedAttachments-08910"));
  CHECK(with([](GraphicsDescription& d) { d.color_formats = {}; }) == draw_rule("colorAttachmentCount-06179"));
  CHECK(with([](GraphicsDescription& d) { d.depth_format = VK_FORMAT_D16_UNORM; }) ==
        Rules{"note vkCmdDraw-dynamicRenderingUnusedAttachments-08913"});
  CHECK(with([](GraphicsDescription& d) { d.samples = VK_SAMPLE_COUNT_4_BIT; }) ==
        draw_rule("multisampledRenderToSingleSampled-07285"));
  lab.rendering.depth = &depth;
  CHECK(with([](GraphicsDescription& d) { d.depth_format = VK_FORMAT_D32_SFLOAT_S8_UINT; }) == Rules{});
  CHECK(with([](GraphicsDescription& d) { d.depth_format = VK_FORMAT_D32_SFLOAT; }) ==
        draw_rule("dynamicRenderingUnusedAttachments-08917"));
  lab.rendering = {.colors = {&lab.target}, .view_mask = 1};
  CHECK(lab.of_draw() == draw_rule("viewMask-06178"));
}

}  // namespace
