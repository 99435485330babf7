// The end of a Vulkan timeout, which the several waits of one command share.
#pragma once

#include <algorithm>
#include <chrono>
#include <cstdint>

#include "base/os/clock.hpp"

namespace retriever::wsi {

class Deadline {
 public:
  static constexpr Deadline never() { return Deadline(UINT64_MAX); }
  static constexpr Deadline passed() { return Deadline(0); }
  static Deadline after(uint64_t timeout_ns) {
    return timeout_ns >= longest_timeout_ns ? never() : Deadline(os::monotonic_ns() + timeout_ns);
  }

  bool is_never() const { return *this == never(); }
  bool has_passed() const { return remaining_ns() == 0; }
  // As a Vulkan timeout.
  uint64_t remaining_ns() const { return is_never() ? UINT64_MAX : time_ns_ - std::min(time_ns_, os::monotonic_ns()); }
  // Short enough to be added to a clock.
  std::chrono::nanoseconds remaining() const {
    return std::chrono::nanoseconds(std::min(remaining_ns(), longest_timeout_ns));
  }

  auto operator<=>(const Deadline&) const = default;

 private:
  static constexpr uint64_t longest_timeout_ns = uint64_t{1} << 60;  // About thirty years.

  constexpr explicit Deadline(uint64_t time_ns) : time_ns_(time_ns) {}

  uint64_t time_ns_;
};

}  // namespace retriever::wsi
