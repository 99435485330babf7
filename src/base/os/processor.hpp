// What the host's processor says of itself.
#pragma once

#include <cstdint>

namespace retriever::os {

struct Processor {
  enum class Vendor : uint8_t { other, intel, amd };

  Vendor vendor = Vendor::other;
  unsigned family = 0;
  bool has_serialize = false;
};

const Processor& host_processor();

}  // namespace retriever::os
