#include "raster/tiles/quad_list.hpp"

#include <bit>

namespace retriever::raster {
namespace {

using Apart = QuadList::Apart;

// Whether two of the four quads from `first` on cover one sample, or pixel. Two rotations bring every pair together.
bool has_overlap(const QuadList& list, uint32_t first, Apart apart) {
  const FourWords places = QuadList::vector_at(list.places, first);
  FourWords coverage = QuadList::vector_at(list.coverage, first);
  // Sample 0 then stands for all.
  for (uint32_t bits = 4; apart == Apart::pixels && bits < 4 * max_samples; bits *= 2) coverage |= coverage >> bits;
  const auto next = [](FourWords four) { return __builtin_shufflevector(four, four, 1, 2, 3, 0); };
  const auto opposite = [](FourWords four) { return __builtin_shufflevector(four, four, 2, 3, 0, 1); };
  const auto where_placed = [&](auto other) {
    return reinterpret_cast<FourWords>(places == other(places)) & other(coverage);
  };
  const auto halves = std::bit_cast<std::array<uint64_t, 2>>(coverage & (where_placed(next) | where_placed(opposite)));
  return (halves[0] | halves[1]) != 0;
}

void take_overlapping(QuadList& list, const QuadRun& vector, FunctionRef<void(const QuadRun&)> take, Apart apart) {
  const std::span coverage(&list.coverage[vector.first_quad], 4);
  const std::array whole{coverage[0], coverage[1], coverage[2], coverage[3]};
  std::ranges::fill(coverage, 0);
  for (size_t n = 0; n < 4; ++n) {
    coverage[n] = whole[n];
    if (!has_overlap(list, vector.first_quad, apart)) continue;
    coverage[n] = 0;
    take(vector);
    std::ranges::fill(coverage, 0);
    coverage[n] = whole[n];
  }
  take(vector);
}

}  // namespace

void QuadList::for_each_part(const QuadRun& run, FunctionRef<void(const QuadRun&)> take, Apart apart) {
  if (run.arrangement == Arrangement::strips) return take(run);
  for (uint32_t first = 0; first < run.vector_count;) {
    uint32_t end = first;
    while (end < run.vector_count && !has_overlap(*this, run.first_quad + 4 * end, apart)) ++end;
    end != first ? take(run.part(first, end - first)) : take_overlapping(*this, run.part(end++, 1), take, apart);
    first = end;
  }
}

}  // namespace retriever::raster
