#include "raster/fragment/fragment_inputs.hpp"

namespace retriever::raster {

using namespace ir;

U32 pack_samples(SampleMask mask, uint32_t sample_count) {
  U32 bits = 0U;
  for (uint32_t sample = 0; sample < sample_count; ++sample) bits = bits | (mask >> 3 * sample & 1U << sample);
  return bits;
}

SampleMask unpack_samples(U32 bits, uint32_t sample_count) {
  SampleMask mask = 0U;
  for (uint32_t sample = 0; sample < sample_count; ++sample) mask = mask | (bits & 1U << sample) << 3 * sample;
  return mask;
}

PixelOffset FragmentInputs::own_offset() const {
  return sample.present() ? sample_offset(sample, state) : PixelOffset{};
}

// The centre of a pixel that is wholly inside the primitive, and otherwise its first sample inside.
PixelOffset FragmentInputs::centroid() const {
  if (state.samples == 1) return {};
  const U32 lowest_bit = 31U - leading_zeros(rasterised & -rasterised);
  const PixelOffset first = sample_offset(lowest_bit / 4U, state);
  // An application's samples need not surround the centre.
  const Bool is_whole = state.has_sample_locations ? Bool(false) : rasterised == all_samples(state.samples);
  const Bool at_centre = is_whole | (rasterised == 0U);
  return {select(at_centre, 0.5F, first.x), select(at_centre, 0.5F, first.y)};
}

// What the vertex shader does not write is 0.
Value FragmentInputs::varying(Port port, const PixelOffset& at) const {
  const std::optional<uint32_t> word = linkage.word_of(port);
  if (!word) return F32(0.0F);
  const bool is_constant =
      port.kind == PortKind::location && (constant_words[port.index / 32] >> port.index % 32 & 1) != 0;
  return is_constant ? quads.constant(*word)
                     : quads.interpolate(*word, linkage.varyings()[*word - Linkage::header_words].smoothing, at);
}

Value FragmentInputs::location(const InputRequest& request) const {
  const Port port{PortKind::location, request.port.index};
  switch (request.port.kind) {
    case PortKind::location_at_centroid: return varying(port, centroid());
    case PortKind::location_at_sample: return varying(port, sample_offset(U32(request.a), state));
    case PortKind::location_at_offset: return varying(port, {F32(request.a) + 0.5F, F32(request.b) + 0.5F});
    default: {
      const Interpolation& how = shader.interpolation[port.index];
      return varying(port, how.centroid && !how.sample ? centroid() : own_offset());
    }
  }
}

F32 FragmentInputs::frag_coord(uint32_t axis) const {
  const PixelOffset at = own_offset();
  if (axis == 0) return convert<F32>(I32(quads.x())) + at.x;
  if (axis == 1) return convert<F32>(I32(quads.y())) + at.y;
  if (axis == 3) return quads.inverse_w(at);
  return depth_bias.present() ? quads.depth(at) + depth_bias : quads.depth(at);
}

Value FragmentInputs::provide(const InputRequest& request) const {
  const uint32_t index = request.port.index;
  switch (request.port.kind) {
    case PortKind::location:
    case PortKind::location_at_centroid:
    case PortKind::location_at_sample:
    case PortKind::location_at_offset: return location(request);
    case PortKind::location_at_corner:
    case PortKind::clip_distance:
    case PortKind::cull_distance:
    case PortKind::layer:
    case PortKind::primitive_id:
    case PortKind::viewport_index: return varying(request.port, own_offset());
    case PortKind::resources: return load_field<Address>(work, offsetof(FragmentWork, resources));
    case PortKind::view_index: return load_field<U32>(work, offsetof(FragmentWork, view));
    case PortKind::frag_coord: return frag_coord(index);
    case PortKind::point_coord: {
      const auto word = [&](uint32_t n) { return F32(varying({PortKind::point_coord, n}, {})); };
      return fma(frag_coord(index) - word(index), word(2), 0.5F);
    }
    case PortKind::front_facing: return quads.front_facing();
    case PortKind::helper: return covered == 0U;
    case PortKind::sample_id: return sample.present() ? sample : U32(0U);
    case PortKind::sample_position: return index == 0 ? own_offset().x : own_offset().y;
    case PortKind::sample_mask: return index == 0 ? pack_samples(covered, state.samples) : U32(0U);
    default: return {};
  }
}

}  // namespace retriever::raster
