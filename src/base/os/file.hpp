// Open files. A call that fails leaves its reason in errno, and no file is inherited by a program that is started.
#pragma once

#include <chrono>
#include <cstddef>
#include <cstdint>
#include <optional>
#include <span>
#include <string>
#include <string_view>
#include <utility>

namespace retriever::os {

enum class Access : uint8_t {
  read,
  write,    // Makes the file if there is none, and keeps what it holds.
  update,   // The same, for reading too.
  replace,  // Makes it, or empties it.
  append,   // Makes it if there is none, and each write goes to the end.
  create,   // For reading and writing. Fails if the name is taken.
};

// A private file or folder is made for its owner alone, and is not opened through a symbolic link.
enum class Privacy : uint8_t { ordinary, owner_only };

struct FileStatus {
  uint64_t size_bytes;
  std::chrono::system_clock::time_point modified;
  bool is_regular;
  bool is_link;
  bool is_own;  // It belongs to the process's user.
  bool others_may_write;
};

class File {
 public:
  explicit File(int descriptor = -1) : descriptor_(descriptor) {}
  File(const std::string& path, Access access, Privacy privacy = Privacy::ordinary);
  File(File&& other) noexcept : descriptor_(other.release()) {}
  File& operator=(File other) noexcept {
    std::swap(descriptor_, other.descriptor_);
    return *this;
  }
  ~File();

  // A file of zeros that lives in memory and has no path, to be mapped and handed to another process.
  static File in_memory(const char* label, uint64_t size_bytes);

  bool is_open() const { return descriptor_ >= 0; }
  int descriptor() const { return descriptor_; }
  int release() { return std::exchange(descriptor_, -1); }

  bool read_all(std::span<std::byte> bytes) const;
  // Past `ulimit -f`, or into a pipe that has no reader, these fail and raise no signal. What fitted stays written.
  bool write_all(std::span<const std::byte> bytes) const;
  bool write_all(std::string_view text) const { return write_all(std::as_bytes(std::span(text))); }
  // What has no size, such as a pipe, is left as it is.
  bool resize(uint64_t size_bytes) const;

  // Of a file in memory: from now on no process can change its size.
  bool fix_size() const;
  bool has_fixed_size() const;
  File duplicate() const;

  std::optional<FileStatus> status() const;
  void set_modified_to_now() const;
  // Takes the file's lock until it is closed. False only when another open file has it.
  bool try_lock() const;

 private:
  int descriptor_;
};

bool exists(const std::string& path);
// A pipe, a device, or the name of an open descriptor.
bool is_stream(const std::string& path);
void remove_file(const std::string& path);
// Of a symbolic link itself.
std::optional<FileStatus> status_of(const std::string& path);
// All of a file, whose size need not be known. Empty if it cannot be read.
std::string read_text(const std::string& path);

// Whether that socket leads to this machine, and can carry open files.
bool socket_carries_files(int socket);

}  // namespace retriever::os
