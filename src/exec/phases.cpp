#include "exec/phases.hpp"

namespace retriever::exec {

void run_in_phases(const jit::Routine& routine, const void* work, uint32_t subgroups, std::byte* frames,
                   const ir::PolledWords& polled) {
  const size_t frame_bytes = routine.frame_bytes();
  for (bool first = true, waiting = true; waiting && polled.must_return.load(std::memory_order_relaxed) == 0;
       first = false) {
    waiting = false;
    for (uint32_t subgroup = 0; subgroup < subgroups; ++subgroup) {
      auto* const resume_point = reinterpret_cast<uint32_t*>(frames + subgroup * frame_bytes);
      if (first) *resume_point = 0;
      if (first || *resume_point != 0) routine.run_in(resume_point, work, &subgroup, nullptr);
      waiting |= *resume_point != 0;
    }
  }
}

}  // namespace retriever::exec
