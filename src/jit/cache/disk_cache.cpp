#include "jit/cache/disk_cache.hpp"

#include <algorithm>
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

std::string shelf_name(const Hash& key) {
  return format_text("code-%02u", static_cast<unsigned>(key.low % shelf_count));
}
std::string file_name(const Hash& key) { return format_text("%016" PRIx64 "%016" PRIx64 ".code", key.high, key.low); }

// What another user could have written must never be run.
bool is_private(const std::optional<os::FileStatus>& status) {
  return status && status->is_own && !status->others_may_write;
}

os::Folder open_shelf(const std::string& path) {
  os::Folder shelf(path);
  return shelf.is_open() && is_private(shelf.status()) ? std::move(shelf) : os::Folder();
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
  const os::Folder shelf = open_shelf(folder_ + "/" + shelf_name(key));
  if (!shelf.is_open()) return {};
  const os::File file = shelf.open(file_name(key), os::Access::read);
  if (!file.is_open()) return {};
  const std::optional<os::FileStatus> status = file.status();
  if (!is_private(status) || !status->is_regular || status->size_bytes > shelf_limit_bytes_) return {};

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
  const std::string path = folder_ + "/" + shelf_name(record.key);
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

}  // namespace retriever::jit
