// Draws that read their own attachments.
#include <algorithm>
#include <catch2/generators/catch_generators.hpp>

#include "client/descriptors.hpp"
#include "feedback.frag.h"
#include "icd/support/fixture.hpp"
#include "read_depth.frag.h"

using namespace api_test;

namespace {

// Two tiles wide.
constexpr VkRect2D area{{0, 0}, {128, 32}};
constexpr VkImageLayout loop_layout = VK_IMAGE_LAYOUT_ATTACHMENT_FEEDBACK_LOOP_OPTIMAL_EXT;
constexpr VkImageUsageFlags loop_usage = VK_IMAGE_USAGE_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT | VK_IMAGE_USAGE_SAMPLED_BIT;

client::Image make_image(VkFormat format, VkImageUsageFlags usage) {
  return {device(), {area.extent.width, area.extent.height, format, usage}};
}

void change_layout(client::Commands& commands, const client::Image& image, VkImageLayout from, VkImageLayout to) {
  const VkImageMemoryBarrier barrier{.sType = VK_STRUCTURE_TYPE_IMAGE_MEMORY_BARRIER,
                                     .srcAccessMask = VK_ACCESS_MEMORY_WRITE_BIT,
                                     .dstAccessMask = VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT,
                                     .oldLayout = from,
                                     .newLayout = to,
                                     .image = image,
                                     .subresourceRange = {image.aspects(), 0, 1, 0, 1}};
  vk().CmdPipelineBarrier(commands, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, VK_PIPELINE_STAGE_ALL_COMMANDS_BIT, 0, 0,
                          nullptr, 0, nullptr, 1, &barrier);
}

void feedback_barrier(client::Commands& commands) {
  const VkMemoryBarrier barrier{VK_STRUCTURE_TYPE_MEMORY_BARRIER, nullptr, VK_ACCESS_MEMORY_WRITE_BIT,
                                VK_ACCESS_MEMORY_READ_BIT | VK_ACCESS_MEMORY_WRITE_BIT};
  constexpr VkPipelineStageFlags stages =
      VK_PIPELINE_STAGE_EARLY_FRAGMENT_TESTS_BIT | VK_PIPELINE_STAGE_FRAGMENT_SHADER_BIT |
      VK_PIPELINE_STAGE_LATE_FRAGMENT_TESTS_BIT | VK_PIPELINE_STAGE_COLOR_ATTACHMENT_OUTPUT_BIT;
  vk().CmdPipelineBarrier(commands, stages, stages, VK_DEPENDENCY_BY_REGION_BIT | VK_DEPENDENCY_FEEDBACK_LOOP_BIT_EXT,
                          1, &barrier, 0, nullptr, 0, nullptr);
}

// Clears `sampled` to 0.5, which is either `colour` or a depth image. Then each draw, at depth 0, writes the value
// that it samples plus one.
std::vector<float> draw_in_loop(const client::Image& colour, const client::Image& sampled, int draw_count) {
  const bool is_depth = &sampled != &colour;
  const auto sampler = client::make_sampler(device(), VK_FILTER_NEAREST);
  client::Resource resource = client::sampled_image(sampled.view(), sampler);
  resource.image.imageLayout = loop_layout;
  const client::Descriptors descriptors(device(), {resource});
  client::GraphicsDescription description = constant_pipeline();
  description.fragment = shaders::feedback_frag;
  description.depth_format = is_depth ? sampled.description().format : VK_FORMAT_UNDEFINED;
  description.set_layouts = {descriptors.layout()};
  description.edit = [&](client::GraphicsState& state) {
    state.info.flags = is_depth ? VK_PIPELINE_CREATE_DEPTH_STENCIL_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT
                                : VK_PIPELINE_CREATE_COLOR_ATTACHMENT_FEEDBACK_LOOP_BIT_EXT;
  };
  const auto pipeline = client::Pipeline::graphics(device(), description);

  const auto attachment = [&](const client::Image& image) {
    return VkRenderingAttachmentInfo{.sType = VK_STRUCTURE_TYPE_RENDERING_ATTACHMENT_INFO,
                                     .imageView = image.view(),
                                     .imageLayout = &image == &sampled ? loop_layout : VK_IMAGE_LAYOUT_GENERAL,
                                     .loadOp = VK_ATTACHMENT_LOAD_OP_CLEAR,
                                     .clearValue = {.depthStencil = {0.5F, 0}}};
  };
  const VkRenderingAttachmentInfo attachments[] = {attachment(colour), attachment(sampled)};
  const VkRenderingInfo rendering{.sType = VK_STRUCTURE_TYPE_RENDERING_INFO,
                                  .renderArea = area,
                                  .layerCount = 1,
                                  .colorAttachmentCount = 1,
                                  .pColorAttachments = attachments,
                                  .pDepthAttachment = is_depth ? &attachments[1] : nullptr};
  client::run(device(), [&](client::Commands& commands) {
    change_layout(commands, sampled, VK_IMAGE_LAYOUT_GENERAL, loop_layout);
    vk().CmdBeginRendering(commands, &rendering);
    commands.set_viewport(area);
    commands.bind(pipeline, {descriptors});
    for (int draw = 0; draw < draw_count; ++draw) {
      feedback_barrier(commands);
      commands.draw(3);
    }
    commands.end_rendering();
    change_layout(commands, sampled, loop_layout, VK_IMAGE_LAYOUT_GENERAL);
  });
  return colour.read<float>();
}

client::Owned<VkImageView> view_of(const client::Image& image, VkImageAspectFlags aspect) {
  return device().create(vk().CreateImageView, vk().DestroyImageView,
                         VkImageViewCreateInfo{.sType = VK_STRUCTURE_TYPE_IMAGE_VIEW_CREATE_INFO,
                                               .image = image,
                                               .viewType = VK_IMAGE_VIEW_TYPE_2D,
                                               .format = image.description().format,
                                               .subresourceRange = {aspect, 0, 1, 0, 1}});
}

bool all_are(const std::vector<float>& values, float wanted) {
  return std::ranges::all_of(values, [&](float value) { return value == wanted; });
}

}  // namespace

TEST_CASE("a format has the feedback loop usage if it can be an attachment") {
  const auto query = [](VkFormat format) {
    VkImageFormatProperties properties;
    return vk().GetPhysicalDeviceImageFormatProperties(device().physical_device, format, VK_IMAGE_TYPE_2D,
                                                       VK_IMAGE_TILING_OPTIMAL, loop_usage, 0, &properties);
  };
  CHECK(query(VK_FORMAT_R5G6B5_UNORM_PACK16) == VK_SUCCESS);
  CHECK(query(VK_FORMAT_D24_UNORM_S8_UINT) == VK_SUCCESS);
  CHECK(query(VK_FORMAT_BC1_RGB_UNORM_BLOCK) == VK_ERROR_FORMAT_NOT_SUPPORTED);
}

TEST_CASE("in a colour feedback loop each draw samples what the last one wrote") {
  const client::Image colour = make_image(VK_FORMAT_R32_SFLOAT, loop_usage | VK_IMAGE_USAGE_COLOR_ATTACHMENT_BIT);
  CHECK(all_are(draw_in_loop(colour, colour, 5), 5.5F));
}

TEST_CASE("in a depth feedback loop a fragment samples the depth from before its own write") {
  const client::Image colour = make_image(VK_FORMAT_R32_SFLOAT, 0);
  const client::Image depth =
      make_image(VK_FORMAT_D32_SFLOAT, loop_usage | VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT);
  CHECK(all_are(draw_in_loop(colour, depth, 1), 1.5F));
  CHECK(all_are(depth.read<float>(), 0));
}

TEST_CASE("depth and stencil as input attachments have the values from before the fragment's own writes") {
  const VkStencilOp op = GENERATE(VK_STENCIL_OP_KEEP, VK_STENCIL_OP_INCREMENT_AND_CLAMP);
  const client::Image colour = make_image(VK_FORMAT_R32_SFLOAT, 0);
  const client::Image both = make_image(
      VK_FORMAT_D32_SFLOAT_S8_UINT, VK_IMAGE_USAGE_INPUT_ATTACHMENT_BIT | VK_IMAGE_USAGE_DEPTH_STENCIL_ATTACHMENT_BIT);
  const auto depth = view_of(both, VK_IMAGE_ASPECT_DEPTH_BIT);
  const auto stencil = view_of(both, VK_IMAGE_ASPECT_STENCIL_BIT);
  const auto input = [](VkImageView view) {
    return client::Resource{.type = VK_DESCRIPTOR_TYPE_INPUT_ATTACHMENT,
                            .image = {VK_NULL_HANDLE, view, VK_IMAGE_LAYOUT_GENERAL}};
  };
  const client::Descriptors descriptors(device(), {input(depth), input(stencil)});
  const uint32_t index = 0;
  const uint32_t unused = VK_ATTACHMENT_UNUSED;
  const VkRenderingInputAttachmentIndexInfo indices{
      VK_STRUCTURE_TYPE_RENDERING_INPUT_ATTACHMENT_INDEX_INFO, nullptr, 1, &unused, &index, &index};
  client::GraphicsDescription description = constant_pipeline();
  description.fragment = shaders::read_depth_frag;
  description.depth_format = both.description().format;
  description.set_layouts = {descriptors.layout()};
  description.edit = [&](client::GraphicsState& state) {
    state.rendering.pNext = &indices;
    state.depth_stencil.stencilTestEnable = VK_TRUE;
    state.depth_stencil.front =
        state.depth_stencil.back = {.passOp = op, .compareOp = VK_COMPARE_OP_ALWAYS, .writeMask = 0xFF};
  };
  const auto pipeline = client::Pipeline::graphics(device(), description);
  client::run(device(), [&](client::Commands& commands) {
    commands.begin_rendering({.colors = {&colour}, .depth = &both, .clear_depth = {0.5F, 7}});
    COMMAND(vkCmdSetRenderingInputAttachmentIndicesKHR)(commands, &indices);
    commands.bind(pipeline, {descriptors});
    commands.draw(3);
    commands.end_rendering();
  });
  CHECK(all_are(colour.read<float>(), 7.5F));
  CHECK(all_are(both.read<float>(), 0));
  CHECK(both.read<uint8_t>(VK_IMAGE_ASPECT_STENCIL_BIT)[0] == (op == VK_STENCIL_OP_KEEP ? 7 : 8));
}
