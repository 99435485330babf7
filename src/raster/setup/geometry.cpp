#include "raster/setup/geometry.hpp"

#include <bit>
#include <cmath>

namespace retriever::raster {
namespace {

// The first pixel whose centre is not before the coordinate.
int32_t pixel_from(float coordinate) {
  return static_cast<int32_t>(std::ceil(std::fmin(std::fmax(coordinate - 0.5F, 0.0F), max_framebuffer_size)));
}

Viewport make_viewport(const VkViewport& viewport, const Rectangle& scissor, bool depth_negative_one_to_one) {
  const float depth_scale = (viewport.maxDepth - viewport.minDepth) * (depth_negative_one_to_one ? 0.5F : 1.0F);
  const float bottom = viewport.y + viewport.height;
  const Rectangle extent{pixel_from(viewport.x), pixel_from(std::min(viewport.y, bottom)),
                         pixel_from(viewport.x + viewport.width), pixel_from(std::max(viewport.y, bottom))};
  return {
      .scale = {viewport.width / 2 * subpixels, viewport.height / 2 * subpixels, depth_scale},
      .offset = {(viewport.x + viewport.width / 2) * subpixels, (viewport.y + viewport.height / 2) * subpixels,
                 viewport.minDepth + (depth_negative_one_to_one ? depth_scale : 0.0F)},
      .point_scissor = scissor,
      .scissor = scissor.intersect(extent),
      .depth_range = {std::min(viewport.minDepth, viewport.maxDepth), std::max(viewport.minDepth, viewport.maxDepth)}};
}

}  // namespace

SampleLocations sample_locations_of(const FragmentState& state) {
  constexpr SampleLocations standard[] = {{0x8, 0x8}, {0x4C, 0x4C}, {0xA2E6, 0xEA62}, {0xFB13'5D79, 0x1F7D'39B5}};
  if (state.has_sample_locations && state.samples > 1) return state.sample_locations;
  return standard[std::bit_width(std::clamp(state.samples, 1U, max_samples)) - 1];
}

SamplePattern::SamplePattern(const FragmentState& state)
    : count(std::bit_floor(std::clamp(state.samples, 1U, max_samples))) {
  const SampleLocations locations = sample_locations_of(state);
  for (uint32_t sample = 0; sample < count; ++sample) {
    const auto coordinate = [&](uint32_t digits) {
      const uint32_t steps = (digits >> sample * SampleLocations::bits) % SampleLocations::steps;
      return static_cast<int32_t>(steps * subpixels / SampleLocations::steps);
    };
    const Point place = positions[sample] = {coordinate(locations.x), coordinate(locations.y)};
    first_offset = std::min({first_offset, place.x, place.y});
    last_offset = std::max({last_offset, place.x, place.y});
  }
}

Rectangle Rectangle::of(const VkRect2D& rectangle) {
  const auto limit = [](int64_t value) {
    return static_cast<int32_t>(std::clamp<int64_t>(value, 0, max_framebuffer_size));
  };
  return {limit(rectangle.offset.x), limit(rectangle.offset.y),
          limit(int64_t{rectangle.offset.x} + rectangle.extent.width),
          limit(int64_t{rectangle.offset.y} + rectangle.extent.height)};
}

Geometry::Geometry(const PrimitiveState& state, const Topology& topology, std::span<const ViewportState> given,
                   const Linkage& linkage, const RenderTarget& target, const SamplePattern& samples, Arena& arena)
    : state(state),
      linkage(linkage),
      topology(topology),
      samples(samples),
      depth_format(target.depth.address ? target.depth.format : VK_FORMAT_UNDEFINED) {
  std::array<Viewport, max_viewports> made;
  const size_t count = linkage.viewport_word != 0 ? given.size() : 1;
  for (size_t n = 0; n < count; ++n) {
    const Rectangle scissor = Rectangle::of(given[n].scissor).intersect(Rectangle::of(target.area));
    made[n] = make_viewport(given[n].viewport, scissor, state.depth_negative_one_to_one);
  }
  viewports = arena.copy(std::span<const Viewport>(made.data(), count));
}

float depth_bias_unit(const PrimitiveState& state, VkFormat depth_format) {
  const VkDepthBiasRepresentationEXT representation = state.depth_bias_representation;
  if (representation == VK_DEPTH_BIAS_REPRESENTATION_FLOAT_EXT) return 1;
  if (depth_format == VK_FORMAT_D32_SFLOAT)
    return representation == VK_DEPTH_BIAS_REPRESENTATION_LEAST_REPRESENTABLE_VALUE_FORCE_UNORM_EXT ? 0x1p-24F : 0;
  const float values = depth_format == VK_FORMAT_D16_UNORM ? 0x1p16F : 0x1p24F;
  return 1 / (state.is_depth_bias_exact ? values : values - 1);
}

}  // namespace retriever::raster
