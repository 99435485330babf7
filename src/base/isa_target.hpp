// For sources that are compiled once for each instruction set (`isa_variants` in meson.build).
//
// Include every ordinary header first, then put the code between RETRIEVER_BEGIN_ISA and RETRIEVER_END_ISA, inside
// `namespace RETRIEVER_ISA`. A compiler flag would also widen the inline functions of those headers, and the linker
// might then hand such a copy to a processor that cannot run it.
#pragma once

#define RETRIEVER_PRAGMA(text) _Pragma(#text)
#if defined(__clang__)
#define RETRIEVER_PUSH_TARGET(features) \
  RETRIEVER_PRAGMA(clang attribute push(__attribute__((target(features))), apply_to = function))
#define RETRIEVER_POP_TARGET RETRIEVER_PRAGMA(clang attribute pop)
#else
#define RETRIEVER_PUSH_TARGET(features) RETRIEVER_PRAGMA(GCC push_options) RETRIEVER_PRAGMA(GCC target(features))
#define RETRIEVER_POP_TARGET RETRIEVER_PRAGMA(GCC pop_options)
#endif

#if !defined(__x86_64__)
#define RETRIEVER_BEGIN_ISA
#define RETRIEVER_END_ISA
#else
#define RETRIEVER_END_ISA RETRIEVER_POP_TARGET
#if RETRIEVER_ISA_LEVEL == 2 && !defined(RETRIEVER_NARROW_AVX512)
#define RETRIEVER_HAS_AVX512
#define RETRIEVER_BEGIN_ISA \
  RETRIEVER_PUSH_TARGET("avx512f,avx512bw,avx512dq,avx512vl,avx512cd,avx2,fma,f16c,bmi,bmi2,lzcnt,popcnt")
#elif RETRIEVER_ISA_LEVEL >= 1
#define RETRIEVER_BEGIN_ISA RETRIEVER_PUSH_TARGET("avx2,fma,f16c,bmi,bmi2,lzcnt,popcnt")
#else
#define RETRIEVER_BEGIN_ISA RETRIEVER_PUSH_TARGET("sse4.2,popcnt")
#endif
#endif
