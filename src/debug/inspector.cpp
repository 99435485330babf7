#include "debug/inspector.hpp"

#include <algorithm>
#include <cerrno>
#include <cstring>

#include "base/log.hpp"
#include "base/os/file.hpp"
#include "base/os/process.hpp"
#include "debug/text.hpp"

namespace retriever::debug {
namespace {

// The driver stays loaded, so this dies when the process exits.
struct Tally {
  ~Tally() {
    const size_t error_count = errors;
    const size_t note_count = notes;
    if (error_count + note_count == 0) return;
    log_line("the checks found %zu error%s and %zu note%s", error_count, error_count == 1 ? "" : "s", note_count,
             note_count == 1 ? "" : "s");
  }

  std::atomic<size_t> errors = 0;
  std::atomic<size_t> notes = 0;
} tally;

// Several processes may share the file, and any may crash, so each message is appended and closed.
void append_to_log(const std::string& path, const std::string& message) {
  const os::File file(path, os::Access::append);
  const bool is_written = file.is_open() && file.write_all("retriever: " + message + "\n");
  static std::atomic_flag has_complained;
  if (!is_written && !has_complained.test_and_set()) {
    log_line("cannot write the check log %s: %s", quote(path).c_str(), std::strerror(errno));
  }
}

void send(const Messengers& messengers, const std::string& message, const Finding& finding,
          std::span<const std::string> labels) {
  std::vector<std::string> names;
  names.reserve(finding.objects.size());
  std::vector<VkDebugUtilsObjectNameInfoEXT> objects;
  for (const SharedRecord& object : finding.objects) {
    if (!object) continue;
    const std::string& name = names.emplace_back(object->name());
    objects.push_back({VK_STRUCTURE_TYPE_DEBUG_UTILS_OBJECT_NAME_INFO_EXT, nullptr, object->type, object->handle,
                       name.empty() ? nullptr : name.c_str()});
  }
  std::vector<VkDebugUtilsLabelEXT> label_infos;
  for (const std::string& label : labels) {
    label_infos.push_back({VK_STRUCTURE_TYPE_DEBUG_UTILS_LABEL_EXT, nullptr, label.c_str()});
  }
  messengers.send(
      finding.is_note ? VK_DEBUG_UTILS_MESSAGE_SEVERITY_INFO_BIT_EXT : VK_DEBUG_UTILS_MESSAGE_SEVERITY_ERROR_BIT_EXT,
      VK_DEBUG_UTILS_MESSAGE_TYPE_VALIDATION_BIT_EXT,
      {.sType = VK_STRUCTURE_TYPE_DEBUG_UTILS_MESSENGER_CALLBACK_DATA_EXT,
       .pMessageIdName = finding.rule.empty() ? "Retriever" : finding.rule.c_str(),
       .pMessage = message.c_str(),
       .cmdBufLabelCount = static_cast<uint32_t>(label_infos.size()),
       .pCmdBufLabels = label_infos.data(),
       .objectCount = static_cast<uint32_t>(objects.size()),
       .pObjects = objects.data()});
}

}  // namespace

Inspector::Inspector(const Messengers& messengers, std::span<const std::string_view> enabled_names)
    : features(enabled_names), messengers_(messengers) {
  // The line tells a log of no errors from that of a program which ran on another driver.
  static std::atomic_flag has_begun;
  if (settings().debug_check && !settings().check_log.empty() && !has_begun.test_and_set())
    append_to_log(settings().check_log, join("checking process ", os::process_id()));
}

void Inspector::report(std::string_view subject, const Finding& finding, std::span<const std::string> labels) const {
  if (!settings().debug_check) return;
  ++(finding.is_note ? tally.notes : tally.errors);
  std::string message = join(subject, ": ", finding.text);
  if (!finding.is_note && !finding.rule.empty()) append(message, "\n  ", finding.rule);
  const std::string line = (finding.is_note ? "note: " : "error: ") + message;
  log_line("%s", line.c_str());
  if (!settings().check_log.empty()) append_to_log(settings().check_log, line);
  send(messengers_, message, finding, labels);
}

void CommandReport::error(std::string_view rule, std::string text, SharedRecord object) const {
  inspector.report(command, {join("VUID-", rule), std::move(text), {std::move(object)}});
}

void CommandReport::own_error(std::string_view rule, std::string text, SharedRecord object) const {
  error(join(command, "-", rule), std::move(text), std::move(object));
}

}  // namespace retriever::debug
