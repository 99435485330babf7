#include "debug/subject.hpp"

#include "debug/text.hpp"

namespace retriever::debug {
namespace {

std::atomic<uint64_t> draw_count = 0;
std::atomic<uint64_t> dispatch_count = 0;

}  // namespace

Subject::Subject(const RecordedCommand& command, Labels open_labels)
    : recorded(command), labels(std::move(open_labels)), number(++(command.input ? draw_count : dispatch_count)) {}

void Subject::add(std::string_view rule, std::string text, SharedRecord object, bool is_note) {
  findings.push_back({join("VUID-", recorded.name, "-", rule), std::move(text), {std::move(object)}, is_note});
}

void Subject::check_alive(const SharedRecord& buffer, std::string_view role) {
  if (!is_gone(buffer)) return;
  std::string text = join(role, " is ", buffer->title(), buffer->is_destroyed ? ", which was destroyed" : "");
  if (buffer->has_freed_memory()) {
    append(text, buffer->is_destroyed ? " and" : ",", " whose ", buffer->memory->title(),
           " was freed\n  the command is skipped");
    is_skipped = true;
  }
  findings.push_back({dead_object_rule, std::move(text), {buffer, buffer->memory}});
}

void Subject::report() const {
  if (findings.empty()) return;
  std::string title = join(recorded.input ? "draw " : "dispatch ", number);
  const std::span<const std::string> open = labels ? *labels : std::span<const std::string>();
  for (const std::string& label : open) append(title, &label == open.data() ? " " : " > ", quote(label));
  for (Finding finding : findings) {
    append(finding.text, "\n  ", recorded.name, " with ", recorded.pipeline->object->title());
    finding.objects.push_back(recorded.pipeline->object);
    recorded.inspector->report(title, finding, open);
  }
}

}  // namespace retriever::debug
