#include "ir/memory.hpp"

#include "ir/builder.hpp"

namespace retriever::ir {

Value atomic(Atomic operation, const Access& at, Value value, Value comparator) {
  const Address base = at.base + static_cast<uint64_t>(at.displacement);
  return emit(Op::atomic, value.type(), {base, at.offset, at.predicate, value, comparator},
              static_cast<uint64_t>(operation));
}

Address reserve_frame(uint32_t size_bytes) {
  return Address(emit(Op::frame, Type::i64, {}, Builder::current().reserve_frame(size_bytes)));
}

Address table(std::span<const std::byte> bytes) {
  return Address(emit(Op::table, Type::i64, {}, Builder::current().add_table(bytes)));
}

}  // namespace retriever::ir
