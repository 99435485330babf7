#include "raster/setup/setup.hpp"

#include <cmath>
#include <cstring>

#include "raster/setup/clipper.hpp"
#include "raster/setup/shapes.hpp"

namespace retriever::raster {
namespace {

// One primitive at a time: all but the points and filled triangles whose vertices' records serve as they are.
class GeneralSetup {
 public:
  GeneralSetup(const Kernels& kernels, const Geometry& geometry, const Batch& batch, Bins& bins,
               double& stipple_position)
      : kernels_(kernels),
        geometry_(geometry),
        draw_(batch.draw),
        bins_(bins),
        clipper_(geometry, batch, bins),
        stipple_position_(stipple_position) {}

  void add(const Primitive& primitive) {
    const unsigned corners = geometry_.topology.corners;
    if (corners == 2 && primitive[2] == 0) stipple_position_ = 0;
    if (!clipper_.select(primitive, corners, corners == 2 && geometry_.topology.provoking_last ? 1 : 0)) return;
    if (corners == 1) return add_point(0);
    if (corners == 2) return add_line(clipper_.vertex(0), clipper_.vertex(1));
    geometry_.state.polygon_mode == VK_POLYGON_MODE_FILL ? add_filled() : add_outline();
  }

 private:
  ShapeBinner shape_of(const std::array<uint32_t, 3>& records, const Rectangle& scissor) const {
    return {kernels_,
            geometry_.samples,
            bins_,
            scissor,
            {.records = records, .draw = draw_, .front_facing = front_facing_}};
  }

  void add_point(unsigned vertex) {
    if (!clipper_.contains(clipper_.vertex(vertex))) return;
    const auto [record, place] = clipper_.add_record(clipper_.vertex(vertex), depth_bias_);
    shape_of({record, record, record}, clipper_.viewport().point_scissor).add_point(geometry_.linkage, place);
  }

  // A third record, square to the line, makes a plane whose attributes change along the line alone.
  void add_line(ClipVertex from, ClipVertex to) {
    if (!clipper_.clip_line(from, to)) return;
    const PlacedVertex a = clipper_.add_record(from, depth_bias_);
    const PlacedVertex b = clipper_.add_record(to, depth_bias_);
    const Point side{a.place.y - b.place.y, b.place.x - a.place.x};
    if (side.x == 0 && side.y == 0) return;
    const uint32_t beside = clipper_.add_moved_record(a.record, {a.place.x + side.x, a.place.y + side.y});
    shape_of({a.record, b.record, beside}, clipper_.viewport().scissor)
        .add_line(geometry_.state, a.place, b.place, stipple_position_);
  }

  void add_filled() {
    Clipper::Polygon polygon;
    const size_t count = clipper_.clip_triangle(polygon);
    if (count < 3) return;
    const PlacedVertex hub = clipper_.add_record(polygon[0]);
    PlacedVertex previous = clipper_.add_record(polygon[1]);
    for (size_t n = 2; n < count; ++n) {
      const PlacedVertex next = clipper_.add_record(polygon[n]);
      bin_whole_triangle(geometry_, clipper_.viewport(), {hub.place, previous.place, next.place},
                         {.records = {hub.record, previous.record, next.record}, .draw = draw_}, bins_);
      previous = next;
    }
  }

  // The determinant of three components of the clip coordinates.
  double determinant(unsigned i, unsigned j, unsigned k) const {
    const auto &a = clipper_.vertex(0).position, &b = clipper_.vertex(1).position, &c = clipper_.vertex(2).position;
    return a[i] * (b[j] * c[k] - b[k] * c[j]) - a[j] * (b[i] * c[k] - b[k] * c[i]) + a[k] * (b[i] * c[j] - b[j] * c[i]);
  }

  // An outline has the bias of its polygon, which the fragment routine never sees.
  float outline_depth_bias(double area) const {
    const PrimitiveState& state = geometry_.state;
    const Viewport& viewport = clipper_.viewport();
    const auto slope = [&](double rise, unsigned axis) {
      return area == 0 ? 0 : std::abs(rise / area * viewport.scale[2] * subpixels / viewport.scale[axis]);
    };
    const float unit = depth_bias_unit(state, geometry_.depth_format);
    double resolution = unit;
    for (unsigned n = 0; n < 3 && unit == 0; ++n) {
      const auto& position = clipper_.vertex(n).position;
      const double depth = std::fmin(std::abs(position[2] / position[3] * viewport.scale[2] + viewport.offset[2]), 1);
      if (depth > 0) resolution = std::max(resolution, std::ldexp(1.0, std::ilogb(depth) - 23));
    }
    const auto bias = static_cast<float>(std::max(slope(determinant(2, 1, 3), 0), slope(determinant(0, 2, 3), 1)) *
                                             state.depth_bias_slope +
                                         resolution * state.depth_bias_constant);
    return state.depth_bias_clamp > 0   ? std::min(bias, state.depth_bias_clamp)
           : state.depth_bias_clamp < 0 ? std::max(bias, state.depth_bias_clamp)
                                        : bias;
  }

  void add_outline() {
    const double area = determinant(0, 1, 3);
    const double on_screen = area * clipper_.viewport().scale[0] * clipper_.viewport().scale[1];
    // A polygon without area faces back.
    const bool clockwise = on_screen != 0 ? on_screen > 0 : !faces_front(geometry_.state, true);
    if (is_culled(geometry_.state, clockwise)) return;
    front_facing_ = faces_front(geometry_.state, clockwise);
    depth_bias_ = geometry_.state.depth_bias ? outline_depth_bias(area) : 0;
    stipple_position_ = 0;
    for (unsigned n = 0; n < 3; ++n) {
      geometry_.state.polygon_mode == VK_POLYGON_MODE_POINT
          ? add_point(n)
          : add_line(clipper_.vertex(n), clipper_.vertex((n + 1) % 3));
    }
  }

  const Kernels& kernels_;
  const Geometry& geometry_;
  const uint16_t draw_;
  Bins& bins_;
  Clipper clipper_;
  double& stipple_position_;
  bool front_facing_ = true;
  float depth_bias_ = 0;
};

// A point inside the view volume needs no record but its vertex's own.
void bin_points(const Kernels& kernels, const Geometry& geometry, const Batch& batch, const Point* places, Bins& bins,
                FunctionRef<void(const Primitive&)> clip) {
  for (const Primitive& primitive : batch.primitives) {
    const uint32_t slot = primitive[0];
    const auto axis = [&](unsigned n) {
      return std::abs(batch.positions[slot / ir::lane_count].components[n][slot % ir::lane_count]);
    };
    if (places[slot].x == needs_clipping || std::max(axis(0), axis(1)) > axis(3) || !std::isfinite(axis(2) + axis(3))) {
      clip(primitive);
      continue;
    }
    const uint32_t record = batch.first_record + slot * geometry.linkage.record_bytes();
    const Entry model{.records = {record, record, record}, .draw = batch.draw, .front_facing = true};
    const Viewport& viewport = geometry.viewports[batch.viewports ? batch.viewports[slot] : batch.viewport];
    ShapeBinner(kernels, geometry.samples, bins, viewport.point_scissor, model)
        .add_point(geometry.linkage, places[slot]);
  }
}

template <class T>
T record_word(const Geometry& geometry, const Batch& batch, const Bins& bins, size_t slot, size_t word) {
  T value;
  std::memcpy(&value, bins.records.data() + batch.first_record + slot * geometry.linkage.record_bytes() + word * 4, 4);
  return value;
}

// A line is shrunk to nothing instead, because the stipple must still learn where its strip begins.
void cull_by_distance(const Geometry& geometry, Batch& batch, const Bins& bins, SetupScratch& scratch) {
  const Linkage& linkage = geometry.linkage;
  std::array<uint8_t, vertex_fetch::IndexWindow::max_vertices> negative;  // One bit for each distance.
  std::fill_n(negative.begin(), batch.vertex_count, 0);
  for (uint32_t index = 0; index < linkage.cull_distance_count; ++index) {
    for (uint32_t slot = 0; slot < batch.vertex_count; ++slot)
      negative[slot] |= (record_word<float>(geometry, batch, bins, slot, linkage.cull_distance_word + index) < 0)
                        << index;
  }
  const bool are_lines = geometry.topology.corners == 2;
  scratch.unculled.resize(batch.primitives.size());
  size_t count = 0;
  for (const auto [a, b, c] : batch.primitives) {
    const bool is_culled = (negative[a] & negative[b] & negative[are_lines ? b : c]) != 0;
    scratch.unculled[count] = {a, is_culled ? a : b, c};
    count += are_lines || !is_culled ? 1 : 0;
  }
  batch.primitives = std::span(scratch.unculled).first(count);
}

// An index past the last viewport means the first.
void find_viewports(const Geometry& geometry, Batch& batch, const Bins& bins, SetupScratch& scratch) {
  uint8_t* const viewports = scratch.viewports.data();
  for (uint32_t slot = 0; slot < batch.vertex_count; ++slot) {
    const auto index = record_word<uint32_t>(geometry, batch, bins, slot, geometry.linkage.viewport_word);
    viewports[slot] = index < geometry.viewports.size() ? index : 0;
  }
  std::fill_n(viewports + batch.vertex_count, ir::lane_count, 0);
  batch.viewport = viewports[0];
  if (std::count(viewports, viewports + batch.vertex_count, batch.viewport) != batch.vertex_count)
    batch.viewports = viewports;
}

}  // namespace

void bin_batch(const Kernels& kernels, const Geometry& geometry, Batch batch, Bins& bins, SetupScratch& scratch) {
  const uint64_t quads_before = bins.quad_estimate;
  if (!geometry.state.rasterizer_discard && !batch.primitives.empty() && !kernels.is_outside(geometry, batch)) {
    if (geometry.linkage.cull_distance_count != 0) cull_by_distance(geometry, batch, bins, scratch);
    if (geometry.viewports.size() > 1) find_viewports(geometry, batch, bins, scratch);
    std::optional<GeneralSetup> general;
    const auto add = [&](const Primitive& primitive) {
      if (!general) general.emplace(kernels, geometry, batch, bins, scratch.stipple_position);
      general->add(primitive);
    };
    const bool are_points = geometry.topology.corners == 1;
    const bool are_filled = geometry.topology.corners == 3 && geometry.state.polygon_mode == VK_POLYGON_MODE_FILL;
    if ((are_points || are_filled) && !geometry.linkage.has_corner_words) {
      Point* const places = scratch.places.data();
      kernels.project(geometry, batch, places);
      are_points ? bin_points(kernels, geometry, batch, places, bins, add)
                 : kernels.bin_triangles(geometry, batch, places, bins, add);
      if (bins.quad_estimate != quads_before)
        kernels.write_headers(geometry, batch, places, bins.records.data() + batch.first_record);
    } else {
      std::ranges::for_each(batch.primitives, add);
    }
  }
  if (bins.quad_estimate == quads_before) bins.records.set_size(batch.first_record);
}

}  // namespace retriever::raster
