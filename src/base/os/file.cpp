// Files and folders, which share their flags and their status.
#include "base/os/file.hpp"

#include <dirent.h>
#include <fcntl.h>
#include <sys/file.h>
#include <sys/mman.h>
#include <sys/socket.h>
#include <sys/stat.h>
#include <unistd.h>

#include <cerrno>
#include <memory>

#include "base/os/folder.hpp"
#include "base/os/write_signals.hpp"

namespace retriever::os {
namespace {

constexpr int size_seals = F_SEAL_SHRINK | F_SEAL_GROW;

int flags_of(Access access) {
  switch (access) {
    case Access::read: return O_RDONLY;
    case Access::write: return O_WRONLY | O_CREAT;
    case Access::update: return O_RDWR | O_CREAT;
    case Access::replace: return O_WRONLY | O_CREAT | O_TRUNC;
    case Access::append: return O_WRONLY | O_CREAT | O_APPEND;
    case Access::create: return O_RDWR | O_CREAT | O_EXCL;
  }
  return O_RDONLY;
}

FileStatus convert(const struct stat& status) {
  using namespace std::chrono;
  const auto modified = seconds(status.st_mtim.tv_sec) + nanoseconds(status.st_mtim.tv_nsec);
  return {.size_bytes = static_cast<uint64_t>(status.st_size),
          .modified = system_clock::time_point(duration_cast<system_clock::duration>(modified)),
          .is_regular = S_ISREG(status.st_mode),
          .is_link = S_ISLNK(status.st_mode),
          .is_own = status.st_uid == geteuid(),
          .others_may_write = (status.st_mode & (S_IWGRP | S_IWOTH)) != 0};
}

template <class Byte, class Call>
bool transfer(int descriptor, std::span<Byte> bytes, Call call) {
  while (!bytes.empty()) {
    const ssize_t count = call(descriptor, bytes.data(), bytes.size());
    if (count > 0) bytes = bytes.subspan(count);
    if (count == 0 || (count < 0 && errno != EINTR)) return false;
  }
  return true;
}

}  // namespace

File::File(const std::string& path, Access access, Privacy privacy)
    : descriptor_(privacy == Privacy::owner_only ? open(path.c_str(), flags_of(access) | O_CLOEXEC | O_NOFOLLOW, 0600)
                                                 : open(path.c_str(), flags_of(access) | O_CLOEXEC, 0666)) {}

// The reason for a failure outlives the file that failed.
File::~File() {
  const int reason = errno;
  if (is_open()) close(descriptor_);
  errno = reason;
}

File File::in_memory(const char* label, uint64_t size_bytes) {
  File file(memfd_create(label, MFD_CLOEXEC | MFD_ALLOW_SEALING));
  return file.is_open() && file.resize(size_bytes) ? std::move(file) : File();
}

bool File::read_all(std::span<std::byte> bytes) const { return transfer(descriptor_, bytes, read); }

bool File::write_all(std::span<const std::byte> bytes) const {
  const WriteSignalsDropped dropped;
  return transfer(descriptor_, bytes, write);
}

bool File::resize(uint64_t size_bytes) const {
  if (const std::optional<FileStatus> now = status(); now && !now->is_regular) return true;
  const WriteSignalsDropped dropped;
  return ftruncate(descriptor_, static_cast<off_t>(size_bytes)) == 0;
}

bool File::fix_size() const { return fcntl(descriptor_, F_ADD_SEALS, size_seals) == 0; }

bool File::has_fixed_size() const {
  const int seals = fcntl(descriptor_, F_GET_SEALS);
  return seals > 0 && (seals & size_seals) == size_seals;
}

File File::duplicate() const { return File(fcntl(descriptor_, F_DUPFD_CLOEXEC, 0)); }

std::optional<FileStatus> File::status() const {
  struct stat status;
  return fstat(descriptor_, &status) == 0 ? std::optional(convert(status)) : std::nullopt;
}

void File::set_modified_to_now() const { futimens(descriptor_, nullptr); }

bool File::try_lock() const { return flock(descriptor_, LOCK_EX | LOCK_NB) == 0 || errno != EWOULDBLOCK; }

bool exists(const std::string& path) { return access(path.c_str(), F_OK) == 0; }

bool is_stream(const std::string& path) {
  if (path.starts_with("/dev/std") || path.starts_with("/dev/fd/") || path.starts_with("/proc/")) return true;
  struct stat status;
  return stat(path.c_str(), &status) == 0 && !S_ISREG(status.st_mode);
}

void remove_file(const std::string& path) { unlink(path.c_str()); }

std::optional<FileStatus> status_of(const std::string& path) {
  struct stat status;
  return lstat(path.c_str(), &status) == 0 ? std::optional(convert(status)) : std::nullopt;
}

std::string read_text(const std::string& path) {
  const File file(path, Access::read);
  std::string text;
  while (file.is_open()) {
    char part[4096];
    const ssize_t count = read(file.descriptor(), part, sizeof part);
    if (count == 0) break;
    if (count < 0 && errno != EINTR) return {};
    if (count > 0) text.append(part, count);
  }
  return text;
}

bool socket_carries_files(int socket) {
  sockaddr_storage address{};
  socklen_t address_bytes = sizeof address;
  getsockname(socket, reinterpret_cast<sockaddr*>(&address), &address_bytes);
  return address.ss_family == AF_UNIX;
}

void make_folders(const std::string& path, Privacy privacy) {
  for (size_t end = 0; end != std::string::npos;) {
    end = path.find('/', end + 1);
    mkdir(path.substr(0, end).c_str(), privacy == Privacy::owner_only ? 0700 : 0777);
  }
}

Folder::Folder(const std::string& path)
    : file_(::open(path.c_str(), O_RDONLY | O_DIRECTORY | O_NOFOLLOW | O_CLOEXEC)) {}

std::vector<std::string> Folder::names() const {
  File listed(openat(file_.descriptor(), ".", O_RDONLY | O_DIRECTORY | O_CLOEXEC));
  const std::unique_ptr<DIR, int (*)(DIR*)> listing(listed.is_open() ? fdopendir(listed.descriptor()) : nullptr,
                                                    closedir);
  if (!listing) return {};
  listed.release();
  std::vector<std::string> names;
  while (const dirent* entry = readdir(listing.get())) {
    if (const std::string_view name = entry->d_name; name != "." && name != "..") names.emplace_back(name);
  }
  return names;
}

// A folder cannot be opened for writing, so its locks are shared ones, and each holder looks for another.
bool Folder::try_lock(uint64_t number) const {
  struct flock range = {
      .l_type = F_RDLCK, .l_whence = SEEK_SET, .l_start = static_cast<off_t>(number >> 2), .l_len = 1};
  if (fcntl(file_.descriptor(), F_OFD_SETLK, &range) != 0) return true;
  range.l_type = F_WRLCK;
  return fcntl(file_.descriptor(), F_OFD_GETLK, &range) != 0 || range.l_type == F_UNLCK;
}

File Folder::open(const std::string& name, Access access) const {
  return File(openat(file_.descriptor(), name.c_str(), flags_of(access) | O_NOFOLLOW | O_NONBLOCK | O_CLOEXEC, 0600));
}

std::optional<FileStatus> Folder::status_of(const std::string& name) const {
  struct stat status;
  if (fstatat(file_.descriptor(), name.c_str(), &status, AT_SYMLINK_NOFOLLOW) != 0) return {};
  return convert(status);
}

bool Folder::rename(const std::string& from, const std::string& to) const {
  return renameat(file_.descriptor(), from.c_str(), file_.descriptor(), to.c_str()) == 0;
}

void Folder::remove(const std::string& name) const { unlinkat(file_.descriptor(), name.c_str(), 0); }

}  // namespace retriever::os
