// Quads that have passed their tests and wait for their colours. What later ones hide meanwhile is never shaded.
#pragma once

#include <vector>

#include "raster/tiles/route.hpp"

namespace retriever::raster {

class DeferredQuads {
 public:
  DeferredQuads(QuadList& quads, QuadSink& sink) : quads_(quads), sink_(sink) {}

  bool empty() const { return runs_.empty(); }
  // Runs the tests. The run lies after all earlier ones, and its quads stay in the list until `colour`.
  void add(const QuadRun& run, const Route& route);
  void colour();

 private:
  struct Run {
    QuadRun quads;
    const Route* route;
  };

  void test(const QuadRun& run, uint32_t samples, bool keeps_results);
  void remove_hidden();
  void colour_strips(const Run& run);
  void colour_quads(QuadRun run, uint32_t quad_count);
  void colour_in_batches(const QuadRun& run);

  QuadList& quads_;
  QuadSink& sink_;
  std::vector<Run> runs_;
  bool may_have_hidden_ = false;
};

}  // namespace retriever::raster
