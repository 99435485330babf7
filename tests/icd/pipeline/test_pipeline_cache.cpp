// When the data of a pipeline cache may change.
#include <cstdlib>
#include <string_view>

#include "icd/support/fixture.hpp"

using namespace api_test;

namespace {

std::vector<uint8_t> data_of(VkPipelineCache cache) {
  size_t size_bytes = 0;
  REQUIRE(vk().GetPipelineCacheData(device(), cache, &size_bytes, nullptr) == VK_SUCCESS);
  std::vector<uint8_t> data(size_bytes);
  REQUIRE(vk().GetPipelineCacheData(device(), cache, &size_bytes, data.data()) == VK_SUCCESS);
  return data;
}

// Each format needs a fragment routine of its own.
void draw(VkFormat format, VkPipelineCache cache = VK_NULL_HANDLE) {
  const client::Image image(device(), {.format = format});
  client::GraphicsDescription description = constant_pipeline();
  description.color_formats = {format};
  description.cache = cache;
  const auto pipeline = client::Pipeline::graphics(device(), description);
  client::run(device(), [&](client::Commands& commands) {
    commands.begin_rendering({.colors = {&image}});
    commands.bind(pipeline);
    commands.push(1.0F);
    commands.draw(3);
    commands.end_rendering();
  });
}

}  // namespace

TEST_CASE("a pipeline cache's data changes only with commands that name the cache", "[pipeline cache][every tier]") {
  const auto cache = device().create(vk().CreatePipelineCache, vk().DestroyPipelineCache,
                                     {VK_STRUCTURE_TYPE_PIPELINE_CACHE_CREATE_INFO});
  const std::vector<uint8_t> unused = data_of(cache);
  draw(VK_FORMAT_R16G16_SFLOAT);
  CHECK(data_of(cache) == unused);

  draw(VK_FORMAT_R8G8_UNORM, cache);
  const std::vector<uint8_t> used = data_of(cache);
  draw(VK_FORMAT_R16_SFLOAT);
  CHECK(data_of(cache) == used);
  const char* tier = std::getenv("RETRIEVER_TIER");
  if (tier && std::string_view(tier) == "jit") CHECK(used != unused);
}
