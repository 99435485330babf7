// Times one workload on the first Vulkan device. bench/run starts this program once for each measurement.
#include <algorithm>
#include <charconv>
#include <cstdio>
#include <string_view>

#include "bench/measure.hpp"

namespace {

using namespace bench;

constexpr int usage_status = 2;
constexpr int unsupported_status = 3;

constexpr const char* usage = R"(Usage: bench WORKLOAD [OPTION...]
       bench --list [--json]
Times one workload on the driver that VK_ICD_FILENAMES names.
  --frames N       time N frames
  --seconds S      or as many as fit in S seconds (default 1)
  --warm-up S      first draw for S seconds, and at least one frame (default 0.25)
  --picture FILE   write the last frame as a PNG file
  --validate       use the Khronos validation layer, and fail if it says anything
  --json           print every frame's time, as JSON
Exit status: 1 on a failure, 2 on a wrong argument, 3 if the device lacks something that the workload needs.
)";

struct UsageError : std::runtime_error {
  using std::runtime_error::runtime_error;
};

struct Arguments {
  std::string workload;
  MeasureOptions options;
  bool help = false;
  bool list = false;
  bool json = false;
};

template <typename Number>
Number parse_number(const std::string& option, std::string_view text, Number least) {
  Number number{};
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  if (error != std::errc{} || end != text.data() + text.size() || !(number >= least && number <= 1e9)) {
    throw UsageError(option + " cannot be '" + std::string(text) + "'");
  }
  return number;
}

Arguments parse_arguments(std::span<char*> words) {
  Arguments arguments;
  for (size_t at = 0; at < words.size(); ++at) {
    const std::string word = words[at];
    const auto value = [&] { return ++at < words.size() ? words[at] : throw UsageError(word + " needs a value"); };
    if (word == "--frames") {
      arguments.options.frames = parse_number(word, value(), 1u);
    } else if (word == "--seconds") {
      arguments.options.seconds = parse_number(word, value(), 0.0);
    } else if (word == "--warm-up") {
      arguments.options.warm_up_seconds = parse_number(word, value(), 0.0);
    } else if (word == "--picture") {
      arguments.options.picture_path = value();
    } else if (word == "--validate") {
      arguments.options.validate = true;
    } else if (word == "--json") {
      arguments.json = true;
    } else if (word == "--list") {
      arguments.list = true;
    } else if (word == "--help" || word == "-h") {
      arguments.help = true;
    } else if (arguments.workload.empty() && !word.starts_with('-')) {
      arguments.workload = word;
    } else {
      throw UsageError("unexpected argument '" + word + "'");
    }
  }
  return arguments;
}

std::string json_string(std::string_view text) {
  std::string quoted = "\"";
  for (const char character : text) {
    if (character == '"' || character == '\\') quoted += '\\';
    quoted += uint8_t(character) < ' ' ? ' ' : character;
  }
  return quoted + '"';
}

std::string json_array(std::span<const double> numbers) {
  std::string list;
  for (const double number : numbers) list += (list.empty() ? "" : ", ") + std::to_string(number);
  return '[' + list + ']';
}

const char* timing_name(Timing timing) {
  switch (timing) {
    case Timing::frames: return "frames";
    case Timing::start_up: return "start_up";
    case Timing::first_frame: return "first_frame";
    case Timing::endurance: return "endurance";
    case Timing::read_limit: return "read_limit";
    case Timing::copy_limit: return "copy_limit";
  }
  return "";
}

void print_list(bool json) {
  for (const auto& [name, summary, scene, varies, target, timing, limit, limit_target, group] : workloads()) {
    if (json) {
      std::printf(
          "{\"name\": \"%s\", \"summary\": %s, \"varies\": \"%s\", \"target\": %g, \"timing\": \"%s\", "
          "\"limit\": \"%s\", \"limit_target\": %g, \"group\": \"%s\"}\n",
          name, json_string(summary).c_str(), varies, target, timing_name(timing), limit, limit_target, group);
    } else {
      std::printf("%-17s%s%s%s\n", name, varies, *varies ? ": " : "", summary);
    }
  }
}

void print_json(const Measurement& measurement) {
  std::printf(
      "{\"device\": %s, \"milliseconds\": %s, \"start_seconds\": %f, "
      "\"resident_megabytes\": %s, \"peak_megabytes\": %f}\n",
      json_string(measurement.device).c_str(), json_array(measurement.milliseconds).c_str(), measurement.start_seconds,
      json_array(measurement.resident_megabytes).c_str(), measurement.peak_megabytes);
}

void print_summary(const Workload& workload, const Measurement& measurement) {
  std::vector<double> times = measurement.milliseconds;
  std::ranges::sort(times);
  const double median = (times[(times.size() - 1) / 2] + times[times.size() / 2]) / 2;
  std::printf("%s on %s: median %.2f ms of %zu (%.2f to %.2f), peak memory %.0f MB\n", workload.name,
              measurement.device.c_str(), median, times.size(), times.front(), times.back(),
              measurement.peak_megabytes);
  const std::vector<double>& resident = measurement.resident_megabytes;
  if (resident.empty()) return;
  std::printf("Resident memory: %.1f MB after the first frame, %.1f halfway, %.1f at the end\n", resident.front(),
              resident[(resident.size() - 1) / 2], resident.back());
}

void run_workload(const Arguments& arguments) {
  if (arguments.workload.empty()) throw UsageError("no workload is named");
  const std::vector<Workload> all = workloads();
  const auto workload = std::ranges::find_if(all, [&](const Workload& one) { return arguments.workload == one.name; });
  if (workload == all.end()) throw UsageError("there is no workload '" + arguments.workload + "'; --list names them");
  const Measurement measurement = measure(*workload, arguments.options);
  arguments.json ? print_json(measurement) : print_summary(*workload, measurement);
}

}  // namespace

int main(int argc, char** argv) try {
  const Arguments arguments = parse_arguments({argv + 1, argv + argc});
  if (arguments.help) {
    std::fputs(usage, stdout);
  } else if (arguments.list) {
    print_list(arguments.json);
  } else {
    run_workload(arguments);
  }
  return client::Instance::validation_messages() == 0 ? 0 : 1;
} catch (const UsageError& error) {
  std::fprintf(stderr, "bench: %s\n%s", error.what(), usage);
  return usage_status;
} catch (const client::Unsupported& error) {
  std::fprintf(stderr, "bench: %s\n", error.what());
  return unsupported_status;
} catch (const std::exception& error) {
  std::fprintf(stderr, "bench: %s\n", error.what());
  return 1;
}
