// Clips one primitive in homogeneous coordinates, and makes records for the vertices that are left.
#pragma once

#include "raster/setup/bins.hpp"

namespace retriever::raster {

// A point of a primitive, and its weight for each of that primitive's vertices.
struct ClipVertex {
  std::array<double, 4> position;
  std::array<double, 3> weights;
};

struct PlacedVertex {
  uint32_t record;
  Point place;
};

class Clipper {
 public:
  // Each of seven planes adds at most one corner to a convex polygon; rounding can make one slightly concave.
  static constexpr size_t max_corners = 24;
  using Polygon = std::array<ClipVertex, max_corners>;

  Clipper(const Geometry& geometry, const Batch& batch, Bins& bins) : geometry_(geometry), batch_(batch), bins_(bins) {}

  // Turns to a primitive, given by its `count` slots and the one that provokes it. Returns false when it is wholly
  // outside one plane, or has a coordinate that is not finite.
  bool select(const Primitive& slots, unsigned count, unsigned provoking);

  const Viewport& viewport() const { return *viewport_; }
  const ClipVertex& vertex(unsigned index) const { return vertices_[index]; }
  // A word of the record of one of the primitive's own vertices.
  float word(unsigned vertex, uint32_t index) const;

  // To the guard band and the depth planes. Returns the number of corners.
  size_t clip_triangle(Polygon& polygon) const;
  // These two, to the view volume.
  bool clip_line(ClipVertex& from, ClipVertex& to) const;
  bool contains(const ClipVertex& point) const;

  PlacedVertex add_record(const ClipVertex& point, float depth_bias = 0);
  // A copy of a record at another place.
  uint32_t add_moved_record(uint32_t record, Point place);

 private:
  using Plane = std::array<double, 5>;  // The factors of x, y, z and w, and a constant: inside is not negative.
  struct Planes {
    std::array<Plane, 7> planes;
    size_t count;
  };

  Planes planes_within(double left, double right, double top, double bottom) const;
  uint32_t interpolated_word(const ClipVertex& point, uint32_t index, const Varying& varying) const;

  const Geometry& geometry_;
  const Batch& batch_;
  Bins& bins_;
  const Planes view_volume_ = planes_within(-1, 1, -1, 1);
  const Viewport* viewport_ = nullptr;
  unsigned count_ = 0;
  unsigned provoking_ = 0;
  std::array<ClipVertex, 3> vertices_{};
  std::array<uint32_t, 3> records_{};
};

}  // namespace retriever::raster
