// A draw or a dispatch as it runs: its number, its labels, and what has been found wrong with it.
#pragma once

#include "debug/records.hpp"

namespace retriever::debug {

// From the outermost. Null when there are none.
using Labels = std::shared_ptr<const std::vector<std::string>>;

class Subject {
 public:
  // Takes the process's next number for its kind of work.
  Subject(const RecordedCommand& command, Labels open_labels);

  // `rule` is the end of a VUID that begins with the command's name.
  void add(std::string_view rule, std::string text, SharedRecord object = nullptr, bool is_note = false);
  // Drops a repetition, as when two stages use one buffer.
  void add_finding(Finding finding);
  // Adds an error that keeps the work from running.
  void skip(std::string rule, const std::string& text, std::vector<SharedRecord> objects = {});
  // Adds an error if the buffer or its memory is gone, and skips the work in the second case. `role` says what it is.
  void check_alive(const SharedRecord& buffer, std::string_view role);
  // The open labels, and then any inserted one.
  std::vector<std::string> all_labels() const;
  void report() const;

  const Features& features() const { return recorded.inspector->features; }

  const RecordedCommand& recorded;
  const Labels labels;
  const uint64_t number;
  std::vector<Finding> findings;
  bool is_skipped = false;   // Running it would touch memory that is not there.
  bool lacks_state = false;  // A dynamic state that it needs was not set.
};

inline bool is_gone(const SharedRecord& record) { return record && record->is_gone(); }

constexpr const char* dead_object_rule = "VUID-vkQueueSubmit-pCommandBuffers-00070";

}  // namespace retriever::debug
