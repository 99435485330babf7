#include "icd/device/hidden.hpp"

#include <algorithm>
#include <set>

#include "base/log.hpp"
#include "base/settings.hpp"

namespace retriever::icd {
namespace {

using Names = std::set<std::string_view>;

bool are_all_in(std::string_view names, const Names& hidden) {
  while (!names.empty()) {
    if (!hidden.contains(take_name(names))) return false;
  }
  return true;
}

// Hides the name and all that then lacks what it needs, unless core Vulkan would be among that.
bool try_hiding(std::string_view name, Names& hidden) {
  Names grown = hidden;
  for (bool has_grown = grown.insert(name).second; has_grown;) {
    has_grown = false;
    for (const NameList& need : needs()) {
      if (are_all_in(need.names, grown) && grown.insert(need.name).second) has_grown = true;
    }
  }
  if (grown.contains("core")) return false;
  hidden = std::move(grown);
  return true;
}

void hide_word(const std::string& word, Names& hidden) {
  const auto words = hiding_words();
  const auto found = std::ranges::find(words, std::string_view(word), &NameList::name);
  if (found == words.end()) {
    log_line(
        "ignoring %s in RETRIEVER_HIDE: it is no extension or feature of this device, nor disputed or after-RELEASE",
        word.c_str());
    return;
  }
  for (std::string_view names = found->names; !names.empty();) {
    const std::string name(names.substr(0, names.find(' ')));
    if (!try_hiding(take_name(names), hidden))
      log_line("ignoring %s in RETRIEVER_HIDE: core Vulkan requires it", name.c_str());
  }
}

Names read_setting() {
  Names hidden;
  for (const std::string& word : settings().hidden_names) {
    if (word == disputed) {
      hidden.insert(disputed);
    } else {
      hide_word(word, hidden);
    }
  }
  return hidden;
}

}  // namespace

bool is_hidden(std::string_view name) {
  // It is never destroyed, because an application may call the driver from its own exit handlers.
  static const Names& hidden = *new Names(read_setting());
  return hidden.contains(name);
}

std::string_view take_name(std::string_view& names) {
  const std::string_view name = names.substr(0, names.find(' '));
  names.remove_prefix(std::min(name.size() + 1, names.size()));
  return name;
}

}  // namespace retriever::icd
