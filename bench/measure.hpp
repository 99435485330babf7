// Times one workload on the first Vulkan device.
#pragma once

#include <string>

#include "bench/workloads.hpp"

namespace bench {

struct MeasureOptions {
  // Zero takes as many frames as fit in `seconds`, and at least one.
  unsigned frames = 0;
  double seconds = 1;
  // The warm-up is at least one frame.
  double warm_up_seconds = 0.25;
  bool validate = false;
  // Where to write the last frame as a PNG file, if anywhere.
  std::string picture_path;
};

struct Measurement {
  std::string device;
  std::vector<double> milliseconds;
  // Of the first timed frame, on the monotonic clock.
  double start_seconds = 0;
  // After each frame of an endurance workload.
  std::vector<double> resident_megabytes;
  // Of the whole process, up to the end of the last frame.
  double peak_megabytes = 0;
};

Measurement measure(const Workload& workload, const MeasureOptions& options);

}  // namespace bench
