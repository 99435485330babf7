// The one sampler generator: emits a sample, gather or level-of-detail query for a view's and a sampler's state.
#pragma once

#include "ir/control.hpp"
#include "texture/sampling/filter.hpp"
#include "texture/sampling/level_of_detail.hpp"
#include "texture/sampling/prefetch.hpp"
#include "texture/sampling/request.hpp"

namespace retriever::texture {

// These clear what cannot affect the request, so that more views and samplers share code. The generator relies on them.
ViewState relevant_state(ViewState state, SamplerState sampler, Request request);
SamplerState relevant_state(SamplerState sampler, const ViewState& state, Request request);

// Whether the routine reads and renews ArgumentHeader::level_guess.
bool guesses_level(const ViewState& state, Request request);

// How many vectors of read offsets the routine leaves: see prefetch.hpp.
unsigned read_offset_vectors(SamplerState sampler, const ViewState& state, Request request);

// What an image instruction meets when it runs. The states are the relevant ones.
struct AccessContext {
  Request request;
  ViewState state;
  SamplerState sampler;
  ViewAddresses view;
  ir::Bool active_lanes;  // Only their results count.
  Neighbours neighbours = Neighbours::none;
  bool prefetches = false;
  ir::Access level_guess;  // May be absent.
};

class SampleEmitter {
 public:
  SampleEmitter(const AccessContext& context, const SampleOperands& operands);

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
  ViewAddresses view_;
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
