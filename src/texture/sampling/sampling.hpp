// The one sampler generator: emits a sample, gather or level-of-detail query for a view's and a sampler's state.
#pragma once

#include "ir/control.hpp"
#include "texture/sampling/filter.hpp"
#include "texture/sampling/level_of_detail.hpp"
#include "texture/sampling/prefetch.hpp"
#include "texture/sampling/request.hpp"

namespace retriever::texture {

// Clears what cannot affect the request, so that more samplers share a routine. The generator relies on it.
SamplerState relevant_state(SamplerState sampler, const ViewState& state, Request request);

// Whether the routine reads and renews ArgumentHeader::level_guess.
bool guesses_level(const ViewState& state, Request request);

// How many vectors of read offsets the routine leaves: see prefetch.hpp.
unsigned read_offset_vectors(SamplerState sampler, const ViewState& state, Request request);

class SampleEmitter {
 public:
  // `view` is the address of a ViewData. Only the results of the active lanes count.
  SampleEmitter(const ViewState& state, ir::Address view, SamplerState sampler, Request request,
                const SampleOperands& operands, ir::Bool active_lanes, const ir::Access& level_guess);

  format::Texel sample();
  format::Texel gather();
  format::Texel query_lod() const;
  // After `sample`.
  ir::U32 read_offsets(unsigned index) const { return read_offsets_[index].get(); }

 private:
  void find_position();
  void prepare_filter();
  format::Texel filter_line(const Level& level) const;
  format::Texel filter_levels() const;

  const ViewState& state_;
  ir::Address view_;
  SamplerState sampler_;
  Request request_;
  const SampleOperands& operands_;
  ir::Bool active_lanes_;
  ir::Access level_guess_;
  TexelReader reader_;
  Level base_;
  Position position_;
  LevelOfDetail detail_;
  Filter filter_;
  std::array<ir::Variable<ir::U32>, max_read_offset_vectors> read_offsets_;
};

}  // namespace retriever::texture
