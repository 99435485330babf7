// The checks' view of one device: what it enabled, its objects, and where its messages go.
#pragma once

#include <set>
#include <span>
#include <string_view>

#include "base/settings.hpp"
#include "debug/messengers.hpp"
#include "debug/objects.hpp"

namespace retriever::debug {

// What the application enabled.
struct Features {
  explicit Features(std::span<const std::string_view> enabled) : names(enabled.begin(), enabled.end()) {}

  // A feature or an extension.
  bool has(std::string_view name) const { return names.contains(name); }

  std::set<std::string, std::less<>> names;
  // Those that every draw may ask for.
  bool attribute_robustness = has("vertexAttributeRobustness") || has("maintenance9");
  bool indirect_first_instance = has("drawIndirectFirstInstance");
  bool legacy_attributes = has("legacyVertexAttributes");
  bool list_restart = has("primitiveTopologyListRestart");
  bool null_descriptor = has("nullDescriptor");
  bool unused_attachments = has("dynamicRenderingUnusedAttachments");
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
