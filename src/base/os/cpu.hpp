// The instruction sets that the driver has code for.
#pragma once

#include <cstdint>

namespace retriever {

// The x86-64 levels v2, v3 and v4. On another architecture `sse4` stands for its baseline.
enum class Isa : uint8_t { sse4, avx2, avx512 };

// Of the host's processor.
Isa best_isa();
const char* isa_name(Isa isa);

}  // namespace retriever
