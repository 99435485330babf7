// The types and operations of the lane IR, and what each means.
//
// A value is uniform (one scalar) or varying (16 lanes). A function is built in *source form*, which describes one
// lane and may branch on anything. ir::lower turns it into *lowered form*, the only one that back ends see:
//  - every branch is uniform, and masks are explicit predicates and selects;
//  - the `varying` field is exact, and all operands of a varying element-wise op are varying (through `splat`), but
//    for the condition of `select`, which may be uniform;
//  - the leaves come first, and every other value is defined in the region that uses it or in an enclosing one;
//  - the ops marked "source" below are gone.
// Every op has one defined result, which ir::evaluate states. Only the bits of a computed NaN are open: lowering
// replaces them wherever they could be seen. Denormals are kept, and rounding is to nearest even.
#pragma once

#include <cstdint>

namespace retriever::ir {

constexpr unsigned lane_count = 16;

// Integers have no sign; addresses are i64; a half is computed as f32 and stored as i16. Booleans are never in memory.
enum class Type : uint8_t { none, boolean, i8, i16, i32, i64, f32, f64 };

constexpr bool is_float(Type type) { return type == Type::f32 || type == Type::f64; }
constexpr unsigned bit_width(Type type) {
  constexpr uint8_t widths[] = {0, 1, 8, 16, 32, 64, 32, 64};
  return widths[static_cast<int>(type)];
}
constexpr unsigned byte_size(Type type) { return (bit_width(type) + 7) / 8; }
constexpr uint64_t all_ones(Type type) { return type == Type::none ? 0 : ~uint64_t{0} >> (64 - bit_width(type)); }
constexpr Type integer_type(unsigned bits) {
  return bits == 8 ? Type::i8 : bits == 16 ? Type::i16 : bits == 32 ? Type::i32 : Type::i64;
}
const char* type_name(Type type);

enum class OpKind : uint8_t {
  leaf,          // No operands, and the same value everywhere in the function.
  element_wise,  // Each lane's result depends on that lane's operands alone.
  cross_lane,
  read,  // Reads memory, a variable or the mask, and may be dropped when unused.
  effect,
  control,
};

// X(name, kind). Operands are a, b, c... in order; [x] may be absent; #x is the instruction's immediate.
// clang-format off
#define RETRIEVER_IR_OPS(X)                                                                                           \
  X(constant, leaf)   /* #bits, zero-extended. Uniform. */                                                            \
  X(parameter, leaf)  /* #index (0 to 2): a uniform i64 argument of the routine. */                                   \
  X(frame, leaf)      /* #offset: that address in the call's scratch memory (64-byte aligned, not cleared). */        \
  X(table, leaf)      /* #offset: that address in Function::tables (whose start is 64-byte aligned). */               \
  X(lane_index, leaf) /* Varying i32, 0 to 15. */                                                                     \
  /* Integers wrap. x / 0 is all ones, x % 0 is x, and the lowest value / -1 is itself, with remainder 0. */          \
  X(add, element_wise) X(sub, element_wise) X(mul, element_wise)                                                      \
  X(umul_high, element_wise) X(smul_high, element_wise)                                                               \
  X(udiv, element_wise) X(sdiv, element_wise) X(urem, element_wise) X(srem, element_wise)                             \
  X(umin, element_wise) X(umax, element_wise) X(smin, element_wise) X(smax, element_wise)                             \
  X(bit_and, element_wise) X(bit_or, element_wise) X(bit_xor, element_wise) /* On booleans too. */                    \
  /* The count has the value's type and is taken modulo its width. */                                                 \
  X(shl, element_wise) X(lshr, element_wise) X(ashr, element_wise)                                                    \
  X(count_ones, element_wise) X(leading_zeros, element_wise) /* Of 0: the width. */                                   \
  X(fadd, element_wise) X(fsub, element_wise) X(fmul, element_wise) X(fdiv, element_wise)                             \
  X(fma, element_wise) X(sqrt, element_wise)                                                                          \
  X(fmin, element_wise) /* a < b ? a : b, so b when either is NaN. */                                                 \
  X(fmax, element_wise) /* a > b ? a : b */                                                                           \
  X(fneg, element_wise) X(fabs, element_wise) /* These change the sign bit alone. */                                  \
  X(floor, element_wise) X(ceil, element_wise) X(trunc, element_wise) X(round_even, element_wise)                     \
  /* Comparisons give booleans. eq and ne take booleans too. Only fne holds for a NaN. */                             \
  X(eq, element_wise) X(ne, element_wise)                                                                             \
  X(ult, element_wise) X(ule, element_wise) X(slt, element_wise) X(sle, element_wise)                                 \
  X(feq, element_wise) X(fne, element_wise) X(flt, element_wise) X(fle, element_wise)                                 \
  X(select, element_wise) /* a ? b : c */                                                                             \
  /* Conversions to the instruction's type. None takes or gives a boolean. */                                         \
  X(zero_extend, element_wise) X(sign_extend, element_wise) X(truncate, element_wise)                                 \
  X(bitcast, element_wise) X(float_resize, element_wise)                                                              \
  X(signed_to_float, element_wise) X(unsigned_to_float, element_wise) /* From i32 or i64. */                          \
  /* To i32 or i64, toward zero, saturating; NaN gives 0. See flag::in_range. */                                      \
  X(float_to_signed, element_wise) X(float_to_unsigned, element_wise)                                                 \
  /* i16 and f32. A NaN keeps its sign and the top of its payload, and becomes quiet. */                              \
  X(half_to_float, element_wise) X(float_to_half, element_wise)                                                       \
  X(splat, cross_lane)     /* Uniform a in every lane. Made by lowering. */                                           \
  X(ballot, cross_lane)    /* Uniform i32: bit n is lane n of boolean a. In source form, of active lanes only. */     \
  X(from_bits, cross_lane) /* Varying boolean: lane n is bit n of uniform i32 a. */                                   \
  /* These three read active and inactive lanes alike; a is not a boolean. */                                         \
  X(extract, cross_lane)   /* Uniform: lane (b & 15) of a; b is a uniform i32. */                                     \
  X(shuffle, cross_lane)   /* Lane n is lane (b[n] & 15) of a; b is an i32. */                                        \
  X(swizzle, cross_lane)   /* Lane n is lane (#pattern >> 4n & 15) of a. */                                           \
  X(first, read)           /* Source. Uniform: a in the first active lane. */                                         \
  X(active, read)          /* Source. Varying boolean: whether the lane runs this instruction. */                     \
  /* Memory needs no alignment. The address is i64 a + zero-extended i32 [b] + signed #displacement. Where boolean */ \
  /* [c] is false, and in inactive lanes, memory is not touched and a read gives 0. In lowered form a uniform */      \
  /* access has uniform operands; in a varying one a may be uniform, and the rest are varying. */                     \
  X(load, read)                                                                                                       \
  X(store, effect)         /* Of d. Where lanes overlap, the highest wins. */                                         \
  X(load_strided, read)    /* Varying. Lane n is at uniform a + n * uniform i32 b (in 64 bits) + #displacement. */    \
  X(store_strided, effect) /* Of d, likewise. */                                                                      \
  /* Varying: the old i32 or i64 at a + [b], lane after lane, if [c]. #Atomic combines it with d, and */              \
  /* compare_exchange compares with e. Sequentially consistent. */                                                    \
  X(atomic, effect)                                                                                                   \
  X(fence, effect)                                                                                                    \
  /* For pixels. Lanes 4q to 4q+3 are quad q: top left, top right, bottom left, bottom right. All addresses and */    \
  /* the i64 row pitch are uniform; these ops ignore the mask and stand only where all lanes are active. */           \
  X(load_words, read)      /* i32 or f32: lane 4q+n is word n at (a, b, c, d)[q] + #displacement. */                  \
  X(load_quads, read)      /* Quad q has its top left at (a, b, c, d)[q]; the pitch is e. */                          \
  X(toggle_quads, effect)  /* Flips the bits that integer f has set, likewise. Quads may coincide. */                 \
  /* Calls uint64_t a([b], [c], [d]) once; all uniform i64. It may touch any memory, and does not throw. */           \
  X(call, effect)                                                                                                     \
  /* Source form: #count slots, zeroed here; the type is that of the widest value that a slot holds. Slot i32 [b] */  \
  /* is read as the type that it was written as; one out of range reads 0 and ignores writes. */                      \
  /* Lowered form: a leaf, with one slot of its own type and variance, zero at the start of a call; b is absent, */   \
  /* and a write sets every lane. */                                                                                  \
  X(variable, effect)                                                                                                 \
  X(read_variable, read)    /* Of variable a. */                                                                      \
  X(write_variable, effect) /* Of c to variable a. */                                                                 \
  X(input, cross_lane)      /* Source: see shader.hpp. */                                                             \
  X(output, effect)         /* Source: see shader.hpp. */                                                             \
  /* Regions nest, and each closes with `end`. The `end` of a loop goes back to its start. */                         \
  X(block, control) X(loop, control)                                                                                  \
  X(begin_if, control) /* On boolean a. */                                                                            \
  X(begin_else, control) X(end, control)                                                                              \
  X(jump, control) /* Goes on after the `end` of the enclosing block a. The last instruction of its region. */        \
  /* A barrier: the routine returns here, and the next call with the same frame goes on after it. The frame's */      \
  /* first i32 is 0 before the first call and after the last, and not 0 between them. */                              \
  /* Lowered form: just returns; #number counts from 1, and lowering has saved what lives on in the frame. */         \
  X(suspend, control)                                                                                                 \
  /* Made by lowering, at the top level: goes on after the `suspend` whose number is uniform i32 a, if any. Only */   \
  /* values defined before `resume` are used across a `suspend`; variables are written again before a read. */        \
  X(resume, control)
// clang-format on

enum class Op : uint8_t {
#define RETRIEVER_IR_ENUMERATOR(name, kind) name,
  RETRIEVER_IR_OPS(RETRIEVER_IR_ENUMERATOR)
#undef RETRIEVER_IR_ENUMERATOR
};

constexpr OpKind op_kinds[] = {
#define RETRIEVER_IR_KIND(name, kind) OpKind::kind,
    RETRIEVER_IR_OPS(RETRIEVER_IR_KIND)
#undef RETRIEVER_IR_KIND
};
constexpr OpKind kind_of(Op op) { return op_kinds[static_cast<int>(op)]; }
constexpr bool opens_construct(Op op) { return op == Op::block || op == Op::loop || op == Op::begin_if; }
const char* op_name(Op op);

enum class Atomic : uint8_t { add, bit_and, bit_or, bit_xor, umin, umax, smin, smax, exchange, compare_exchange };

namespace flag {
// On a load: nothing changes that memory while the routine runs, so equal loads are one.
constexpr uint8_t invariant = 1;
// On a bitcast, store or float_to_half: no result depends on the bits of a NaN that passes here.
constexpr uint8_t hides_nan = 2;
// On a conversion to an integer: every lane whose result matters is in range, so no saturation is needed.
constexpr uint8_t in_range = 4;
// On a load or store in source form: inactive lanes access memory too.
constexpr uint8_t all_lanes = 8;
// Between passes, on a variable that joins values: at the start of a loop, at the end of a branch or block, or from
// inside a construct to the code after it.
constexpr uint8_t carried = 16;
constexpr uint8_t merged = 32;
constexpr uint8_t escaped = 64;
}  // namespace flag

}  // namespace retriever::ir
