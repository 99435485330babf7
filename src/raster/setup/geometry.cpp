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

const SamplePattern& SamplePattern::standard(uint32_t count) {
  static constexpr SamplePattern patterns[] = {
      {1, {{{128, 128}}}, 128, 128},
      {2, {{{192, 192}, {64, 64}}}, 64, 192},
      {4, {{{96, 32}, {224, 96}, {32, 160}, {160, 224}}}, 32, 224},
      {8, {{{144, 80}, {112, 176}, {208, 144}, {80, 48}, {48, 208}, {16, 112}, {176, 240}, {240, 16}}}, 16, 240}};
  return patterns[std::bit_width(std::clamp(count, 1U, max_samples)) - 1];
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
                   const Linkage& linkage, const RenderTarget& target, uint32_t samples, Arena& arena)
    : state(state),
      linkage(linkage),
      topology(topology),
      samples(SamplePattern::standard(samples)),
      depth_format(target.depth.address ? target.depth.format : VK_FORMAT_UNDEFINED) {
  std::array<Viewport, max_viewports> made;
  const size_t count = linkage.viewport_word != 0 ? given.size() : 1;
  for (size_t n = 0; n < count; ++n) {
    const Rectangle scissor = Rectangle::of(given[n].scissor).intersect(Rectangle::of(target.area));
    made[n] = make_viewport(given[n].viewport, scissor, state.depth_negative_one_to_one);
  }
  viewports = arena.copy(std::span<const Viewport>(made.data(), count));
}

float depth_resolution(VkFormat depth_format) {
  if (depth_format == VK_FORMAT_D32_SFLOAT) return 0;
  return depth_format == VK_FORMAT_D16_UNORM ? 1.0F / 0xFFFF : 1.0F / 0xFFFFFF;
}

}  // namespace retriever::raster
