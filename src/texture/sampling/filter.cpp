#include "texture/sampling/filter.hpp"

#include "ir/control.hpp"
#include "texture/sampling/addressing.hpp"
#include "texture/sampling/cube.hpp"
#include "texture/sampling/request.hpp"

namespace retriever::texture {
namespace {

using namespace ir;
using format::Texel;
using Quad = std::array<Texel, 4>;

Bool either(Bool a, Bool b) { return !a.present() ? b : !b.present() ? a : a | b; }

Texel choose(Bool condition, const Texel& a, const Texel& b) {
  Texel texel;
  for (unsigned index = 0; index < 4; ++index)
    texel[index] = emit(Op::select, a[index].type(), {condition, a[index], b[index]});
  return texel;
}

Bool passes(VkCompareOp operation, F32 reference, F32 depth) {
  switch (operation) {
    case VK_COMPARE_OP_LESS: return reference < depth;
    case VK_COMPARE_OP_EQUAL: return reference == depth;
    case VK_COMPARE_OP_LESS_OR_EQUAL: return reference <= depth;
    case VK_COMPARE_OP_GREATER: return reference > depth;
    case VK_COMPARE_OP_NOT_EQUAL: return reference != depth;
    case VK_COMPARE_OP_GREATER_OR_EQUAL: return reference >= depth;
    default: return operation == VK_COMPARE_OP_ALWAYS;
  }
}

// The texels that one position touches in one level.
class Footprint {
 public:
  Footprint(const TexelReader& reader, const Filter& filter, const Level& level, const Position& position);

  Place place(unsigned x, unsigned y, unsigned z) const;
  Texel nearest() const;
  Texel linear() const;
  Quad quad(unsigned z) const;

 private:
  Texel prepare(Texel texel, unsigned x, unsigned y, unsigned z) const;
  Texel read(unsigned x, unsigned y, unsigned z) const {
    return prepare(reader_.read(level_, place(x, y, z)), x, y, z);
  }
  SquareWords load_square(unsigned z) const;
  Texel line(unsigned y, unsigned z) const;
  Texel line(const SquareWords& words, size_t y, unsigned z) const;
  Texel plane(unsigned z) const;
  Texel plane_unless_centred() const;
  Quad seamless_quad() const;
  void average_corners(Quad& texels) const;
  Texel along(unsigned axis, const Texel& first, const Texel& second) const {
    return reduce(reader_.format(), filter_.sampler, first, second, taps_[axis].weight());
  }

  const TexelReader& reader_;
  const Filter& filter_;
  const Level& level_;
  const Position& position_;
  bool is_seamless_;
  std::array<Taps, 3> taps_;
};

Footprint::Footprint(const TexelReader& reader, const Filter& filter, const Level& level, const Position& position)
    : reader_(reader),
      filter_(filter),
      level_(level),
      position_(position),
      is_seamless_(filter.dimension == Dimension::cube && filter.sampler.seamless) {
  const uint8_t modes[] = {filter.sampler.address_u, filter.sampler.address_v, filter.sampler.address_w};
  for (unsigned axis = 0; axis < axis_count(filter.dimension); ++axis) {
    taps_[axis] = locate({.mode = is_seamless_ ? address_mode_open : static_cast<VkSamplerAddressMode>(modes[axis]),
                          .unnormalised = filter.sampler.unnormalised != 0,
                          .linear = filter.linear,
                          .is_weighted = !filter.gathers,
                          .nearest_lanes = filter.nearest_lanes,
                          .size = level.size[axis],
                          .offset = position.offset[axis]},
                         position.coordinates[axis]);
  }
}

I32 slice_of_face(const Level& level, const Position& position, I32 face) {
  return min(position.layer.present() ? position.layer + face : face, level.size[2] - 1);
}

Place Footprint::place(unsigned x, unsigned y, unsigned z) const {
  const I32 slice = filter_.dimension == Dimension::three  ? taps_[2].index[z]
                    : filter_.dimension == Dimension::cube ? slice_of_face(level_, position_, position_.face)
                                                           : position_.layer;
  return {taps_[0].index[x], taps_[1].index[y], slice};
}

Texel Footprint::prepare(Texel texel, unsigned x, unsigned y, unsigned z) const {
  const Bool is_border = either(either(taps_[0].is_border[x], taps_[1].is_border[y]), taps_[2].is_border[z]);
  if (is_border.present()) texel = choose(is_border, filter_.border, texel);
  if (filter_.reference.present()) {
    const auto operation = static_cast<VkCompareOp>(filter_.sampler.compare_op);
    texel[0] = select(passes(operation, filter_.reference, F32(texel[0])), F32(1.0F), F32(0.0F));
  }
  return texel;
}

SquareWords Footprint::load_square(unsigned z) const {
  return reader_.load_square(level_, {taps_[0].index, taps_[1].index, place(0, 0, z).slice, taps_[0].are_adjacent});
}

// Only three texels meet at a corner of the cube, and the fourth is their average.
void Footprint::average_corners(Quad& texels) const {
  const auto is_outside = [&](unsigned axis, unsigned tap) {
    return taps_[axis].index[tap] == (tap == 0 ? I32(-1) : level_.size[axis]);
  };
  const std::array results{TexelVariable(texels[0]), TexelVariable(texels[1]), TexelVariable(texels[2]),
                           TexelVariable(texels[3])};
  when(any((is_outside(0, 0) | is_outside(0, 1)) & (is_outside(1, 0) | is_outside(1, 1))), [&] {
    for (unsigned tap = 0; tap < 4; ++tap) {
      Texel average;
      for (unsigned index = 0; index < 4; ++index) {
        const F32 opposite(texels[tap ^ 3][index]);
        const F32 excess = (F32(texels[tap ^ 1][index]) - opposite) + (F32(texels[tap ^ 2][index]) - opposite);
        average[index] = fma(excess, F32(1.0F / 3), opposite);
      }
      results[tap].set(choose(is_outside(0, tap & 1) & is_outside(1, tap >> 1), average, texels[tap]));
    }
  });
  for (unsigned tap = 0; tap < 4; ++tap) texels[tap] = results[tap].get();
}

Quad Footprint::seamless_quad() const {
  const auto tap_texel = [&](unsigned tap) {
    return CubeTexel{taps_[0].index[tap & 1], taps_[1].index[tap >> 1], position_.face};
  };
  std::array<Variable<I32>, 4> xs;
  std::array<Variable<I32>, 4> ys;
  std::array<Variable<I32>, 4> faces;
  const auto set = [&](unsigned tap, const CubeTexel& texel) {
    xs[tap].set(texel.x);
    ys[tap].set(texel.y);
    faces[tap].set(texel.face);
  };
  for (unsigned tap = 0; tap < 4; ++tap) set(tap, tap_texel(tap));
  const I32 size = min(level_.size[0], level_.size[1]);
  const Bool leaves =
      (min(taps_[0].index[0], taps_[1].index[0]) < 0) | (max(taps_[0].index[1], taps_[1].index[1]) >= size);
  when(any(leaves), [&] {
    for (unsigned tap = 0; tap < 4; ++tap) set(tap, cross_edge(tap_texel(tap), size));
  });
  Quad texels;
  for (unsigned tap = 0; tap < 4; ++tap) {
    const Place place{xs[tap].get(), ys[tap].get(), slice_of_face(level_, position_, faces[tap].get())};
    texels[tap] = prepare(reader_.read(level_, place), 0, 0, 0);
  }
  if (!reader_.format().is_integer()) average_corners(texels);
  return texels;
}

Quad Footprint::quad(unsigned z) const {
  if (is_seamless_) return seamless_quad();
  if (!reader_.can_load_squares()) return {read(0, 0, z), read(1, 0, z), read(0, 1, z), read(1, 1, z)};
  const SquareWords words = load_square(z);
  Quad texels;
  for (unsigned tap = 0; tap < 4; ++tap) texels[tap] = prepare(reader_.decode(words[tap]), tap & 1, tap >> 1, z);
  return texels;
}

Texel Footprint::nearest() const { return read(0, 0, 0); }

Texel Footprint::line(unsigned y, unsigned z) const {
  const Texel left = read(0, y, z);
  return along(0, left, read(1, y, z));
}

Texel Footprint::line(const SquareWords& words, size_t y, unsigned z) const {
  if (reader_.can_decode_between() && filter_.sampler.reduction == VK_SAMPLER_REDUCTION_MODE_WEIGHTED_AVERAGE)
    return reader_.decode_between(words[2 * y][0], words[2 * y + 1][0], U32(taps_[0].weight_steps));
  const Texel left = prepare(reader_.decode(words[2 * y]), 0, y, z);
  return along(0, left, prepare(reader_.decode(words[2 * y + 1]), 1, y, z));
}

// Each row is reduced before the next is decoded, which keeps few values alive.
Texel Footprint::plane(unsigned z) const {
  if (!reader_.can_load_squares()) {
    const Texel top = line(0, z);
    return along(1, top, line(1, z));
  }
  const SquareWords words = load_square(z);
  const Texel top = line(words, 0, z);
  return along(1, top, line(words, 1, z));
}

// Passes over the screen often filter at the centres of texels, where one has all the weight.
Texel Footprint::plane_unless_centred() const {
  const I32 x = taps_[0].index[0];
  const I32 y = taps_[1].index[0];
  const TexelWindow near = reader_.window(level_, x);
  const Bool is_centred = (!any(taps_[0].weight_steps != 0) & near.holds_column(x)) &
                          (!any(taps_[1].weight_steps != 0) & near.holds_row(y));
  const TexelVariable result(Texel{F32(0.0F), F32(0.0F), F32(0.0F), F32(0.0F)});
  when(
      is_centred, [&] { result.set(prepare(reader_.decode(near.load(x, y)), 0, 0, 0)); },
      [&] { result.set(plane(0)); });
  return result.get();
}

Texel Footprint::linear() const {
  if (is_seamless_) {
    const Quad texels = seamless_quad();
    const Texel top = along(0, texels[0], texels[1]);
    return along(1, top, along(0, texels[2], texels[3]));
  }
  if (axis_count(filter_.dimension) == 1) return reader_.can_load_squares() ? line(load_square(0), 0, 0) : line(0, 0);
  if (reader_.tries_windows()) return plane_unless_centred();
  const Texel front = plane(0);
  return axis_count(filter_.dimension) == 2 ? front : along(2, front, plane(1));
}

F32 reduce_values(const format::Format& format, SamplerState sampler, F32 first, F32 second, F32 weight) {
  const auto if_weighted = [&](F32 both) { return select(weight == 0.0F, first, both); };
  if (sampler.reduction == VK_SAMPLER_REDUCTION_MODE_MIN) return if_weighted(min(first, second));
  if (sampler.reduction == VK_SAMPLER_REDUCTION_MODE_MAX) return if_weighted(max(first, second));
  if (!format.is_float()) return fma(second - first, weight, first);
  // A difference could overflow, and an infinity without weight must not spoil its neighbour.
  return if_weighted(fma(second, weight, first * (F32(1.0F) - weight)));
}

}  // namespace

Texel reduce(const format::Format& format, SamplerState sampler, const Texel& first, const Texel& second, F32 weight) {
  Texel texel = first;
  for (unsigned index = 0; index < 4; ++index) {
    if (first[index].id == second[index].id) continue;
    texel[index] = reduce_values(format, sampler, F32(first[index]), F32(second[index]), weight);
  }
  return texel;
}

Texel filter_level(const TexelReader& reader, const Filter& filter, const Level& level, const Position& position) {
  const Footprint footprint(reader, filter, level, position);
  return filter.linear ? footprint.linear() : footprint.nearest();
}

void locate_texels(const TexelReader& reader, const Filter& filter, const Level& level, const Position& position) {
  const Footprint footprint(reader, filter, level, position);
}

U32 first_offset_bytes(const TexelReader& reader, const Filter& filter, const Level& level, const Position& position) {
  return reader.access(level, Footprint(reader, filter, level, position).place(0, 0, 0)).offset;
}

Quad gather_level(const TexelReader& reader, const Filter& filter, const Level& level, const Position& position) {
  return Footprint(reader, filter, level, position).quad(0);
}

TexelVariable::TexelVariable(const Texel& initial) : type_(initial[0].type()) {
  for (Value& variable : variables_) variable = make_variable(type_);
  set(initial);
}

Texel TexelVariable::get() const {
  Texel texel;
  for (unsigned index = 0; index < 4; ++index) texel[index] = read_variable(variables_[index], type_);
  return texel;
}

void TexelVariable::set(const Texel& texel) const {
  for (unsigned index = 0; index < 4; ++index) write_variable(variables_[index], {}, texel[index]);
}

}  // namespace retriever::texture
