#include "base/os/cpu.hpp"

#include "base/os/processor.hpp"

namespace retriever {

Isa best_isa() {
  const os::Processor& processor = os::host_processor();
  if (processor.missing_feature(Isa::avx2)) return Isa::sse4;
#ifdef RETRIEVER_NARROW_AVX512
  return Isa::avx512;
#else
  return processor.missing_feature(Isa::avx512) ? Isa::avx2 : Isa::avx512;
#endif
}

const char* isa_name(Isa isa) {
  constexpr const char* names[] = {"sse4", "avx2", "avx512"};
  return names[static_cast<int>(isa)];
}

}  // namespace retriever
