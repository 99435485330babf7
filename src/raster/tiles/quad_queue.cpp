#include "raster/tiles/quad_queue.hpp"

#include <bit>
#include <cstring>

namespace retriever::raster {
namespace {

using Four = int32_t __attribute__((vector_size(16)));

// Whether two of the four quads from `first` on cover one sample. Two rotations bring every pair together.
bool has_overlap(const QuadQueue& queue, uint32_t first) {
  Four places;
  Four tags;
  std::memcpy(&places, &queue.places[first], sizeof places);
  std::memcpy(&tags, &queue.tags[first], sizeof tags);
  const auto next = [](Four four) { return __builtin_shufflevector(four, four, 1, 2, 3, 0); };
  const auto opposite = [](Four four) { return __builtin_shufflevector(four, four, 2, 3, 0, 1); };
  const Four shared =
      tags & (((places == next(places)) & next(tags)) | ((places == opposite(places)) & opposite(tags)));
  const auto halves = std::bit_cast<std::array<uint64_t, 2>>(shared);
  return ((halves[0] | halves[1]) & 0x0000FFFF0000FFFF) != 0;
}

}  // namespace

void QuadQueue::advance(Sink& sink) {
  shade(batch_quads, sink);
  count -= batch_quads;
  std::copy(places.begin() + batch_quads, places.end(), places.begin());
  std::copy(tags.begin() + batch_quads, tags.end(), tags.begin());
}

void QuadQueue::flush(Sink& sink) {
  pad();
  shade(count, sink);
  count = 0;
  draw = no_draw;
}

void QuadQueue::shade(uint32_t quad_count, Sink& sink) {
  for (uint32_t first = 0; first < quad_count;) {
    const uint16_t own_draw = source_of(first).draw;
    uint32_t end = first;
    while (end < quad_count && source_of(end).draw == own_draw && !has_overlap(*this, end)) end += 4;
    if (end != first) {
      sink.shade(own_draw, *this, first, (end - first) / 4);
    } else {
      shade_overlapping(first, sink);
      end += 4;
    }
    first = end;
  }
}

// The vector runs several times, each with as many of its next quads as share no sample.
void QuadQueue::shade_overlapping(uint32_t first, Sink& sink) {
  const std::span vector(&tags[first], 4);
  const std::array waiting{vector[0], vector[1], vector[2], vector[3]};
  const auto shade_vector = [&] { sink.shade(source_of(first).draw, *this, first, 1); };
  const auto clear = [&] {
    for (Tag& tag : vector) tag.coverage = 0;
  };
  clear();
  for (size_t n = 0; n < 4; ++n) {
    vector[n] = waiting[n];
    if (!has_overlap(*this, first)) continue;
    vector[n].coverage = 0;
    shade_vector();
    clear();
    vector[n] = waiting[n];
  }
  shade_vector();
}

}  // namespace retriever::raster
