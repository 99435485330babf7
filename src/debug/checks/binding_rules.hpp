// The valid-usage rules of the buffers that commands bind, or take arguments from.
#pragma once

#include "debug/records.hpp"

namespace retriever::debug {

struct GivenRange {
  VkBuffer buffer = VK_NULL_HANDLE;
  VkDeviceSize offset_bytes = 0;
  VkDeviceSize size_bytes = VK_WHOLE_SIZE;
};

// `is_second_form` is for vkCmdBindVertexBuffers2, whose rules have numbers of their own.
BoundBuffer check_vertex_buffer(const CommandReport& report, bool is_second_form, uint32_t binding,
                                const GivenRange& range, bool has_size);
BoundBuffer check_index_buffer(const CommandReport& report, const GivenRange& range, VkIndexType type);

void check_condition_buffer(const CommandReport& report, const GivenRange& range);

BoundBuffer check_feedback_buffer(const CommandReport& report, const GivenRange& range);
// `begins` is for the command that reads it. The one that writes it has rules with numbers of their own.
void check_counter_buffer(const CommandReport& report, bool begins, const GivenRange& range);
SharedRecord check_byte_count(const CommandReport& report, const GivenRange& counter);

struct IndirectArguments {
  bool indexed = false;
  GivenRange arguments;
  uint32_t draw_count = 0;  // With a count buffer, the most.
  uint32_t stride_bytes = 0;
  GivenRange count;
};

// Returns RecordedCommand::arguments.
std::array<SharedRecord, 2> check_indirect(const CommandReport& report, const IndirectArguments& given);

}  // namespace retriever::debug
