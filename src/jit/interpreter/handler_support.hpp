// How handlers reach their slots and the next step. Compiled once for each instruction set, after all other headers.
#pragma once

#include <cstring>
#include <type_traits>
#include <utility>

#if defined(__x86_64__)
#include <immintrin.h>
#endif

#include "base/isa_target.hpp"
#include "jit/interpreter/step.hpp"

// Where the compiler promises tail calls each handler jumps to the next, which gives every step its own prediction.
#if __has_cpp_attribute(clang::musttail)
#define RETRIEVER_GO_TO(next) [[clang::musttail]] return (next)->handler((next), slots)
#else
#define RETRIEVER_GO_TO(next) return (next)
#endif

#if defined(__x86_64__) && RETRIEVER_ISA_LEVEL > 0
#define RETRIEVER_HAS_AVX2 1
#endif

RETRIEVER_BEGIN_ISA
namespace retriever::jit::RETRIEVER_ISA {

using ir::lane_count;
using ir::Op;
using ir::Type;

template <class T>
struct Lanes {
  T lane[lane_count];
};

template <class T>
T read(const void* address) {
  T value;
  std::memcpy(&value, address, sizeof value);
  return value;
}

template <class T>
void write(void* address, const T& value) {
  std::memcpy(address, &value, sizeof value);
}

template <class T>
T operand(const Step* step, const std::byte* slots, unsigned index) {
  return read<T>(slots + step->operands[index]);
}

template <class T>
void set_uniform(const Step* step, std::byte* slots, T value) {
  if constexpr (std::is_same_v<T, bool>) {
    write(slots + step->result, value ? all_lanes : 0);
  } else if constexpr (std::is_same_v<T, float>) {
    write<uint64_t>(slots + step->result, read<uint32_t>(&value));
  } else if constexpr (std::is_same_v<T, double>) {
    write(slots + step->result, value);
  } else {
    write<uint64_t>(slots + step->result, static_cast<std::make_unsigned_t<T>>(value));
  }
}

// Handlers leave the upper halves of the vector registers in use, which slows code that was compiled for SSE.
inline void leave_vector_code() {
#ifdef RETRIEVER_HAS_AVX2
  _mm256_zeroupper();
#endif
}

// Calls choose.operator()<T>() with the unsigned integer that is as wide as `type`.
template <class Choose>
Handler by_width(Type type, Choose choose) {
  switch (ir::byte_size(type)) {
    case 1: return choose.template operator()<uint8_t>();
    case 2: return choose.template operator()<uint16_t>();
    case 4: return choose.template operator()<uint32_t>();
    default: return choose.template operator()<uint64_t>();
  }
}

// A handler that runs `body` and goes on with the next step.
template <void (*body)(const Step*, std::byte*)>
const Step* then_next(const Step* step, std::byte* slots) {
  body(step, slots);
  RETRIEVER_GO_TO(step + 1);
}

}  // namespace retriever::jit::RETRIEVER_ISA
RETRIEVER_END_ISA
