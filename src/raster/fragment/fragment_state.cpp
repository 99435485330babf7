#include <cmath>

#include "format/format.hpp"
#include "raster/fragment/attachment.hpp"
#include "raster/fragment/fragment_routine.hpp"
#include "raster/setup/shapes.hpp"

namespace retriever::raster {
namespace {

std::array<float, 2> limits_of_depth(const Geometry& geometry, const Viewport& viewport) {
  const PrimitiveState& state = geometry.state;
  if (state.depth_clamp) return state.has_clamp_range ? state.clamp_range : viewport.depth_range;
  if (state.is_depth_unrestricted && geometry.depth_format == VK_FORMAT_D32_SFLOAT) return {-INFINITY, INFINITY};
  return {0, 1};
}

}  // namespace

FragmentKey::FragmentKey(const FragmentState& given, const PrimitiveState& primitive, uint32_t corners,
                         const Linkage& linkage, const RenderTarget& target, const ConstantWords& constant_words)
    : state(given), constant_words(constant_words) {
  state.samples = SamplePattern(given).count;
  state.sample_locations = sample_locations_of(given);
  state.sample_mask &= (1U << state.samples) - 1;
  if (!target.depth.address) state.depth_test = state.depth_bounds_test = VK_FALSE;
  if (!target.stencil.address) state.stencil_test = VK_FALSE;
  if (!state.depth_test) {
    state.depth_write = VK_FALSE;
    state.depth_compare = VK_COMPARE_OP_ALWAYS;
  }
  if (state.depth_test || state.depth_bounds_test) depth_format = target.depth.format;
  if (!state.stencil_test) state.stencil = {};
  if (!state.logic_op_enable) state.logic_op = VK_LOGIC_OP_COPY;
  for (size_t n = 0; n < max_colour_attachments; ++n) {
    BlendState& blend = state.blend[n];
    if (!target.colours[n].address || state.locations[n] >= max_colour_attachments) blend.write_mask = 0;
    if (blend.write_mask != 0) colour_formats[n] = target.colours[n].format;
    if (!blend.enable || blend.write_mask == 0 || state.logic_op_enable) blend = {.write_mask = blend.write_mask};
    if (!blend.is_advanced()) blend.advanced = {};
  }

  const bool is_polygon = corners == 3;
  const bool is_line = corners == 2 || (is_polygon && primitive.polygon_mode == VK_POLYGON_MODE_LINE);
  depth_bias = primitive.depth_bias && is_polygon && primitive.polygon_mode == VK_POLYGON_MODE_FILL && state.depth_test;
  points = corners == 1 || (is_polygon && primitive.polygon_mode == VK_POLYGON_MODE_POINT);
  smooth_lines = is_line && primitive.line_mode == VK_LINE_RASTERIZATION_MODE_RECTANGULAR_SMOOTH;
  layered = linkage.layer_word != 0 && target.view_mask == 0 && target.layer_count > 1;
  area_cuts_quads = raster::area_cuts_quads(target);
}

FragmentData::FragmentData(const FragmentValues& values, const Geometry& geometry, const RenderTarget& target)
    : target(&target),
      values(values),
      depth_bias_unit(raster::depth_bias_unit(geometry.state, geometry.depth_format)),
      depth_bias_constant(geometry.state.depth_bias_constant),
      depth_bias_clamp(geometry.state.depth_bias_clamp),
      depth_bias_slope(geometry.state.depth_bias_slope),
      line_width(clamped_line_width(geometry.state)) {
  for (size_t n = 0; n < (geometry.linkage.viewport_word != 0 ? max_viewports : 1); ++n) {
    const Viewport& viewport = geometry.viewports[n < geometry.viewports.size() ? n : 0];
    depth_limits[n] = limits_of_depth(geometry, viewport);
  }
}

}  // namespace retriever::raster
