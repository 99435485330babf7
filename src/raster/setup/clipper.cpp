#include "raster/setup/clipper.hpp"

#include <bit>
#include <cmath>
#include <cstring>

namespace retriever::raster {
namespace {

double distance(const std::array<double, 5>& plane, const ClipVertex& point) {
  const auto& p = point.position;
  return plane[0] * p[0] + plane[1] * p[1] + plane[2] * p[2] + plane[3] * p[3] + plane[4];
}

// Always from the inside out, so that two triangles cut their shared edge at the same point.
ClipVertex cut(const ClipVertex& inside, double inside_distance, const ClipVertex& outside, double outside_distance) {
  const double far = inside_distance / (inside_distance - outside_distance);
  const double near = outside_distance / (outside_distance - inside_distance);
  const auto between = [&](double a, double b) { return a == b ? a : a * near + b * far; };
  ClipVertex point;
  std::ranges::transform(inside.position, outside.position, point.position.begin(), between);
  std::ranges::transform(inside.weights, outside.weights, point.weights.begin(), between);
  return point;
}

int32_t snap(float coordinate) {
  constexpr float low = (guard_band_low - 256) * subpixels;
  constexpr float high = (guard_band_high + 256) * subpixels;
  return static_cast<int32_t>(std::nearbyint(std::fmin(std::fmax(coordinate, low), high)));
}

}  // namespace

Clipper::Planes Clipper::planes_within(double left, double right, double top, double bottom) const {
  const double near = geometry_.state.depth_negative_one_to_one ? 1 : 0;
  // The other planes meet at the eye, which has no place on the screen: the fifth cuts it off.
  return {{{{1, 0, 0, -left, 0},
            {-1, 0, 0, right, 0},
            {0, 1, 0, -top, 0},
            {0, -1, 0, bottom, 0},
            {0, 0, 0, 1, -0x1p-120},
            {0, 0, 1, near, 0},
            {0, 0, -1, 1, 0}}},
          geometry_.state.depth_clip ? 7U : 5U};
}

bool Clipper::select(const Primitive& slots, unsigned count, unsigned provoking) {
  count_ = count;
  provoking_ = provoking;
  uint32_t outside_all = geometry_.state.depth_clip ? 63 : 15;
  for (unsigned n = 0; n < count; ++n) {
    vertices_[n] = {};
    vertices_[n].weights[n] = 1;
    records_[n] = batch_.first_record + slots[n] * geometry_.linkage.record_bytes();
    const auto& components = batch_.positions[slots[n] / ir::lane_count].components;
    for (unsigned axis = 0; axis < 4; ++axis) vertices_[n].position[axis] = components[axis][slots[n] % ir::lane_count];
    const auto [x, y, z, w] = vertices_[n].position;
    if (!std::isfinite(x + y + z + w)) return false;
    const double near = geometry_.state.depth_negative_one_to_one ? -w : 0;
    outside_all &= (x < -w) | (x > w) << 1 | (y < -w) << 2 | (y > w) << 3 | (z < near) << 4 | (z > w) << 5;
  }
  if (outside_all != 0) return false;
  viewport_ = &geometry_.viewports[batch_.viewports ? batch_.viewports[slots[provoking]] : batch_.viewport];
  return true;
}

float Clipper::word(unsigned vertex, uint32_t index) const {
  float value;
  std::memcpy(&value, bins_.records.data() + records_[vertex] + size_t{index} * 4, 4);
  return value;
}

size_t Clipper::clip_triangle(Polygon& polygon) const {
  const auto limit = [&](unsigned axis, int32_t sign) {
    const bool upper = (viewport_->scale[axis] > 0) == (sign > 0);
    const double pixel = upper ? guard_band_high : guard_band_low;
    return viewport_->scale[axis] == 0 ? sign : (pixel * subpixels - viewport_->offset[axis]) / viewport_->scale[axis];
  };
  const Planes band = planes_within(limit(0, -1), limit(0, 1), limit(1, -1), limit(1, 1));
  size_t count = 3;
  std::ranges::copy(vertices_, polygon.begin());
  for (const Plane& plane : std::span(band.planes).first(band.count)) {
    std::array<double, max_corners> distances;
    for (size_t n = 0; n < count; ++n) distances[n] = distance(plane, polygon[n]);
    if (std::all_of(distances.begin(), distances.begin() + count, [](double value) { return value >= 0; })) continue;
    Polygon kept;
    size_t kept_count = 0;
    for (size_t n = 0; n < count && kept_count + 2 <= max_corners; ++n) {
      const size_t next = (n + 1) % count;
      if (distances[n] >= 0) kept[kept_count++] = polygon[n];
      if (distances[n] > 0 && distances[next] < 0)
        kept[kept_count++] = cut(polygon[n], distances[n], polygon[next], distances[next]);
      if (distances[n] < 0 && distances[next] > 0)
        kept[kept_count++] = cut(polygon[next], distances[next], polygon[n], distances[n]);
    }
    std::copy_n(kept.begin(), count = kept_count, polygon.begin());
  }
  return count;
}

bool Clipper::clip_line(ClipVertex& from, ClipVertex& to) const {
  for (const Plane& plane : std::span(view_volume_.planes).first(view_volume_.count)) {
    const double from_distance = distance(plane, from);
    const double to_distance = distance(plane, to);
    if (from_distance < 0 && to_distance < 0) return false;
    if (from_distance < 0) from = cut(to, to_distance, from, from_distance);
    if (to_distance < 0) to = cut(from, from_distance, to, to_distance);
  }
  return true;
}

bool Clipper::contains(const ClipVertex& point) const {
  return std::ranges::all_of(std::span(view_volume_.planes).first(view_volume_.count),
                             [&](const Plane& plane) { return distance(plane, point) >= 0; });
}

uint32_t Clipper::interpolated_word(const ClipVertex& point, uint32_t index, const Varying& varying) const {
  const auto [port, smoothing, dependence] = varying;
  if (port.kind == ir::PortKind::location_at_corner) {
    const uint32_t corner = port.index % 3;
    return std::bit_cast<uint32_t>(
        word(geometry_.topology.member_of(std::min(corner, count_ - 1)), index - 1 - corner));
  }
  const bool is_weight = port.kind == ir::PortKind::location && port.index >= ir::max_location_words;
  if (smoothing == Smoothing::flat) return std::bit_cast<uint32_t>(word(provoking_, index));
  double sum = -0.0;
  for (unsigned n = 0; n < count_; ++n) {
    if (point.weights[n] == 0) continue;
    const double on_screen = smoothing == Smoothing::linear ? vertices_[n].position[3] / point.position[3] : 1;
    const float value = !is_weight ? word(n, index) : n == geometry_.topology.member_of(port.index % 4) ? 1 : 0;
    sum += point.weights[n] * on_screen * value;
  }
  return std::bit_cast<uint32_t>(static_cast<float>(sum));
}

// The arithmetic is that of Kernels::project, so a vertex has one place whether or not its triangle is clipped.
PlacedVertex Clipper::add_record(const ClipVertex& point, float depth_bias) {
  const auto coordinate = [&](unsigned axis) { return static_cast<float>(point.position[axis]); };
  const float inverse_w = 1.0F / coordinate(3);
  const Point place{snap(coordinate(0) * inverse_w * viewport_->scale[0] + viewport_->offset[0]),
                    snap(coordinate(1) * inverse_w * viewport_->scale[1] + viewport_->offset[1])};
  const float z = coordinate(2) / coordinate(3) * viewport_->scale[2] + viewport_->offset[2];
  const VertexHeader header{static_cast<float>(place.x) / subpixels, static_cast<float>(place.y) / subpixels,
                            z + depth_bias, inverse_w};

  const uint32_t record = bins_.add_records(geometry_.linkage.record_bytes());
  std::byte* const bytes = bins_.records.data() + record;
  std::memset(bytes, 0, geometry_.linkage.record_bytes());
  std::memcpy(bytes, &header, sizeof header);
  uint32_t index = Linkage::header_words;
  for (const Varying& varying : geometry_.linkage.varyings()) {
    const uint32_t bits = interpolated_word(point, index, varying);
    std::memcpy(bytes + size_t{index++} * 4, &bits, 4);
  }
  return {record, place};
}

uint32_t Clipper::add_moved_record(uint32_t record, Point place) {
  const uint32_t copy = bins_.add_records(geometry_.linkage.record_bytes());
  std::memcpy(bins_.records.data() + copy, bins_.records.data() + record, geometry_.linkage.record_bytes());
  const std::array<float, 2> coordinates{static_cast<float>(place.x) / subpixels,
                                         static_cast<float>(place.y) / subpixels};
  std::memcpy(bins_.records.data() + copy, &coordinates, sizeof coordinates);
  return copy;
}

}  // namespace retriever::raster
