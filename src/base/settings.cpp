#include "base/settings.hpp"

#include <unistd.h>

#include <algorithm>
#include <charconv>
#include <cstdlib>
#include <string_view>

#include "base/log.hpp"

namespace retriever {
namespace {

constexpr unsigned max_threads = 1024;

bool set_threads(Settings& settings, std::string_view value) {
  unsigned threads = 0;
  const auto [end, error] = std::from_chars(value.data(), value.data() + value.size(), threads);
  if (error != std::errc{} || end != value.data() + value.size() || threads < 1 || threads > max_threads) return false;
  settings.threads = threads;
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
  constexpr std::pair<std::string_view, bool Settings::*> switches[] = {{"ir", &Settings::debug_ir},
                                                                        {"jit", &Settings::debug_jit},
                                                                        {"objects", &Settings::debug_objects},
                                                                        {"perf", &Settings::debug_perf}};
  Settings changed = settings;
  for (size_t start = 0; start <= value.size();) {
    const std::string_view word = value.substr(start, value.find(',', start) - start);
    const auto* found =
        std::find_if(std::begin(switches), std::end(switches), [&](auto& s) { return s.first == word; });
    if (found == std::end(switches)) return false;
    changed.*found->second = true;
    start += word.size() + 1;
  }
  settings = changed;
  return true;
}

bool set_cache(Settings& settings, std::string_view value) {
  settings.cache_folder = value == "off" ? "" : value;
  return true;
}

// The XDG base directory rules ignore a relative path.
std::string default_cache_folder() {
  const char* cache_home = secure_getenv("XDG_CACHE_HOME");
  if (cache_home && cache_home[0] == '/') return std::string(cache_home) + "/retriever";
  const char* home = secure_getenv("HOME");
  return home && home[0] == '/' ? std::string(home) + "/.cache/retriever" : "";
}

struct Setting {
  std::string_view name;
  const char* values;
  bool (*set)(Settings&, std::string_view);
};

constexpr Setting table[] = {
    {"RETRIEVER_CACHE", "a folder, off", set_cache},
    {"RETRIEVER_DEBUG", "ir, jit, objects, perf, or several with commas between", set_debug},
    {"RETRIEVER_ISA", "avx512, avx2, sse4", set_isa},
    {"RETRIEVER_THREADS", "1 to 1024", set_threads},
    {"RETRIEVER_TIER", "auto, jit, baseline, interpreter", set_tier},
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
    const Settings defaults{
        .threads = std::min(usable_cores(), max_threads), .isa = best_isa(), .cache_folder = default_cache_folder()};
    const Settings parsed = parse_settings(environ, defaults, complaints);
    for (const std::string& complaint : complaints) log_line("%s", complaint.c_str());
    return parsed;
  }();
  return once;
}

}  // namespace retriever
