#include "vertex_fetch/divisor.hpp"

#include <bit>

#include "ir/memory.hpp"

namespace retriever::vertex_fetch {

Divisor::Divisor(uint32_t divisor) {
  if (divisor == 0) {
    // A division by 2^32.
    first_shift_ = 1;
    second_shift_ = 31;
  } else if (divisor > 1) {
    const unsigned bits = std::bit_width(divisor - 1);
    multiplier_ = static_cast<uint32_t>((((uint64_t{1} << bits) - divisor) << 32) / divisor + 1);
    first_shift_ = 1;
    second_shift_ = bits - 1;
  }
}

uint32_t Divisor::divide(uint32_t dividend) const {
  const auto high = static_cast<uint32_t>(uint64_t{dividend} * multiplier_ >> 32);
  return (high + ((dividend - high) >> first_shift_)) >> second_shift_;
}

ir::U32 Divisor::divide(ir::Address divisor, ir::U32 dividend) {
  const auto field = [&](size_t offset) { return ir::load_field<ir::U32>(divisor, offset); };
  const ir::U32 high = mul_high(dividend, field(offsetof(Divisor, multiplier_)));
  return (high + ((dividend - high) >> field(offsetof(Divisor, first_shift_)))) >>
         field(offsetof(Divisor, second_shift_));
}

}  // namespace retriever::vertex_fetch
