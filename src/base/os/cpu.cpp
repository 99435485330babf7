#include "base/os/cpu.hpp"

#if defined(__x86_64__)
#include <cpuid.h>
#endif

#include "base/os/processor.hpp"

namespace retriever {

const os::Processor& os::host_processor() {
  static const Processor host = [] {
    Processor found;
#if defined(__x86_64__)
    constexpr unsigned serialize_bit = 1U << 14;
    unsigned a = 0, b = 0, c = 0, d = 0;
    if (__builtin_cpu_is("intel")) found.vendor = Processor::Vendor::intel;
    if (__builtin_cpu_is("amd")) found.vendor = Processor::Vendor::amd;
    if (__get_cpuid(1, &a, &b, &c, &d)) found.family = (a >> 8 & 0xF) + (a >> 20 & 0xFF);
    found.has_serialize = __get_cpuid_count(7, 0, &a, &b, &c, &d) && (d & serialize_bit);
#endif
    return found;
  }();
  return host;
}

Isa best_isa() {
#if defined(__x86_64__)
  __builtin_cpu_init();
  const bool avx2 = __builtin_cpu_supports("avx2") && __builtin_cpu_supports("fma") && __builtin_cpu_supports("bmi2");
  if (avx2 && __builtin_cpu_supports("avx512f") && __builtin_cpu_supports("avx512bw") &&
      __builtin_cpu_supports("avx512dq") && __builtin_cpu_supports("avx512vl") && __builtin_cpu_supports("avx512cd")) {
    return Isa::avx512;
  }
#ifdef RETRIEVER_NARROW_AVX512
  if (avx2) return Isa::avx512;
#else
  if (avx2) return Isa::avx2;
#endif
#endif
  return Isa::sse4;
}

const char* isa_name(Isa isa) {
  constexpr const char* names[] = {"sse4", "avx2", "avx512"};
  return names[static_cast<int>(isa)];
}

}  // namespace retriever
