#include "raster/quad_queue.hpp"

namespace retriever::raster {

void QuadQueue::flush(Sink& sink) {
  const uint32_t count = end - first;
  if (count == 0) return;
  // Vectors fill from their last quad down. The rest repeat that one without coverage: its pixels are stored last.
  for (uint32_t n = first_with_room - first; n < count; ++n) {
    Quad padding = vectors[n][3];
    padding.coverage = 0;
    std::fill_n(vectors[n].begin(), 4 - counts[n], padding);
  }
  std::fill_n(counts.begin(), count, 0);
  first += capacity;
  if (first >> 31 != 0) {
    earliest.fill(0);
    first = 0;
  }
  end = first_with_room = first;
  sink.shade(draw, {vectors.data(), count});
}

}  // namespace retriever::raster
