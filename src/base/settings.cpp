#include "base/settings.hpp"

#include <algorithm>
#include <charconv>
#include <cstdlib>
#include <string_view>

#include "base/log.hpp"
#include "base/os/allowance.hpp"
#include "base/os/folder.hpp"
#include "base/os/process.hpp"

namespace retriever {
namespace {

constexpr unsigned max_threads = 1024;

// 0 unless the text is a number from 1 to `most`.
uint64_t positive_number(std::string_view text, uint64_t most) {
  uint64_t number = 0;
  const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
  return error == std::errc{} && end == text.data() + text.size() && number <= most ? number : 0;
}

// Empty words too.
std::vector<std::string_view> split(std::string_view text, char separator) {
  std::vector<std::string_view> words;
  for (size_t start = 0; start <= text.size(); start += words.back().size() + 1)
    words.push_back(text.substr(start, text.find(separator, start) - start));
  return words;
}

bool set_threads(Settings& settings, std::string_view value) {
  const uint64_t threads = positive_number(value, max_threads);
  if (threads != 0) settings.threads = static_cast<unsigned>(threads);
  return threads != 0;
}

bool set_timeout(Settings& settings, std::string_view value) {
  const uint64_t milliseconds = positive_number(value, UINT32_MAX);
  if (milliseconds == 0 && value != "0") return false;
  settings.timeout_ms = static_cast<uint32_t>(milliseconds);
  return true;
}

bool set_trace_limit(Settings& settings, std::string_view value) {
  const uint64_t mebibytes = positive_number(value, 1 << 20);
  if (mebibytes != 0) settings.trace_limit_bytes = mebibytes << 20;
  return mebibytes != 0;
}

bool set_trace_draws(Settings& settings, std::string_view value) {
  std::vector<DrawRange> ranges;
  for (const std::string_view word : split(value, ',')) {
    const size_t dash = word.find('-');
    const uint64_t first = positive_number(word.substr(0, dash), UINT64_MAX);
    const uint64_t last = dash == std::string_view::npos ? first
                          : dash + 1 == word.size()      ? UINT64_MAX
                                                         : positive_number(word.substr(dash + 1), UINT64_MAX);
    if (first == 0 || last < first) return false;
    ranges.push_back({first, last});
  }
  settings.trace_draws = std::move(ranges);
  return true;
}

bool set_conformance_version(Settings& settings, std::string_view value) {
  const std::vector<std::string_view> words = split(value, '.');
  std::array<uint8_t, 4> version{};
  if (words.size() != version.size()) return false;
  for (size_t n = 0; n < version.size(); ++n) {
    version[n] = static_cast<uint8_t>(positive_number(words[n], UINT8_MAX));
    if (version[n] == 0 && words[n] != "0") return false;
  }
  settings.conformance_version = version;
  return true;
}

// Only the driver's tables can tell whether a name is known. Spaces and line ends separate names as commas do.
bool set_hidden(Settings& settings, std::string_view value) {
  std::string text(value);
  std::ranges::replace_if(text, [](unsigned char letter) { return letter <= ' '; }, ',');
  for (const std::string_view name : split(text, ',')) {
    if (!name.empty()) settings.hidden_names.emplace_back(name);
  }
  return true;
}

// A program that runs with more rights than its user writes to no path of the user's choosing.
template <std::string Settings::* path>
bool set_path(Settings& settings, std::string_view value) {
  if (os::is_privileged()) return false;
  settings.*path = value;
  return true;
}

bool set_isa(Settings& settings, std::string_view value) {
  for (const Isa isa : {Isa::sse4, Isa::avx2, Isa::avx512}) {
    if (value != isa_name(isa)) continue;
    settings.isa = isa;
    return true;
  }
  return false;
}

bool set_tier(Settings& settings, std::string_view value) {
  constexpr std::string_view names[] = {"auto", "jit", "baseline", "interpreter"};
  const auto* found = std::find(std::begin(names), std::end(names), value);
  if (found == std::end(names)) return false;
  settings.tier = static_cast<Tier>(found - names);
  return true;
}

bool set_debug(Settings& settings, std::string_view value) {
  constexpr std::pair<std::string_view, bool Settings::*> switches[] = {
      {"check", &Settings::debug_check},     {"ir", &Settings::debug_ir},     {"jit", &Settings::debug_jit},
      {"objects", &Settings::debug_objects}, {"perf", &Settings::debug_perf}, {"tasks", &Settings::debug_tasks}};
  Settings changed = settings;
  for (const std::string_view word : split(value, ',')) {
    const auto* found =
        std::find_if(std::begin(switches), std::end(switches), [&](auto& s) { return s.first == word; });
    if (found == std::end(switches)) return false;
    changed.*found->second = true;
  }
  settings = changed;
  return true;
}

bool holds_a_cache(std::string_view folder) {
  return std::ranges::any_of(os::Folder(std::string(folder) + "/.").names(),
                             [](const std::string& name) { return name.size() == 7 && name.starts_with("code-"); });
}

// A word for yes or no is no folder, unless it already has a cache: release 0.1.0 knew only "off".
bool set_cache(Settings& settings, std::string_view value) {
  constexpr std::string_view off_words[] = {"0", "disable", "disabled", "false", "no", "none", "off"};
  constexpr std::string_view on_words[] = {"1", "enable", "enabled", "on", "true", "yes"};
  std::string word(value);
  for (char& letter : word) letter = letter >= 'A' && letter <= 'Z' ? static_cast<char>(letter - 'A' + 'a') : letter;
  const bool means_off = std::ranges::count(off_words, word) != 0;
  const bool is_switch = means_off || std::ranges::count(on_words, word) != 0;
  if (!is_switch || (value != "off" && holds_a_cache(value))) {
    settings.cache_folder = value;
  } else if (means_off) {
    settings.cache_folder.clear();
  }
  return true;
}

// The XDG base directory rules ignore a relative path.
std::string default_cache_folder() {
  const char* cache_home = os::trusted_variable("XDG_CACHE_HOME");
  if (cache_home && cache_home[0] == '/') return std::string(cache_home) + "/retriever";
  const char* home = os::trusted_variable("HOME");
  return home && home[0] == '/' ? std::string(home) + "/.cache/retriever" : "";
}

struct Setting {
  std::string_view name;
  const char* values;
  bool (*set)(Settings&, std::string_view);
};

constexpr Setting table[] = {
    {"RETRIEVER_CACHE", "a folder, on, off", set_cache},
    {"RETRIEVER_CHECK_LOG", "a file", set_path<&Settings::check_log>},
    {"RETRIEVER_CLAIMS", "a folder", set_path<&Settings::claims_folder>},
    {"RETRIEVER_CONFORMANCE_VERSION", "four numbers from 0 to 255, as in 1.4.0.0", set_conformance_version},
    {"RETRIEVER_DEBUG", "check, ir, jit, objects, perf, tasks, or several with commas between", set_debug},
    {"RETRIEVER_DUMP", "a folder", set_path<&Settings::dump_folder>},
    {"RETRIEVER_HIDE", "names of extensions and features, with commas between", set_hidden},
    {"RETRIEVER_ISA", "avx512, avx2, sse4", set_isa},
    {"RETRIEVER_OUTPUT_NAME", "a name, auto", set_path<&Settings::output_name>},
    {"RETRIEVER_THREADS", "1 to 1024", set_threads},
    {"RETRIEVER_TIER", "auto, jit, baseline, interpreter", set_tier},
    {"RETRIEVER_TIMEOUT_MS", "0 (for none) to 4294967295", set_timeout},
    {"RETRIEVER_TRACE", "a file", set_path<&Settings::trace_file>},
    {"RETRIEVER_TRACE_DRAWS", "numbers from 1 and ranges, as in 3,10-20,100-", set_trace_draws},
    {"RETRIEVER_TRACE_MIB", "1 to 1048576", set_trace_limit},
};

std::string all_names() {
  std::string names;
  for (const Setting& setting : table) names.append(names.empty() ? "" : ", ").append(setting.name);
  return names;
}

}  // namespace

Settings parse_settings(const char* const* environment, const Settings& defaults,
                        std::vector<std::string>& complaints) {
  Settings settings = defaults;
  for (; environment && *environment; ++environment) {
    const std::string_view entry = *environment;
    const size_t equals = entry.find('=');
    if (!entry.starts_with("RETRIEVER_") || equals == std::string_view::npos) continue;
    const std::string name(entry.substr(0, equals));
    const std::string_view value = entry.substr(equals + 1);
    const Setting* setting = std::find_if(std::begin(table), std::end(table), [&](auto& s) { return s.name == name; });
    if (setting == std::end(table)) {
      complaints.push_back("ignoring " + name + ": the settings are " + all_names());
    } else if (!value.empty() && !setting->set(settings, value)) {
      complaints.push_back("ignoring " + std::string(entry) + ": the values are " + setting->values);
    }
  }
  if (settings.isa > defaults.isa) {
    complaints.push_back(format_text("ignoring RETRIEVER_ISA=%s: the best that this processor has is %s",
                                     isa_name(settings.isa), isa_name(defaults.isa)));
    settings.isa = defaults.isa;
  }
  return settings;
}

const Settings& settings() {
  static const Settings once = [] {
    std::vector<std::string> complaints;
    const Settings defaults{.threads = std::min(os::usable_cores(), max_threads),
                            .isa = best_isa(),
                            .cache_folder = default_cache_folder()};
    const Settings parsed = parse_settings(os::environment(), defaults, complaints);
    for (const std::string& complaint : complaints) log_line("%s", complaint.c_str());
    return parsed;
  }();
  return once;
}

}  // namespace retriever
