// Packs the quads of a tile's primitives into vectors, and sends each along its draw's route.
#pragma once

#include "raster/tiles/deferred_quads.hpp"

namespace retriever::raster {

// Quads stay in the order of their primitives, and a vector is any four in a row that belong to one draw. They wait
// here for a while, in which their records reach the cache.
class QuadQueue {
 public:
  explicit QuadQueue(QuadSink& sink) : sink_(sink), deferred_(quads, sink) {}

  // Before anything of that draw is added.
  const Route& switch_to(uint16_t draw) {
    if (draw != draw_) {
      count = quads.pad(count);
      draw_ = draw;
      route_ = &sink_.route_of(draw);
      keeps_blocks_apart_ = route_->sees_subgroup;
    }
    return *route_;
  }
  // Removes the blocks of a whole triangle that cannot be seen, and returns how many are left.
  size_t filter(const QuadSource& source, const Rectangle& bounds, std::span<Block> blocks);

  // A source has at least one quad. The caller appends those of each block, and then ends it.
  void add_source(const QuadSource& source) {
    if (source_count_ >= source_limit_) forget_sources();
    quads.sources[source_count_++] = source;
  }
  uint32_t last_source_offset() const { return (source_count_ - 1) * sizeof(QuadSource); }
  void end_block() {
    if (keeps_blocks_apart_) count = quads.pad(count);
    if (count >= first_waiting_ + batch_quads + waiting_quads) advance();
  }

  // The caller appends a triangle's strips between these.
  void begin_strips(const QuadSource& source);
  void end_strips();

  // Ends all that is queued.
  void flush();

  uint32_t count = 0;
  QuadList quads;

 private:
  static constexpr uint32_t batch_quads = 64;
  static constexpr uint32_t waiting_quads = 32;
  // While no colours wait, this many sources are enough, and stay in the cache.
  static constexpr uint32_t few_sources = 256;
  static constexpr uint16_t no_draw = 0xFFFF;

  void advance();
  void send(uint32_t end);
  void send_all() { send(count = quads.pad(count)); }
  void make_room(uint32_t quad_count);
  void forget_sources();

  QuadSink& sink_;
  DeferredQuads deferred_;
  uint32_t first_waiting_ = 0;  // The quads before it have been sent.
  uint32_t source_count_ = 0;
  uint32_t source_limit_ = few_sources;
  uint16_t draw_ = no_draw;
  const Route* route_ = nullptr;
  // Where the bins were flushed, and so which blocks meet in the queue, depends on the schedule.
  bool keeps_blocks_apart_ = false;
};

}  // namespace retriever::raster
