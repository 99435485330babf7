#include <catch2/generators/catch_generators.hpp>

#include "icd/support/fixture.hpp"

using namespace api_test;

TEST_CASE("each draw keeps the pipeline, dynamic state and push constants that it was recorded with", "[recording]") {
  constexpr int width = 48;
  const client::Image image(device(), {.width = width, .format = VK_FORMAT_R32_SFLOAT});
  client::GraphicsDescription description = constant_pipeline();
  const client::Pipeline replacing = client::Pipeline::graphics(device(), description);
  description.blend = client::additive_blend;
  description.dynamic_states = {VK_DYNAMIC_STATE_CULL_MODE};
  const client::Pipeline adding = client::Pipeline::graphics(device(), description);

  std::vector<float> expected;
  client::run(device(), [&](client::Commands& commands) {
    commands.begin_rendering({.colors = {&image}});
    for (int x = 0; x < width; ++x) {
      const bool culls = x % 3 == 0;
      commands.set_viewport({{x, 0}, {1, 1}});
      for (const float value : {1000.0F, float(x)}) {
        commands.bind(replacing);
        commands.push(value);
        commands.draw(3);
        commands.bind(adding);
        vk().CmdSetCullMode(commands, culls ? VK_CULL_MODE_FRONT_AND_BACK : VK_CULL_MODE_NONE);
        commands.draw(3);
      }
      expected.push_back(float(culls ? x : 2 * x));
    }
    commands.end_rendering();
  });
  CHECK(image.read<float>() == expected);
}

TEST_CASE("a condition discards draws and clears of attachments, but not a load op's clear", "[recording]") {
  const uint32_t predicate = GENERATE(0U, 0x100U);
  const bool inverted = GENERATE(false, true);
  const client::Image image(device(), {.width = 4, .format = VK_FORMAT_R32_SFLOAT});
  const client::Pipeline pipeline = client::Pipeline::graphics(device(), constant_pipeline());
  const client::Buffer buffer(device(), 8);
  const VkConditionalRenderingBeginInfoEXT condition{
      VK_STRUCTURE_TYPE_CONDITIONAL_RENDERING_BEGIN_INFO_EXT, nullptr, buffer, 4,
      inverted ? VK_CONDITIONAL_RENDERING_INVERTED_BIT_EXT : VkConditionalRenderingFlagsEXT{}};
  const auto draw = [&](client::Commands& commands, int x, float value) {
    commands.set_viewport({{x, 0}, {1, 1}});
    commands.bind(pipeline);
    commands.push(value);
    commands.draw(3);
  };
  client::run(device(), [&](client::Commands& commands) {
    vk().CmdFillBuffer(commands, buffer, 4, 4, predicate);
    commands.barrier();
    COMMAND(vkCmdBeginConditionalRenderingEXT)(commands, &condition);
    commands.begin_rendering({.colors = {&image}, .clear_color = {{1}}});
    draw(commands, 1, 2);
    const VkClearAttachment clear{VK_IMAGE_ASPECT_COLOR_BIT, 0, {{{3}}}};
    const VkClearRect third{{{2, 0}, {1, 1}}, 0, 1};
    vk().CmdClearAttachments(commands, 1, &clear, 1, &third);
    commands.end_rendering();
    COMMAND(vkCmdEndConditionalRenderingEXT)(commands);
    commands.begin_rendering({.colors = {&image}, .load = VK_ATTACHMENT_LOAD_OP_LOAD});
    draw(commands, 3, 4);
    commands.end_rendering();
  });
  const bool passes = (predicate != 0) != inverted;
  CHECK(image.read<float>() == (passes ? std::vector<float>{1, 2, 3, 4} : std::vector<float>{1, 1, 1, 4}));
}

TEST_CASE("a pipeline that discards everything does not read the state that it has no use for", "[recording]") {
  client::GraphicsDescription description = constant_pipeline();
  description.edit = [](client::GraphicsState& state) {
    const uintptr_t nowhere = 8;
    state.rasterization.rasterizerDiscardEnable = VK_TRUE;
    state.info.pViewportState = reinterpret_cast<const VkPipelineViewportStateCreateInfo*>(nowhere);
    state.info.pMultisampleState = reinterpret_cast<const VkPipelineMultisampleStateCreateInfo*>(nowhere);
    state.info.pDepthStencilState = reinterpret_cast<const VkPipelineDepthStencilStateCreateInfo*>(nowhere);
    state.info.pColorBlendState = reinterpret_cast<const VkPipelineColorBlendStateCreateInfo*>(nowhere);
  };
  CHECK_NOTHROW(client::Pipeline::graphics(device(), description));
}

TEST_CASE("an update keeps its data from the recording, and a whole fill stops at the last word", "[recording]") {
  const client::Buffer buffer(device(), 14);
  client::run(device(), [&](client::Commands& commands) {
    uint32_t word = 7;
    vk().CmdUpdateBuffer(commands, buffer, 0, 4, &word);
    word = 8;
    vk().CmdFillBuffer(commands, buffer, 4, VK_WHOLE_SIZE, ~0U);
  });
  CHECK(words_of(buffer) == Words{7, ~0U, ~0U});
  CHECK(buffer.as<uint8_t>()[12] == 0);
}

TEST_CASE("a large copy moves every byte of its range and no other", "[recording]") {
  Words words(1'000'003);
  for (size_t index = 0; index < words.size(); ++index) words[index] = index * 2654435761U;
  const auto source = client::Buffer::of(device(), words);
  const client::Buffer destination(device(), source.size_bytes() + 8);
  const VkBufferCopy region{0, 4, source.size_bytes()};
  client::run(device(),
              [&](client::Commands& commands) { vk().CmdCopyBuffer(commands, source, destination, 1, &region); });
  words.insert(words.begin(), 0);
  words.push_back(0);
  CHECK((words_of(destination) == words));
}

TEST_CASE("a command that cannot be run fails its recording, which can then begin again", "[recording]") {
  const client::Buffer buffer(device(), 8);
  const client::Image image(device(), {.format = VK_FORMAT_R32_SFLOAT});
  const std::function<void(client::Commands&)> mistakes[] = {
      [&](client::Commands& commands) { vk().CmdFillBuffer(commands, buffer, 4, 8, 1); },
      [&](client::Commands& commands) { commands.dispatch(1); },
      [&](client::Commands& commands) { commands.draw(3); },
      [&](client::Commands& commands) { commands.bind_vertices(1000, buffer); },
      [&](client::Commands& commands) { commands.begin_rendering({.colors = {&image}}); },
      [&](client::Commands& commands) {
        commands.begin_rendering({.colors = {&image}, .area = {{}, {2, 1}}});
        commands.end_rendering();
      },
  };
  client::Commands commands(device());
  for (const auto& mistake : mistakes) {
    commands.begin();
    mistake(commands);
    CHECK(vk().EndCommandBuffer(commands) == VK_ERROR_UNKNOWN);
  }
  commands.begin();
  vk().CmdFillBuffer(commands, buffer, 4, 4, 1);
  commands.submit();
  CHECK(words_of(buffer) == Words{0, 1});
}
