// The list of workloads.
#pragma once

#include "bench/scene.hpp"

namespace bench {

enum class Timing {
  // Frames, after a warm-up.
  frames,
  // From vkCreateInstance to the end of the first frame, so once in a process.
  start_up,
  // endurance_frames frames with no warm-up, for the course of the resident memory.
  endurance,
  // No driver takes part.
  read_limit,
};

constexpr unsigned endurance_frames = 200;

struct Workload {
  const char* name;
  const char* summary;
  SceneRecipe scene;
  // The workload that this one varies. Variations run only on request.
  const char* varies = "";
  // The least that is wanted of the faster peer's time divided by the time under test.
  double target = 0;
  Timing timing = Timing::frames;
};

std::vector<Workload> workloads();

}  // namespace bench
