#include "jit/cache/disk_cache.hpp"

#include <dirent.h>
#include <fcntl.h>
#include <sys/resource.h>
#include <sys/stat.h>

#include <algorithm>
#include <cinttypes>
#include <cstdio>
#include <ctime>
#include <memory>

#include "base/align.hpp"
#include "base/log.hpp"
#include "base/os/file.hpp"

namespace retriever::jit {
namespace {

// Each shelf is a folder with its share of the limit, so that a store looks at few files and needs no lock.
constexpr unsigned shelf_count = 64;
constexpr uint64_t block_bytes = 4096;
constexpr time_t seconds_between_touches = 3600;

std::string shelf_name(const Hash& key) {
  return format_text("code-%02u", static_cast<unsigned>(key.low % shelf_count));
}
std::string file_name(const Hash& key) { return format_text("%016" PRIx64 "%016" PRIx64 ".code", key.high, key.low); }

// What another user could have written must never be run.
bool is_private(const File& file, struct stat& status) {
  return fstat(file.get(), &status) == 0 && status.st_uid == geteuid() && (status.st_mode & (S_IWGRP | S_IWOTH)) == 0;
}

File open_shelf(const std::string& path) {
  File shelf(open(path.c_str(), O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC));
  struct stat status;
  return shelf.is_open() && is_private(shelf, status) ? std::move(shelf) : File();
}

void make_folders(const std::string& path) {
  for (size_t end = 0; end != std::string::npos;) {
    end = path.find('/', end + 1);
    mkdir(path.substr(0, end).c_str(), 0700);
  }
}

// Writing past this limit would end the process with a signal.
bool may_write(size_t size_bytes) {
  rlimit limit{};
  return getrlimit(RLIMIT_FSIZE, &limit) == 0 && size_bytes <= limit.rlim_cur;
}

// Removes the least recently used files until the rest fit. Files that a dead process left half written age likewise.
void trim(const File& shelf, uint64_t limit_bytes) {
  File listed(openat(shelf.get(), ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  const std::unique_ptr<DIR, int (*)(DIR*)> listing(listed.is_open() ? fdopendir(listed.get()) : nullptr, closedir);
  if (!listing) return;
  listed.release();

  struct Stored {
    std::pair<time_t, long> used;
    uint64_t size_bytes;
    std::string name;
  };
  std::vector<Stored> files;
  while (const dirent* entry = readdir(listing.get())) {
    struct stat status;
    const std::string name = entry->d_name;
    if (name.find(".code") != 32 || fstatat(shelf.get(), entry->d_name, &status, AT_SYMLINK_NOFOLLOW) != 0) continue;
    files.push_back(
        {{status.st_mtim.tv_sec, status.st_mtim.tv_nsec}, align_up<uint64_t>(status.st_size, block_bytes), name});
  }
  std::sort(files.begin(), files.end(), [](const Stored& a, const Stored& b) { return a.used > b.used; });
  uint64_t total_bytes = 0;
  for (const Stored& file : files) {
    total_bytes += file.size_bytes;
    if (total_bytes > limit_bytes) unlinkat(shelf.get(), file.name.c_str(), 0);
  }
}

}  // namespace

DiskCache::DiskCache(std::string folder, uint64_t limit_bytes)
    : folder_(std::move(folder)), shelf_limit_bytes_(limit_bytes / shelf_count) {}

std::optional<Code> DiskCache::load(const Hash& key) const {
  if (folder_.empty()) return {};
  const File shelf = open_shelf(folder_ + "/" + shelf_name(key));
  if (!shelf.is_open()) return {};
  const File file(openat(shelf.get(), file_name(key).c_str(), O_RDONLY | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC));
  struct stat status;
  if (!file.is_open() || !is_private(file, status) || !S_ISREG(status.st_mode)) return {};
  if (static_cast<uint64_t>(status.st_size) > shelf_limit_bytes_) return {};

  std::vector<std::byte> bytes(status.st_size);
  if (!file.read_all(bytes)) return {};
  std::span<const std::byte> rest = bytes;
  std::optional<CodeRecord> record = take_record(rest);
  if (!record || record->key != key) return {};
  if (std::time(nullptr) - status.st_mtim.tv_sec > seconds_between_touches) futimens(file.get(), nullptr);
  return std::move(record->code);
}

void DiskCache::store(const CodeRecord& record) const {
  if (folder_.empty()) return;
  std::vector<std::byte> bytes;
  append_record(record, bytes);
  if (bytes.size() > shelf_limit_bytes_ || !may_write(bytes.size())) return;
  const std::string path = folder_ + "/" + shelf_name(record.key);
  make_folders(path);
  const File shelf = open_shelf(path);
  if (!shelf.is_open()) return;

  // A reader sees the whole file or none. After a crash of the system the checksum finds what was not written.
  const std::string name = file_name(record.key);
  const std::string draft = format_text("%s.%d", name.c_str(), gettid());
  const File file(openat(shelf.get(), draft.c_str(), O_WRONLY | O_CREAT | O_EXCL | O_CLOEXEC, 0600));
  if (!file.is_open()) return;
  if (!file.write_all(bytes) || renameat(shelf.get(), draft.c_str(), shelf.get(), name.c_str()) != 0) {
    unlinkat(shelf.get(), draft.c_str(), 0);
  }
  trim(shelf, shelf_limit_bytes_);
}

}  // namespace retriever::jit
