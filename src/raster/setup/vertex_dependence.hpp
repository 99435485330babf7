// Finds what a vertex shader's values depend on, to tell which outputs are the same at all vertices of a primitive.
#pragma once

#include "ir/shader.hpp"

namespace retriever::raster {

// Bit n: the attribute at location n. Bit 32: anything else that may differ between the vertices of one instance.
using VertexDependence = uint64_t;
constexpr VertexDependence depends_on_vertex = uint64_t{1} << ir::max_locations;

// By location word. It may name more than a word really depends on, and never less.
std::array<VertexDependence, ir::max_location_words> find_output_dependence(const ir::Shader& vertex);

}  // namespace retriever::raster
