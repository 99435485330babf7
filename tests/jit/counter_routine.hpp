// A small routine for tests of tiers and caches.
#pragma once

#include "base/float_mode.hpp"
#include "base/os/temporary_folder.hpp"
#include "ir/control.hpp"
#include "ir/memory.hpp"
#include "jit/engines.hpp"
#include "jit/routine.hpp"

namespace retriever::jit::test {

// Adds `step` to the number at parameter 0, as many times as the number at parameter 1 says.
inline ir::Function counter(uint32_t step) {
  return lowered_from([&] {
    ir::for_range(0U, ir::load<ir::U32>({ir::parameter(1)}), 1U,
                  [&](ir::U32) { ir::store({ir::parameter(0)}, ir::load<ir::U32>({ir::parameter(0)}) + step); });
  });
}

inline uint32_t count(const Routine& routine, uint32_t times) {
  const FloatMode float_mode;
  uint32_t total = 0;
  routine.run(&total, &times);
  return total;
}

}  // namespace retriever::jit::test
