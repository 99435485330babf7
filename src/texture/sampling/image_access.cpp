#include "texture/sampling/image_access.hpp"

#include "base/error.hpp"
#include "texture/layout/swizzle.hpp"

namespace retriever::texture {
namespace {

using namespace ir;
using format::Texel;

struct Target {
  Level level;
  Place place;
  Bool inside;
};

Target find_texel(const AccessContext& context, const TexelReader& reader, const TexelOperands& operands) {
  const ViewState& state = context.state;
  const ViewAddresses& view = context.view;
  U32 index = 0U;
  Bool inside = true;
  if (operands.lod.present()) {
    if (state.has_mipmaps != 0) index = min(U32(operands.lod), view.last_level());
    inside = index == U32(operands.lod);
    if (state.has_min_lod != 0) inside = inside & (operands.lod >= convert<I32>(view.min_lod()));
  }
  Level level = reader.level(index, context.request.dimension == Dimension::three);
  if (operands.sample.present()) {
    const U32 sample(operands.sample);
    level.offset_bytes =
        level.offset_bytes + sample * load_field<U32>(view.descriptor, offsetof(ImageDescriptor, sample_pitch_bytes));
    inside = inside & (sample < convert<U32>(load_field<U16>(view.descriptor, offsetof(ImageDescriptor, samples))));
  }
  const Place place = place_of(context.request.dimension, context.request.arrayed, operands);
  return {level, place, inside & contains(level, place)};
}

TexelReader reader_of(const AccessContext& context) {
  const format::Format& format = transport_format(context.state.format);
  if (format.is_ycbcr()) fail_invalid("a view of %s can only be sampled, through a YCbCr conversion", format.name);
  return {format, context.view};
}

Texel read_texel(const AccessContext& context, const TexelOperands& operands) {
  TexelReader reader = reader_of(context);
  const Target target = find_texel(context, reader, operands);
  if (context.prefetches) reader.prefetch(false);
  if (!target.level.offset_bytes.may_vary()) reader.expect_neighbours(context.neighbours);
  return apply_swizzle(context.state.swizzle, reader.read_if(target.inside, target.level, target.place));
}

void write_texel(const AccessContext& context, const WriteOperands& operands) {
  const TexelReader reader = reader_of(context);
  const format::Format& format = reader.format();
  if (format.block_width != 1) fail_invalid("a shader cannot write to a view of %s", format.name);
  const Target target = find_texel(context, reader, operands.place);
  const auto& [red, green, blue, alpha] = operands.values;
  const Access at{
      .base = reader.memory(),
      .offset = row_offset_bytes(target.level, target.place) + times_size(target.place.x, format.size_bytes),
      .predicate = target.inside & context.active_lanes};
  store_texel(format.size_bytes, at, format::encode(format, {red, green, blue, alpha}));
}

AccessResult use_sampler(const AccessContext& context, const SampleOperands& operands) {
  SampleEmitter sampling(context, operands);
  if (context.request.operation == Operation::query_lod) return {sampling.query_lod()};
  if (context.request.operation == Operation::gather) return {sampling.gather()};
  const Texel texel = sampling.sample();
  return {texel, {sampling.read_offsets(0), sampling.read_offsets(1)}};
}

}  // namespace

AccessResult emit_image_access(const AccessContext& context, Address sampler, const OperandList& operands) {
  if (context.request.operation == Operation::read)
    return {read_texel(context, operands_from<TexelOperands>(operands))};
  if (context.request.operation == Operation::write) {
    write_texel(context, operands_from<WriteOperands>(operands));
    return {};
  }
  auto sampled = operands_from<SampleOperands>(operands);
  sampled.sampler = sampler;
  return use_sampler(context, sampled);
}

}  // namespace retriever::texture
