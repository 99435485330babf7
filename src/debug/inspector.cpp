#include "debug/inspector.hpp"

#include <algorithm>

#include "base/log.hpp"
#include "debug/check_log.hpp"
#include "debug/text.hpp"

namespace retriever::debug {
namespace {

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
  log_checked_process();
}

void Inspector::report(std::string_view subject, const Finding& finding, std::span<const std::string> labels) const {
  if (!settings().debug_check) return;
  std::string message = join(subject, ": ", finding.text);
  if (!finding.is_note && !finding.rule.empty()) append(message, "\n  ", finding.rule);
  log_line("%s: %s", finding.is_note ? "note" : "error", message.c_str());
  log_message(message, finding.is_note);
  send(messengers_, message, finding, labels);
}

void CommandReport::error(std::string_view rule, std::string text, SharedRecord object) const {
  inspector.report(command, {join("VUID-", rule), std::move(text), {std::move(object)}});
}

void CommandReport::own_error(std::string_view rule, std::string text, SharedRecord object) const {
  error(join(command, "-", rule), std::move(text), std::move(object));
}

}  // namespace retriever::debug
