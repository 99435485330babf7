#include "spirv/module/type.hpp"

#include <algorithm>

#include "base/align.hpp"
#include "base/error.hpp"
#include "spirv/instructions/instructions.hpp"
#include "spirv/module/limits.hpp"

namespace retriever::spirv {
namespace {

using enum spv::Op;
using Kind = Type::Kind;

uint32_t saturate(uint64_t value) { return static_cast<uint32_t>(std::min<uint64_t>(value, uint64_t{1} << 31)); }

void make_leaf(Type& type, Kind kind, ir::Type widest, uint32_t slot_count) {
  type.kind = kind;
  type.widest = widest;
  type.slot_count = slot_count;
  type.natural_alignment = ir::byte_size(memory_type(widest));
  type.natural_bytes = type.natural_alignment * slot_count;
}

void make_scalar(Type& type, ir::Type scalar) {
  make_leaf(type, Kind::scalar, scalar, 1);
  type.scalar = scalar;
}

void make_number(Type& type, const Instruction& in) {
  const uint32_t width = in[0];
  type.is_float = in.op == OpTypeFloat;
  type.is_signed = !type.is_float && in[1] != 0;
  if (width != 16 && width != 32 && width != 64 && (width != 8 || type.is_float))
    fail_unsupported("%u-bit numbers", width);
  if (type.is_float && in.size() > 1) fail_unsupported("floats that are not IEEE 754");
  make_scalar(type, !type.is_float || width == 16 ? ir::integer_type(width)
                    : width == 32                 ? ir::Type::f32
                                                  : ir::Type::f64);
}

void contain(Type& type, const Type& child) {
  if (child.kind == Kind::none) fail_invalid("%%%u cannot be part of a type", child.id);
  if (child.depth >= limit::nesting) fail_unsupported("types nest over %u deep", limit::nesting);
  type.depth = std::max(type.depth, child.depth + 1);
  type.natural_alignment = std::max(type.natural_alignment, child.natural_alignment);
  if (ir::bit_width(child.widest) > ir::bit_width(type.widest)) type.widest = child.widest;
}

void make_sequence(Type& type, Kind kind, const Type& element, uint64_t count) {
  contain(type, element);
  type.kind = kind;
  type.element = &element;
  type.count = saturate(count);
  type.slot_count = saturate(uint64_t{element.slot_count} * type.count);
  type.natural_bytes = saturate(uint64_t{element.natural_bytes} * type.count);
}

void make_numeric_sequence(Type& type, Kind kind, const Type& element, uint32_t count) {
  if (element.kind != (kind == Kind::vector ? Kind::scalar : Kind::vector)) fail_invalid("a wrong element type");
  if (count < 2 || count > 4) fail_unsupported("vectors and matrices of size %u", count);
  make_sequence(type, kind, element, count);
  type.scalar = element.scalar;
  type.is_float = element.is_float;
  type.is_signed = element.is_signed;
}

void make_structure(Context& context, Type& type, const Instruction& in) {
  type.kind = Kind::structure;
  for (const Id id : in.operands) {
    const Type& member = context.type(id);
    contain(type, member);
    const uint32_t offset = align_up(type.natural_bytes, member.natural_alignment);
    type.members.push_back({.type = &member, .first_slot = type.slot_count, .natural_offset_bytes = offset});
    type.slot_count = saturate(uint64_t{type.slot_count} + member.slot_count);
    type.natural_bytes = saturate(uint64_t{offset} + member.natural_bytes);
  }
  type.natural_bytes = align_up(type.natural_bytes, type.natural_alignment);
  context.module.for_each_decoration(in.result, [&](const Decoration& decoration) {
    if (decoration.member >= type.members.size()) return;
    Member& member = type.members[decoration.member];
    if (decoration.kind == spv::Decoration::Offset) member.offset_bytes = decoration.value;
    if (decoration.kind == spv::Decoration::MatrixStride) member.matrix.stride_bytes = decoration.value;
    if (decoration.kind == spv::Decoration::RowMajor) member.matrix.row_major = true;
  });
}

void make_pointer(Type& type, uint32_t storage) {
  using enum spv::StorageClass;
  type.storage = static_cast<spv::StorageClass>(storage);
  const bool is_bounded = type.storage == StorageBuffer || type.storage == Workgroup || type.storage == Uniform;
  make_leaf(type, Kind::pointer, ir::Type::i64, type.storage == PhysicalStorageBuffer ? 1 : is_bounded ? 3 : 0);
}

Type make_type(Context& context, const Instruction& in) {
  Type type{.id = in.result,
            .stride_bytes = context.module.decoration(in.result, spv::Decoration::ArrayStride).value_or(0)};
  switch (in.op) {
    case OpTypeBool: make_scalar(type, ir::Type::boolean); break;
    case OpTypeInt:
    case OpTypeFloat: make_number(type, in); break;
    case OpTypeVector: make_numeric_sequence(type, Kind::vector, context.type(in[0]), in[1]); break;
    case OpTypeMatrix: make_numeric_sequence(type, Kind::matrix, context.type(in[0]), in[1]); break;
    case OpTypeArray: make_sequence(type, Kind::array, context.type(in[0]), context.constant(in[1])); break;
    case OpTypeRuntimeArray: make_sequence(type, Kind::runtime_array, context.type(in[0]), 0); break;
    case OpTypeStruct: make_structure(context, type, in); break;
    case OpTypePointer:
      make_pointer(type, in[0]);
      type.element = &context.type(in[1]);
      break;
    case OpTypeUntypedPointerKHR:
      make_pointer(type, in[0]);
      type.element = context.arena.make<Type>();
      break;
    case OpTypeSampler: make_leaf(type, Kind::sampler, ir::Type::i64, 1); break;
    case OpTypeImage:
      make_leaf(type, Kind::image, ir::Type::i64, 1);
      type.element = &context.type(in[0]);
      break;
    case OpTypeSampledImage:
      make_leaf(type, Kind::sampled_image, ir::Type::i64, 2);
      type.element = &context.type(in[0]);
      break;
    default: break;
  }
  return type;
}

}  // namespace

bool declare_type(Context& context, const Instruction& in) {
  switch (in.op) {
    case OpTypeForwardPointer: {
      const Instruction& pointer = context.module.definition(in[0]);
      if (pointer.op != OpTypePointer && pointer.op != OpTypeUntypedPointerKHR)
        fail_invalid("%%%u is not a pointer type", in[0]);
      Type type{.id = in[0]};
      make_pointer(type, pointer[0]);
      type.element = context.arena.make<Type>();
      context.define_type(std::move(type));
      return true;
    }
    case OpTypeVoid:
    case OpTypeFunction:
    case OpTypeBool:
    case OpTypeInt:
    case OpTypeFloat:
    case OpTypeVector:
    case OpTypeMatrix:
    case OpTypeArray:
    case OpTypeRuntimeArray:
    case OpTypeStruct:
    case OpTypePointer:
    case OpTypeUntypedPointerKHR:
    case OpTypeSampler:
    case OpTypeImage:
    case OpTypeSampledImage: context.define_type(make_type(context, in)); return true;
    default: return false;
  }
}

Child child_of(const Type& type, uint32_t index) {
  if (index >= type.child_count()) fail_invalid("type %%%u has no part %u", type.id, index);
  if (type.kind == Kind::structure) return {*type.members[index].type, type.members[index].first_slot};
  return {*type.element, index * type.element->slot_count};
}

void for_each_slot(const Type& type, FunctionRef<void(ir::Type)> visit) {
  if (type.slot_count == 0) return;
  if (type.slot_count > limit::object_scalars) fail_unsupported("a value of over %u scalars", limit::object_scalars);
  if (type.child_count() != 0) {
    for (uint32_t i = 0; i < type.child_count(); ++i) for_each_slot(child_of(type, i).type, visit);
    return;
  }
  for (uint32_t i = 0; i < type.slot_count; ++i)
    visit(type.kind == Kind::pointer && i > 0 ? ir::Type::i32 : type.widest);
}

uint64_t explicit_bytes(const Type& type, MatrixLayout matrix) {
  switch (type.kind) {
    case Kind::matrix: return uint64_t{matrix.stride_bytes} * (matrix.row_major ? type.element->count : type.count);
    case Kind::array: return uint64_t{type.stride_bytes} * type.count;
    case Kind::structure: {
      const auto last = std::ranges::max_element(type.members, {}, &Member::offset_bytes);
      return last == type.members.end() ? 0 : last->offset_bytes + explicit_bytes(*last->type, last->matrix);
    }
    default: return type.natural_bytes;
  }
}

}  // namespace retriever::spirv
