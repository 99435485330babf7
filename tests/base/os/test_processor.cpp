#include <catch2/catch_test_macros.hpp>
#include <string>

#include "base/os/processor.hpp"

using namespace retriever;
using os::Processor;

#if defined(__x86_64__)
TEST_CASE("one missing feature closes its level and those above, and no other") {
  struct Case {
    std::string name;
    uint32_t Processor::* word;
    unsigned bit;  // From Intel's manual.
    Isa level;
  };
  const Case cases[] = {
      {"SSSE3", &Processor::leaf_1_ecx, 9, Isa::sse4},
      {"SSE4.2", &Processor::leaf_1_ecx, 20, Isa::sse4},
      {"POPCNT", &Processor::leaf_1_ecx, 23, Isa::sse4},
      {"FMA", &Processor::leaf_1_ecx, 12, Isa::avx2},
      {"MOVBE", &Processor::leaf_1_ecx, 22, Isa::avx2},
      {"F16C", &Processor::leaf_1_ecx, 29, Isa::avx2},
      {"BMI1", &Processor::leaf_7_ebx, 3, Isa::avx2},
      {"AVX2", &Processor::leaf_7_ebx, 5, Isa::avx2},
      {"BMI2", &Processor::leaf_7_ebx, 8, Isa::avx2},
      {"LZCNT", &Processor::extended_leaf_1_ecx, 5, Isa::avx2},
      {"YMM state", &Processor::saved_registers, 2, Isa::avx2},
      {"AVX512VL", &Processor::leaf_7_ebx, 31, Isa::avx512},
      {"ZMM state", &Processor::saved_registers, 7, Isa::avx512},
  };
  for (const Case& lacking : cases) {
    Processor processor{.leaf_1_ecx = ~0U, .leaf_7_ebx = ~0U, .extended_leaf_1_ecx = ~0U, .saved_registers = ~0U};
    processor.*lacking.word &= ~(1U << lacking.bit);
    for (const Isa isa : {Isa::sse4, Isa::avx2, Isa::avx512}) {
      const char* missing = processor.missing_feature(isa);
      CHECK((missing ? missing : "") == (isa >= lacking.level ? lacking.name : ""));
    }
  }
}

TEST_CASE("the host's features are those that the compiler's runtime finds") {
  const Processor& host = os::host_processor();
  CHECK(!host.missing_feature(Isa::sse4));
  CHECK(((host.leaf_7_ebx >> 8 & 1) != 0) == (__builtin_cpu_supports("bmi2") != 0));
  CHECK((best_isa() == Isa::sse4 || __builtin_cpu_supports("avx2")));
}
#endif
