// The list of workloads.
#pragma once

#include "bench/scene.hpp"

namespace bench {

enum class Timing {
  // Frames, after a warm-up.
  frames,
  // From vkCreateInstance to the end of the first frame, so once in a process.
  start_up,
  // The first frame of a scene that makes its pipelines in that frame, so once in a process.
  first_frame,
  // endurance_frames frames with no warm-up, for the course of the resident memory.
  endurance,
  // No driver takes part in these.
  read_limit,
  copy_limit,
};

constexpr unsigned endurance_frames = 200;

struct Workload {
  const char* name;
  const char* summary;
  SceneRecipe scene;
  // The workload that this one varies. Variations run only on request.
  const char* varies = "";
  // The least that is wanted of the fastest peer's time divided by the time under test.
  double target = 0;
  Timing timing = Timing::frames;
  // The workload without a driver that bounds this one's time, and the most that is wanted of that time over the bound.
  const char* limit = "";
  double limit_target = 0;
  // The group that bench/run selects and reports it with. The list fills this in.
  const char* group = "";
};

std::vector<Workload> workloads();

}  // namespace bench
