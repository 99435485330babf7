#include "raster/tiles/quad_queue.hpp"

#include <utility>

#include "raster/tiles/coarse_depth.hpp"

namespace retriever::raster {
namespace {

// A block, the padding before it, and what a whole store writes after it.
constexpr uint32_t spare_quads = 48;
constexpr uint32_t tile_quads = tile_size * tile_size / 4;

}  // namespace

size_t QuadQueue::filter(const QuadSource& source, const Rectangle& bounds, std::span<Block> blocks) {
  // An earlier draw's quads may yet make the stored depth less hiding. Those of this one never do.
  if (count != first_waiting_ && quads.source_of(first_waiting_).draw != source.draw) {
    send_all();
    make_room(0);
  }
  return route_->coarse_depth->filter(source.records, bounds, blocks);
}

void QuadQueue::begin_strips(const QuadSource& source) {
  send_all();
  make_room(tile_quads);
  add_source(source);
}

void QuadQueue::end_strips() {
  deferred_.add({first_waiting_, (count - first_waiting_) / 4, draw_, Arrangement::strips}, *route_);
  first_waiting_ = count;
  make_room(0);
}

void QuadQueue::advance() {
  send(first_waiting_ + batch_quads);
  make_room(0);
}

void QuadQueue::flush() {
  send_all();
  deferred_.colour();
  count = first_waiting_ = source_count_ = 0;
  source_limit_ = few_sources;
  draw_ = no_draw;
}

void QuadQueue::send(uint32_t end) {
  while (first_waiting_ < end) {
    QuadRun run{first_waiting_, 1, quads.source_of(first_waiting_).draw, Arrangement::quads};
    if (quads.source_of(end - 1).draw == run.draw) run.vector_count = (end - first_waiting_) / 4;
    while (run.end_quad() < end && quads.source_of(run.end_quad()).draw == run.draw) ++run.vector_count;
    first_waiting_ = run.end_quad();
    if (const Route& route = sink_.route_of(run.draw); route.repacks) {
      deferred_.add(run, route);
    } else {
      if (!deferred_.empty()) deferred_.colour();
      quads.for_each_part(
          run, [&](const QuadRun& part) { sink_.shade(part); },
          route.sees_pixel ? QuadList::Apart::pixels : QuadList::Apart::samples);
    }
  }
}

// For that many, and for all that may be added before the next batch is sent.
void QuadQueue::make_room(uint32_t quad_count) {
  if (first_waiting_ + quad_count + batch_quads + waiting_quads + spare_quads > QuadList::capacity) deferred_.colour();
  if (!deferred_.empty()) return;
  for (QuadList::Words* words : {&quads.places, &quads.coverage, &quads.source_offsets})
    std::memmove(words->data(), &(*words)[first_waiting_], (count - first_waiting_) * sizeof(uint32_t));
  count -= std::exchange(first_waiting_, 0);
}

// Keeps those of the waiting quads.
void QuadQueue::forget_sources() {
  if (!deferred_.empty() && source_count_ < QuadList::max_sources) {
    source_limit_ = std::min(source_count_ + few_sources, QuadList::max_sources);
    return;
  }
  deferred_.colour();
  const uint32_t forgotten =
      count == first_waiting_ ? source_count_ : quads.source_offsets[first_waiting_] / sizeof(QuadSource);
  std::copy(&quads.sources[0] + forgotten, &quads.sources[0] + source_count_, quads.sources.begin());
  for (uint32_t quad = first_waiting_; quad < count; ++quad)
    quads.source_offsets[quad] -= forgotten * sizeof(QuadSource);
  source_count_ -= forgotten;
  source_limit_ = few_sources;
}

}  // namespace retriever::raster
