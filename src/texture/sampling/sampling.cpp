#include "texture/sampling/sampling.hpp"

#include "ir/control.hpp"
#include "texture/layout/swizzle.hpp"
#include "texture/sampling/ycbcr.hpp"

namespace retriever::texture {
namespace {

using namespace ir;
using format::Format;
using format::Numeric;
using format::Texel;

Texel uniform_texel(Value value) { return {value, value, value, value}; }

F32 clamp_to_format(const Format& format, F32 value) {
  if (format.numeric == Numeric::unorm || format.numeric == Numeric::srgb) return clamp(value, F32(0.0F), F32(1.0F));
  if (format.numeric == Numeric::ufloat) return max(value, F32(0.0F));
  return format.numeric == Numeric::snorm ? clamp(value, F32(-1.0F), F32(1.0F)) : value;
}

Value clamp_to_channel(const Format& format, unsigned bits, Value value) {
  if (!format.is_integer()) return clamp_to_format(format, F32(value));
  const uint32_t highest = ~0U >> (32 - bits);
  if (!format.is_signed()) return min(U32(value), U32(highest));
  return clamp(I32(value), I32(U32(~(highest >> 1))), I32(U32(highest >> 1)));
}

// A border stands for a texel of the format: it has the same channels, and their range.
Texel border_texel(const Format& format, Address sampler) {
  const Type type = format::value_type(format);
  Texel texel =
      apply_swizzle({swizzle_zero, swizzle_zero, swizzle_zero, swizzle_one}, uniform_texel(constant(type, 0)));
  for (unsigned index = 0; index < 4; ++index) {
    if (!format.has_channel(index)) continue;
    const U32 word = load_field<U32>(sampler, offsetof(SamplerDescriptor, border) + index * sizeof(uint32_t));
    texel[index] = clamp_to_channel(format, format.channels[index].bits, bit_cast(word, type));
  }
  return texel;
}

Vector first_of(std::span<const F32> values, unsigned count) {
  Vector vector;
  for (unsigned axis = 0; axis < count; ++axis) vector[axis] = values[axis];
  return vector;
}

}  // namespace

ViewState relevant_state(ViewState state, SamplerState sampler, Request request) {
  if (request.operation == Operation::gather || (sampler.stays_on_first_level != 0 && state.has_min_lod == 0))
    state.has_mipmaps = 0;
  return state;
}

SamplerState relevant_state(SamplerState sampler, const ViewState& state, Request request) {
  const bool is_cube = request.dimension == Dimension::cube;
  const unsigned wrapped_axes = is_cube && sampler.seamless ? 0 : axis_count(request.dimension);
  if (wrapped_axes < 1) sampler.address_u = 0;
  if (wrapped_axes < 2) sampler.address_v = 0;
  if (wrapped_axes < 3) sampler.address_w = 0;
  if (!is_cube) sampler.seamless = 0;
  sampler.stays_on_first_level = 0;
  if (state.has_mipmaps == 0) sampler.mipmap_mode = 0;
  if (request.operation == Operation::query_lod) return sampler;
  if (format::get_format(state.format).is_integer() || request.operation == Operation::gather) {
    sampler.mag_filter = sampler.min_filter = sampler.mipmap_mode = sampler.anisotropic = sampler.reduction = 0;
  }
  return sampler;
}

bool guesses_level(const ViewState& state, Request request) {
  return state.has_mipmaps != 0 && !request.uniform_lod && request.operation == Operation::sample;
}

unsigned read_offset_vectors(SamplerState sampler, const ViewState& state, Request request) {
  if (!request.in_quads || state.is_large == 0 || format::get_format(state.format).is_ycbcr()) return 0;
  return sampler.mipmap_mode == VK_SAMPLER_MIPMAP_MODE_LINEAR ? 2 : 1;
}

SampleEmitter::SampleEmitter(const AccessContext& context, const SampleOperands& operands)
    : state_(context.state),
      view_(context.view),
      sampler_(context.sampler),
      request_(context.request),
      operands_(operands),
      active_lanes_(context.active_lanes),
      level_guess_(context.level_guess),
      reader_(transport_format(state_.format), view_),
      base_(reader_.level(0U, false)) {
  reader_.expect_neighbours(context.neighbours);
  if (context.prefetches) reader_.prefetch(request_.in_quads != 0);
  find_position();
  prepare_filter();
}

// What no filter needs of the level of detail is dropped as dead code.
void SampleEmitter::find_position() {
  const bool is_cube = request_.dimension == Dimension::cube;
  const unsigned count = is_cube ? 3 : axis_count(request_.dimension);
  position_ = {.coordinates = first_of(operands_.coordinates, count), .offset = operands_.offset};
  Gradients gradients = operands_.gradient_x[0].present()
                            ? Gradients{first_of(operands_.gradient_x, count), first_of(operands_.gradient_y, count)}
                            : implicit_gradients(position_.coordinates);
  if (is_cube) {
    const CubeProjection projection(position_.coordinates);
    position_.coordinates = projection.coordinates();
    position_.face = projection.face();
    gradients = {projection.gradient(gradients.x), projection.gradient(gradients.y)};
  }
  if (request_.arrayed && operands_.coordinates[count].present()) {
    const I32 faces = is_cube ? 6 : 1;
    const F32 last = convert<F32>(max(base_.size[2] / faces - 1, I32(0)));
    position_.layer =
        convert<I32>(round_even(clamp(operands_.coordinates[count], F32(0.0F), last)), flag::in_range) * faces;
  }
  detail_ = level_of_detail(operands_, gradients, base_, sampler_.anisotropic);
}

void SampleEmitter::prepare_filter() {
  const Format& format = reader_.format();
  filter_ = {
      .dimension = request_.dimension, .sampler = sampler_, .linear = sampler_.mag_filter || sampler_.min_filter};
  if (sampler_.mag_filter != sampler_.min_filter) {
    filter_.nearest_lanes = sampler_.mag_filter ? detail_.lambda > 0.0F : detail_.lambda <= 0.0F;
  }
  if (operands_.reference.present() && !format.is_integer()) {
    filter_.reference = clamp_to_format(format, operands_.reference);
  }
  constexpr auto border = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER;
  if (sampler_.address_u == border || sampler_.address_v == border || sampler_.address_w == border) {
    filter_.border = border_texel(format, operands_.sampler);
  }
}

// The average of samples spread evenly along the footprint's longer axis.
Texel SampleEmitter::filter_line(const Level& level) const {
  if (read_offset_vectors(sampler_, state_, request_) != 0) {
    read_offsets_[1].set(read_offsets_[0].get());
    read_offsets_[0].set(first_offset_bytes(reader_, filter_, level, position_));
  }
  if (!detail_.sample_count.present()) return filter_level(reader_, filter_, level, position_);
  const F32 count = detail_.sample_count;
  const F32 spacing = F32(1.0F) / count;
  const TexelVariable average(uniform_texel(F32(0.0F)));
  const Variable<F32> taken(0.0F);
  loop([&](Label exit) {
    const F32 number = taken.get() + 1.0F;
    const F32 distance = fma(count, F32(-0.5F), number - 0.5F) * spacing;
    Position position = position_;
    for (unsigned axis = 0; axis < axis_count(request_.dimension); ++axis) {
      position.coordinates[axis] = fma(detail_.major_axis[axis], distance, position.coordinates[axis]);
    }
    const F32 weight = select(number <= count, F32(1.0F) / number, F32(0.0F));
    const Texel texel = filter_level(reader_, filter_, level, position);
    average.set(reduce(reader_.format(), sampler_, average.get(), texel, weight));
    taken.set(number);
    jump_if(!any(active_lanes_ & (number < count)), exit);
  });
  return average.get();
}

Texel SampleEmitter::filter_levels() const {
  const bool is_3d = request_.dimension == Dimension::three;
  const LevelChoice choice = choose_levels(detail_.lambda, state_, view_, sampler_.mipmap_mode);
  if (state_.has_mipmaps == 0) return filter_line(base_);

  U32 guess = choice.first;
  Bool is_wrong = false;
  const bool guesses = level_guess_.base.present() && guesses_level(state_, request_);
  if (guesses) {
    guess = load<U32>(level_guess_);
    is_wrong = any(choice.first != guess);
    when(is_wrong, [&] { store(level_guess_, extract(choice.first, 0U)); });
  }
  const auto level_at = [&](U32 index, U32 guessed) {
    return guesses ? reader_.level(index, guessed, is_wrong, is_3d) : reader_.level(index, is_3d);
  };
  const auto second_level = [&] {
    return level_at(min(choice.first + 1U, view_.last_level()), min(guess + 1U, view_.last_level()));
  };
  const Level first_level = level_at(choice.first, guess);
  if (choice.weight.present() && !guesses) {
    locate_texels(reader_, filter_, first_level, position_);
    locate_texels(reader_, filter_, second_level(), position_);
  }
  const Texel first = filter_line(first_level);
  if (!choice.weight.present()) return first;

  const Bool has_second = choice.weight != 0.0F;
  const TexelVariable result(first);
  when(any(active_lanes_ & has_second), [&] {
    const Texel second = filter_line(second_level());
    result.set(reduce(reader_.format(), sampler_, result.get(), second, choice.weight));
  });
  return result.get();
}

Texel SampleEmitter::sample() {
  const Format& format = reader_.format();
  if (!filter_.border[0].present() && !filter_.reference.present()) reader_.defer_scaling();
  Texel texel = format.is_ycbcr() ? filter_planes(state_, view_, filter_, position_) : reader_.finish(filter_levels());
  if (state_.conversion.enabled != 0) texel = convert_to_rgb(state_, texel);
  return apply_swizzle(state_.swizzle, texel);
}

Texel SampleEmitter::gather() {
  if (reader_.format().is_ycbcr() || axis_count(request_.dimension) != 2) return sample();
  filter_.linear = filter_.gathers = true;
  const std::array<Texel, 4> quad = gather_level(reader_, filter_, base_, position_);
  constexpr unsigned counter_clockwise[] = {2, 3, 1, 0};
  Texel result;
  for (unsigned index = 0; index < 4; ++index) {
    Value value = apply_swizzle(state_.swizzle, quad[counter_clockwise[index]])[request_.component];
    if (state_.has_min_lod != 0) {  // The first level is then out of range.
      const Bool is_cut_off = view_.min_lod() >= 1.0F;
      value = emit(Op::select, value.type(), {is_cut_off, constant(value.type(), 0), value});
    }
    result[index] = value;
  }
  return result;
}

Texel SampleEmitter::query_lod() const {
  const LevelChoice choice = choose_levels(detail_.lambda, state_, view_, sampler_.mipmap_mode);
  const F32 whole = convert<F32>(I32(choice.first));
  return {choice.weight.present() ? whole + choice.weight : whole, detail_.unclamped, F32(0.0F), F32(0.0F)};
}

}  // namespace retriever::texture
