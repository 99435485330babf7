// Emits loads, stores and calls.
#pragma once

#include <cstddef>
#include <span>

#include "ir/value.hpp"

namespace retriever::ir {

// The address base + offset + displacement, used where the predicate holds. Accesses that differ only in their
// displacement become wide ones, so the parts of a vector should share the other fields.
struct Access {
  Address base;
  U32 offset;
  int64_t displacement = 0;
  Bool predicate;
  uint8_t flags = 0;
  I32 prefetch_distance;  // For a load. May be absent.
};

inline Value load(Type type, const Access& at) {
  return emit(Op::load, type, {at.base, at.offset, at.predicate, at.prefetch_distance}, at.displacement, at.flags);
}
inline void store(const Access& at, Value value) {
  emit(Op::store, Type::none, {at.base, at.offset, at.predicate, value}, at.displacement, at.flags);
}

// In these two, `offset` is the uniform distance from one lane to the next.
inline Value load_strided(Type type, const Access& at) {
  return emit(Op::load_strided, type, {at.base, at.offset, at.predicate, at.prefetch_distance}, at.displacement,
              at.flags);
}
inline void store_strided(const Access& at, Value value) {
  emit(Op::store_strided, Type::none, {at.base, at.offset, at.predicate, value}, at.displacement, at.flags);
}

template <class V>
V load(const Access& at) {
  return V(load(V::scalar_type, at));
}

// A member of a structure that does not change while the routine runs.
template <class V>
V load_field(Address structure, size_t offset_bytes) {
  return load<V>({.base = structure, .displacement = static_cast<int64_t>(offset_bytes), .flags = flag::invariant});
}

// Sixteen consecutive elements, one for each lane.
template <class V>
V load_vector(Address base, int64_t displacement = 0, uint8_t flags = 0) {
  return V(
      load_strided(V::scalar_type,
                   {.base = base, .offset = byte_size(V::scalar_type), .displacement = displacement, .flags = flags}));
}
inline void store_vector(Address base, int64_t displacement, Value value, uint8_t flags = 0) {
  store_strided({.base = base, .offset = byte_size(value.type()), .displacement = displacement, .flags = flags}, value);
}

Value atomic(Atomic operation, const Access& at, Value value, Value comparator = {});

inline Address parameter(unsigned index) { return Address(emit(Op::parameter, Type::i64, {}, index)); }

// Fresh scratch memory of the call.
Address reserve_frame(uint32_t size_bytes);

// A copy of constant data that travels with the routine.
Address table(std::span<const std::byte> bytes);

// Code is cached by content and may be stored, so `function` is loaded from the routine's data, never a constant.
inline U64 call(Address function, U64 a = {}, U64 b = {}, U64 c = {}) {
  return U64(emit(Op::call, Type::i64, {function, a, b, c}));
}

}  // namespace retriever::ir
