#include "bench/measure.hpp"

#include <chrono>
#include <fstream>

#include "bench/memory_limit.hpp"
#include "bench/scenes/feedback.hpp"
#include "bench/scenes/fetch.hpp"

namespace bench {
namespace {

class Stopwatch {
 public:
  double seconds() const { return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count(); }
  double milliseconds() const { return 1000 * seconds(); }

 private:
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

// getrusage would not do: its peak survives exec, and so includes the parent's.
double status_megabytes(const std::string& field) {
  std::ifstream status("/proc/self/status");
  for (std::string line; std::getline(status, line);) {
    if (line.starts_with(field)) return std::stod(line.substr(field.size())) * 1024 / 1e6;
  }
  throw std::runtime_error("/proc/self/status has no " + field);
}

std::string describe(const client::Device& device) {
  VkPhysicalDeviceDriverProperties driver{.sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_DRIVER_PROPERTIES};
  const bool has_version = device.offers(VK_KHR_DRIVER_PROPERTIES_EXTENSION_NAME);
  const std::string name = device.properties(has_version ? &driver : nullptr).deviceName;
  return *driver.driverInfo ? name + ", " + driver.driverInfo : name;
}

double time_once(const std::function<void()>& frame) {
  const Stopwatch stopwatch;
  frame();
  return stopwatch.milliseconds();
}

Measurement time_frames(const std::function<void()>& frame, const MeasureOptions& options) {
  const Stopwatch warm_up;
  do {
    frame();
  } while (warm_up.seconds() < options.warm_up_seconds);
  Measurement measurement;
  measurement.start_seconds =
      std::chrono::duration<double>(std::chrono::steady_clock::now().time_since_epoch()).count();
  const Stopwatch total;
  do {
    measurement.milliseconds.push_back(time_once(frame));
  } while (options.frames ? measurement.milliseconds.size() < options.frames : total.seconds() < options.seconds);
  return measurement;
}

Measurement measure_limit(MemoryLimit::Work work, size_t size_bytes, const MeasureOptions& options) {
  MemoryLimit limit(work, size_bytes);
  Measurement measurement = time_frames([&] { limit.frame(); }, options);
  measurement.device = "no driver";
  measurement.peak_megabytes = status_megabytes("VmHWM:");
  return measurement;
}

}  // namespace

Measurement measure(const Workload& workload, const MeasureOptions& options) {
  if (workload.timing == Timing::read_limit) {
    return measure_limit(MemoryLimit::Work::sum, fetch_vertices * sizeof(client::MeshVertex), options);
  }
  if (workload.timing == Timing::copy_limit) return measure_limit(MemoryLimit::Work::copy, feedback_bytes, options);
  client::DeviceOptions device_options = workload.scene.device;
  device_options.validate = options.validate;
  // The loader is opened before the clock starts, as it is in a program that links it. It opens the driver later.
  client::loader();

  const Stopwatch since_start;
  const client::Device device(device_options);
  const std::unique_ptr<Scene> scene = workload.scene.make(device);
  client::Commands commands(device);
  const auto frame = [&] { scene->frame(commands); };

  Measurement measurement;
  if (workload.timing == Timing::start_up) {
    frame();
    measurement.milliseconds = {since_start.milliseconds()};
  } else if (workload.timing == Timing::first_frame) {
    measurement.milliseconds = {time_once(frame)};
  } else if (workload.timing == Timing::endurance) {
    for (unsigned left = options.frames ? options.frames : endurance_frames; left > 0; --left) {
      measurement.milliseconds.push_back(time_once(frame));
      measurement.resident_megabytes.push_back(status_megabytes("VmRSS:"));
    }
  } else {
    measurement = time_frames(frame, options);
  }
  measurement.peak_megabytes = status_megabytes("VmHWM:");
  measurement.device = describe(device);
  if (!options.picture_path.empty()) client::write_png(scene->picture(), options.picture_path);
  return measurement;
}

}  // namespace bench
