#include "early_discard.frag.h"
#include "icd/support/fixture.hpp"

using namespace api_test;

namespace {

constexpr uint32_t untouched = 0xDEAD;

client::Owned<VkQueryPool> make_pool(VkQueryType type, uint32_t count, VkQueryPipelineStatisticFlags statistics = 0) {
  auto pool = device().create(
      vk().CreateQueryPool, vk().DestroyQueryPool,
      VkQueryPoolCreateInfo{VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, nullptr, 0, type, count, statistics});
  client::run(device(), [&](client::Commands& commands) { vk().CmdResetQueryPool(commands, pool, 0, count); });
  return pool;
}

// Three draws of two instances over 4x3 pixels, of which query 0 encloses the second.
void draw_with_query(VkQueryPool pool, VkQueryControlFlags flags, uint32_t view_mask = 0,
                     client::GraphicsDescription description = constant_pipeline()) {
  const client::Image image(device(), {.width = 4, .height = 3, .format = VK_FORMAT_R32_SFLOAT, .layers = 3});
  description.edit = [&](client::GraphicsState& state) {
    state.rendering.viewMask = view_mask;
    state.multisample.alphaToCoverageEnable = VK_TRUE;
  };
  const client::Pipeline pipeline = client::Pipeline::graphics(device(), description);
  client::run(device(), [&](client::Commands& commands) {
    commands.begin_rendering({.colors = {&image}, .view_mask = view_mask});
    commands.bind(pipeline);
    commands.push(1.0F);
    commands.draw(3, 2);
    vk().CmdBeginQuery(commands, pool, 0, flags);
    commands.draw(3, 2);
    vk().CmdEndQuery(commands, pool, 0);
    commands.draw(3, 2);
    commands.end_rendering();
  });
}

}  // namespace

TEST_CASE("an unavailable query gives its availability and leaves its result alone", "[queries]") {
  const auto pool = make_pool(VK_QUERY_TYPE_OCCLUSION, 2);
  draw_with_query(pool, VK_QUERY_CONTROL_PRECISE_BIT);
  const Words expected{24, 1, untouched, untouched, 0, untouched};
  Words results(6, untouched);
  const auto copied = client::Buffer::of(device(), results);
  constexpr VkQueryResultFlags flags = VK_QUERY_RESULT_WITH_AVAILABILITY_BIT;
  CHECK(vk().GetQueryPoolResults(device(), pool, 0, 2, 24, results.data(), 12, flags) == VK_NOT_READY);
  CHECK(results == expected);
  client::run(device(), [&](client::Commands& commands) {
    vk().CmdCopyQueryPoolResults(commands, pool, 0, 2, copied, 0, 12, flags);
  });
  CHECK(words_of(copied) == expected);
}

TEST_CASE("each of many queries in one rendering counts its own draws alone", "[queries][every tier]") {
  constexpr uint32_t count = 1300;
  const auto pool = make_pool(VK_QUERY_TYPE_OCCLUSION, count);
  const client::Image image(device(), {.width = 150, .height = 70, .format = VK_FORMAT_R32_SFLOAT});
  const client::Pipeline pipeline = client::Pipeline::graphics(device(), constant_pipeline());
  Words expected;
  client::run(device(), [&](client::Commands& commands) {
    commands.begin_rendering({.colors = {&image}});
    commands.bind(pipeline);
    commands.push(1.0F);
    for (uint32_t query = 0; query < count; ++query) {
      const VkExtent2D extent{query % 150 + 1, query % 7 * 10 + 1};
      commands.set_scissor({{}, extent});
      commands.draw(3);
      vk().CmdBeginQuery(commands, pool, query, VK_QUERY_CONTROL_PRECISE_BIT);
      commands.draw(3, query % 3);
      vk().CmdEndQuery(commands, pool, query);
      expected.push_back(extent.width * extent.height * (query % 3));
    }
    commands.end_rendering();
  });
  Words results(count);
  CHECK(vk().GetQueryPoolResults(device(), pool, 0, count, count * 4, results.data(), 4, 0) == VK_SUCCESS);
  CHECK(results == expected);
}

TEST_CASE("statistics come in the order of their bits", "[queries]") {
  const auto pool = make_pool(VK_QUERY_TYPE_PIPELINE_STATISTICS, 1,
                              VK_QUERY_PIPELINE_STATISTIC_INPUT_ASSEMBLY_VERTICES_BIT |
                                  VK_QUERY_PIPELINE_STATISTIC_INPUT_ASSEMBLY_PRIMITIVES_BIT |
                                  VK_QUERY_PIPELINE_STATISTIC_COMPUTE_SHADER_INVOCATIONS_BIT);
  draw_with_query(pool, 0);
  std::vector<uint64_t> results(3, untouched);
  CHECK(vk().GetQueryPoolResults(device(), pool, 0, 1, 24, results.data(), 24, VK_QUERY_RESULT_64_BIT) == VK_SUCCESS);
  CHECK(results == std::vector<uint64_t>{6, 2, 0});
}

TEST_CASE("with multiview a query fills one slot for each view, and they add up", "[queries]") {
  const auto pool = make_pool(VK_QUERY_TYPE_OCCLUSION, 2);
  draw_with_query(pool, VK_QUERY_CONTROL_PRECISE_BIT, 0b101);
  Words results(2, untouched);
  CHECK(vk().GetQueryPoolResults(device(), pool, 0, 2, 8, results.data(), 4, 0) == VK_SUCCESS);
  CHECK(results[0] + results[1] == 48);
}

TEST_CASE("with early fragment tests, the samples that a shader removes have been counted", "[queries]") {
  const auto pool = make_pool(VK_QUERY_TYPE_OCCLUSION, 1);
  client::GraphicsDescription description = constant_pipeline();
  description.fragment = shaders::early_discard_frag;
  draw_with_query(pool, VK_QUERY_CONTROL_PRECISE_BIT, 0, description);
  uint32_t result = untouched;
  CHECK(vk().GetQueryPoolResults(device(), pool, 0, 1, 4, &result, 4, 0) == VK_SUCCESS);
  CHECK(result == 24);
}

TEST_CASE("timestamps can be waited for, and do not go back", "[queries]") {
  const auto pool = make_pool(VK_QUERY_TYPE_TIMESTAMP, 2);
  client::Commands commands(device());
  commands.begin();
  for (const uint32_t query : {0, 1}) vk().CmdWriteTimestamp(commands, VK_PIPELINE_STAGE_TRANSFER_BIT, pool, query);
  submit(commands, VK_NULL_HANDLE);
  uint64_t times[2] = {};
  CHECK(vk().GetQueryPoolResults(device(), pool, 0, 2, 16, times, 8,
                                 VK_QUERY_RESULT_64_BIT | VK_QUERY_RESULT_WAIT_BIT) == VK_SUCCESS);
  CHECK(times[0] > 0);
  CHECK(times[1] >= times[0]);
  vk().QueueWaitIdle(device().queue);
}
