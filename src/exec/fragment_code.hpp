// The fragment routines of one program in one state, and the route that its draws take.
#pragma once

#include "exec/lazy_routine.hpp"
#include "exec/shader_variants.hpp"
#include "raster/fragment/fragment_steps.hpp"

namespace retriever::exec {

// An estimate.
struct FragmentLoad {
  uint64_t quads = 0;
  uint64_t wide_quads = 0;  // The share of wide triangles.

  void operator+=(const FragmentLoad& more) {
    quads += more.quads;
    wide_quads += more.wide_quads;
  }
};

// Any thread may use it.
class FragmentCode {
 public:
  FragmentCode(const raster::FragmentKey& key, const raster::Linkage& linkage, const ShaderVariants& variants);

  const raster::FragmentKey& key() const { return key_; }
  const raster::FragmentSteps& steps() const { return steps_; }

  void add_work(uint64_t vectors) { vectors_.fetch_add(vectors, std::memory_order_relaxed); }
  // Lets the route go in steps, if that is possible and the work so far has earned it.
  void improve(raster::Route& route, const raster::RenderTarget& target, uint64_t hot_vectors) const;
  // Tells each routine along the route what is coming.
  void announce(jit::Session& session, const raster::Route& route, uint8_t variant, const FragmentLoad& load);

  jit::Routine& whole(jit::Session& session, uint8_t variant);
  jit::Routine& step(jit::Session& session, raster::FragmentStep step, raster::Arrangement arrangement,
                     uint8_t variant);

 private:
  using ByVariant = std::array<LazyRoutine, ShaderVariants::max_count>;
  using ByArrangement = std::array<LazyRoutine, 2>;

  LazyRoutine& place_of(raster::FragmentStep step, raster::Arrangement arrangement, uint8_t variant);

  const raster::FragmentKey key_;
  const raster::Linkage& linkage_;
  const ShaderVariants& variants_;
  const raster::FragmentSteps steps_;
  const bool is_dear_;
  std::atomic<uint64_t> vectors_ = 0;
  ByVariant whole_;
  ByArrangement tests_;
  ByArrangement inputs_;
  ByVariant shader_;
  ByArrangement colours_;
};

}  // namespace retriever::exec
