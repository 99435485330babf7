// Whole pages from the system, which gets them back at once when they are freed.
#pragma once

#include <cstddef>
#include <cstdint>
#include <span>
#include <utility>

namespace retriever::os {

class File;

constexpr size_t huge_page_bytes = 2 << 20;
// Large arrays are read in no order, and a tile of an attachment touches a small page for each of its rows. With small
// pages nearly every such read would miss the TLB.
constexpr bool gets_huge_pages(size_t size_bytes) { return size_bytes >= 2 * huge_page_bytes; }

size_t page_bytes();
uint64_t physical_memory_bytes();

// One that the system refuses is empty, with the reason in errno.
class Mapping {
 public:
  Mapping() = default;
  Mapping(Mapping&& other) noexcept : bytes_(std::exchange(other.bytes_, {})) {}
  Mapping& operator=(Mapping other) noexcept {
    std::swap(bytes_, other.bytes_);
    return *this;
  }
  ~Mapping();

  // Untouched pages cost nothing. A size that gets huge pages, and is a multiple of one, also starts on one.
  static Mapping zeroed(size_t size_bytes);
  // What is written here, others that map the file see.
  static Mapping shared(const File& file, size_t size_bytes);
  static Mapping executable(const File& file, uint64_t offset_bytes, size_t size_bytes);

  // Takes all the pages now, in one call instead of a fault for each. Before Linux 5.14 they stay untouched.
  void populate() const;
  // From now on the pages can be run, and not written.
  bool make_executable() const;

  explicit operator bool() const { return !bytes_.empty(); }
  std::byte* data() const { return bytes_.data(); }
  size_t size() const { return bytes_.size(); }
  std::span<std::byte> bytes() const { return bytes_; }

 private:
  Mapping(void* address, size_t size_bytes);

  std::span<std::byte> bytes_;
};

}  // namespace retriever::os
