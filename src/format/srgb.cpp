#include "format/srgb.hpp"

#include <array>
#include <bit>

#include "ir/memory.hpp"

namespace retriever::format {
namespace {

using namespace ir;

// Newton's method falls to the root from above, for x up to 1.
constexpr double fifth_root(double x) {
  for (double root = 1;;) {
    const double next = (4 * root + x / (root * root * root * root)) / 5;
    if (next >= root) return root;
    root = next;
  }
}

constexpr double to_linear(double encoded) {
  if (encoded <= 0.04045) return encoded / 12.92;
  const double base = (encoded + 0.055) / 1.055;
  return base * base * fifth_root(base * base);
}

constexpr auto linear_bits = [] {
  std::array<uint32_t, 256> bits{};
  for (unsigned byte = 0; byte < 256; ++byte)
    bits[byte] = std::bit_cast<uint32_t>(static_cast<float>(to_linear(byte / 255.0)));
  return bits;
}();

// The bits of the least float that encodes to more than `byte`.
constexpr uint32_t step_above(unsigned byte) {
  const double boundary = to_linear((byte + 0.5) / 255);
  const auto nearest = static_cast<float>(boundary);
  return std::bit_cast<uint32_t>(nearest) + (nearest < boundary ? 1 : 0);
}

// Floats that share their upper 16 bits span at most one step. Their entry is chosen so that adding the float's bits
// leaves the byte in the upper half, by a carry where the step is passed.
constexpr float lowest_listed = 0x1p-13F;
constexpr uint32_t first_bucket = std::bit_cast<uint32_t>(lowest_listed) >> 16;
constexpr auto encodings = [] {
  std::array<uint32_t, (std::bit_cast<uint32_t>(1.0F) >> 16) - first_bucket + 1> entries{};
  uint32_t byte = 0;
  uint32_t step = step_above(0);
  for (uint32_t index = 0; index < entries.size(); ++index) {
    const uint32_t start = (first_bucket + index) << 16;
    entries[index] = (byte << 16) - start;
    if (step > start + 0x10000) continue;
    entries[index] += start + 0x10000 - step;
    ++byte;
    step = byte == 255 ? ~0U : step_above(byte);
  }
  return entries;
}();

U32 look_up(std::span<const uint32_t> entries, U32 index) {
  if (const auto known = index.constant_bits()) return entries[*known];
  return load<U32>({.base = table(std::as_bytes(entries)), .offset = index << 2U, .flags = flag::invariant});
}

}  // namespace

F32 decode_srgb(U32 byte) { return bit_cast<F32>(look_up(linear_bits, byte)); }

U32 encode_srgb(F32 linear) {
  const U32 bits = bit_cast<U32>(clamp(linear, F32(lowest_listed), F32(1.0F)), flag::hides_nan);
  return (look_up(encodings, (bits >> 16U) - first_bucket) + bits) >> 16U;
}

}  // namespace retriever::format
