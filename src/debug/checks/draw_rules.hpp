// The rules that a draw's state and arguments decide, before any vertex is fetched.
#pragma once

#include "debug/subject.hpp"
#include "format/format.hpp"
#include "ir/shader.hpp"
#include "raster/state.hpp"

namespace retriever::debug {

struct DrawFacts {
  const vertex_fetch::VertexLayout& layout;
  const vertex_fetch::VertexLayout& fetched;  // The part of it that the shader needs.
  const vertex_fetch::VertexBuffers& buffers;
  const raster::PrimitiveState& primitive;
  const raster::FragmentState& fragment;
  const raster::FragmentValues& values;
  std::span<const raster::ViewportState> viewports;
  vertex_fetch::DrawCall call;
  const ir::Shader& last_shader;  // Before the rasteriser.
  uint32_t tessellated_corners;   // Of the tessellator's primitives, or 0.
  uint32_t corners;               // Of the last shader's.
  bool feeds_back;
};

void check_draw(Subject& subject, const DrawFacts& draw);

spirv::NumericType numeric_type(const format::Format& format);
// As in: signed integers.
const char* name_of(spirv::NumericType type);

// Empty if the shader has no name for it.
std::string_view input_name(const Subject& subject, uint32_t location);
// As in: location 2 (in_colour).
std::string location_title(const Subject& subject, uint32_t location);

}  // namespace retriever::debug
