#include "stages/feedback.hpp"

#include <algorithm>
#include <cstring>
#include <tuple>

#include "base/align.hpp"

namespace retriever::stages {
namespace {

// A run is a few words, for which a call to the C library would take longer than the copy.
void copy_words(std::byte* to, const std::byte* from, size_t size_bytes) {
  size_t done = 0;
  for (; done + 16 <= size_bytes; done += 16) std::memcpy(to + done, from + done, 16);
  for (; done < size_bytes; done += 4) std::memcpy(to + done, from + done, 4);
}

bool is_in_order(const Topology& topology, std::span<const Primitive> primitives) {
  uint32_t differences = 0;
  for (uint32_t corner = 0; corner < topology.corners; ++corner) {
    const uint32_t member = topology.member_of(corner);
    for (uint32_t n = 0; n < primitives.size(); ++n)
      differences |= primitives[n][member] ^ (n * topology.corners + corner);
  }
  return differences == 0;
}

}  // namespace

FeedbackLayout::FeedbackLayout(const ir::Shader& shader) : buffers(shader.captured_buffers) {
  std::vector<ir::CapturedWord> words = shader.captured_words;
  std::ranges::sort(words, {},
                    [](const auto& word) { return std::tuple(word.buffer, word.offset_bytes, word.port.immediate()); });
  for (const ir::CapturedWord& word : words) {
    if (runs.empty() || runs.back().buffer != word.buffer ||
        runs.back().offset_bytes + runs.back().size_bytes != word.offset_bytes)
      runs.push_back({word.buffer, record.size_bytes(), word.offset_bytes, 0});
    runs.back().size_bytes += 4;
    record.words.emplace_back(word.port);
  }
}

uint32_t FeedbackQueue::Chunk::take_room(FeedbackBuffers& buffers) {
  const auto for_each_buffer = [&](const auto& visit) {
    for (size_t n = 0; n < buffers.size(); ++n) {
      const ir::CapturedBuffer& captured = layout->buffers[n];
      if (buffers[n].address && captured.stride_bytes != 0 && captured.stream == stream)
        visit(buffers[n], uint64_t{captured.stride_bytes} * corners, destinations[n]);
    }
  };
  uint64_t count = vertex_count / corners;
  for_each_buffer([&](const FeedbackBuffer& buffer, uint64_t primitive_bytes, std::byte*) {
    count = std::min(count, (buffer.size_bytes - std::min(buffer.written_bytes, buffer.size_bytes)) / primitive_bytes);
  });
  vertex_count = static_cast<uint32_t>(count) * corners;
  if (count == 0) return 0;
  for_each_buffer([&](FeedbackBuffer& buffer, uint64_t primitive_bytes, std::byte*& destination) {
    destination = buffer.address + buffer.written_bytes;
    buffer.written_bytes += count * primitive_bytes;
  });
  return static_cast<uint32_t>(count);
}

std::byte* FeedbackQueue::add_records(const FeedbackLayout& layout, uint32_t slot_count) {
  batch_start_bytes_ = records_.size();
  return records_.append(size_t{align_up(slot_count, ir::lane_count)} * layout.record.size_bytes());
}

void FeedbackQueue::add(const FeedbackLayout& layout, const PrimitiveBatch& batch, uint32_t job) {
  const Topology& topology = batch.topology;
  const size_t earlier_chunks = chunks_.size();
  for (uint32_t stream = 0; stream < ir::max_streams; ++stream) {
    const std::span<const Primitive> primitives = as_primitives(batch.streams[stream]);
    if (primitives.empty()) continue;
    const auto vertex_count = static_cast<uint32_t>(primitives.size()) * topology.corners;
    Chunk& chunk =
        chunks_.emplace_back(Chunk{&layout, job, stream, topology.corners, vertex_count, batch_start_bytes_});
    if (is_in_order(topology, primitives)) continue;
    chunk.first_slot = slots_.size();
    uint16_t* slot = slots_.append(vertex_count);
    for (const Primitive& primitive : primitives) {
      for (uint32_t corner = 0; corner < topology.corners; ++corner) *slot++ = primitive[topology.member_of(corner)];
    }
  }
  const uint32_t used_slots = chunks_.size() == earlier_chunks ? 0 : align_up(batch.slot_count, ir::lane_count);
  records_.set_size(batch_start_bytes_ + size_t{used_slots} * layout.record.size_bytes());
}

std::span<FeedbackQueue::Chunk> FeedbackQueue::chunks_before(uint32_t job_end) {
  return {chunks_.begin(), std::ranges::lower_bound(chunks_, job_end, {}, &Chunk::job)};
}

void FeedbackQueue::write(uint32_t job_end) {
  const std::span<const Chunk> due = chunks_before(job_end);
  for (const Chunk& chunk : due) write(chunk);
  chunks_.erase(chunks_.begin(), chunks_.begin() + static_cast<ptrdiff_t>(due.size()));
  if (!chunks_.empty()) return;
  records_.set_size(0);
  slots_.set_size(0);
}

void FeedbackQueue::write(const Chunk& chunk) const {
  const size_t record_bytes = chunk.layout->record.size_bytes();
  const uint16_t* const slots = chunk.first_slot ? slots_.data() + *chunk.first_slot : nullptr;
  for (const FeedbackLayout::Run& run : chunk.layout->runs) {
    if (!chunk.destinations[run.buffer]) continue;
    const size_t stride_bytes = chunk.layout->buffers[run.buffer].stride_bytes;
    std::byte* const to = chunk.destinations[run.buffer] + run.offset_bytes;
    const std::byte* const from = records_.data() + chunk.first_record_byte + run.record_offset_bytes;
    if (!slots && run.size_bytes == stride_bytes && run.size_bytes == record_bytes) {
      std::memcpy(to, from, chunk.vertex_count * record_bytes);
      continue;
    }
    for (size_t n = 0; n < chunk.vertex_count; ++n)
      copy_words(to + n * stride_bytes, from + (slots ? slots[n] : n) * record_bytes, run.size_bytes);
  }
}

}  // namespace retriever::stages
