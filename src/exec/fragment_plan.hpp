// Before a run of the tiles: chooses the route and the code of each draw, by the work that its quads will be.
#pragma once

#include <vector>

#include "exec/prepared_draw.hpp"

namespace retriever::exec {

class FragmentPlan {
 public:
  FragmentPlan(const Settings& settings, jit::Session& session)
      : hot_vectors_(hot_vectors(settings)), session_(session) {}

  // In the order of the draws.
  void add(PreparedDraw& draw, const FragmentLoad& load);
  // For all that were added, which it then forgets. Returns their vectors: those of a heavy shader count several times.
  uint64_t settle(const raster::RenderTarget& target);

 private:
  struct Item {
    PreparedDraw* draw;
    FragmentLoad load;
    ShaderVariants::Candidate candidate = ShaderVariants::Candidate::none;
  };

  const uint64_t hot_vectors_;
  jit::Session& session_;
  std::vector<Item> items_;
};

}  // namespace retriever::exec
