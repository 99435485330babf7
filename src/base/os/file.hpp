// An open file descriptor that closes itself.
#pragma once

#include <unistd.h>

#include <cerrno>
#include <cstddef>
#include <span>
#include <utility>

namespace retriever::jit {

class File {
 public:
  explicit File(int descriptor = -1) : descriptor_(descriptor) {}
  File(File&& other) noexcept : descriptor_(other.release()) {}
  ~File() {
    if (is_open()) close(descriptor_);
  }

  bool is_open() const { return descriptor_ >= 0; }
  int get() const { return descriptor_; }
  int release() { return std::exchange(descriptor_, -1); }

  bool read_all(std::span<std::byte> bytes) const { return transfer(bytes, read); }
  bool write_all(std::span<const std::byte> bytes) const { return transfer(bytes, write); }

 private:
  template <class Byte, class Call>
  bool transfer(std::span<Byte> bytes, Call call) const {
    while (!bytes.empty()) {
      const ssize_t count = call(descriptor_, bytes.data(), bytes.size());
      if (count > 0) bytes = bytes.subspan(count);
      if (count == 0 || (count < 0 && errno != EINTR)) return false;
    }
    return true;
  }

  int descriptor_;
};

}  // namespace retriever::jit
