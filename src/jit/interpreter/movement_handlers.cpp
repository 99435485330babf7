// The interpreter's steps that move data between slots and lanes, or control between steps.
#include "jit/interpreter/handler_support.hpp"

RETRIEVER_BEGIN_ISA
namespace retriever::jit::RETRIEVER_ISA {
namespace {

template <class T>
void copy(const Step* step, std::byte* slots) {
  write(slots + step->result, operand<T>(step, slots, 0));
}

template <class T>
void splat(const Step* step, std::byte* slots) {
  const T value = operand<T>(step, slots, 0);
  Lanes<T> result;
  for (T& lane : result.lane) lane = value;
  write(slots + step->result, result);
}

void from_bits(const Step* step, std::byte* slots) { set_uniform(step, slots, operand<uint16_t>(step, slots, 0)); }

template <class T>
void extract(const Step* step, std::byte* slots) {
  const size_t lane = operand<uint32_t>(step, slots, 1) % lane_count;
  set_uniform(step, slots, read<T>(slots + step->operands[0] + lane * sizeof(T)));
}

// A swizzle is prepared as a shuffle by constant lanes.
template <class T>
void shuffle(const Step* step, std::byte* slots) {
  const std::byte* values = slots + step->operands[0];
#ifdef RETRIEVER_HAS_AVX2
  if constexpr (sizeof(T) == 4) {
    __m256 halves[2];
    for (size_t half = 0; half < 2; ++half) {
      const auto lanes = read<__m256i>(slots + step->operands[1] + 32 * half);
      halves[half] = _mm256_blendv_ps(_mm256_permutevar8x32_ps(read<__m256>(values), lanes),
                                      _mm256_permutevar8x32_ps(read<__m256>(values + 32), lanes),
                                      _mm256_castsi256_ps(_mm256_slli_epi32(lanes, 28)));
    }
    return write(slots + step->result, halves);
  }
#endif
  const auto lanes = operand<Lanes<uint32_t>>(step, slots, 1);
  Lanes<T> result;
  for (unsigned n = 0; n < lane_count; ++n) result.lane[n] = read<T>(values + lanes.lane[n] % lane_count * sizeof(T));
  write(slots + step->result, result);
}

void call(const Step* step, std::byte* slots) {
  leave_vector_code();
  const auto function = operand<uint64_t (*)(uint64_t, uint64_t, uint64_t)>(step, slots, 0);
  const auto argument = [&](unsigned index) { return operand<uint64_t>(step, slots, index); };
  set_uniform(step, slots, function(argument(1), argument(2), argument(3)));
}

void count_work(const Step* step, std::byte* slots) {
  write(slots + slot::work, read<uint64_t>(slots + slot::work) + step->immediate);
}

const Step* branch(const Step* step, std::byte* slots) {
  count_work(step, slots);
  RETRIEVER_GO_TO(step + static_cast<int32_t>(step->result));
}

const Step* branch_unless(const Step* step, std::byte* slots) {
  if (operand<uint16_t>(step, slots, 0)) RETRIEVER_GO_TO(step + 1);
  count_work(step, slots);
  RETRIEVER_GO_TO(step + static_cast<int32_t>(step->result));
}

const Step* branch_if_equal(const Step* step, std::byte* slots) {
  if (operand<uint32_t>(step, slots, 0) != operand<uint32_t>(step, slots, 1)) RETRIEVER_GO_TO(step + 1);
  count_work(step, slots);
  RETRIEVER_GO_TO(step + static_cast<int32_t>(step->result));
}

const Step* finish(const Step* step, std::byte* slots) {
  count_work(step, slots);
  leave_vector_code();
  return nullptr;
}

Handler copy_handler(const Shape& shape) {
  if (!shape.varying || shape.type == Type::boolean) return then_next<copy<uint64_t>>;
  return by_width(shape.type, []<class T>() -> Handler { return then_next<copy<Lanes<T>>>; });
}

template <class T>
Handler cross_lane_handler(Op op) {
  switch (static_cast<ir::CrossLaneOp>(op)) {
    case ir::CrossLaneOp::splat: return then_next<splat<T>>;
    case ir::CrossLaneOp::from_bits: return then_next<from_bits>;
    case ir::CrossLaneOp::extract: return then_next<extract<T>>;
    case ir::CrossLaneOp::shuffle: return then_next<shuffle<T>>;
    case ir::CrossLaneOp::ballot:          // A mask's slot holds its bits already.
    case ir::CrossLaneOp::swizzle: break;  // It is prepared as a shuffle.
  }
  return nullptr;
}

Handler control_handler(Op op) {
  switch (static_cast<ir::ControlOp>(op)) {
    case ir::ControlOp::jump: return branch;
    case ir::ControlOp::begin_if: return branch_unless;
    case ir::ControlOp::resume: return branch_if_equal;
    case ir::ControlOp::suspend: return finish;
    // These are prepared as jumps, or as nothing.
    case ir::ControlOp::block:
    case ir::ControlOp::loop:
    case ir::ControlOp::begin_else:
    case ir::ControlOp::end: break;
  }
  return nullptr;
}

}  // namespace

Handler find_handler(const Shape& shape) {
  using ir::OpFamily;
  switch (ir::family_of(shape.op)) {
    case OpFamily::integer:
    case OpFamily::floating:
    case OpFamily::integer_comparison:
    case OpFamily::float_comparison:
    case OpFamily::selection:
    case OpFamily::conversion: return element_wise_handler(shape);
    case OpFamily::cross_lane: return by_width(shape.type, [&]<class T>() { return cross_lane_handler<T>(shape.op); });
    case OpFamily::memory: return shape.op == Op::call ? then_next<call> : memory_handler(shape);
    case OpFamily::variable: return shape.op == Op::read_variable ? copy_handler(shape) : nullptr;
    case OpFamily::control: return control_handler(shape.op);
    case OpFamily::leaf:
    case OpFamily::source: break;
  }
  return nullptr;
}

}  // namespace retriever::jit::RETRIEVER_ISA
RETRIEVER_END_ISA
