// The records that a draw adds to the trace. docs/debugging.md defines them.
#pragma once

#include "debug/checks/draw_rules.hpp"
#include "debug/fetched_attribute.hpp"
#include "debug/shaded_batch.hpp"

namespace retriever::debug {

// Its state and its indices.
void trace_draw(const Subject& subject, const DrawFacts& draw, std::span<const FetchedAttribute> attributes);
void trace_vertices(uint64_t draw, std::span<const FetchedAttribute> attributes, const ShadedBatch& batch);
void trace_primitives(uint64_t draw, const raster::Batch& batch, const stages::Topology& topology, uint32_t view);
void trace_findings(const Subject& subject);

}  // namespace retriever::debug
