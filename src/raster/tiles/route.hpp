// The way that a draw's quads take through a tile, and who runs the routines along it.
#pragma once

#include "raster/tiles/quad_list.hpp"

namespace retriever::raster {

class CoarseDepth;

// Quads go through one routine that does everything, or in steps: their tests run at once, and their colours wait.
// The pixels are the same on every route.
struct Route {
  const SamplePattern* samples = nullptr;
  const CoarseDepth* coarse_depth = nullptr;  // May be null.
  bool sees_subgroup = false;                 // The shader can tell which quads share a vector.
  bool sees_pixel = false;                    // It may read what was written for its pixel's other samples.

  // Wide triangles go in steps, as strips, where their bounds lie within these columns.
  int32_t first_strip_column = 0;
  int32_t end_strip_column = 0;
  // Shading is dear. So all other quads go in steps too, and no vector is shaded with an empty quad in it.
  bool repacks = false;

  // Of the steps.
  bool has_tests = false;
  bool has_colours = false;
  bool hides = false;          // Its colours replace all that a sample holds.
  bool may_be_hidden = false;  // Nothing but its colours depends on its shader.
  bool is_counted = false;     // A query is active.

  bool takes_strips_in(const Rectangle& bounds) const {
    return bounds.left >= first_strip_column && bounds.right <= end_strip_column;
  }
};

class QuadSink {
 public:
  // The most vectors that `colour` takes.
  static constexpr uint32_t max_coloured_vectors = 16;

  virtual const Route& route_of(uint16_t draw) const = 0;
  // All steps. No vector covers a sample twice.
  virtual void shade(const QuadRun& run) = 0;
  // Likewise. For each sample of each vector, it adds to `passed` a bit for each lane that passes.
  virtual void test(const QuadRun& run, uint16_t* passed) = 0;
  // Of quads whose tests have passed.
  virtual void count(const QuadRun& run) = 0;
  virtual void colour(const QuadRun& run) = 0;

 protected:
  ~QuadSink() = default;
};

}  // namespace retriever::raster
