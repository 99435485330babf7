// Device-generated commands.
#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>

#include "client/descriptors.hpp"
#include "history.comp.h"
#include "icd/support/addresses.hpp"
#include "icd/support/canvas.hpp"
#include "icd/support/random.hpp"

using namespace support;

namespace {

const client::Device& gpu() { return desktop_device(); }

VkIndirectCommandsLayoutTokenEXT token(VkIndirectCommandsTokenTypeEXT type, uint32_t offset,
                                       VkIndirectCommandsTokenDataEXT data = {}) {
  return {VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_TOKEN_EXT, nullptr, type, data, offset};
}

client::Owned<VkIndirectCommandsLayoutEXT> make_layout(VkShaderStageFlags stages, uint32_t stride,
                                                       VkPipelineLayout layout,
                                                       const std::vector<VkIndirectCommandsLayoutTokenEXT>& tokens) {
  return gpu().create(DESKTOP_COMMAND(vkCreateIndirectCommandsLayoutEXT),
                      DESKTOP_COMMAND(vkDestroyIndirectCommandsLayoutEXT),
                      {VK_STRUCTURE_TYPE_INDIRECT_COMMANDS_LAYOUT_CREATE_INFO_EXT, nullptr, 0, stages, stride, layout,
                       uint32_t(tokens.size()), tokens.data()});
}

struct Dispatching {
  uint32_t pipeline;
  uint32_t given;
  VkDispatchIndirectCommand groups;
};

struct Drawing {
  VkBindIndexBufferIndirectCommandEXT indices;
  VkDrawIndexedIndirectCommand draw;
};

}  // namespace

TEST_CASE("generated dispatches run in order, each with its own pipeline and constants", "[compute]") {
  need("VK_EXT_device_generated_commands");
  constexpr uint32_t most = 5000;
  constexpr uint32_t recorded = 1000;
  constexpr uint32_t factors[] = {3, 5};
  const uint32_t count = GENERATE(0U, 7U, UINT32_MAX);
  const client::Buffer history(gpu(), 4);
  const client::Descriptors descriptors(gpu(), {client::storage_buffer(history)});
  const auto first = client::Pipeline::compute(gpu(), {shaders::history_comp, {factors[0]}, {descriptors.layout()}});
  const auto second = client::Pipeline::compute(gpu(), {shaders::history_comp, {factors[1]}, {descriptors.layout()}});
  const VkIndirectExecutionSetPipelineInfoEXT entries{VK_STRUCTURE_TYPE_INDIRECT_EXECUTION_SET_PIPELINE_INFO_EXT,
                                                      nullptr, first, 2};
  const auto set =
      gpu().create(DESKTOP_COMMAND(vkCreateIndirectExecutionSetEXT), DESKTOP_COMMAND(vkDestroyIndirectExecutionSetEXT),
                   {VK_STRUCTURE_TYPE_INDIRECT_EXECUTION_SET_CREATE_INFO_EXT,
                    nullptr,
                    VK_INDIRECT_EXECUTION_SET_INFO_TYPE_PIPELINES_EXT,
                    {.pPipelineInfo = &entries}});
  const VkWriteIndirectExecutionSetPipelineEXT write{VK_STRUCTURE_TYPE_WRITE_INDIRECT_EXECUTION_SET_PIPELINE_EXT,
                                                     nullptr, 1, second};
  DESKTOP_COMMAND(vkUpdateIndirectExecutionSetPipelineEXT)(gpu(), set, 1, &write);

  const VkIndirectCommandsExecutionSetTokenEXT binds{VK_INDIRECT_EXECUTION_SET_INFO_TYPE_PIPELINES_EXT,
                                                     VK_SHADER_STAGE_COMPUTE_BIT};
  const VkIndirectCommandsPushConstantTokenEXT given{{VK_SHADER_STAGE_ALL, 4, 4}};
  const VkIndirectCommandsPushConstantTokenEXT sequence{{VK_SHADER_STAGE_ALL, 8, 4}};
  const auto layout =
      make_layout(VK_SHADER_STAGE_COMPUTE_BIT, sizeof(Dispatching), first.layout(),
                  {token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_EXECUTION_SET_EXT, 0, {.pExecutionSet = &binds}),
                   token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_PUSH_CONSTANT_EXT, 4, {.pPushConstant = &given}),
                   token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_SEQUENCE_INDEX_EXT, 4, {.pPushConstant = &sequence}),
                   token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_DISPATCH_EXT, 8)});
  Random random(count);
  std::vector<Dispatching> sequences;
  uint32_t expected = 0;
  for (uint32_t number = 0; number < most; ++number) {
    sequences.push_back({random.below(2), random.bits(), {random.below(3), 1, 1}});
    const auto [pipeline, value, groups] = sequences.back();
    if (number < count && groups.x != 0) expected = expected * factors[pipeline] + recorded + value + number * groups.x;
  }
  const client::Buffer memory = addressable(sequences);
  const client::Buffer counted = addressable(std::array{1U});
  client::run(gpu(), [&](client::Commands& commands) {
    commands.vk.CmdFillBuffer(commands, counted, 0, 4, count);
    commands.barrier();
    commands.bind(first, {descriptors});
    commands.push(recorded);
    const VkGeneratedCommandsInfoEXT info{VK_STRUCTURE_TYPE_GENERATED_COMMANDS_INFO_EXT,
                                          nullptr,
                                          VK_SHADER_STAGE_COMPUTE_BIT,
                                          set,
                                          layout,
                                          address_of(memory),
                                          memory.size_bytes(),
                                          0,
                                          0,
                                          most,
                                          address_of(counted)};
    DESKTOP_COMMAND(vkCmdExecuteGeneratedCommandsEXT)(commands, VK_FALSE, &info);
    commands.push(0U);
  });
  CHECK(history.as<uint32_t>()[0] == expected);
}

TEST_CASE("generated draws bind their own indices, between ordinary draws", "[draws]") {
  need("VK_EXT_device_generated_commands");
  constexpr VkShaderStageFlags stages = VK_SHADER_STAGE_VERTEX_BIT | VK_SHADER_STAGE_FRAGMENT_BIT;
  const VkIndirectCommandsIndexBufferTokenEXT mode{VK_INDIRECT_COMMANDS_INPUT_MODE_VULKAN_INDEX_BUFFER_EXT};
  const auto layout = make_layout(stages, sizeof(Drawing), VK_NULL_HANDLE,
                                  {token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_INDEX_BUFFER_EXT, 0, {.pIndexBuffer = &mode}),
                                   token(VK_INDIRECT_COMMANDS_TOKEN_TYPE_DRAW_INDEXED_EXT, offsetof(Drawing, draw))});
  const client::Buffer words = addressable(std::array<uint32_t, 6>{6, 7, 8, 9, 10, 11});
  const client::Buffer shorts = addressable(std::array<uint16_t, 6>{0, 1, 2, 3, 4, 5});
  const client::Buffer memory =
      addressable(std::array<Drawing, 2>{{{{address_of(words), 24, VK_INDEX_TYPE_UINT32}, {6, 1}},
                                          {{address_of(shorts), 12, VK_INDEX_TYPE_UINT16}, {6, 1, 0, 12}}}});
  // Rectangle n has red n, and reaches from column n to the right.
  Pass pass;
  for (const float n : {0.0F, 1.0F, 2.0F, 3.0F})
    append(pass.vertices, rectangle(n, 0, canvas_width, canvas_height, 0, {n}));
  pass.draw = [&](client::Commands& commands) {
    commands.draw(6);
    const VkGeneratedCommandsInfoEXT info{VK_STRUCTURE_TYPE_GENERATED_COMMANDS_INFO_EXT,
                                          nullptr,
                                          stages,
                                          VK_NULL_HANDLE,
                                          layout,
                                          address_of(memory),
                                          memory.size_bytes(),
                                          0,
                                          0,
                                          2};
    DESKTOP_COMMAND(vkCmdExecuteGeneratedCommandsEXT)(commands, VK_FALSE, &info);
    commands.draw(6, 1, 18);
  };
  CHECK(first_failing(render({pass}, {.device = gpu()}),
                      [](int x, int, const Floats& colour) { return colour[0] == float(std::min(x, 3)); }) == "");
}
