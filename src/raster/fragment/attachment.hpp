// Emits the reading and writing of an attachment's texels under a vector of quads.
#pragma once

#include "format/texel.hpp"
#include "raster/fragment/quads.hpp"

namespace retriever::raster {

// Where a vector's quads are, in every attachment.
struct Pixels {
  const Quads& quads;
  ir::Address target;                  // Of the RenderTarget.
  std::array<ir::U32, 4> quad_layers;  // Uniform.
  ir::U32 layer;                       // The same, for each lane.
  bool area_cuts_quads = false;
};

// Whether a quad can have texels of an attachment both inside and outside the render area.
bool area_cuts_quads(const RenderTarget& target);

class AttachmentAccess {
 public:
  // `surface_offset` is that of the Surface in RenderTarget.
  AttachmentAccess(const Pixels& pixels, size_t surface_offset, const format::Format& format, ir::U32 sample);

  const format::Words& stored() const { return stored_; }
  // The other lanes keep their texels.
  void write(const format::Words& words, ir::Bool where) const;

 private:
  // Texels of up to 8 bytes that are one integer move as quads. The others move lane by lane.
  bool moves_as_quads() const;

  ir::Access lanes() const;
  void write_lanes(const format::Words& words, ir::Bool where) const;
  void write_quads(const format::Words& words, ir::Bool where) const;

  const Pixels& pixels_;
  const format::Format& format_;
  ir::Address start_;  // Of the sample's picture in the first layer.
  ir::U64 layer_pitch_;
  ir::U64 row_pitch_;
  std::array<ir::Address, 4> quad_addresses_;
  format::Words stored_;
};

}  // namespace retriever::raster
