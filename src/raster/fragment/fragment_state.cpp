#include "format/format.hpp"
#include "raster/fragment/attachment.hpp"
#include "raster/fragment/fragment_routine.hpp"
#include "raster/setup/shapes.hpp"

namespace retriever::raster {

FragmentKey::FragmentKey(const FragmentState& given, const PrimitiveState& primitive, uint32_t corners,
                         const Linkage& linkage, const RenderTarget& target, const ConstantWords& constant_words)
    : state(given), constant_words(constant_words) {
  state.samples = SamplePattern::standard(given.samples).count;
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
      depth_bias_constant(geometry.state.depth_bias_constant),
      depth_bias_clamp(geometry.state.depth_bias_clamp),
      depth_bias_slope(geometry.state.depth_bias_slope),
      line_width(clamped_line_width(geometry.state)) {
  for (size_t n = 0; n < (geometry.linkage.viewport_word != 0 ? max_viewports : 1); ++n) {
    const Viewport& viewport = geometry.viewports[n < geometry.viewports.size() ? n : 0];
    depth_limits[n] = geometry.state.depth_clamp ? viewport.depth_range : std::array{0.0F, 1.0F};
  }
}

}  // namespace retriever::raster
