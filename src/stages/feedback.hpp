// Transform feedback. Workers queue what their jobs capture, and it is then given its places in the order of the jobs.
#pragma once

#include <vector>

#include "base/buffer.hpp"
#include "stages/batch.hpp"
#include "stages/record_layout.hpp"

namespace retriever::stages {

// How a shader's captured words get from a vertex's record to the buffers.
struct FeedbackLayout {
  // Words that follow one another in both.
  struct Run {
    uint32_t buffer;
    uint32_t record_offset_bytes;
    uint32_t offset_bytes;
    uint32_t size_bytes;
  };

  explicit FeedbackLayout(const ir::Shader& shader);

  RecordLayout record;
  std::vector<Run> runs;
  std::array<ir::CapturedBuffer, ir::max_feedback_buffers> buffers;
};

// A bound range. One without an address is not bound.
struct FeedbackBuffer {
  std::byte* address = nullptr;
  uint64_t size_bytes = 0;
  uint64_t written_bytes = 0;  // A counter buffer may set this past the size.
};
using FeedbackBuffers = std::array<FeedbackBuffer, ir::max_feedback_buffers>;

// One worker's.
class FeedbackQueue {
 public:
  // The primitives of one stream of a batch.
  struct Chunk {
    // Takes room for as many whole primitives as fit in all the stream's buffers, and returns how many those are.
    uint32_t take_room(FeedbackBuffers& buffers);

    const FeedbackLayout* layout;
    uint32_t job;
    uint32_t stream;
    uint32_t corners;
    uint32_t vertex_count;
    size_t first_record_byte;
    std::optional<size_t> first_slot;  // Absent when the vertices are the records in their order.
    std::array<std::byte*, ir::max_feedback_buffers> destinations{};
  };

  // Room for the records of the next batch. Earlier results are void after this.
  std::byte* add_records(const FeedbackLayout& layout, uint32_t slot_count);
  void add(const FeedbackLayout& layout, const PrimitiveBatch& batch, uint32_t job);

  // Those of the jobs before `job_end`, in order.
  std::span<Chunk> chunks_before(uint32_t job_end);
  // Writes those to the room that they have taken, and drops them.
  void write(uint32_t job_end);

  size_t size_bytes() const {
    return records_.size() + slots_.size() * sizeof(uint16_t) + chunks_.size() * sizeof(Chunk);
  }

 private:
  void write(const Chunk& chunk) const;

  Buffer<std::byte> records_;
  Buffer<uint16_t> slots_;
  std::vector<Chunk> chunks_;
  size_t batch_start_bytes_ = 0;
};

}  // namespace retriever::stages
