// The types and operations of the lane IR, and what each means.
//
// A value is uniform (one scalar) or varying (16 lanes). A function is built in *source form*, which describes one
// lane and may branch on anything. ir::lower turns it into *lowered form*, the only one that back ends see:
//  - every branch is uniform, and masks are explicit predicates and selects;
//  - the `varying` field is exact, and all operands of a varying element-wise op are varying (through `splat`), but
//    for the condition of `select`, which may be uniform;
//  - the leaves come first, and every other value is defined in the region that uses it or in an enclosing one;
//  - the ops of the source family are gone.
// Every op has one defined result, which ir::evaluate states. Only the bits of a computed NaN are open: lowering
// replaces them wherever they could be seen. Denormals are kept, and rounding is to nearest even.
#pragma once

#include <array>
#include <cstdint>

namespace retriever::ir {

constexpr unsigned lane_count = 16;

// Integers have no sign; addresses are i64; a half is computed as f32 and stored as i16. Booleans are never in memory.
enum class Type : uint8_t { none, boolean, i8, i16, i32, i64, f32, f64 };

constexpr bool is_float(Type type) { return type == Type::f32 || type == Type::f64; }
constexpr bool is_integer(Type type) { return type != Type::none && type != Type::boolean && !is_float(type); }
constexpr unsigned bit_width(Type type) {
  switch (type) {
    case Type::none: return 0;
    case Type::boolean: return 1;
    case Type::i8: return 8;
    case Type::i16: return 16;
    case Type::i32:
    case Type::f32: return 32;
    case Type::i64:
    case Type::f64: return 64;
  }
  return 0;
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

// What passes and back ends need to know of an op, beside its kind.
namespace trait {
constexpr uint16_t plain = 0;
constexpr uint16_t unary = 1 << 0;  // Of an element-wise op. One that is neither has two operands.
constexpr uint16_t ternary = 1 << 1;
constexpr uint16_t commutes = 1 << 2;  // In its first two operands.
constexpr uint16_t associates = 1 << 3;
constexpr uint16_t idempotent = 1 << 4;   // Of a and a, it gives a.
constexpr uint16_t on_booleans = 1 << 5;  // It takes booleans too.
constexpr uint16_t divides = 1 << 6;      // An integer division, for which no processor has a vector instruction.
constexpr uint16_t open_nan = 1 << 7;     // It may give a NaN whose bits are left open.
constexpr uint16_t addressed = 1 << 8;    // Its first operands are a base, an offset and a predicate.
constexpr uint16_t uniform = 1 << 9;      // Whatever its operands are. One that is neither varies when they do.
constexpr uint16_t varying = 1 << 10;
}  // namespace trait

// One list for each family of ops, of rows X(name, kind, traits). Their order means nothing.
// Operands are a, b, c... in order; [x] may be absent; #x is the instruction's immediate.
// clang-format off
#define RETRIEVER_IR_LEAF_OPS(X)                                                                                       \
  X(constant, leaf, plain)  /* #bits, zero-extended. Uniform. */                                                       \
  X(parameter, leaf, plain) /* #index (0 to 2): a uniform i64 argument of the routine. */                              \
  X(frame, leaf, plain)     /* #offset: that address in the call's scratch memory (64-byte aligned, not cleared). */   \
  X(table, leaf, plain)     /* #offset: that address in Function::tables (whose start is 64-byte aligned). */          \
  X(lane_index, leaf, varying) /* i32, 0 to 15. */

// Integers wrap. x / 0 is all ones, x % 0 is x, and the lowest value / -1 is itself, with remainder 0.
#define RETRIEVER_IR_INTEGER_OPS(X)                                                                                    \
  X(add, element_wise, commutes | associates)                                                                          \
  X(sub, element_wise, plain)                                                                                          \
  X(mul, element_wise, commutes | associates)                                                                          \
  X(umul_high, element_wise, plain) X(smul_high, element_wise, plain)                                                  \
  X(udiv, element_wise, divides) X(sdiv, element_wise, divides)                                                        \
  X(urem, element_wise, divides) X(srem, element_wise, divides)                                                        \
  X(umin, element_wise, commutes | associates | idempotent)                                                            \
  X(umax, element_wise, commutes | associates | idempotent)                                                            \
  X(smin, element_wise, commutes | associates | idempotent)                                                            \
  X(smax, element_wise, commutes | associates | idempotent)                                                            \
  X(bit_and, element_wise, commutes | associates | idempotent | on_booleans)                                           \
  X(bit_or, element_wise, commutes | associates | idempotent | on_booleans)                                            \
  X(bit_xor, element_wise, commutes | associates | on_booleans)                                                        \
  /* The count has the value's type and is taken modulo its width. */                                                  \
  X(shl, element_wise, plain) X(lshr, element_wise, plain) X(ashr, element_wise, plain)                                \
  /* The sum of the products of a's bytes with b's. With mixed_dot only a's are signed. */ \
  X(udot, element_wise, commutes) X(sdot, element_wise, commutes) X(mixed_dot, element_wise, plain) \
  X(count_ones, element_wise, unary)                                                                                   \
  X(leading_zeros, element_wise, unary) /* Of 0: the width. */

#define RETRIEVER_IR_FLOAT_OPS(X)                                                                                      \
  X(fadd, element_wise, commutes | open_nan) X(fsub, element_wise, open_nan)                                           \
  X(fmul, element_wise, commutes | open_nan) X(fdiv, element_wise, open_nan)                                           \
  X(fma, element_wise, ternary | commutes | open_nan)                                                                  \
  X(sqrt, element_wise, unary | open_nan)                                                                              \
  X(fmin, element_wise, plain) /* a < b ? a : b, so b when either is NaN. */                                           \
  X(fmax, element_wise, plain) /* a > b ? a : b */                                                                     \
  X(fneg, element_wise, unary) X(fabs, element_wise, unary) /* These change the sign bit alone. */                     \
  X(floor, element_wise, unary | open_nan) X(ceil, element_wise, unary | open_nan)                                     \
  X(trunc, element_wise, unary | open_nan) X(round_even, element_wise, unary | open_nan)

// Comparisons give booleans.
#define RETRIEVER_IR_INTEGER_COMPARISON_OPS(X)                                                                         \
  X(eq, element_wise, commutes | on_booleans) X(ne, element_wise, commutes | on_booleans)                              \
  X(ult, element_wise, plain) X(ule, element_wise, plain)                                                              \
  X(slt, element_wise, plain) X(sle, element_wise, plain)

// Only fne holds for a NaN.
#define RETRIEVER_IR_FLOAT_COMPARISON_OPS(X)                                                                           \
  X(feq, element_wise, commutes) X(fne, element_wise, commutes)                                                        \
  X(flt, element_wise, plain) X(fle, element_wise, plain)

#define RETRIEVER_IR_SELECTION_OPS(X)                                                                                  \
  X(select, element_wise, ternary | on_booleans) /* a ? b : c */

// To the instruction's type. None takes or gives a boolean.
#define RETRIEVER_IR_CONVERSION_OPS(X)                                                                                 \
  X(zero_extend, element_wise, unary) X(sign_extend, element_wise, unary) X(truncate, element_wise, unary)             \
  X(bitcast, element_wise, unary) X(float_resize, element_wise, unary | open_nan)                                      \
  X(signed_to_float, element_wise, unary) X(unsigned_to_float, element_wise, unary) /* From i32 or i64. */             \
  /* To i32 or i64, toward zero, saturating; NaN gives 0. See flag::in_range. */                                       \
  X(float_to_signed, element_wise, unary) X(float_to_unsigned, element_wise, unary)                                    \
  /* i16 and f32. A NaN keeps its sign and the top of its payload, and becomes quiet. */                               \
  X(half_to_float, element_wise, unary) X(float_to_half, element_wise, unary)

#define RETRIEVER_IR_CROSS_LANE_OPS(X)                                                                                 \
  X(splat, cross_lane, varying)     /* Uniform a in every lane. Made by lowering. */                                   \
  X(ballot, cross_lane, uniform)    /* i32: bit n is lane n of boolean a. In source form, of active lanes only. */     \
  X(from_bits, cross_lane, varying) /* Boolean: lane n is bit n of uniform i32 a. */                                   \
  /* These three read active and inactive lanes alike; a is not a boolean. */                                          \
  X(extract, cross_lane, uniform)   /* Lane (b & 15) of a; b is a uniform i32. */                                      \
  X(shuffle, cross_lane, plain)     /* Lane n is lane (b[n] & 15) of a; b is an i32. */                                \
  X(swizzle, cross_lane, plain)     /* Lane n is lane (#pattern >> 4n & 15) of a. */

// Memory needs no alignment. The address is i64 a + zero-extended i32 [b] + signed #displacement. Where boolean [c] is
// false, and in inactive lanes, memory is not touched and a read gives 0. In lowered form a uniform access has uniform
// operands; in a varying one a may be uniform, and the rest are varying.
// A load may have a hint, uniform i32 [d]: the memory at that signed distance from it will probably be needed soon.
#define RETRIEVER_IR_MEMORY_OPS(X)                                                                                     \
  X(load, read, addressed)                                                                                             \
  X(store, effect, addressed) /* Of d. Where lanes overlap, the highest wins. */                                       \
  /* Lane n is at uniform a + n * uniform i32 b (in 64 bits) + #displacement. */                                       \
  X(load_strided, read, addressed | varying)                                                                           \
  X(store_strided, effect, addressed | varying) /* Of d. */                                                            \
  /* The old i32 or i64 at a + [b], lane after lane, if [c]. #Atomic combines it with d, and compare_exchange */       \
  /* compares with e. Sequentially consistent. */                                                                      \
  X(atomic, effect, addressed | varying)                                                                               \
  X(fence, effect, plain)                                                                                              \
  /* For pixels. Lanes 4q to 4q+3 are quad q: top left, top right, bottom left, bottom right. All addresses and */     \
  /* the i64 row pitch are uniform; these ops ignore the mask and stand only where all lanes are active. */            \
  X(load_words, read, varying)     /* i32 or f32: lane 4q+n is word n at (a, b, c, d)[q] + #displacement. */           \
  X(load_quads, read, varying)     /* Quad q has its top left at (a, b, c, d)[q]; the pitch is e. */                   \
  X(toggle_quads, effect, varying) /* Flips the bits that integer f has set, likewise. Quads may coincide. */          \
  /* Calls uint64_t a([b], [c], [d]) once; all uniform i64. It may touch any memory, and does not throw. */            \
  X(call, effect, plain)

#define RETRIEVER_IR_VARIABLE_OPS(X)                                                                                   \
  /* Source form: #count slots, zeroed here; the type is that of the widest value that a slot holds. Slot i32 [b] */   \
  /* is read as the type that it was written as; one out of range reads 0 and ignores writes. */                       \
  /* Lowered form: a leaf, with one slot of its own type and variance, zero at the start of a call; b is absent, */    \
  /* and a write sets every lane. */                                                                                   \
  X(variable, effect, plain)                                                                                           \
  X(read_variable, read, plain)    /* Of variable a. */                                                                \
  X(write_variable, effect, plain) /* Of c to variable a. */

// Lowered form has none of these.
#define RETRIEVER_IR_SOURCE_OPS(X)                                                                                     \
  X(first, read, uniform)     /* a in the first active lane. */                                                        \
  X(active, read, varying)    /* Boolean: whether the lane runs this instruction. */                                   \
  X(input, cross_lane, plain) /* See shader.hpp. */                                                                    \
  X(output, effect, plain)    /* Likewise. */ \
  /* These hold the place of code that a later room emits, and that room says what #immediate and the operands are. */ \
  X(opaque_read, read, varying) X(opaque_effect, effect, plain) \
  X(bundle, cross_lane, plain)   /* Up to six values, as one operand of those two. */ \
  X(result, cross_lane, varying) /* Value #index of opaque_read a. */

// Regions nest, and each closes with `end`. The `end` of a loop goes back to its start.
#define RETRIEVER_IR_CONTROL_OPS(X)                                                                                    \
  X(block, control, plain) X(loop, control, plain)                                                                     \
  X(begin_if, control, plain) /* On boolean a. */                                                                      \
  X(begin_else, control, plain) X(end, control, plain)                                                                 \
  /* Goes on after the `end` of the enclosing block a. The last instruction of its region. */                          \
  X(jump, control, plain)                                                                                              \
  /* A barrier: the routine returns here, and the next call with the same frame goes on after it. The frame's */       \
  /* first i32 is 0 before the first call and after the last, and not 0 between them. */                               \
  /* Lowered form: just returns; #number counts from 1, and lowering has saved what lives on in the frame. */          \
  X(suspend, control, plain)                                                                                           \
  /* Made by lowering, at the top level: goes on after the `suspend` whose number is uniform i32 a, if any. Only */    \
  /* values defined before `resume` are used across a `suspend`; variables are written again before a read. */         \
  X(resume, control, plain)

// F(family, the enumeration of its ops, their list)
#define RETRIEVER_IR_FAMILIES(F)                                                                                       \
  F(leaf, LeafOp, RETRIEVER_IR_LEAF_OPS)                                                                               \
  F(integer, IntegerOp, RETRIEVER_IR_INTEGER_OPS)                                                                      \
  F(floating, FloatOp, RETRIEVER_IR_FLOAT_OPS)                                                                         \
  F(integer_comparison, IntegerComparisonOp, RETRIEVER_IR_INTEGER_COMPARISON_OPS)                                      \
  F(float_comparison, FloatComparisonOp, RETRIEVER_IR_FLOAT_COMPARISON_OPS)                                            \
  F(selection, SelectionOp, RETRIEVER_IR_SELECTION_OPS)                                                                \
  F(conversion, ConversionOp, RETRIEVER_IR_CONVERSION_OPS)                                                             \
  F(cross_lane, CrossLaneOp, RETRIEVER_IR_CROSS_LANE_OPS)                                                              \
  F(memory, MemoryOp, RETRIEVER_IR_MEMORY_OPS)                                                                         \
  F(variable, VariableOp, RETRIEVER_IR_VARIABLE_OPS)                                                                   \
  F(source, SourceOp, RETRIEVER_IR_SOURCE_OPS)                                                                         \
  F(control, ControlOp, RETRIEVER_IR_CONTROL_OPS)

#define RETRIEVER_IR_OP(name, kind, traits) name,
#define RETRIEVER_IR_FAMILY(family, Enumeration, OPS) OPS(RETRIEVER_IR_OP)
enum class Op : uint8_t { RETRIEVER_IR_FAMILIES(RETRIEVER_IR_FAMILY) };
#undef RETRIEVER_IR_OP
#undef RETRIEVER_IR_FAMILY

#define RETRIEVER_IR_FAMILY(family, Enumeration, OPS) family,
enum class OpFamily : uint8_t { RETRIEVER_IR_FAMILIES(RETRIEVER_IR_FAMILY) };
#undef RETRIEVER_IR_FAMILY

// Each family has an enumeration such as IntegerOp, with the values of Op. A switch on one has no default, so that it
// stops compiling when the family grows. It also has an array such as integer_ops.
#define RETRIEVER_IR_OP(name, kind, traits) name = static_cast<uint8_t>(Op::name),
#define RETRIEVER_IR_ELEMENT(name, kind, traits) Op::name,
#define RETRIEVER_IR_FAMILY(family, Enumeration, OPS)        \
  enum class Enumeration : uint8_t { OPS(RETRIEVER_IR_OP) }; \
  inline constexpr Op family##_ops[] = {OPS(RETRIEVER_IR_ELEMENT)};
RETRIEVER_IR_FAMILIES(RETRIEVER_IR_FAMILY)
#undef RETRIEVER_IR_OP
#undef RETRIEVER_IR_ELEMENT
#undef RETRIEVER_IR_FAMILY

struct OpTraits {
  OpFamily family;
  OpKind kind;
  uint16_t bits;  // Of namespace trait.
};

// By op. It has a row for every value of the underlying type.
#define RETRIEVER_IR_OP(name, kind, traits) rows[static_cast<uint8_t>(Op::name)] = {current, OpKind::kind, traits};
#define RETRIEVER_IR_FAMILY(family, Enumeration, OPS) current = OpFamily::family; OPS(RETRIEVER_IR_OP)
inline constexpr auto op_traits = [] {
  using namespace trait;
  std::array<OpTraits, 256> rows{};
  OpFamily current{};
  RETRIEVER_IR_FAMILIES(RETRIEVER_IR_FAMILY)
  return rows;
}();
#undef RETRIEVER_IR_OP
#undef RETRIEVER_IR_FAMILY
// clang-format on

constexpr OpFamily family_of(Op op) { return op_traits[static_cast<uint8_t>(op)].family; }
constexpr OpKind kind_of(Op op) { return op_traits[static_cast<uint8_t>(op)].kind; }
constexpr bool has_trait(Op op, uint16_t trait) { return (op_traits[static_cast<uint8_t>(op)].bits & trait) != 0; }
constexpr bool opens_construct(Op op) { return op == Op::block || op == Op::loop || op == Op::begin_if; }
constexpr bool is_dot(Op op) { return op == Op::udot || op == Op::sdot || op == Op::mixed_dot; }
// Of a dot's operand 0 or 1.
constexpr bool has_signed_bytes(Op dot, unsigned operand) {
  return dot == Op::sdot || (dot == Op::mixed_dot && operand == 0);
}
const char* op_name(Op op);

// For after a switch on a family's enumeration, which only an op of another family passes.
[[noreturn]] void fail_unexpected(Op op);

enum class Atomic : uint8_t { add, bit_and, bit_or, bit_xor, umin, umax, smin, smax, exchange, compare_exchange };

namespace flag {
// On a load: nothing changes that memory while the routine runs, so equal loads are one.
constexpr uint8_t invariant = 1;
// On a bitcast, store or float_to_half: no result depends on the bits of a NaN that passes here.
constexpr uint8_t hides_nan = 2;
// On a conversion to an integer: every lane whose result matters is in range, so no saturation is needed.
constexpr uint8_t in_range = 4;
// On a load: its lanes often lie side by side. Its offsets are below 2^31, and `nearby_bytes` before and after each
// address may be read too.
constexpr uint8_t nearby = 4;
constexpr uint32_t nearby_bytes = 64;
// On load_quads and toggle_quads: the four quads lie side by side, from left to right.
constexpr uint8_t adjacent = 4;
// On a shuffle: every lane whose result matters takes one of lanes 0 to 7.
constexpr uint8_t low_half = 4;
// On a loop in source form: the shader asks for it to be unrolled.
constexpr uint8_t wants_unrolling = 2;
// On a loop: it counts through vectors, and so ends.
constexpr uint8_t finite = 4;
// On a load, store or ballot in source form: inactive lanes take part too.
constexpr uint8_t all_lanes = 8;
// Between passes, on a variable that joins values: at the start of a loop, at the end of a branch or block, or from
// inside a construct to the code after it.
constexpr uint8_t carried = 16;
constexpr uint8_t merged = 32;
constexpr uint8_t escaped = 64;
}  // namespace flag

}  // namespace retriever::ir
