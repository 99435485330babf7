#include "base/os/processor.hpp"

#if defined(__x86_64__)
#include <cpuid.h>
#endif

namespace retriever::os {

#if defined(__x86_64__)
namespace {

struct Feature {
  const char* name;
  Isa needed_from;
  uint32_t Processor::* word;
  uint32_t bits;
};

// All that isa_target.hpp, the baseline tier and LLVM's levels use. A hypervisor can hide any one of them alone.
constexpr Feature features[] = {
    {"SSE3", Isa::sse4, &Processor::leaf_1_ecx, bit_SSE3},
    {"SSSE3", Isa::sse4, &Processor::leaf_1_ecx, bit_SSSE3},
    {"SSE4.1", Isa::sse4, &Processor::leaf_1_ecx, bit_SSE4_1},
    {"SSE4.2", Isa::sse4, &Processor::leaf_1_ecx, bit_SSE4_2},
    {"POPCNT", Isa::sse4, &Processor::leaf_1_ecx, bit_POPCNT},
    {"AVX", Isa::avx2, &Processor::leaf_1_ecx, bit_AVX},
    {"FMA", Isa::avx2, &Processor::leaf_1_ecx, bit_FMA},
    {"F16C", Isa::avx2, &Processor::leaf_1_ecx, bit_F16C},
    {"MOVBE", Isa::avx2, &Processor::leaf_1_ecx, bit_MOVBE},
    {"AVX2", Isa::avx2, &Processor::leaf_7_ebx, bit_AVX2},
    {"BMI1", Isa::avx2, &Processor::leaf_7_ebx, bit_BMI},
    {"BMI2", Isa::avx2, &Processor::leaf_7_ebx, bit_BMI2},
    {"LZCNT", Isa::avx2, &Processor::extended_leaf_1_ecx, bit_LZCNT},
    {"YMM state", Isa::avx2, &Processor::saved_registers, 0x06},
    {"AVX512F", Isa::avx512, &Processor::leaf_7_ebx, bit_AVX512F},
    {"AVX512DQ", Isa::avx512, &Processor::leaf_7_ebx, bit_AVX512DQ},
    {"AVX512CD", Isa::avx512, &Processor::leaf_7_ebx, bit_AVX512CD},
    {"AVX512BW", Isa::avx512, &Processor::leaf_7_ebx, bit_AVX512BW},
    {"AVX512VL", Isa::avx512, &Processor::leaf_7_ebx, bit_AVX512VL},
    {"ZMM state", Isa::avx512, &Processor::saved_registers, 0xE0},
};

Processor ask_processor() {
  constexpr unsigned serialize_bit = 1U << 14;
  Processor found;
  __builtin_cpu_init();
  if (__builtin_cpu_is("intel")) found.vendor = Processor::Vendor::intel;
  if (__builtin_cpu_is("amd")) found.vendor = Processor::Vendor::amd;
  unsigned a = 0, b = 0, c = 0, d = 0;
  if (__get_cpuid(1, &a, &b, &found.leaf_1_ecx, &d)) found.family = (a >> 8 & 0xF) + (a >> 20 & 0xFF);
  found.has_serialize = __get_cpuid_count(7, 0, &a, &found.leaf_7_ebx, &c, &d) && (d & serialize_bit);
  __get_cpuid(0x80000001, &a, &b, &found.extended_leaf_1_ecx, &d);
  if (found.leaf_1_ecx & bit_OSXSAVE) asm volatile("xgetbv" : "=a"(found.saved_registers), "=d"(d) : "c"(0));
  return found;
}

}  // namespace

const char* Processor::missing_feature(Isa isa) const {
  for (const Feature& feature : features) {
    if (feature.needed_from <= isa && (this->*feature.word & feature.bits) != feature.bits) return feature.name;
  }
  return nullptr;
}

const Processor& host_processor() {
  static const Processor host = ask_processor();
  return host;
}
#else
const char* Processor::missing_feature(Isa isa) const { return isa == Isa::sse4 ? nullptr : "x86-64"; }

const Processor& host_processor() {
  static const Processor host;
  return host;
}
#endif

}  // namespace retriever::os
