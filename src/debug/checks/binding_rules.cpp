#include "debug/checks/binding_rules.hpp"

#include "debug/text.hpp"

namespace retriever::debug {
namespace {

struct BufferRules {
  VkBufferUsageFlags2 usage;
  const char* usage_name;
  const char* exists;
  const char* has_usage;
  const char* has_memory;
};

// Null unless the handle is that of a buffer that lives, or lived.
SharedRecord check_buffer(const CommandReport& report, VkBuffer handle, const BufferRules& rules) {
  SharedRecord buffer = report.inspector.objects.find(handle);
  if (!buffer || buffer->type != VK_OBJECT_TYPE_BUFFER) {
    report.own_error(rules.exists, "a handle is not that of a buffer of this device");
    return nullptr;
  }
  if (buffer->is_destroyed) report.own_error(rules.exists, buffer->title() + " was destroyed", buffer);
  if (!(buffer->usage & rules.usage)) {
    report.own_error(rules.has_usage, join(buffer->title(), " was created without VK_BUFFER_USAGE_", rules.usage_name),
                     buffer);
  }
  if (!buffer->memory) report.own_error(rules.has_memory, buffer->title() + " is bound to no memory", buffer);
  return buffer;
}

void check_range(const CommandReport& report, const SharedRecord& buffer, const GivenRange& range,
                 const char* offset_rule, const char* size_rule) {
  const auto error = [&](const char* rule, const std::string& what) {
    report.own_error(rule, join(what, " ", buffer->title(), ", which has ", buffer->size_bytes, " bytes"), buffer);
  };
  if (range.offset_bytes >= buffer->size_bytes) {
    error(offset_rule, join("offset ", range.offset_bytes, " is outside"));
  } else if (range.size_bytes != VK_WHOLE_SIZE && range.size_bytes > buffer->size_bytes - range.offset_bytes) {
    error(size_rule, join(range.size_bytes, " bytes at offset ", range.offset_bytes, " do not fit in"));
  }
}

void check_multiple(const CommandReport& report, const char* rule, const char* what, uint64_t value, uint32_t unit) {
  if (value % unit != 0) report.own_error(rule, join(what, " ", value, " is not a multiple of ", unit));
}

void check_arguments_fit(const CommandReport& report, const IndirectArguments& given, const SharedRecord& buffer) {
  const bool has_count = given.count.buffer != VK_NULL_HANDLE;
  const uint64_t size_bytes = given.indexed ? sizeof(VkDrawIndexedIndirectCommand) : sizeof(VkDrawIndirectCommand);
  const auto pick = [&](const char* plain, const char* indexed) { return given.indexed ? indexed : plain; };
  if ((has_count || given.draw_count > 1) && (given.stride_bytes % 4 != 0 || given.stride_bytes < size_bytes)) {
    report.own_error(has_count ? pick("stride-03110", "stride-03142") : pick("drawCount-00476", "drawCount-00528"),
                     join("stride ", given.stride_bytes, " is not a multiple of 4 that is at least ", size_bytes));
  }
  if (given.draw_count == 0 || !buffer) return;
  const uint64_t offset_bytes = given.arguments.offset_bytes;
  const uint64_t span_bytes = uint64_t{given.stride_bytes} * (given.draw_count - 1) + size_bytes;
  if (offset_bytes <= buffer->size_bytes && span_bytes <= buffer->size_bytes - offset_bytes) return;
  report.own_error(has_count               ? pick("maxDrawCount-03111", "maxDrawCount-03143")
                   : given.draw_count == 1 ? pick("drawCount-00487", "drawCount-00539")
                                           : pick("drawCount-00488", "drawCount-00540"),
                   join("the arguments reach past the end of ", buffer->title(), "\n  ", offset_bytes, " + (",
                        given.draw_count, " - 1) * ", given.stride_bytes, " + ", size_bytes, " = ",
                        offset_bytes + span_bytes, " bytes, but it has ", buffer->size_bytes),
                   buffer);
}

}  // namespace

BoundBuffer check_vertex_buffer(const CommandReport& report, bool is_second_form, uint32_t binding,
                                const GivenRange& range, bool has_size) {
  const auto pick = [&](const char* first, const char* second) { return is_second_form ? second : first; };
  if (!range.buffer) {
    if (!report.inspector.features.null_descriptor) {
      report.own_error(pick("pBuffers-04001", "pBuffers-04111"),
                       join("binding ", binding, " gets VK_NULL_HANDLE, but nullDescriptor is not enabled"));
    }
    if (range.offset_bytes != 0) {
      report.own_error(pick("pBuffers-04002", "pBuffers-04112"),
                       join("binding ", binding, " gets VK_NULL_HANDLE with offset ", range.offset_bytes));
    }
    return {.is_bound = true};
  }
  const SharedRecord buffer =
      check_buffer(report, range.buffer,
                   {VK_BUFFER_USAGE_VERTEX_BUFFER_BIT, "VERTEX_BUFFER_BIT", "pBuffers-parameter",
                    pick("pBuffers-00627", "pBuffers-03359"), pick("pBuffers-00628", "pBuffers-03360")});
  if (buffer && (has_size || !is_second_form))
    check_range(report, buffer, range, pick("pOffsets-00626", "pOffsets-03357"), "pSizes-03358");
  return {buffer, range.offset_bytes, true};
}

BoundBuffer check_index_buffer(const CommandReport& report, const GivenRange& range, VkIndexType type) {
  if (type != VK_INDEX_TYPE_UINT8 && type != VK_INDEX_TYPE_UINT16 && type != VK_INDEX_TYPE_UINT32) {
    report.own_error(type == VK_INDEX_TYPE_NONE_KHR ? "indexType-08786" : "indexType-parameter",
                     join("indexType is ", int{type}, ", which is no type of indices"));
    return {};
  }
  const uint32_t index_bytes = type == VK_INDEX_TYPE_UINT8 ? 1 : type == VK_INDEX_TYPE_UINT16 ? 2 : 4;
  const Features& features = report.inspector.features;
  if (index_bytes == 1 && !features.has("indexTypeUint8"))
    report.own_error("indexType-08787", "indexTypeUint8 is not enabled");
  if (!range.buffer) {
    if (!features.has("maintenance6"))
      report.own_error("None-09493", "the buffer is VK_NULL_HANDLE, but maintenance6 is not enabled");
    if (range.offset_bytes != 0)
      report.own_error("buffer-09494", join("VK_NULL_HANDLE comes with offset ", range.offset_bytes));
    return {.is_bound = true};
  }
  const SharedRecord buffer = check_buffer(
      report, range.buffer,
      {VK_BUFFER_USAGE_INDEX_BUFFER_BIT, "INDEX_BUFFER_BIT", "buffer-parameter", "buffer-08784", "buffer-08785"});
  if (buffer) check_range(report, buffer, range, "offset-08782", "size-08768");
  check_multiple(report, "offset-08783", "offset", range.offset_bytes, index_bytes);
  if (range.size_bytes != VK_WHOLE_SIZE) check_multiple(report, "size-08767", "size", range.size_bytes, index_bytes);
  return {buffer, range.offset_bytes, true};
}

void check_condition_buffer(const CommandReport& report, const GivenRange& range) {
  const SharedRecord buffer =
      check_buffer(report, range.buffer,
                   {VK_BUFFER_USAGE_CONDITIONAL_RENDERING_BIT_EXT, "CONDITIONAL_RENDERING_BIT_EXT", "buffer-parameter",
                    "buffer-01982", "buffer-01981"});
  if (buffer) check_range(report, buffer, range, "offset-01983", "offset-01983");
  check_multiple(report, "offset-01984", "offset", range.offset_bytes, 4);
}

BoundBuffer check_feedback_buffer(const CommandReport& report, const GivenRange& range) {
  const SharedRecord buffer =
      check_buffer(report, range.buffer,
                   {VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_BUFFER_BIT_EXT, "TRANSFORM_FEEDBACK_BUFFER_BIT_EXT",
                    "pBuffers-parameter", "pBuffers-02360", "pBuffers-02364"});
  if (buffer) check_range(report, buffer, range, "pOffsets-02358", "pOffsets-02363");
  check_multiple(report, "pOffsets-02359", "offset", range.offset_bytes, 4);
  return {buffer, range.offset_bytes, true};
}

void check_counter_buffer(const CommandReport& report, bool begins, const GivenRange& range) {
  const char* const exists = begins ? "counterBufferCount-02607" : "counterBufferCount-02608";
  const char* const fits = begins ? "pCounterBufferOffsets-02370" : "pCounterBufferOffsets-02378";
  const SharedRecord buffer = check_buffer(
      report, range.buffer,
      {VK_BUFFER_USAGE_TRANSFORM_FEEDBACK_COUNTER_BUFFER_BIT_EXT, "TRANSFORM_FEEDBACK_COUNTER_BUFFER_BIT_EXT", exists,
       begins ? "pCounterBuffers-02372" : "pCounterBuffers-02380", exists});
  if (buffer) check_range(report, buffer, range, fits, fits);
}

SharedRecord check_byte_count(const CommandReport& report, const GivenRange& counter) {
  check_multiple(report, "counterBufferOffset-04568", "counterBufferOffset", counter.offset_bytes, 4);
  return check_buffer(report, counter.buffer,
                      {VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT, "INDIRECT_BUFFER_BIT", "counterBuffer-parameter",
                       "counterBuffer-02290", "counterBuffer-04567"});
}

std::array<SharedRecord, 2> check_indirect(const CommandReport& report, const IndirectArguments& given) {
  constexpr VkBufferUsageFlags2 usage = VK_BUFFER_USAGE_INDIRECT_BUFFER_BIT;
  const Features& features = report.inspector.features;
  const SharedRecord buffer =
      check_buffer(report, given.arguments.buffer,
                   {usage, "INDIRECT_BUFFER_BIT", "buffer-parameter", "buffer-02709", "buffer-02708"});
  check_multiple(report, "offset-02710", "offset", given.arguments.offset_bytes, 4);
  check_arguments_fit(report, given, buffer);
  if (!given.count.buffer) {
    if (given.draw_count > 1 && !features.has("multiDrawIndirect")) {
      report.own_error("drawCount-02718",
                       join("drawCount is ", given.draw_count, ", but multiDrawIndirect is not enabled"));
    }
    return {buffer, nullptr};
  }
  if (!features.has("drawIndirectCount") && !features.has("VK_KHR_draw_indirect_count"))
    report.own_error("None-04445", "drawIndirectCount is not enabled");
  const SharedRecord count =
      check_buffer(report, given.count.buffer,
                   {usage, "INDIRECT_BUFFER_BIT", "countBuffer-parameter", "countBuffer-02715", "countBuffer-02714"});
  check_multiple(report, "countBufferOffset-02716", "countBufferOffset", given.count.offset_bytes, 4);
  if (count) check_range(report, count, given.count, "countBufferOffset-04129", "countBufferOffset-04129");
  return {buffer, count};
}

}  // namespace retriever::debug
