// Vectors of the instruction set's own width, for the sources that are compiled once for each (see isa_target.hpp).
#pragma once

#if defined(__x86_64__)
#include <immintrin.h>
#endif

#include <cstring>
#include <utility>

#include "base/isa_target.hpp"
#include "raster/kernels.hpp"

RETRIEVER_BEGIN_ISA
namespace retriever::raster::RETRIEVER_ISA {

bool is_outside(const Geometry& geometry, const Batch& batch);
void project(const Geometry& geometry, const Batch& batch, Point* places);
void write_headers(const Geometry& geometry, const Batch& batch, const Point* places, std::byte* records);
void bin_triangles(const Geometry& geometry, const Batch& batch, const Point* places, Bins& bins,
                   FunctionRef<void(const Primitive&)> clip);

uint32_t cover(std::span<const Point> polygon, const Rectangle& bounds, const SamplePattern& samples, Block* blocks);
// Adds the strips of a clockwise triangle to the queue, which has room for a tile of them. They are of its last source.
void append_strips(std::span<const Point> triangle, const Rectangle& bounds, const SamplePattern& samples,
                   QuadQueue& queue);

// Calls action.operator()<count>().
template <class Action>
[[gnu::always_inline]] inline auto with_sample_count(uint32_t count, const Action& action) {
  if (count == 1) return action.template operator()<1>();
  if (count == 4) return action.template operator()<4>();
  return count == 2 ? action.template operator()<2>() : action.template operator()<8>();
}

constexpr unsigned width = 4U << RETRIEVER_ISA_LEVEL;
using Ints = int32_t __attribute__((vector_size(width * 4)));
using Words = uint32_t __attribute__((vector_size(width * 4)));
using Floats = float __attribute__((vector_size(width * 4)));

template <class Vector>
Vector load(const void* address) {
  Vector vector;
  std::memcpy(&vector, address, sizeof vector);
  return vector;
}

template <class Vector>
void store(void* address, Vector vector) {
  std::memcpy(address, &vector, sizeof vector);
}

inline Ints splat(int32_t value) { return Ints{} + value; }
inline Ints min(Ints a, Ints b) { return a < b ? a : b; }
inline Ints max(Ints a, Ints b) { return a > b ? a : b; }

// Bit n is set where lane n is negative.
inline uint32_t sign_bits(Ints vector) {
#if defined(RETRIEVER_HAS_AVX512)
  return _mm512_movepi32_mask(reinterpret_cast<__m512i>(vector));
#elif defined(__x86_64__) && RETRIEVER_ISA_LEVEL == 1
  return _mm256_movemask_ps(reinterpret_cast<__m256>(vector));
#elif defined(__x86_64__) && RETRIEVER_ISA_LEVEL == 0
  return _mm_movemask_ps(reinterpret_cast<__m128>(vector));
#else
  uint32_t bits = 0;
  for (unsigned lane = 0; lane < width; ++lane) bits |= (vector[lane] < 0 ? 1U : 0U) << lane;
  return bits;
#endif
}

#ifdef RETRIEVER_HAS_AVX512
// Moves the lanes whose bits are set to the front, in order. The rest mean nothing.
inline Words compress(Words vector, uint32_t bits) {
  const auto words = reinterpret_cast<__m512i>(vector);
  return reinterpret_cast<Words>(_mm512_mask_compress_epi32(words, bits, words));
}
#endif

// Lane n is element Pattern::index(n) of a followed by b.
template <class Pattern, class Vector, size_t... lanes>
Vector shuffle(Vector a, Vector b, std::index_sequence<lanes...>) {
  return __builtin_shufflevector(a, b, Pattern::index(lanes)...);
}
template <class Pattern, class Vector>
Vector shuffle(Vector a, Vector b) {
  return shuffle<Pattern>(a, b, std::make_index_sequence<width>());
}

// Takes the even or the odd elements.
template <unsigned odd>
struct Alternate {
  static constexpr unsigned index(unsigned lane) { return lane * 2 + odd; }
};
// The same within each group of four lanes.
template <unsigned odd>
struct AlternateFours {
  static constexpr unsigned index(unsigned lane) { return lane / 4 * 4 + lane % 2 * 2 + odd + lane / 2 % 2 * width; }
};
// Interleaves the first or the second halves.
template <unsigned half>
struct Interleave {
  static constexpr unsigned index(unsigned lane) { return lane / 2 + half * width / 2 + lane % 2 * width; }
};
// The same within each group of four lanes, `run` lanes at a time.
template <unsigned half, unsigned run>
struct InterleaveFours {
  static constexpr unsigned index(unsigned lane) {
    return lane / 4 * 4 + half * 2 + (run == 1 ? lane % 4 / 2 : lane % 2) + lane / run % 2 * width;
  }
};

// Stores each lane's four words side by side.
template <class Vector>
void store_transposed(void* first, size_t stride_bytes, Vector a, Vector b, Vector c, Vector d) {
  const Vector ab_low = shuffle<InterleaveFours<0, 1>>(a, b);
  const Vector ab_high = shuffle<InterleaveFours<1, 1>>(a, b);
  const Vector cd_low = shuffle<InterleaveFours<0, 1>>(c, d);
  const Vector cd_high = shuffle<InterleaveFours<1, 1>>(c, d);
  const Vector rows[4] = {
      shuffle<InterleaveFours<0, 2>>(ab_low, cd_low), shuffle<InterleaveFours<1, 2>>(ab_low, cd_low),
      shuffle<InterleaveFours<0, 2>>(ab_high, cd_high), shuffle<InterleaveFours<1, 2>>(ab_high, cd_high)};
#pragma GCC unroll 16
  for (size_t lane = 0; lane < width; ++lane) {
    std::memcpy(static_cast<std::byte*>(first) + lane * stride_bytes,
                reinterpret_cast<const std::byte*>(&rows[lane % 4]) + lane / 4 * 16, 16);
  }
}

}  // namespace retriever::raster::RETRIEVER_ISA
RETRIEVER_END_ISA
