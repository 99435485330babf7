#include "texture/sampling/image_routine.hpp"

#include "base/error.hpp"
#include "texture/layout/swizzle.hpp"
#include "texture/sampling/sampling.hpp"

namespace retriever::texture {
namespace {

using namespace ir;
using format::Texel;

Address view_data() { return parameter(0); }
Address arguments() { return parameter(2); }
Bool active_lanes() { return from_bits(load_field<U32>(arguments(), offsetof(ArgumentHeader, active_lanes))); }

template <class Operands>
Operands load_operands(Request request) {
  Operands operands;
  unsigned position = 0;
  int64_t index = 0;
  visit_operands(operands, [&]<class V>(V& operand) {
    if ((request.operands >> position++ & 1) == 0) return;
    const int64_t displacement = vector_offset_bytes(index++);
    const bool is_uniform = request.uniform_lod && static_cast<Value*>(&operand) == &lod_of(operands);
    operand = is_uniform ? load<V>({.base = arguments(), .displacement = displacement})
                         : load_vector<V>(arguments(), displacement);
  });
  return operands;
}

struct Target {
  Level level;
  Place place;
  Bool inside;
};

Target find_texel(const ViewState& state, const TexelReader& reader, Request request, const TexelOperands& operands) {
  const Address view = view_data();
  U32 index = 0U;
  Bool inside = true;
  if (operands.lod.present()) {
    const U32 last = state.has_mipmaps != 0 ? load_field<U32>(view, offsetof(ViewData, last_level)) : U32(0);
    if (state.has_mipmaps != 0) index = min(U32(operands.lod), last);
    inside = index == U32(operands.lod);
    if (state.has_min_lod != 0) {
      inside = inside & (operands.lod >= convert<I32>(load_field<F32>(view, offsetof(ViewData, min_lod))));
    }
  }
  Level level = reader.level(index, request.dimension == Dimension::three);
  if (operands.sample.present()) {
    const U32 sample(operands.sample);
    level.offset_bytes = level.offset_bytes + sample * load_field<U32>(view, offsetof(ViewData, sample_pitch_bytes));
    inside = inside & (sample < load_field<U32>(view, offsetof(ViewData, samples)));
  }
  const Place place = place_of(request.dimension, request.arrayed, operands);
  return {level, place, inside & contains(level, place)};
}

TexelReader reader_of(const ViewState& state) {
  const format::Format& format = transport_format(state.format);
  if (format.is_ycbcr()) fail_invalid("a view of %s can only be sampled, through a YCbCr conversion", format.name);
  return {format, view_data()};
}

Texel read_texel(const ViewState& state, Request request) {
  const TexelReader reader = reader_of(state);
  const Target target = find_texel(state, reader, request, load_operands<TexelOperands>(request));
  return apply_swizzle(state.swizzle, reader.read_if(target.inside, target.level, target.place));
}

void write_texel(const ViewState& state, Request request) {
  const auto operands = load_operands<WriteOperands>(request);
  const TexelReader reader = reader_of(state);
  const format::Format& format = reader.format();
  if (format.block_width != 1) fail_invalid("a shader cannot write to a view of %s", format.name);
  const Target target = find_texel(state, reader, request, operands.place);
  const auto& [red, green, blue, alpha] = operands.values;
  const Access at{
      .base = reader.memory(),
      .offset = row_offset_bytes(target.level, target.place) + times_size(target.place.x, format.size_bytes),
      .predicate = target.inside & active_lanes()};
  store_texel(format.size_bytes, at, format::encode(format, {red, green, blue, alpha}));
}

Texel use_sampler(const ViewState& state, SamplerState sampler, Request request) {
  auto operands = load_operands<SampleOperands>(request);
  operands.sampler = parameter(1);
  SampleEmitter sampling(state, view_data(), sampler, request, operands, active_lanes(),
                         {.base = arguments(), .displacement = offsetof(ArgumentHeader, level_guess)});
  if (request.operation == Operation::query_lod) return sampling.query_lod();
  if (request.operation == Operation::gather) return sampling.gather();
  const Texel texel = sampling.sample();
  for (unsigned index = 0; index < read_offset_vectors(sampler, state, request); ++index) {
    store_vector(arguments(), vector_offset_bytes(first_read_offset_vector + index), sampling.read_offsets(index));
  }
  return texel;
}

}  // namespace

void emit_image_routine(const ViewState& state, SamplerState sampler, Request request) {
  if (request.operation == Operation::write) return write_texel(state, request);
  const Texel result =
      request.operation == Operation::read ? read_texel(state, request) : use_sampler(state, sampler, request);
  const bool may_be_nan = format::get_format(state.format).is_float() || request.operation == Operation::query_lod;
  for (unsigned index = 0; index < 4; ++index) {
    store_vector(arguments(), vector_offset_bytes(index), result[index], may_be_nan ? 0 : flag::hides_nan);
  }
}

}  // namespace retriever::texture
