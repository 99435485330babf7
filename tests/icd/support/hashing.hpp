// The lines with which a program tells a script what it has drawn.
#pragma once

#include <cinttypes>
#include <cstddef>
#include <cstdio>
#include <span>
#include <string>

namespace support {

// 64-bit FNV-1a.
inline void print_hash(const std::string& name, std::span<const std::byte> bytes) {
  uint64_t hash = 0xcbf29ce484222325;
  for (const std::byte byte : bytes) hash = (hash ^ uint8_t(byte)) * 0x100000001b3;
  std::printf("%s %016" PRIx64 "\n", name.c_str(), hash);
}

}  // namespace support
