// The rules of tessellation, geometry shaders and transform feedback, in pipelines, libraries and shader objects.
#include <catch2/generators/catch_generators.hpp>
#include <catch2/matchers/catch_matchers_string.hpp>
#include <cmath>

#include "client/descriptors.hpp"
#include "client/libraries.hpp"
#include "debug/lab.hpp"
#include "moved.geom.h"
#include "moved.tesc.h"
#include "moved.tese.h"
#include "of_lines.geom.h"
#include "plain.vert.h"

namespace {

using namespace client;
using Catch::Matchers::ContainsSubstring;

Construction any_construction() {
  return GENERATE(Construction::whole, Construction::libraries, Construction::shader_objects);
}

DeviceOptions options_for(Construction construction, const std::vector<const char*>& more) {
  DeviceOptions options{.extensions = extensions_for(construction),
                        .features = {.geometryShader = VK_TRUE,
                                     .tessellationShader = VK_TRUE,
                                     .logicOp = VK_TRUE,
                                     .depthClamp = VK_TRUE,
                                     .depthBounds = VK_TRUE,
                                     .alphaToOne = VK_TRUE}};
  options.extensions.push_back(VK_EXT_TRANSFORM_FEEDBACK_EXTENSION_NAME);
  options.extensions.insert(options.extensions.end(), more.begin(), more.end());
  return options;
}

// Its correct draw has all five stages. One patch becomes six triangles, of which feedback captures 48 bytes each.
struct StageLab : Lab {
  static constexpr VkDeviceSize captured_bytes = VkDeviceSize{6} * 48;

  explicit StageLab(Construction construction = Construction::whole, const std::vector<const char*>& extensions = {})
      : Lab(options_for(construction, extensions)) {
    description.tessellation_control = shaders::moved_tesc;
    description.tessellation_evaluation = shaders::moved_tese;
    description.geometry = shaders::moved_geom;
    description.topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST;
    description.patch_control_points = 3;
    description.set_layouts = {set.layout()};
    description.construction = construction;
  }

  void leave_out_tessellation() {
    description.tessellation_control = description.tessellation_evaluation = {};
    description.topology = VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST;
  }

  // Also sets `text` to that of all the messages, notes too.
  Rules of_stages(const Record& record = [](Commands& c) { c.draw(3); }) {
    const Pipeline pipeline = Pipeline::graphics(gpu, description);
    try {
      run(gpu, [&](Commands& c) {
        c.begin_rendering(rendering);
        c.bind(pipeline, {set});
        c.bind_vertices(0, data);
        record(c);
        c.end_rendering();
      });
    } catch (const Error&) {
      // What the driver cannot record it also refuses, and says so.
      REQUIRE(!utils.messages.empty());
    }
    text.clear();
    for (const DebugUtils::Message& message : utils.messages) text += message.text + "\n";
    return rules();
  }

  Rules of_feedback(const Record& before) {
    return of_stages([&](Commands& c) {
      before(c);
      c.begin_feedback();
      c.draw(3);
      c.end_feedback();
    });
  }

  const Buffer offsets{gpu, 48};
  const Descriptors set{gpu, {storage_buffer(offsets)}};
  const Buffer captured{gpu, captured_bytes, feedback_buffer_usage};
  const Buffer counter{gpu, 4, feedback_buffer_usage};
  std::string text;
};

Rules begin_rule(const char* rule) { return {std::string("vkCmdBeginTransformFeedbackEXT-") + rule}; }
Rules end_rule(const char* rule) { return {std::string("vkCmdEndTransformFeedbackEXT-") + rule}; }

TEST_CASE("a geometry shader takes the primitives that come to it") {
  StageLab lab(any_construction());
  CHECK(lab.of_stages() == Rules{});
  CHECK(lab.text == "");
  lab.description.geometry = shaders::of_lines_geom;
  CHECK(lab.of_stages() == Rules{"VkGraphicsPipelineCreateInfo-pStages-00739"});
  lab.leave_out_tessellation();
  CHECK(lab.of_stages() == Rules{"VkGraphicsPipelineCreateInfo-pStages-00738"});
  lab.description.topology = VK_PRIMITIVE_TOPOLOGY_LINE_STRIP_WITH_ADJACENCY;
  CHECK(lab.of_stages() == Rules{"VkGraphicsPipelineCreateInfo-pStages-00738"});
  CHECK_THAT(lab.text, ContainsSubstring("of 2 vertices, but those of LINE_STRIP_WITH_ADJACENCY have 4"));
  lab.description.topology = VK_PRIMITIVE_TOPOLOGY_LINE_STRIP;
  CHECK(lab.of_stages() == Rules{});
}

TEST_CASE("the restart of patches needs its feature") {
  StageLab objects(Construction::shader_objects);
  objects.description.primitive_restart = true;
  CHECK(objects.of_stages() == draw_rule("None-10909"));

  StageLab whole;
  whole.description.primitive_restart = true;
  CHECK(whole.of_stages() == Rules{"VkPipelineInputAssemblyStateCreateInfo-topology-06253"});
  StageLab allowed(GENERATE(Construction::whole, Construction::shader_objects),
                   {VK_EXT_PRIMITIVE_TOPOLOGY_LIST_RESTART_EXTENSION_NAME});
  allowed.description.primitive_restart = true;
  CHECK(allowed.of_stages() == Rules{});
}

TEST_CASE("an access out of range is named with its stage") {
  StageLab lab(any_construction());
  uint32_t number = 0;
  for (const std::string stage : {"tessellation control", "tessellation evaluation", "geometry"}) {
    lab.description.constants = {number++};
    CHECK(lab.of_stages() == draw_rule("storageBuffers-06936"));
    CHECK_THAT(lab.text, ContainsSubstring("the " + stage + " shader goes past the end") &&
                             ContainsSubstring("but 48 are bound"));
  }
}

TEST_CASE("only the last stage's positions need to be finite") {
  StageLab lab;
  lab.offsets.as<float>()[8] = NAN;
  CHECK(lab.of_stages() == Rules{});
  CHECK_THAT(lab.text, ContainsSubstring("from the geometry shader is not finite\n  6 primitives are dropped"));
  lab.description.geometry = {};
  lab.of_stages();
  CHECK(lab.text == "");
  lab.offsets.as<float>()[4] = INFINITY;
  lab.of_stages();
  CHECK_THAT(lab.text, ContainsSubstring("from the tessellation evaluation shader is not finite"));
}

TEST_CASE("a feedback buffer has its usage, and its range lies in it") {
  StageLab lab;
  const auto bind = [&](VkBuffer buffer, VkDeviceSize offset, VkDeviceSize size) {
    return lab.of_recording([&](Commands& c) { c.bind_feedback(0, buffer, offset, size); });
  };
  const auto rule = [](const char* name) { return Rules{std::string("vkCmdBindTransformFeedbackBuffersEXT-") + name}; };
  CHECK(bind(lab.captured, 4, StageLab::captured_bytes - 4) == Rules{});
  CHECK(bind(lab.captured, 4, StageLab::captured_bytes) == rule("pOffsets-02363"));
  CHECK(bind(lab.captured, StageLab::captured_bytes, VK_WHOLE_SIZE) == rule("pOffsets-02358"));
  CHECK(bind(lab.captured, 2, 4) == rule("pOffsets-02359"));
  CHECK(bind(lab.data, 0, 4) == rule("pBuffers-02360"));
  CHECK(lab.of_stages([&](Commands& c) {
    c.begin_feedback();
    c.bind_feedback(0, lab.captured);
    c.end_feedback();
    c.begin_feedback();
    c.draw(3);
    c.end_feedback();
  }) == rule("None-02365"));
  CHECK_THAT(lab.text, !ContainsSubstring("no buffer is bound"));
}

TEST_CASE("feedback begins and ends in turn, in a rendering of one view, with counters that suit") {
  StageLab lab(Construction::whole, {VK_KHR_MULTIVIEW_EXTENSION_NAME});
  const auto count = [&](VkBuffer from, VkDeviceSize from_offset, VkBuffer to, VkDeviceSize to_offset) {
    return lab.of_stages([&](Commands& c) {
      c.vk.CmdBeginTransformFeedbackEXT(c, 0, 1, &from, &from_offset);
      c.vk.CmdEndTransformFeedbackEXT(c, 0, 1, &to, &to_offset);
    });
  };
  CHECK(count(lab.counter, 0, lab.counter, 0) == Rules{});
  CHECK(count(VK_NULL_HANDLE, 0, VK_NULL_HANDLE, 0) == Rules{});
  CHECK(count(lab.data, 0, lab.counter, 0) == begin_rule("pCounterBuffers-02372"));
  CHECK(count(lab.counter, 0, lab.data, 0) == end_rule("pCounterBuffers-02380"));
  CHECK(count(lab.counter, 4, lab.counter, 0) == begin_rule("pCounterBufferOffsets-02370"));
  CHECK(count(lab.counter, 0, lab.counter, 4) == end_rule("pCounterBufferOffsets-02378"));
  CHECK(lab.of_stages([](Commands& c) { c.end_feedback(); }) == end_rule("None-02375"));
  CHECK(lab.of_stages([](Commands& c) {
    c.begin_feedback();
    c.begin_feedback();
  }) == begin_rule("None-02367"));
  CHECK(lab.of_recording([](Commands& c) { c.begin_feedback(); }) == begin_rule("renderpass"));
  CHECK(lab.of_recording([](Commands& c) {
    c.begin_rendering({.view_mask = 1});
    c.begin_feedback();
  }) == begin_rule("None-02373"));
}

TEST_CASE("a draw by a byte count takes an aligned counter from an indirect buffer") {
  StageLab lab;
  const Buffer unfit(lab.gpu, 4, VK_BUFFER_USAGE_VERTEX_BUFFER_BIT);
  lab.counter.as<uint32_t>()[0] = 48;
  const auto draw = [&](VkBuffer buffer, VkDeviceSize offset) {
    return lab.of_stages([&](Commands& c) { c.vk.CmdDrawIndirectByteCountEXT(c, 1, 1, buffer, offset, 0, 16); });
  };
  CHECK(draw(lab.counter, 0) == Rules{});
  CHECK(draw(lab.data, 2) == Rules{"vkCmdDrawIndirectByteCountEXT-counterBufferOffset-04568"});
  CHECK(draw(unfit, 0) == Rules{"vkCmdDrawIndirectByteCountEXT-counterBuffer-02290"});
}

TEST_CASE("what feedback does not capture gets a note") {
  StageLab lab(any_construction());
  const auto bind = [&](VkDeviceSize size) {
    CHECK(lab.of_feedback([&](Commands& c) { c.bind_feedback(0, lab.captured, 0, size); }) == Rules{});
    return lab.text;
  };
  CHECK_THAT(bind(100), ContainsSubstring("buffer is full\n  4 primitives were not written"));
  CHECK_THAT(bind(StageLab::captured_bytes - 4), ContainsSubstring("1 primitive was not written"));
  CHECK(bind(StageLab::captured_bytes) == "");
  CHECK(lab.of_feedback([](Commands&) {}) == Rules{});
  CHECK_THAT(lab.text, ContainsSubstring("the geometry shader writes XfbBuffer 0, to which no buffer is bound"));
  lab.description.geometry = {};
  CHECK_THAT(bind(VK_WHOLE_SIZE), ContainsSubstring("the tessellation evaluation shader captures no output"));
}

TEST_CASE("a feedback buffer or a counter whose memory was freed is an error, not a crash") {
  StageLab lab;
  // So large that its pages go back to the system.
  const auto brief = [&] { return Buffer(lab.gpu, 64 << 20, feedback_buffer_usage); };
  CHECK(lab.of_stages([&](Commands& c) {
    const Buffer buffer = brief();
    c.bind_feedback(0, buffer);
    c.begin_feedback();
    c.draw(3);
    c.end_feedback();
  }) == dead_object);
  CHECK_THAT(lab.text, ContainsSubstring("transform feedback binding 0") && ContainsSubstring("skipped"));
  CHECK(lab.of_stages([&](Commands& c) {
    c.begin_feedback({brief()});
    c.end_feedback();
  }) == dead_object);
  CHECK(lab.of_stages([&](Commands& c) {
    c.begin_feedback();
    c.end_feedback({brief()});
  }) == dead_object);
  CHECK(lab.of_stages([&](Commands& c) { c.vk.CmdDrawIndirectByteCountEXT(c, 1, 0, brief(), 0, 0, 16); }) ==
        dead_object);
}

TEST_CASE("each dynamic state of the stages and of multisampling must be set") {
  struct State {
    VkDynamicState state;
    const char* rule;
    Lab::Record set;
  };
  const VkSampleMask mask = 1;
  const State states[] = {
      {VK_DYNAMIC_STATE_PATCH_CONTROL_POINTS_EXT, "None-04875",
       [](Commands& c) { c.vk.CmdSetPatchControlPointsEXT(c, 3); }},
      {VK_DYNAMIC_STATE_TESSELLATION_DOMAIN_ORIGIN_EXT, "None-07619",
       [](Commands& c) { c.vk.CmdSetTessellationDomainOriginEXT(c, {}); }},
      {VK_DYNAMIC_STATE_RASTERIZATION_STREAM_EXT, "None-07630",
       [](Commands& c) { c.vk.CmdSetRasterizationStreamEXT(c, 0); }},
      {VK_DYNAMIC_STATE_DEPTH_CLAMP_ENABLE_EXT, "None-07620",
       [](Commands& c) { c.vk.CmdSetDepthClampEnableEXT(c, 0); }},
      {VK_DYNAMIC_STATE_RASTERIZATION_SAMPLES_EXT, "None-07622",
       [](Commands& c) { c.vk.CmdSetRasterizationSamplesEXT(c, VK_SAMPLE_COUNT_1_BIT); }},
      {VK_DYNAMIC_STATE_SAMPLE_MASK_EXT, "None-07623",
       [&](Commands& c) { c.vk.CmdSetSampleMaskEXT(c, VK_SAMPLE_COUNT_1_BIT, &mask); }},
      {VK_DYNAMIC_STATE_ALPHA_TO_COVERAGE_ENABLE_EXT, "None-07624",
       [](Commands& c) { c.vk.CmdSetAlphaToCoverageEnableEXT(c, 0); }},
      {VK_DYNAMIC_STATE_ALPHA_TO_ONE_ENABLE_EXT, "None-07625",
       [](Commands& c) { c.vk.CmdSetAlphaToOneEnableEXT(c, 0); }},
      {VK_DYNAMIC_STATE_LOGIC_OP_ENABLE_EXT, "None-07626", [](Commands& c) { c.vk.CmdSetLogicOpEnableEXT(c, 0); }},
      {VK_DYNAMIC_STATE_ATTACHMENT_FEEDBACK_LOOP_ENABLE_EXT, "None-08877",
       [](Commands& c) { c.vk.CmdSetAttachmentFeedbackLoopEnableEXT(c, 0); }},
  };
  StageLab lab(any_construction(),
               {VK_EXT_EXTENDED_DYNAMIC_STATE_2_EXTENSION_NAME, VK_EXT_EXTENDED_DYNAMIC_STATE_3_EXTENSION_NAME,
                VK_EXT_ATTACHMENT_FEEDBACK_LOOP_DYNAMIC_STATE_EXTENSION_NAME});
  for (const State& state : states) {
    CAPTURE(state.rule, lab.description.construction);
    lab.description.dynamic_states = {state.state};
    CHECK(lab.of_stages() == draw_rule(state.rule));
    CHECK(lab.of_stages([&](Commands& c) {
      state.set(c);
      c.draw(3);
    }) == Rules{});
  }
  // Without those stages, their states are not needed.
  lab.leave_out_tessellation();
  lab.description.geometry = {};
  lab.description.dynamic_states = {states[0].state, states[1].state, states[2].state};
  CHECK(lab.of_stages() == Rules{});
}

TEST_CASE("libraries and shader objects get the messages of a whole pipeline") {
  StageLab lab(GENERATE(Construction::whole, Construction::libraries, Construction::optimized_libraries,
                        Construction::shader_objects, Construction::linked_shader_objects,
                        Construction::shader_binaries));
  CAPTURE(lab.description.construction);
  CHECK(lab.of_stages() == Rules{});
  CHECK(lab.of_stages([](Commands& c) { c.draw(18); }) == draw_rule("None-02721"));
  CHECK_THAT(lab.text, ContainsSubstring("location 0 (in_position) reads past the end"));
  CHECK(lab.of_pass([](Commands& c) { c.draw(3); }) == draw_rule("None-08600"));
  lab.description.attributes[0].format = VK_FORMAT_R32G32B32A32_UINT;
  const Rules mismatch = lab.of_stages();
  const bool is_dynamic = lab.description.construction >= Construction::shader_objects;
  CHECK(mismatch == (is_dynamic ? draw_rule("Input-08734") : Rules{"VkGraphicsPipelineCreateInfo-Input-08733"}));
}

TEST_CASE("a vertex input library makes its reads robust, though the vertex shader is in another") {
  StageLab lab(Construction::libraries, {VK_EXT_PIPELINE_ROBUSTNESS_EXTENSION_NAME});
  const size_t robust_part = GENERATE(0, 3);
  Owned<VkPipeline> linked;
  lab.description.edit = [&](GraphicsState& state) {
    const VkPipelineRobustnessCreateInfo robustness{
        .sType = VK_STRUCTURE_TYPE_PIPELINE_ROBUSTNESS_CREATE_INFO,
        .pNext = state.info.pNext,
        .vertexInputs = VK_PIPELINE_ROBUSTNESS_BUFFER_BEHAVIOR_ROBUST_BUFFER_ACCESS};
    VkGraphicsPipelineCreateInfo robust = state.info;
    robust.pNext = &robustness;
    auto libraries = make_libraries(lab.gpu, VK_NULL_HANDLE, state.info, false);
    libraries[robust_part] = std::move(make_libraries(lab.gpu, VK_NULL_HANDLE, robust, false)[robust_part]);
    linked = link_libraries(lab.gpu, VK_NULL_HANDLE, state.info, libraries, false);
  };
  CHECK(lab.of_stages([&](Commands& c) {
    c.vk.CmdBindPipeline(c, VK_PIPELINE_BIND_POINT_GRAPHICS, linked);
    c.draw(18);
  }) == (robust_part == 0 ? Rules{"note vkCmdDraw-None-02721"} : draw_rule("None-02721")));
}

TEST_CASE("an attachment may go unused only with that feature, and never with another format") {
  const Construction construction = GENERATE(Construction::whole, Construction::libraries);
  for (const bool allows : {false, true}) {
    StageLab lab(construction, {allows ? VK_EXT_DYNAMIC_RENDERING_UNUSED_ATTACHMENTS_EXTENSION_NAME
                                       : VK_KHR_MULTIVIEW_EXTENSION_NAME});
    lab.description.color_formats = {VK_FORMAT_R8G8B8A8_UNORM, VK_FORMAT_R8G8B8A8_UNORM};
    CHECK(lab.of_stages() == (allows ? Rules{} : draw_rule("colorAttachmentCount-06179")));
    lab.description.color_formats = {VK_FORMAT_UNDEFINED};
    CHECK(lab.of_stages() == (allows ? Rules{} : draw_rule("dynamicRenderingUnusedAttachments-08910")));
    lab.description.color_formats = {VK_FORMAT_R8_UNORM};
    CHECK(lab.of_stages() ==
          draw_rule(allows ? "dynamicRenderingUnusedAttachments-08911" : "dynamicRenderingUnusedAttachments-08910"));
  }
}

TEST_CASE("a vertex shader object must be bound and alive, and messages have its name") {
  StageLab lab(Construction::shader_objects);
  const VkDescriptorSetLayout layout = lab.set.layout();
  const VkShaderCreateInfoEXT info{.sType = VK_STRUCTURE_TYPE_SHADER_CREATE_INFO_EXT,
                                   .stage = VK_SHADER_STAGE_VERTEX_BIT,
                                   .nextStage = VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT,
                                   .codeType = VK_SHADER_CODE_TYPE_SPIRV_EXT,
                                   .codeSize = sizeof shaders::plain_vert,
                                   .pCode = shaders::plain_vert,
                                   .pName = "main",
                                   .setLayoutCount = 1,
                                   .pSetLayouts = &layout,
                                   .pushConstantRangeCount = 1,
                                   .pPushConstantRanges = &push_constant_range};
  VkShaderEXT shader = VK_NULL_HANDLE;
  const auto draw = [&](uint32_t count, bool destroys = false) {
    return lab.of_stages([&](Commands& c) {
      c.vk.CmdBindShadersEXT(c, 1, &info.stage, &shader);
      c.draw(count);
      if (destroys) c.vk.DestroyShaderEXT(lab.gpu, shader, nullptr);
    });
  };
  CHECK(draw(3) == draw_rule("None-08684"));
  check(lab.vk.CreateShadersEXT(lab.gpu, 1, &info, nullptr, &shader));
  lab.utils.name(VK_OBJECT_TYPE_SHADER_EXT, shader, "hills");
  CHECK(draw(3) == Rules{});
  CHECK(draw(18) == draw_rule("None-02721"));
  CHECK_THAT(lab.text, ContainsSubstring("vkCmdDraw with shader \"hills\""));
  CHECK(draw(3, true) == dead_object);
  CHECK_THAT(lab.text, ContainsSubstring("shader \"hills\" was destroyed"));
}

}  // namespace
