// The RETRIEVER_* environment variables.
#pragma once

#include <array>
#include <optional>
#include <string>
#include <vector>

#include "base/os/cpu.hpp"

namespace retriever {

enum class Tier : uint8_t { automatic, jit, baseline, interpreter };

// Both ends are included.
struct DrawRange {
  uint64_t first = 0;
  uint64_t last = 0;
};

struct Settings {
  unsigned threads = 1;
  Isa isa = Isa::sse4;
  Tier tier = Tier::automatic;
  uint32_t timeout_ms = 30'000;  // 0: shaders may run for ever.
  bool debug_ir = false;
  bool debug_jit = false;      // A line for each routine that is compiled.
  bool debug_perf = false;     // A map of generated code for perf.
  bool debug_objects = false;  // Generated code runs from ELF files, which perf and objdump can read.
  bool debug_tasks = false;    // One thread does all work, and the time of each task is printed at the end.
  std::string cache_folder;    // Empty when compiled code is not kept on disk.

  std::optional<std::array<uint8_t, 4>> conformance_version;  // The user's own, to be reported in place of 0.0.0.0.
  std::vector<std::string> hidden_names;                      // As the user gave them.

  bool debug_check = false;
  // Each of these paths is empty when it is not wanted.
  std::string check_log;
  std::string dump_folder;
  std::string trace_file;
  std::string claims_folder;           // Holds the names of traces and dumps that the processes of one run have taken.
  std::string output_name;             // Goes into the names of the trace and the dumps. "auto": from the command line.
  std::vector<DrawRange> trace_draws;  // Empty: all.
  uint64_t trace_limit_bytes = uint64_t{64} << 20;
};

// Applies NAME=VALUE entries over `defaults`, whose instruction set is the best that may be chosen.
// An entry that is not understood changes nothing and adds a line to `complaints`.
Settings parse_settings(const char* const* environment, const Settings& defaults, std::vector<std::string>& complaints);

// This process's settings, read once.
const Settings& settings();

}  // namespace retriever
