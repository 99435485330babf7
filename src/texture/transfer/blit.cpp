#include "texture/transfer/blit.hpp"

#include "ir/control.hpp"
#include "texture/sampling/filter.hpp"
#include "texture/transfer/bands.hpp"

namespace retriever::texture {
namespace {

using namespace ir;

struct BlitKey {
  VkFormat source;
  VkFormat destination;
  uint32_t is_3d;
  uint32_t is_linear;
};

// The source coordinate of the destination's texel n, counted from the region's low corner, is start + (n + 1/2) step.
struct Mapping {
  float start;
  float step;
};

// Some rows of one slice of the destination.
struct BlitJob {
  std::byte* destination;
  uint32_t row_pitch_bytes;
  uint32_t width;
  uint32_t first_row;
  uint32_t end_row;
  uint32_t slice;
  std::array<Mapping, 3> mappings;
};

// The routine's parameters are the source's ImageDescriptor and a BlitJob.
void emit_blit(const BlitKey& key) {
  const format::Format& target = format::get_format(key.destination);
  const Address job = parameter(1);
  const auto field = [&](size_t offset_bytes) { return load_field<U32>(job, offset_bytes); };
  const auto source_coordinate = [&](unsigned axis, U32 texel) {
    const size_t mapping = offsetof(BlitJob, mappings) + axis * sizeof(Mapping);
    return fma(convert<F32>(I32(texel)) + 0.5F, load_field<F32>(job, mapping + offsetof(Mapping, step)),
               load_field<F32>(job, mapping + offsetof(Mapping, start)));
  };
  TexelReader reader(format::get_format(key.source), {parameter(0)});
  reader.defer_scaling();
  const Level level = reader.level(0U, false);
  constexpr auto edge = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE;
  const Filter filter{.dimension = key.is_3d != 0 ? Dimension::three : Dimension::two,
                      .sampler = {.unnormalised = 1, .address_u = edge, .address_v = edge, .address_w = edge},
                      .linear = key.is_linear != 0};
  const U32 width = field(offsetof(BlitJob, width));
  const U32 slice = field(offsetof(BlitJob, slice));
  for_range(field(offsetof(BlitJob, first_row)), field(offsetof(BlitJob, end_row)), 1U, [&](U32 y) {
    const Address row = load_field<Address>(job, offsetof(BlitJob, destination)) +
                        convert<U64>(y * field(offsetof(BlitJob, row_pitch_bytes)));
    for_range(0U, width, lane_count, [&](U32 x) {
      const U32 column = x + lane_index();
      const Position position{
          .coordinates = {source_coordinate(0, column), source_coordinate(1, y), source_coordinate(2, slice)},
          .layer = min(I32(slice), level.size[2] - 1)};
      const format::Words words = format::encode(target, reader.finish(filter_level(reader, filter, level, position)));
      store_row(target.size_bytes, row, x, width, words);
    });
  });
}

struct Span {
  uint32_t first;
  uint32_t count;
  Mapping mapping;
};

Span span_of(const VkImageBlit2& region, int32_t VkOffset3D::* axis) {
  const int32_t from = region.dstOffsets[0].*axis;
  const int32_t to = region.dstOffsets[1].*axis;
  const int32_t source_from = region.srcOffsets[0].*axis;
  const int32_t source_to = region.srcOffsets[1].*axis;
  const float step = from == to ? 0 : static_cast<float>(source_to - source_from) / static_cast<float>(to - from);
  return {static_cast<uint32_t>(std::min(from, to)),
          static_cast<uint32_t>(std::max(from, to) - std::min(from, to)),
          {static_cast<float>(from < to ? source_from : source_to), step}};
}

ViewDescription describe_source(const Image& image, VkImageAspectFlags aspect, const VkImageSubresourceLayers& layers) {
  return describe_view(
      image,
      {.viewType = image.type() == VK_IMAGE_TYPE_3D ? VK_IMAGE_VIEW_TYPE_3D : VK_IMAGE_VIEW_TYPE_2D_ARRAY,
       .format = image.format().id,
       .subresourceRange = {aspect, layers.mipLevel, 1, layers.baseArrayLayer, layers.layerCount}},
      nullptr);
}

}  // namespace

void blit_image(RoutineCache& routines, const Image& source, const Image& destination, const VkImageBlit2& region,
                VkFilter filter, WorkerPool* workers) {
  const FloatMode float_mode;
  const VkImageSubresourceLayers& layers = region.dstSubresource;
  const Span x = span_of(region, &VkOffset3D::x);
  const Span y = span_of(region, &VkOffset3D::y);
  Span z = span_of(region, &VkOffset3D::z);
  const uint32_t layer_count = destination.layer_count(layers.baseArrayLayer, layers.layerCount);
  // The slices of a 3D source are spread over the layers.
  z.mapping.step /= static_cast<float>(layer_count);
  const uint32_t slices = z.count * layer_count;
  for_each_aspect(layers.aspectMask, [&](VkImageAspectFlags aspect) {
    ViewDescription view = describe_source(source, aspect, region.srcSubresource);
    view.descriptor.view = &view.data;
    const Surface surface = destination.surface(aspect, layers.mipLevel, layers.baseArrayLayer + z.first);
    const BlitKey key{view.state.format, surface.format, source.type() == VK_IMAGE_TYPE_3D,
                      filter == VK_FILTER_LINEAR && !view.data.format->is_integer()};
    const auto routine = routines.find(hash_object(key), "blit", [&] { emit_blit(key); });
    const uint64_t row_vectors = divide_up(x.count, lane_count);
    routine->expect(row_vectors * y.count * slices);
    std::byte* corner = surface.address + uint64_t{y.first} * surface.row_pitch_bytes +
                        uint64_t{x.first} * format::get_format(surface.format).size_bytes;
    for_each_band(workers, slices, y.count, row_vectors * generated_vector_cost, [&](Band band) {
      const BlitJob job{.destination = corner + band.picture * surface.layer_pitch_bytes,
                        .row_pitch_bytes = surface.row_pitch_bytes,
                        .width = x.count,
                        .first_row = band.first_row,
                        .end_row = band.first_row + band.row_count,
                        .slice = band.picture,
                        .mappings = {x.mapping, y.mapping, z.mapping}};
      routine->run(&view.descriptor, &job);
    });
  });
}

}  // namespace retriever::texture
