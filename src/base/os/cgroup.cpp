#include "base/os/cgroup.hpp"

#include <algorithm>
#include <charconv>
#include <cstdio>
#include <vector>

#include "base/align.hpp"

namespace retriever::os {
namespace {

using Words = std::vector<std::string_view>;

Words split(std::string_view text, char separator) {
  Words words;
  for (size_t start = 0; start <= text.size(); start += words.back().size() + 1) {
    words.push_back(text.substr(start, text.find(separator, start) - start));
  }
  return words;
}

bool lists(std::string_view list, std::string_view word) { return std::ranges::count(split(list, ','), word) != 0; }

// mountinfo writes a space or a backslash in a path as a backslash and three octal digits. The root becomes empty.
std::string path_of(std::string_view field) {
  std::string path;
  for (size_t at = 0; at < field.size(); ++at) {
    unsigned code = static_cast<unsigned char>(field[at]);
    if (code == '\\' && field.size() - at > 3) {
      std::from_chars(field.data() + at + 1, field.data() + at + 4, code, 8);
      at += 3;
    }
    path += static_cast<char>(code);
  }
  return path == "/" ? "" : path;
}

class Hierarchies {
 public:
  explicit Hierarchies(ReadText read) : groups_(read("/proc/self/cgroup")), mounts_(read("/proc/self/mountinfo")) {}

  // Those of the process's group and of its ancestors, as far as they are mounted. Version 2 has no controller's name.
  std::vector<std::string> folders(std::string_view controller) const {
    std::vector<std::string> found;
    const auto add = [&](const std::string& mount_point, std::string_view path) {
      for (;; path = path.substr(0, path.rfind('/'))) {
        found.push_back(mount_point + std::string(path));
        if (!path.starts_with('/')) return;
      }
    };
    const std::string group = own_group(controller);
    for (const std::string_view line : split(mounts_, '\n')) {
      // ID PARENT DEVICE ROOT MOUNT_POINT OPTIONS [TAG...] - TYPE SOURCE CONTROLLERS
      const size_t type = line.find(controller.empty() ? " - cgroup2 " : " - cgroup ");
      if (type == std::string_view::npos) continue;
      const Words fields = split(line, ' ');
      if (fields.size() < 10 || !(controller.empty() || lists(fields.back(), controller))) continue;
      const std::string root = path_of(fields[3]);
      if ((group + "/").starts_with(root + "/")) add(path_of(fields[4]), std::string_view(group).substr(root.size()));
    }
    // Some sandboxes show the usual folders, and no mount that holds the group.
    if (found.empty()) add(controller.empty() ? "/sys/fs/cgroup" : "/sys/fs/cgroup/" + std::string(controller), group);
    return found;
  }

 private:
  // Each line is ID:CONTROLLERS:PATH, and a path may hold colons.
  std::string own_group(std::string_view controller) const {
    for (const std::string_view line : split(groups_, '\n')) {
      const Words fields = split(line, ':');
      if (fields.size() < 3 || !lists(fields[1], controller)) continue;
      const std::string_view path = line.substr(fields[0].size() + fields[1].size() + 2);
      return std::string(path == "/" ? "" : path);
    }
    return "";
  }

  const std::string groups_;
  const std::string mounts_;
};

// From "QUOTA PERIOD", where no limit is written as "max" or -1.
void limit_cores(GroupLimits& limits, const std::string& text) {
  long long quota = 0;
  long long period = 0;
  if (std::sscanf(text.c_str(), "%lld %lld", &quota, &period) != 2 || quota <= 0 || period <= 0) return;
  limits.cores = static_cast<unsigned>(std::min<long long>(divide_up(quota, period), limits.cores));
}

void limit_memory(GroupLimits& limits, const std::string& text) {
  uint64_t size_bytes = 0;
  std::from_chars(text.data(), text.data() + text.size(), size_bytes);
  if (size_bytes != 0) limits.memory_bytes = std::min(limits.memory_bytes, size_bytes);
}

// The number on the line that starts with that name, or `otherwise`.
uint64_t number_after(const std::string& text, const std::string& name, uint64_t otherwise) {
  const size_t line = ("\n" + text).find("\n" + name);
  const size_t digits = line == std::string::npos ? line : text.find_first_not_of(' ', line + name.size());
  if (digits != std::string::npos) std::from_chars(text.data() + digits, text.data() + text.size(), otherwise);
  return otherwise;
}

struct MemoryFiles {
  const char* controller;
  const char* limit;
  const char* usage;
  const char* idle_cache;  // In memory.stat.
};

constexpr MemoryFiles memory_files[] = {
    {"", "/memory.max", "/memory.current", "inactive_file "},
    {"memory", "/memory.limit_in_bytes", "/memory.usage_in_bytes", "total_inactive_file "},
};

}  // namespace

uint64_t read_free_memory_bytes(ReadText read) {
  constexpr uint64_t kibibyte = 1024;
  uint64_t free_bytes = number_after(read("/proc/meminfo"), "MemAvailable:", UINT64_MAX / kibibyte) * kibibyte;
  const Hierarchies hierarchies(read);
  for (const MemoryFiles& files : memory_files) {
    for (const std::string& folder : hierarchies.folders(files.controller)) {
      const uint64_t limit_bytes = number_after(read(folder + files.limit), "", 0);
      if (limit_bytes == 0) continue;
      uint64_t used_bytes = number_after(read(folder + files.usage), "", 0);
      used_bytes -= std::min(used_bytes, number_after(read(folder + "/memory.stat"), files.idle_cache, 0));
      free_bytes = std::min(free_bytes, limit_bytes - std::min(limit_bytes, used_bytes));
    }
  }
  return free_bytes;
}

GroupLimits read_group_limits(ReadText read) {
  const Hierarchies hierarchies(read);
  GroupLimits limits;
  for (const std::string& folder : hierarchies.folders("")) {
    limit_cores(limits, read(folder + "/cpu.max"));
    limit_memory(limits, read(folder + "/memory.max"));
  }
  for (const std::string& folder : hierarchies.folders("cpu")) {
    limit_cores(limits, read(folder + "/cpu.cfs_quota_us") + " " + read(folder + "/cpu.cfs_period_us"));
  }
  for (const std::string& folder : hierarchies.folders("memory")) {
    limit_memory(limits, read(folder + "/memory.limit_in_bytes"));
  }
  return limits;
}

}  // namespace retriever::os
