// What the host's processor says of itself.
#pragma once

#include <cstdint>

#include "base/os/cpu.hpp"

namespace retriever::os {

struct Processor {
  enum class Vendor : uint8_t { other, intel, amd };

  Vendor vendor = Vendor::other;
  unsigned family = 0;
  bool has_serialize = false;

  // CPUID's words of features, and the registers that the system saves (XCR0).
  uint32_t leaf_1_ecx = 0;
  uint32_t leaf_7_ebx = 0;
  uint32_t extended_leaf_1_ecx = 0;
  uint32_t saved_registers = 0;

  // The name of a feature that code for that instruction set may use, and that it lacks. Null when it has them all.
  const char* missing_feature(Isa isa) const;
};

const Processor& host_processor();

}  // namespace retriever::os
