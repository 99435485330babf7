// Emits the filtering of one mip level.
#pragma once

#include "texture/sampling/descriptor.hpp"
#include "texture/sampling/texel_reader.hpp"

namespace retriever::texture {

struct Filter {
  Dimension dimension = Dimension::two;
  SamplerState sampler;
  bool linear = false;
  bool gathers = false;
  ir::Bool nearest_lanes;  // If present: the lanes that are not filtered linearly after all.
  ir::F32 reference;       // If present: each texel becomes the result of its depth comparison.
  format::Texel border;    // Present where an address mode has one.
};

struct Position {
  std::array<ir::F32, 3> coordinates;
  std::array<ir::I32, 3> offset;
  ir::I32 layer;  // In range, or absent. For a cube, that of its first face.
  ir::I32 face;
};

format::Texel filter_level(const TexelReader& reader, const Filter& filter, const Level& level,
                           const Position& position);

// Emits only the way to the texels. Before a branch that filters, this lets later samples share it.
void locate_texels(const TexelReader& reader, const Filter& filter, const Level& level, const Position& position);

// Where the first of those texels lies.
ir::U32 first_offset_bytes(const TexelReader& reader, const Filter& filter, const Level& level,
                           const Position& position);

// The texels of a linear filter in two dimensions: top left, top right, bottom left, bottom right.
std::array<format::Texel, 4> gather_level(const TexelReader& reader, const Filter& filter, const Level& level,
                                          const Position& position);

// The sampler's reduction of two texels. `weight` is the second's, and with 0 the second does not count.
format::Texel reduce(const format::Format& format, SamplerState sampler, const format::Texel& first,
                     const format::Texel& second, ir::F32 weight);

// A texel that branches and loops can change.
class TexelVariable {
 public:
  explicit TexelVariable(const format::Texel& initial);
  format::Texel get() const;
  void set(const format::Texel& texel) const;

 private:
  ir::Type type_;
  std::array<ir::Value, 4> variables_;
};

}  // namespace retriever::texture
