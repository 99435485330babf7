// The rules between a draw and its render pass instance: layouts, feedback, inputs, remapping and conditions.
#include "client/descriptors.hpp"
#include "debug/lab.hpp"
#include "input.frag.h"
#include "sampling.frag.h"
#include "screen.vert.h"

namespace {

using namespace client;

constexpr VkImageLayout general = VK_IMAGE_LAYOUT_GENERAL;

// Makes the lab's draw cover its target, and gives it that resource.
Rules of_reading(Lab& lab, Spirv shader, const Resource& resource, const Lab::Record& begin) {
  const Descriptors set(lab.gpu, {resource});
  lab.description.vertex = shaders::screen_vert;
  lab.description.fragment = shader;
  lab.description.set_layouts = {set.layout()};
  const Pipeline pipeline = Pipeline::graphics(lab.gpu, lab.description);
  run(lab.gpu, [&](Commands& c) {
    c.bind(pipeline, {set});
    begin(c);
  });
  return lab.rules();
}

// One draw in a dynamic rendering with those layouts.
Lab::Record drawing(const Lab& lab, VkImageLayout colour_layout, const Image* depth = nullptr,
                    VkImageLayout depth_layout = general) {
  return [=, &lab](Commands& c) {
    const auto attachment = [&](const Image& image, VkImageLayout layout) {
      return VkRenderingAttachmentInfo{.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                       .imageView = image.view(),
                                       .imageLayout = layout,
                                       .loadOp = lab.rendering.load};
    };
    const VkRenderingAttachmentInfo attachments[] = {attachment(lab.target, colour_layout),
                                                     attachment(depth ? *depth : lab.target, depth_layout)};
    const VkRenderingAttachmentInfo* both = depth ? &attachments[1] : nullptr;
    const VkRenderingInfo info{
        VK_STRUCTURE_TYPE_RENDERING_INFO, nullptr, 0, {{}, {8, 8}}, 1, 0, 1, attachments, both, both};
    c.vk.CmdBeginRendering(c, &info);
    c.set_viewport(info.renderArea);
    c.draw(3);
    c.end_rendering();
  };
}

TEST_CASE("an attachment with a read-only layout must not be written") {
  Lab lab;
  const Image both(lab.gpu, {.width = 8, .height = 8, .format = VK_FORMAT_D32_SFLOAT_S8_UINT});
  const Image other(lab.gpu, {});
  const auto sampler = make_sampler(lab.gpu);
  lab.rendering.load = VK_ATTACHMENT_LOAD_OP_LOAD;
  lab.description.depth_format = both.description().format;
  const auto draw = [&](VkImageLayout layout, bool writes_depth, VkStencilOp op) {
    lab.description.edit = [=](GraphicsState& state) {
      state.depth_stencil.depthWriteEnable = writes_depth;
      state.depth_stencil.stencilTestEnable = VK_TRUE;
      state.depth_stencil.front = state.depth_stencil.back = {.passOp = op, .writeMask = 1};
    };
    return of_reading(lab, shaders::sampling_frag, sampled_image(other.view(), sampler),
                      drawing(lab, general, &both, layout));
  };
  constexpr VkImageLayout fixed_depth = VK_IMAGE_LAYOUT_DEPTH_READ_ONLY_STENCIL_ATTACHMENT_OPTIMAL;
  CHECK(draw(general, true, VK_STENCIL_OP_ZERO) == Rules{});
  CHECK(draw(fixed_depth, false, VK_STENCIL_OP_ZERO) == Rules{});
  CHECK(draw(fixed_depth, true, VK_STENCIL_OP_ZERO) == draw_rule("None-06886"));
  CHECK(draw(VK_IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL, false, VK_STENCIL_OP_KEEP) == Rules{});
  CHECK(draw(VK_IMAGE_LAYOUT_DEPTH_STENCIL_READ_ONLY_OPTIMAL, false, VK_STENCIL_OP_ZERO) == draw_rule("None-06887"));
}

TEST_CASE("an attachment with a null view must have no format in the pipeline") {
  Lab lab;
  const Image other(lab.gpu, {});
  const Image none;
  lab.description.depth_format = VK_FORMAT_D32_SFLOAT_S8_UINT;
  CHECK(of_reading(lab, shaders::sampling_frag, sampled_image(other.view(), make_sampler(lab.gpu)),
                   drawing(lab, general, &none)) == Rules{"vkCmdDraw-dynamicRenderingUnusedAttachments-08913",
                                                          "vkCmdDraw-dynamicRenderingUnusedAttachments-08916"});
}

TEST_CASE("an attachment that is written may be sampled only in the feedback loop layout") {
  Lab lab({.extensions = {VK_EXT_ATTACHMENT_FEEDBACK_LOOP_LAYOUT_EXTENSION_NAME}});
  const auto sampler = make_sampler(lab.gpu, VK_FILTER_NEAREST);
  const auto draw = [&](VkImageLayout layout) {
    return of_reading(lab, shaders::sampling_frag, sampled_image(lab.target.view(), sampler), drawing(lab, layout));
  };
  CHECK(draw(VK_IMAGE_LAYOUT_ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT) == Rules{});
  CHECK(draw(general) == draw_rule("None-12338"));
  lab.description.blend.colorWriteMask = 0;
  CHECK(draw(general) == draw_rule("None-10795"));
  lab.rendering.load = VK_ATTACHMENT_LOAD_OP_LOAD;
  CHECK(draw(general) == Rules{});
}

Resource input(const Image& image) {
  return {.type = VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT, .image = {VK_NULL_HANDLE, image.view(), general}};
}

// The target is attachment 0, and `earlier` is attachment 1, which is cleared. `spoil` runs after the recording.
Rules of_subpass(
    Lab& lab, const Image& earlier, std::vector<VkAttachmentReference> inputs, const Image& described,
    const std::function<void()>& spoil = [] {}) {
  const VkAttachmentDescription attachment{.format = VK_FORMAT_R8G8B8A8_UNORM,
                                           .samples = VK_SAMPLE_COUNT_1_BIT,
                                           .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                                           .finalLayout = general};
  const VkAttachmentDescription attachments[] = {attachment, attachment};
  const VkAttachmentReference colour{0, general};
  const VkSubpassDescription subpass{0,      VK_PIPELINE_BIND_POINT_GRAPHICS, uint32_t(inputs.size()), inputs.data(), 1,
                                     &colour};
  const auto pass = lab.gpu.create(
      lab.vk.CreateRenderPass, lab.vk.DestroyRenderPass,
      VkRenderPassCreateInfo{VK_STRUCTURE_TYPE_RENDER_PASS_CREATE_INFO, nullptr, 0, 2, attachments, 1, &subpass});
  const VkImageView views[] = {lab.target.view(), earlier.view()};
  const auto framebuffer = lab.gpu.create(
      lab.vk.CreateFramebuffer, lab.vk.DestroyFramebuffer,
      VkFramebufferCreateInfo{VK_STRUCTURE_TYPE_FRAMEBUFFER_CREATE_INFO, nullptr, 0, pass, 2, views, 8, 8, 1});
  lab.description.edit = [&](GraphicsState& state) { state.info.renderPass = pass; };
  return of_reading(lab, shaders::input_frag, input(described), [&](Commands& c) {
    const VkClearValue values[2] = {};
    const VkRenderPassBeginInfo info{
        VK_STRUCTURE_TYPE_RENDER_PASS_BEGIN_INFO, nullptr, pass, framebuffer, {{}, {8, 8}}, 2, values};
    c.vk.CmdBeginRenderPass(c, &info, VK_SUBPASS_CONTENTS_INLINE);
    c.set_viewport(info.renderArea);
    c.draw(3);
    c.vk.CmdEndRenderPass(c);
    spoil();
  });
}

TEST_CASE("an input attachment's descriptor must be of that attachment") {
  Lab lab({.extensions = {VK_KHR_DYNAMIC_RENDERING_LOCAL_READ_EXTENSION_NAME}});
  const Image earlier(lab.gpu, {.width = 8, .height = 8});
  CHECK(of_reading(lab, shaders::input_frag, input(earlier), drawing(lab, general)) ==
        draw_rule("pDepthInputAttachmentIndex-09595"));
  CHECK(of_subpass(lab, earlier, {{VK_ATTACHMENT_UNUSED}, {1, general}}, earlier) == Rules{});
  CHECK(of_subpass(lab, earlier, {{1, general}}, earlier) == draw_rule("OpTypeImage-07468"));
  CHECK(of_subpass(lab, earlier, {{1, general}, {0, general}}, earlier) == draw_rule("None-07469"));
}

TEST_CASE("an attachment whose memory was freed is left out") {
  Lab lab;
  // Large enough that their memory is given back to the system.
  constexpr ImageDescription large{.width = 4096, .height = 4096};
  const auto clear = [&](const Rendering& rendering, Image& freed) {
    run(lab.gpu, [&](Commands& c) {
      c.begin_rendering(rendering);
      c.end_rendering();
      freed = {};
    });
    return lab.rules();
  };
  Image freed(lab.gpu, large);
  CHECK(clear({.colors = {&lab.target, &freed}, .clear_color = {{1, 1, 1, 1}}}, freed) == dead_object);
  CHECK(lab.target.read<uint32_t>()[0] == 0xFFFFFFFF);
  Image samples(lab.gpu, {.width = 8, .height = 8, .samples = VK_SAMPLE_COUNT_4_BIT});
  freed = Image(lab.gpu, large);
  CHECK(clear({.colors = {&samples}, .resolve = &freed}, freed) == dead_object);
  CHECK(clear({.colors = {&samples}, .resolve = &lab.target}, samples) == dead_object);
  CHECK(lab.target.read<uint32_t>()[0] == 0xFFFFFFFF);
  freed = Image(lab.gpu, large);
  CHECK(of_subpass(lab, freed, {{VK_ATTACHMENT_UNUSED}, {1, general}}, freed, [&] { freed = {}; }) ==
        Rules{dead_object[0], dead_object[0]});
}

TEST_CASE("a rendering and its pipeline must agree on locations, input indices and where draws come from") {
  Lab lab({.extensions = {VK_KHR_DYNAMIC_RENDERING_LOCAL_READ_EXTENSION_NAME}});
  const uint32_t two = 2;
  const VkRenderingAttachmentLocationInfo locations{VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_LOCATION_INFO, nullptr, 1,
                                                    &two};
  const auto relocated = [&](Commands& c) {
    lab.command<PFN_vkCmdSetRenderingAttachmentLocations>("vkCmdSetRenderingAttachmentLocationsKHR")(c, &locations);
    c.draw(3);
  };
  const auto with_indices = [&](const uint32_t* colour, const uint32_t* depth, const uint32_t* stencil) {
    const VkRenderingInputAttachmentIndexInfo info{
        VK_STRUCTURE_TYPE_RENDERING_INPUT_ATTACHMENT_INDEX_INFO, nullptr, 1, colour, depth, stencil};
    return lab.of_pass([&](Commands& c) {
      lab.command<PFN_vkCmdSetRenderingInputAttachmentIndices>("vkCmdSetRenderingInputAttachmentIndicesKHR")(c, &info);
      c.draw(3);
    });
  };
  CHECK(with_indices(nullptr, nullptr, nullptr) == Rules{});
  CHECK(with_indices(&two, nullptr, nullptr) == draw_rule("None-09549"));
  CHECK(with_indices(nullptr, &two, &two) == Rules{"vkCmdDraw-None-10927", "vkCmdDraw-None-10928"});
  CHECK(lab.of_pass(relocated) == draw_rule("None-09548"));
  lab.description.edit = [&](GraphicsState& state) { state.rendering.pNext = &locations; };
  CHECK(lab.of_pass(relocated) == Rules{});
  CHECK(lab.of_draw() == draw_rule("None-09548"));
  lab.rendering.flags = VK_RENDERING_CONTENTS_SECONDARY_COMMAND_BUFFERS_BIT;
  CHECK(lab.of_pass(relocated) == draw_rule("flags-10582"));
}

TEST_CASE("conditional rendering needs a suitable word, and must nest with its render pass instance") {
  Lab lab({.extensions = {VK_EXT_CONDITIONAL_RENDERING_EXTENSION_NAME}});
  const Buffer words(lab.gpu, 8, VK_BUFFER_USAGE_CONDITIONAL_RENDERING_BIT_EXT);
  // ( and ) begin and end the condition, [ and ] a rendering.
  const auto record = [&](std::string_view steps, VkBuffer buffer, VkDeviceSize offset = 0) {
    const VkConditionalRenderingBeginInfoEXT info{VK_STRUCTURE_TYPE_CONDITIONAL_RENDERING_BEGIN_INFO_EXT, nullptr,
                                                  buffer, offset};
    return lab.of_recording([&](Commands& c) {
      for (const char step : steps) {
        if (step == '(')
          lab.command<PFN_vkCmdBeginConditionalRenderingEXT>("vkCmdBeginConditionalRenderingEXT")(c, &info);
        if (step == ')') lab.command<PFN_vkCmdEndConditionalRenderingEXT>("vkCmdEndConditionalRenderingEXT")(c);
        if (step == '[') c.begin_rendering(lab.rendering);
        if (step == ']') c.end_rendering();
      }
    });
  };
  const std::string info = "VkConditionalRenderingBeginInfoEXT-";
  const std::string end = "vkCmdEndConditionalRenderingEXT-None-";
  CHECK(record("([][])[()]", words, 4) == Rules{});
  CHECK(record("()", lab.data) == Rules{info + "buffer-01982"});
  CHECK(record("()", words, 8) == Rules{info + "offset-01983"});
  CHECK(record("()", words, 2) == Rules{info + "offset-01984"});
  CHECK(record("(()", words) == Rules{"vkCmdBeginConditionalRenderingEXT-None-01980"});
  CHECK(record(")", words) == Rules{end + "01985"});
  CHECK(record("([)]", words) == Rules{end + "01986"});
  CHECK(record("[(][)]", words) == Rules{end + "01987"});
}

}  // namespace
