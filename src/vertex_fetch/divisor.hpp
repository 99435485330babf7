// The divisor rule, with the division as a multiplication and two shifts that a routine reads as data.
#pragma once

#include <cstdint>

#include "ir/value.hpp"

namespace retriever::vertex_fetch {

// Exact for every 32-bit dividend and divisor (Granlund and Montgomery's round-up method). Dividing by 0 gives 0.
class Divisor {
 public:
  explicit Divisor(uint32_t divisor = 1);

  uint32_t divide(uint32_t dividend) const;
  // Emits the same for the Divisor at that address.
  static ir::U32 divide(ir::Address divisor, ir::U32 dividend);

 private:
  uint32_t multiplier_ = 0;
  uint32_t first_shift_ = 0;
  uint32_t second_shift_ = 0;
};

// Divisor 0 pins every instance to firstInstance; otherwise only the distance from it is divided.
inline ir::U32 instance_element(ir::U32 instance_index, ir::U32 first_instance, ir::Address divisor) {
  return first_instance + Divisor::divide(divisor, instance_index - first_instance);
}

}  // namespace retriever::vertex_fetch
