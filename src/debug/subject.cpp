#include "debug/subject.hpp"

#include <algorithm>

#include "debug/text.hpp"

namespace retriever::debug {
namespace {

std::atomic<uint64_t> draw_count = 0;
std::atomic<uint64_t> dispatch_count = 0;

}  // namespace

Subject::Subject(const RecordedCommand& command, Labels open_labels)
    : recorded(command), labels(std::move(open_labels)), number(++(command.input ? draw_count : dispatch_count)) {
  const auto check = [&](const SharedRecord& object) {
    if (object && object->is_destroyed) add_finding({dead_object_rule, object->title() + " was destroyed"});
  };
  check(command.pipeline->object);
  for (const StageRecord& stage : command.pipeline->stages) check(stage.object);
}

void Subject::add(std::string_view rule, std::string text, SharedRecord object, bool is_note) {
  add_finding({join("VUID-", recorded.name, "-", rule), std::move(text), {std::move(object)}, is_note});
}

void Subject::add_finding(Finding finding) {
  if (std::ranges::find(findings, finding.text, &Finding::text) == findings.end())
    findings.push_back(std::move(finding));
}

void Subject::skip(std::string rule, const std::string& text, std::vector<SharedRecord> objects) {
  add_finding({std::move(rule), text + "\n  the command is skipped", std::move(objects)});
  is_skipped = true;
}

void Subject::check_alive(const SharedRecord& buffer, std::string_view role) {
  if (!is_gone(buffer)) return;
  const std::string text = join(role, " is ", buffer->title_and_loss());
  const SharedRecord freed = buffer->freed_memory();
  freed ? skip(dead_object_rule, text, {buffer, freed}) : add_finding({dead_object_rule, text, {buffer}});
}

std::vector<std::string> Subject::all_labels() const {
  std::vector<std::string> all = labels ? *labels : std::vector<std::string>();
  if (recorded.marker) all.emplace_back(recorded.marker);
  return all;
}

void Subject::report() const {
  if (findings.empty()) return;
  std::string title = join(recorded.input ? "draw " : "dispatch ", number);
  const std::vector<std::string> open = all_labels();
  for (const std::string& label : open) append(title, &label == open.data() ? " " : " > ", quote(label));
  for (Finding finding : findings) {
    append(finding.text, "\n  ", recorded.name, " with ", recorded.pipeline->object->title());
    finding.objects.push_back(recorded.pipeline->object);
    recorded.inspector->report(title, finding, open);
  }
}

}  // namespace retriever::debug
