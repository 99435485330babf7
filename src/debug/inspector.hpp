// The checks' view of one device: what it enabled, its objects, and where its messages go.
#pragma once

#include <span>
#include <string_view>

#include "base/settings.hpp"
#include "debug/messengers.hpp"
#include "debug/objects.hpp"

namespace retriever::debug {

// Those that a rule depends on.
struct Features {
  explicit Features(std::span<const std::string_view> enabled_names);

  bool attribute_robustness, divisor, draw_indirect_count, dynamic_vertex_input, index_uint8, indirect_first_instance,
      legacy_attributes, list_restart, maintenance6, multi_draw, multi_draw_indirect, null_descriptor, robust_access,
      robust_access2, zero_divisor;
};

struct Finding {
  std::string rule;  // The VUID, if there is one.
  std::string text;  // Any lines after the first show the arithmetic.
  std::vector<SharedRecord> objects;
  bool is_note = false;  // The application made it legal, or no rule forbids it.
};

class Inspector {
 public:
  static bool is_wanted(const Settings& settings) { return settings.debug_check || !settings.trace_file.empty(); }

  Inspector(const Messengers& messengers, std::span<const std::string_view> enabled_names);

  // Does nothing unless checks are on. `subject` is a draw or a command, and `labels` begin with the outermost.
  void report(std::string_view subject, const Finding& finding, std::span<const std::string> labels = {}) const;

  const Features features;
  Objects objects;

 private:
  const Messengers& messengers_;
};

// Reports the broken rules of one command's arguments.
struct CommandReport {
  // `rule` is a VUID without that prefix.
  void error(std::string_view rule, std::string text, SharedRecord object = nullptr) const;
  // For a rule whose VUID goes on with the command's name.
  void own_error(std::string_view rule, std::string text, SharedRecord object = nullptr) const;

  const Inspector& inspector;
  const char* command;
};

}  // namespace retriever::debug
