// Draws without the rasteriser, and reads back what transform feedback has captured and what queries have counted.
#pragma once

#include <functional>

#include "client/commands.hpp"

namespace support {

// What a buffer holds where nothing was written.
constexpr uint32_t untouched = 0xABABABAB;

client::Buffer feedback_buffer(size_t word_count);
std::vector<uint32_t> words_of(const client::Buffer& buffer);

class Queries {
 public:
  Queries(VkQueryType type, uint32_t count, VkQueryPipelineStatisticFlags statistics = 0);

  operator VkQueryPool() const { return pool_; }
  std::vector<uint64_t> results(uint32_t query, size_t value_count) const;

 private:
  client::Owned<VkQueryPool> pool_;
};

// Calls `record` inside a rendering without attachments, with the pipeline bound.
void run_unrasterised(client::GraphicsDescription description, const std::function<void(client::Commands&)>& record,
                      const std::vector<VkDescriptorSet>& sets = {});

// All the words that those draws capture in buffer 0, if they are fewer than `most_words`.
std::vector<uint32_t> captured(const client::GraphicsDescription& description, size_t most_words,
                               const std::function<void(client::Commands&)>& draw);

}  // namespace support
