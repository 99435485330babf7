#include "jit/cache/disk_cache.hpp"

#include <algorithm>
#include <atomic>
#include <cerrno>
#include <cinttypes>

#include "base/align.hpp"
#include "base/log.hpp"
#include "base/os/folder.hpp"
#include "base/os/process.hpp"

namespace retriever::jit {
namespace {

// Each shelf is a folder with its share of the limit, so that a store looks at few files and needs no lock.
constexpr unsigned shelf_count = 64;
constexpr uint64_t block_bytes = 4096;
constexpr std::chrono::hours time_between_touches(1);

std::string shelf_path(const std::string& folder, uint64_t number) {
  return folder + format_text("/code-%02u", static_cast<unsigned>(number % shelf_count));
}
std::string file_name(const Hash& key) { return format_text("%016" PRIx64 "%016" PRIx64 ".code", key.high, key.low); }

// What another user could have written must never be run.
std::optional<std::string> objection_to(const std::string& path, const os::FileStatus& status) {
  if (status.is_link) return path + " is a symbolic link";
  if (!status.is_own) return path + " belongs to another user";
  if (status.others_may_write) return path + " can be written by other users";
  return {};
}

std::optional<std::string> objection_to_shelf(const std::string& path) {
  if (const std::optional<os::FileStatus> status = os::status_of(path)) {
    if (auto objection = objection_to(path, *status)) return objection;
  }
  if (os::Folder(path).is_open() || errno != EACCES) return {};
  return path + " may not be read by this user";
}

// Says the first objection of a process.
bool is_free_of(const std::optional<std::string>& objection) {
  static std::atomic_flag was_said;
  if (objection && !was_said.test_and_set()) {
    log_line("ignoring cached code, and compiling it again: %s", objection->c_str());
  }
  return !objection;
}

os::Folder open_shelf(const std::string& path) {
  os::Folder shelf(path);
  const std::optional<os::FileStatus> status = shelf.is_open() ? shelf.status() : std::nullopt;
  if (!status && errno == ENOENT) return {};
  return is_free_of(status ? objection_to(path, *status) : objection_to_shelf(path)) && status ? std::move(shelf)
                                                                                               : os::Folder();
}

// Removes the least recently used files until the rest fit. Files that a dead process left half written age likewise.
void trim(const os::Folder& shelf, uint64_t limit_bytes) {
  struct Stored {
    os::FileStatus status;
    std::string name;
  };
  std::vector<Stored> files;
  for (const std::string& name : shelf.names()) {
    if (name.find(".code") != 32) continue;
    if (const std::optional<os::FileStatus> status = shelf.status_of(name)) files.push_back({*status, name});
  }
  std::ranges::sort(files, std::greater(), [](const Stored& file) { return file.status.modified; });
  uint64_t total_bytes = 0;
  for (const Stored& file : files) {
    total_bytes += align_up(file.status.size_bytes, block_bytes);
    if (total_bytes > limit_bytes) shelf.remove(file.name);
  }
}

}  // namespace

DiskCache::DiskCache(std::string folder, uint64_t limit_bytes)
    : folder_(std::move(folder)), shelf_limit_bytes_(limit_bytes / shelf_count) {}

std::optional<Code> DiskCache::load(const Hash& key) const {
  if (folder_.empty()) return {};
  const std::string path = shelf_path(folder_, key.low);
  const os::Folder shelf = open_shelf(path);
  if (!shelf.is_open()) return {};
  const os::File file = shelf.open(file_name(key), os::Access::read);
  const std::optional<os::FileStatus> status = file.is_open() ? file.status() : shelf.status_of(file_name(key));
  if (!status || !is_free_of(objection_to(path + "/" + file_name(key), *status))) return {};
  if (!file.is_open() || !status->is_regular || status->size_bytes > shelf_limit_bytes_) return {};

  std::vector<std::byte> bytes(status->size_bytes);
  if (!file.read_all(bytes)) return {};
  std::span<const std::byte> rest = bytes;
  std::optional<CodeRecord> record = take_record(rest);
  if (!record || record->key != key) return {};
  if (std::chrono::system_clock::now() - status->modified > time_between_touches) file.set_modified_to_now();
  return std::move(record->code);
}

void DiskCache::store(const CodeRecord& record) const {
  if (folder_.empty()) return;
  std::vector<std::byte> bytes;
  append_record(record, bytes);
  if (bytes.size() > shelf_limit_bytes_) return;
  const std::string path = shelf_path(folder_, record.key.low);
  os::make_folders(path, os::Privacy::owner_only);
  const os::Folder shelf = open_shelf(path);
  if (!shelf.is_open()) return;

  // A reader sees the whole file or none. After a crash of the system the checksum finds what was not written.
  const std::string name = file_name(record.key);
  const std::string draft = format_text("%s.%d", name.c_str(), os::thread_id());
  const os::File file = shelf.open(draft, os::Access::create);
  if (!file.is_open()) return;
  if (!file.write_all(bytes) || !shelf.rename(draft, name)) shelf.remove(draft);
  trim(shelf, shelf_limit_bytes_);
}

std::optional<std::string> why_cache_is_ignored(const std::string& folder) {
  for (unsigned number = 0; number < shelf_count && !folder.empty(); ++number) {
    const std::string path = shelf_path(folder, number);
    if (auto objection = objection_to_shelf(path)) return objection;
    const os::Folder shelf(path);
    for (const std::string& name : shelf.names()) {
      const std::optional<os::FileStatus> status = name.ends_with(".code") ? shelf.status_of(name) : std::nullopt;
      if (auto objection = status ? objection_to(path + "/" + name, *status) : std::nullopt) return objection;
    }
  }
  return {};
}

}  // namespace retriever::jit
