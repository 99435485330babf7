// The interpreter's loads, stores and atomics.
#include <atomic>
#include <bit>

#include "ir/polls.hpp"
#include "jit/interpreter/handler_support.hpp"

RETRIEVER_BEGIN_ISA
namespace retriever::jit::RETRIEVER_ISA {
namespace {

enum class Addressing { uniform_base, varying_base, strided };

// Where each lane of an access goes.
template <Addressing addressing>
class Addresses {
 public:
  Addresses(const Step* step, const std::byte* slots, uint64_t displacement)
      : bases_(slots + step->operands[0]), offsets_(slots + step->operands[1]), start_(displacement) {
    if (addressing != Addressing::varying_base) start_ += read<uint64_t>(bases_);
    if (addressing == Addressing::strided) stride_ = read<uint32_t>(offsets_);
  }

  void* operator[](size_t lane) const {
    uint64_t address = start_;
    if (addressing == Addressing::varying_base) address += read<uint64_t>(bases_ + lane * sizeof(uint64_t));
    address += addressing == Addressing::strided ? lane * stride_ : read<uint32_t>(offsets_ + lane * sizeof(uint32_t));
    return reinterpret_cast<void*>(address);
  }

  bool are_spaced_by(size_t size_bytes) const { return addressing == Addressing::strided && stride_ == size_bytes; }

 private:
  const std::byte* bases_;
  const std::byte* offsets_;
  uint64_t start_;
  uint64_t stride_ = 0;
};

template <class T>
void load_uniform(const Step* step, std::byte* slots) {
  const Addresses<Addressing::uniform_base> at(step, slots, step->immediate);
  set_uniform(step, slots, operand<uint16_t>(step, slots, 2) ? read<T>(at[0]) : T{0});
}

template <class T>
void store_uniform(const Step* step, std::byte* slots) {
  const Addresses<Addressing::uniform_base> at(step, slots, step->immediate);
  if (operand<uint16_t>(step, slots, 2)) write(at[0], operand<T>(step, slots, 3));
}

std::atomic<uint32_t>& polled_word(const Step* step, const std::byte* slots) {
  return *static_cast<std::atomic<uint32_t>*>(Addresses<Addressing::uniform_base>(step, slots, step->immediate)[0]);
}

void load_polled(const Step* step, std::byte* slots) {
  set_uniform(step, slots, polled_word(step, slots).load(std::memory_order_relaxed));
}

void store_polled(const Step* step, std::byte* slots) {
  polled_word(step, slots).store(operand<uint32_t>(step, slots, 3), std::memory_order_relaxed);
}

template <class T, Addressing addressing>
void load_lanes(const Step* step, std::byte* slots) {
  const Addresses<addressing> at(step, slots, step->immediate);
  unsigned mask = operand<uint16_t>(step, slots, 2);
  if (mask == all_lanes && at.are_spaced_by(sizeof(T))) return write(slots + step->result, read<Lanes<T>>(at[0]));
  if (mask == all_lanes) {
    // Built in registers: a wide read of sixteen narrow writes would wait for them all to reach the cache.
    typedef T Vector __attribute__((vector_size(sizeof(Lanes<T>))));  // NOLINT(modernize-use-using): GCC needs it.
    Vector result{};
#pragma GCC unroll 16
    for (unsigned n = 0; n < lane_count; ++n) result[n] = read<T>(at[n]);
    std::memcpy(slots + step->result, &result, sizeof result);
    return;
  }
  Lanes<T> result{};
  for (; mask; mask &= mask - 1) result.lane[std::countr_zero(mask)] = read<T>(at[std::countr_zero(mask)]);
  write(slots + step->result, result);
}

template <class T, Addressing addressing>
void store_lanes(const Step* step, std::byte* slots) {
  const Addresses<addressing> at(step, slots, step->immediate);
  const std::byte* values = slots + step->operands[3];
  unsigned mask = operand<uint16_t>(step, slots, 2);
  if (mask == all_lanes && at.are_spaced_by(sizeof(T))) return write(at[0], read<Lanes<T>>(values));
  if (mask == all_lanes) {
    for (size_t n = 0; n < lane_count; ++n) write(at[n], read<T>(values + n * sizeof(T)));
    return;
  }
  for (; mask; mask &= mask - 1) {
    const size_t n = std::countr_zero(mask);
    write(at[n], read<T>(values + n * sizeof(T)));
  }
}

template <class T>
T combine(ir::Atomic operation, T old, T value, T comparator) {
  using Signed = std::make_signed_t<T>;
  switch (operation) {
    case ir::Atomic::add: return old + value;
    case ir::Atomic::bit_and: return old & value;
    case ir::Atomic::bit_or: return old | value;
    case ir::Atomic::bit_xor: return old ^ value;
    case ir::Atomic::umin: return old < value ? old : value;
    case ir::Atomic::umax: return old > value ? old : value;
    case ir::Atomic::smin: return Signed(old) < Signed(value) ? old : value;
    case ir::Atomic::smax: return Signed(old) > Signed(value) ? old : value;
    case ir::Atomic::exchange: return value;
    default: return old == comparator ? value : old;
  }
}

template <class T, Addressing addressing>
void atomic_lanes(const Step* step, std::byte* slots) {
  const Addresses<addressing> at(step, slots, 0);
  const auto operation = static_cast<ir::Atomic>(step->immediate);
  Lanes<T> result{};
  for (unsigned mask = operand<uint16_t>(step, slots, 2); mask; mask &= mask - 1) {
    const size_t n = std::countr_zero(mask);
    const T value = read<T>(slots + step->operands[3] + n * sizeof(T));
    const T comparator = read<T>(slots + step->operands[4] + n * sizeof(T));
    T* target = static_cast<T*>(at[n]);
    T old = __atomic_load_n(target, __ATOMIC_RELAXED);
    while (!__atomic_compare_exchange_n(target, &old, combine(operation, old, value, comparator), true,
                                        __ATOMIC_SEQ_CST, __ATOMIC_SEQ_CST)) {
    }
    result.lane[n] = old;
  }
  write(slots + step->result, result);
}

void fence(const Step*, std::byte*) { __atomic_thread_fence(__ATOMIC_SEQ_CST); }

void load_words(const Step* step, std::byte* slots) {
  constexpr size_t quad_bytes = 4 * sizeof(uint32_t);
  std::byte result[4 * quad_bytes];
  for (unsigned quad = 0; quad < 4; ++quad) {
    const uint64_t address = operand<uint64_t>(step, slots, quad) + step->immediate;
    std::memcpy(result + quad * quad_bytes, reinterpret_cast<const void*>(address), quad_bytes);
  }
  write(slots + step->result, result);
}

// The address of the top (even) or bottom (odd) pair of elements of quad `pair / 2`.
std::byte* pair_address(const Step* step, const std::byte* slots, unsigned pair) {
  return reinterpret_cast<std::byte*>(operand<uint64_t>(step, slots, pair / 2) +
                                      pair % 2 * operand<uint64_t>(step, slots, 4) + step->immediate);
}

template <class T>
void load_quads(const Step* step, std::byte* slots) {
  Lanes<T> result;
  for (unsigned pair = 0; pair < 8; ++pair) {
    std::memcpy(result.lane + size_t{2} * pair, pair_address(step, slots, pair), 2 * sizeof(T));
  }
  write(slots + step->result, result);
}

template <class T>
void toggle_quads(const Step* step, std::byte* slots) {
  const std::byte* bits = slots + step->operands[5];
  for (unsigned pair = 0; pair < 8; ++pair) {
    std::byte* target = pair_address(step, slots, pair);
    for (unsigned n = 0; n < 2; ++n, target += sizeof(T), bits += sizeof(T)) {
      write(target, static_cast<T>(read<T>(target) ^ read<T>(bits)));
    }
  }
}

template <class T>
Handler atomic_handler(const Shape& shape) {
  using enum Addressing;
  return shape.operand_varying ? then_next<atomic_lanes<T, varying_base>> : then_next<atomic_lanes<T, uniform_base>>;
}

template <class T>
Handler typed_handler(const Shape& shape) {
  using enum Addressing;
  switch (static_cast<ir::MemoryOp>(shape.op)) {
    case ir::MemoryOp::load:
      if (!shape.varying) return then_next<load_uniform<T>>;
      return shape.operand_varying ? then_next<load_lanes<T, varying_base>> : then_next<load_lanes<T, uniform_base>>;
    case ir::MemoryOp::store:
      if (!shape.varying) return then_next<store_uniform<T>>;
      return shape.operand_varying ? then_next<store_lanes<T, varying_base>> : then_next<store_lanes<T, uniform_base>>;
    case ir::MemoryOp::load_strided: return then_next<load_lanes<T, strided>>;
    case ir::MemoryOp::store_strided: return then_next<store_lanes<T, strided>>;
    case ir::MemoryOp::load_quads: return then_next<load_quads<T>>;
    case ir::MemoryOp::toggle_quads: return then_next<toggle_quads<T>>;
    case ir::MemoryOp::load_words: return then_next<load_words>;
    case ir::MemoryOp::fence: return then_next<fence>;
    case ir::MemoryOp::atomic:
      return sizeof(T) == 8 ? atomic_handler<uint64_t>(shape) : atomic_handler<uint32_t>(shape);
    case ir::MemoryOp::call: break;
  }
  return nullptr;
}

}  // namespace

Handler memory_handler(const Shape& shape) {
  if (shape.flags & ir::flag::polled) return shape.op == Op::load ? then_next<load_polled> : then_next<store_polled>;
  return by_width(shape.type, [&]<class T>() { return typed_handler<T>(shape); });
}

}  // namespace retriever::jit::RETRIEVER_ISA
RETRIEVER_END_ISA
