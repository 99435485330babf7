// Emits what a vector of quads knows of itself: its pixels, their coverage, and the planes of their attributes.
#pragma once

#include "ir/memory.hpp"
#include "raster/fragment/fragment_routine.hpp"

namespace retriever::raster {

// A lane's covered samples: bit 4s is sample s.
using SampleMask = ir::U32;

// In pixels from the pixel's top left corner.
struct PixelOffset {
  ir::F32 x = 0.5F;
  ir::F32 y = 0.5F;
};
// The state is a FragmentKey's.
PixelOffset sample_offset(ir::U32 sample, const FragmentState& state);

// Each function emits its arithmetic anew, and the Builder shares what is equal.
class Quads {
 public:
  // That vector of the routine's FragmentWork. A point has one record, and no plane.
  Quads(ir::U64 vector, Arrangement arrangement, bool of_points);

  bool are_strip() const { return is_strip_; }

  // Uniform: the top left pixel of one quad.
  ir::U32 quad_x(unsigned quad) const;
  ir::U32 quad_y(unsigned quad) const;
  // Uniform: a flat word of one quad.
  ir::U32 quad_word(unsigned quad, uint32_t word) const;

  ir::U32 x() const;
  ir::U32 y() const;
  SampleMask coverage(uint32_t sample_count) const;
  ir::Bool front_facing() const;

  ir::F32 interpolate(uint32_t word, Smoothing smoothing, const PixelOffset& at) const;
  // The same for a word that is equal at the three vertices.
  ir::F32 constant(uint32_t word) const;
  ir::F32 depth(const PixelOffset& at) const;
  // For a covered sample: rounding never takes this beyond the vertices' own depths, which CoarseDepth relies on.
  ir::F32 bounded_depth(const PixelOffset& at) const;
  ir::F32 inverse_w(const PixelOffset& at) const;
  // The larger of the depth's two slopes, and the largest depth at a vertex.
  ir::F32 depth_slope() const;
  ir::F32 largest_depth() const;
  // How much of the pixel a smooth line of that width covers.
  ir::F32 line_coverage(ir::F32 width) const;

 private:
  using Weights = std::array<ir::F32, 2>;  // Of the second and third vertex.

  ir::Address source(unsigned quad) const;
  ir::U32 own_word(size_t offset) const;
  ir::F32 row(unsigned vertex, uint32_t word) const;
  ir::F32 spread(ir::F32 row, uint32_t word) const;
  ir::F32 at_vertex(unsigned vertex, uint32_t word) const;
  ir::F32 from_first(unsigned vertex, uint32_t word) const;
  ir::F32 inverse_area() const;
  Weights linear_weights(const PixelOffset& at) const;
  ir::F32 combine(uint32_t word, const Weights& weights) const;

  ir::Address sources_;
  ir::Address first_places_;
  ir::Address places_;
  bool is_strip_;
  bool of_points_;
};

}  // namespace retriever::raster
