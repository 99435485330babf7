// Seeded numbers that are the same with every compiler and standard library.
#pragma once

#include <cstdint>
#include <initializer_list>
#include <vector>

namespace support {

class Random {
 public:
  explicit Random(uint32_t seed) : state_(seed) { bits(); }

  uint32_t bits() {
    state_ = state_ * 6364136223846793005U + 1442695040888963407U;
    return uint32_t((state_ ^ state_ >> 21) >> 32);
  }
  uint32_t below(size_t limit) { return uint32_t(uint64_t(bits()) * limit >> 32); }
  // Both ends are included.
  int32_t between(int32_t lowest, int32_t highest) { return lowest + int32_t(below(highest - lowest + 1)); }
  float real(float lowest, float highest) { return lowest + (highest - lowest) * float(bits() >> 8) * 0x1p-24F; }
  bool one_in(uint32_t count) { return below(count) == 0; }

  template <typename Value>
  Value pick(std::initializer_list<Value> values) {
    return values.begin()[below(values.size())];
  }

  std::vector<uint8_t> bytes(size_t count) {
    std::vector<uint8_t> bytes(count);
    for (uint8_t& byte : bytes) byte = uint8_t(bits() >> 24);
    return bytes;
  }

 private:
  uint64_t state_;
};

}  // namespace support
