#include "icd/support/feedback.hpp"

#include "icd/support/devices.hpp"

namespace support {

client::Buffer feedback_buffer(size_t word_count) {
  return client::Buffer::of(device(), std::vector(word_count, untouched), client::feedback_buffer_usage);
}

std::vector<uint32_t> words_of(const client::Buffer& buffer) {
  return {buffer.as<uint32_t>().begin(), buffer.as<uint32_t>().end()};
}

Queries::Queries(VkQueryType type, uint32_t count, VkQueryPipelineStatisticFlags statistics)
    : pool_(device().create(
          device().vk.CreateQueryPool, device().vk.DestroyQueryPool,
          VkQueryPoolCreateInfo{VK_STRUCTURE_TYPE_QUERY_POOL_CREATE_INFO, nullptr, 0, type, count, statistics})) {
  client::run(device(), [&](client::Commands& commands) { commands.vk.CmdResetQueryPool(commands, pool_, 0, count); });
}

std::vector<uint64_t> Queries::results(uint32_t query, size_t value_count) const {
  std::vector<uint64_t> values(value_count);
  const size_t size_bytes = value_count * sizeof(uint64_t);
  client::check(device().vk.GetQueryPoolResults(device(), pool_, query, 1, size_bytes, values.data(), size_bytes,
                                                VK_QUERY_RESULT_64_BIT),
                "vkGetQueryPoolResults");
  return values;
}

void run_unrasterised(client::GraphicsDescription description, const std::function<void(client::Commands&)>& record,
                      const std::vector<VkDescriptorSet>& sets) {
  need("VK_EXT_transform_feedback");
  description.color_formats = {};
  const auto pipeline = client::Pipeline::graphics(device(), description);
  client::run(device(), [&](client::Commands& commands) {
    commands.begin_rendering({});
    commands.bind(pipeline, sets);
    record(commands);
    commands.end_rendering();
  });
}

std::vector<uint32_t> captured(const client::GraphicsDescription& description, size_t most_words,
                               const std::function<void(client::Commands&)>& draw) {
  const client::Buffer buffer = feedback_buffer(most_words);
  const client::Buffer counter = feedback_buffer(1);
  run_unrasterised(description, [&](client::Commands& commands) {
    commands.bind_feedback(0, buffer);
    commands.begin_feedback();
    draw(commands);
    commands.end_feedback({counter});
  });
  std::vector<uint32_t> words = words_of(buffer);
  words.resize(words_of(counter)[0] / sizeof(uint32_t));
  return words;
}

}  // namespace support
