#include "spirv/resources/pointer.hpp"

#include <algorithm>
#include <cstring>

#include "spirv/module/limits.hpp"
#include "spirv/resources/access_checks.hpp"
#include "spirv/resources/descriptor.hpp"
#include "spirv/resources/interface.hpp"

namespace retriever::spirv {
namespace {

using Kind = Type::Kind;
using Space = Pointer::Space;

// No bound range is longer.
constexpr uint64_t out_of_reach = uint64_t{1} << 31;

U32 plus(U32 offset, U32 more) { return offset.present() ? offset + more : more; }

// Where a pointee's elements lie, and how those that are columns lie in turn.
struct ElementLayout {
  uint32_t stride = 0;
  uint32_t component_stride_bytes = 0;
};

ElementLayout element_layout(const Pointer& pointer) {
  const Type& type = *pointer.pointee;
  if (pointer.space == Space::variable) return {type.element->slot_count};
  if (type.is_array() && pointer.has_explicit_layout && type.stride_bytes != 0) return {type.stride_bytes};
  if (type.kind == Kind::vector && pointer.component_stride_bytes != 0) return {pointer.component_stride_bytes};
  if (type.kind == Kind::matrix && pointer.matrix.stride_bytes != 0) {
    if (pointer.matrix.row_major) return {ir::byte_size(type.scalar), pointer.matrix.stride_bytes};
    return {pointer.matrix.stride_bytes};
  }
  return {type.element->natural_bytes};
}

Pointer constant_step(Pointer pointer, uint64_t index) {
  const Type& type = *pointer.pointee;
  uint64_t distance = 0;
  if (type.kind == Kind::structure) {
    if (index >= type.members.size()) fail_invalid("type %%%u has no member %zu", type.id, static_cast<size_t>(index));
    const Member& member = type.members[index];
    distance = pointer.space == Space::variable ? member.first_slot
               : pointer.has_explicit_layout    ? member.offset_bytes
                                                : member.natural_offset_bytes;
    if (pointer.has_explicit_layout) pointer.matrix = member.matrix;
    pointer.pointee = member.type;
  } else {
    const ElementLayout layout = element_layout(pointer);
    distance = index * layout.stride;
    pointer.component_stride_bytes = layout.component_stride_bytes;
    pointer.pointee = type.element;
  }
  pointer.displacement = static_cast<int64_t>(static_cast<uint64_t>(pointer.displacement) + distance);
  return pointer;
}

bool is_vertex_input(const Pointer& pointer) { return pointer.interface && pointer.interface->is_per_vertex; }

bool is_physical(const Pointer& pointer) { return pointer.space == Space::memory && !pointer.size_bytes.present(); }

Address scale(Int index, uint32_t stride_bytes) {
  return Address(index.resize(ir::Type::i64, true)) * uint64_t{stride_bytes};
}

Pointer dynamic_step(const Pointer& from, Int index) {
  const uint32_t stride = element_layout(from).stride;
  Pointer pointer = constant_step(from, 0);
  if (is_physical(pointer)) {
    pointer.base = Address(pointer.base) + scale(index, stride);
    return pointer;
  }
  const U32 narrowed(to_i32(index));
  if (pointer.space == Space::variable && !pointer.offset.present()) {
    pointer.first_reachable = static_cast<uint32_t>(from.displacement);
    pointer.reachable_count = from.pointee->slot_count;
  }
  if (pointer.checks_indices) pointer.is_valid = both(pointer.is_valid, narrowed < from.pointee->count);
  // An offset that wraps stays inside the bounds, which is all that memory other than a buffer needs.
  if (pointer.is_buffer && stride != 0) {
    pointer.is_valid = both(pointer.is_valid, narrowed <= static_cast<uint32_t>((out_of_reach - 1) / stride));
  }
  pointer.offset = plus(pointer.offset, narrowed * stride);
  return pointer;
}

U32 slot_of(const Pointer& pointer, uint32_t slot) {
  return plus(pointer.offset, static_cast<uint32_t>(pointer.displacement) + slot);
}

// Visits the scalars, vectors and physical pointers in memory, each with the distance between its components.
void for_each_vector(const Pointer& pointer, FunctionRef<void(const Type&, ir::Access, uint32_t stride_bytes)> visit) {
  const Type& type = *pointer.pointee;
  if (type.slot_count == 0) return;
  if (type.kind == Kind::scalar || type.kind == Kind::vector || type.is_physical_pointer()) {
    const uint32_t size_bytes = ir::byte_size(memory_type(type.widest));
    const uint32_t stride_bytes = type.kind == Kind::vector ? element_layout(pointer).stride : 0;
    visit(type, access(pointer, uint64_t{stride_bytes} * (type.slot_count - 1) + size_bytes), stride_bytes);
    return;
  }
  if (type.child_count() == 0) fail_unsupported("a value of type %%%u in memory", type.id);
  for (uint32_t i = 0; i < type.child_count(); ++i) for_each_vector(constant_step(pointer, i), visit);
}

void load_memory(const Pointer& pointer, Values& values) {
  for_each_vector(pointer, [&](const Type& type, ir::Access at, uint32_t stride_bytes) {
    for (uint32_t i = 0; i < type.slot_count; ++i, at.displacement += stride_bytes) {
      const Value value = ir::load(memory_type(type.widest), at);
      values.push_back(type.widest == ir::Type::boolean ? Value(U32(value) != 0U) : value);
    }
  });
}

void store_memory(const Pointer& pointer, Slots values, Bool may_store) {
  uint32_t slot = 0;
  for_each_vector(pointer, [&](const Type& type, ir::Access at, uint32_t stride_bytes) {
    at.predicate = both(at.predicate, may_store);
    for (uint32_t i = 0; i < type.slot_count; ++i, at.displacement += stride_bytes) {
      const Value value = values[slot++];
      ir::store(at, type.widest == ir::Type::boolean ? choose(Bool(value), U32(1), U32(0)) : value);
    }
  });
}

void load_descriptors(Context& context, const Pointer& pointer, Values& values) {
  if (pointer.pointee->kind != Kind::array) return load_descriptor(pointer, values);
  for (uint32_t i = 0; i < pointer.pointee->count; ++i) {
    context.spend(1);
    load_descriptors(context, index_descriptors(context, pointer, i), values);
  }
}

void check_size(const Type& type) {
  if (type.slot_count > limit::object_scalars) fail_unsupported("a value of over %u scalars", limit::object_scalars);
}

}  // namespace

Pointer pointer_to(Context& context, Id operand, const Type& pointee) {
  const Pointer pointer = context.pointer(operand);
  return context.type_of(operand).is_untyped_pointer() ? retype(context, pointer, pointee) : pointer;
}

Pointer retype(Context& context, Pointer pointer, const Type& pointee) {
  if (pointer.pointee == &pointee) return pointer;
  while (pointer.space == Space::descriptor && pointer.pointee->is_array() && !pointee.is_array())
    pointer = index_descriptors(context, pointer, 0U);
  if (pointer.space == Space::variable) fail_invalid("a variable without a layout cannot be read as another type");
  pointer.pointee = &pointee;
  pointer.checks_indices = false;
  pointer.matrix = {};
  pointer.component_stride_bytes = 0;
  return pointer;
}

Pointer index_into(Context& context, Pointer pointer, Int index) {
  const Type& type = *pointer.pointee;
  if (type.child_count() == 0 && !type.is_array()) fail_invalid("type %%%u has no parts", type.id);
  if (pointer.space == Space::descriptor) return index_descriptors(context, pointer, U32(to_i32(index)));
  if (is_vertex_input(pointer) && !pointer.vertex.present()) {
    pointer.vertex = U32(to_i32(index));
    pointer.pointee = type.element;
    return pointer;
  }
  const auto constant = index.constant_bits();
  if (type.kind == Kind::structure && !constant) fail_invalid("a member's index is not a constant");
  if (constant && is_physical(pointer))
    return constant_step(pointer, *index.resize(ir::Type::i64, true).constant_bits());
  if (pointer.checks_indices && constant >= type.child_count()) pointer.is_valid = false;
  return constant ? constant_step(pointer, std::min(*constant, out_of_reach)) : dynamic_step(pointer, index);
}

uint32_t pointer_stride_bytes(const Pointer& pointer, const Type& pointer_type) {
  const bool is_given = pointer.has_explicit_layout && pointer_type.stride_bytes != 0;
  return is_given ? pointer_type.stride_bytes : pointer.pointee->natural_bytes;
}

Pointer advance(Pointer pointer, const Type& pointer_type, Int element) {
  if (element.constant_bits() == 0U) return pointer;
  if (pointer.space != Space::memory) fail_invalid("the pointer does not point to memory");
  const uint32_t stride_bytes = pointer_stride_bytes(pointer, pointer_type);
  if (is_physical(pointer)) {
    pointer.base = Address(pointer.base) + scale(element, stride_bytes);
    return pointer;
  }
  // The element may be negative, so the displacement must wrap with it.
  pointer.offset = slot_of(pointer, 0) + U32(to_i32(element)) * stride_bytes;
  pointer.displacement = 0;
  pointer.checks_indices = false;
  return pointer;
}

ir::Access access(const Pointer& pointer, uint64_t size_bytes) {
  if (pointer.space != Space::memory) fail_invalid("the pointer does not point to memory");
  ir::Access at{.base = Address(pointer.base),
                .offset = pointer.offset,
                .displacement = pointer.displacement,
                .predicate = pointer.is_valid,
                .flags = pointer.is_invariant ? ir::flag::invariant : uint8_t{0}};
  if (!pointer.size_bytes.present() || (pointer.checks_indices && size_bytes <= pointer.pointee->natural_bytes))
    return at;
  const uint64_t last_byte = std::min(static_cast<uint64_t>(pointer.displacement), out_of_reach) + size_bytes - 1;
  const U32 last = static_cast<uint32_t>(std::min(last_byte, out_of_reach));
  const Bool fits =
      pointer.offset.present() ? pointer.offset < max(pointer.size_bytes, last) - last : last < pointer.size_bytes;
  if (fits.constant_bits() != 1U) at.predicate = both(at.predicate, fits);
  if (pointer.fault.present() && at.predicate.present()) note_fault(pointer, at.predicate, size_bytes);
  return at;
}

Values load(Context& context, const Pointer& pointer) {
  check_size(*pointer.pointee);
  if (is_vertex_input(pointer)) return load_vertex_input(context, pointer);
  Values values;
  values.reserve(pointer.pointee->slot_count);
  switch (pointer.space) {
    case Space::variable:
      for_each_slot(*pointer.pointee, [&](ir::Type type) {
        values.push_back(ir::read_variable(pointer.base, type, slot_of(pointer, static_cast<uint32_t>(values.size()))));
      });
      break;
    case Space::memory: load_memory(pointer, values); break;
    case Space::descriptor: load_descriptors(context, pointer, values); break;
  }
  return values;
}

void store(Context& context, const Pointer& pointer, Slots values) {
  uint32_t slot = 0;
  for_each_slot(*pointer.pointee, [&](ir::Type type) {
    if (values[slot++].type() != type) fail_invalid("the value does not have the pointer's type");
  });
  context.spend(slot);
  if (pointer.space == Space::descriptor || pointer.is_invariant || is_vertex_input(pointer))
    fail_invalid("the pointer is read-only");
  if (pointer.space == Space::memory) {
    if (!pointer.is_shared) context.shader.has_side_effects = true;
    return store_memory(pointer, values, context.may_store());
  }
  for (uint32_t i = 0; i < slot; ++i) ir::write_variable(pointer.base, slot_of(pointer, i), values[i]);
  if (pointer.interface == nullptr) return;
  if (pointer.offset.present())
    return mark_written(*pointer.interface, pointer.first_reachable, pointer.reachable_count);
  mark_written(*pointer.interface, pointer.displacement, slot);
}

void copy_bytes(Context& context, Pointer to, Pointer from, U32 size_bytes) {
  if (to.is_invariant) fail_invalid("the pointer is read-only");
  if (!to.is_shared) context.shader.has_side_effects = true;
  to.checks_indices = from.checks_indices = false;
  const ir::Type unit = size_bytes.constant_bits().value_or(1) % 4 == 0 ? ir::Type::i32 : ir::Type::i8;
  ir::for_range(0U, size_bytes, ir::byte_size(unit), [&](U32 offset_bytes) {
    const auto at = [&](Pointer pointer) {
      pointer.offset = plus(pointer.offset, offset_bytes);
      return access(pointer, ir::byte_size(unit));
    };
    ir::Access target = at(to);
    target.predicate = both(target.predicate, context.may_store());
    ir::store(target, ir::load(unit, at(from)));
  });
}

Pointer make_variable(const Type& type) {
  check_size(type);
  const ir::Type widest = type.widest == ir::Type::none ? ir::Type::i32 : type.widest;
  return {.pointee = &type, .base = ir::make_variable(widest, std::max(type.slot_count, 1U))};
}

Pointer make_table(const Type& type, Slots constants) {
  Pointer pointer{.space = Space::memory,
                  .pointee = &type,
                  .base = zero(ir::Type::i64),
                  .size_bytes = type.natural_bytes,
                  .has_explicit_layout = false,
                  .is_invariant = true,
                  .checks_indices = true};
  check_size(type);
  std::vector<std::byte> bytes(type.natural_bytes);
  uint32_t slot = 0;
  for_each_vector(pointer, [&](const Type& vector, ir::Access at, uint32_t stride_bytes) {
    for (uint32_t i = 0; i < vector.slot_count; ++i, at.displacement += stride_bytes) {
      const uint64_t bits = constants[slot++].constant_bits().value_or(0);
      std::memcpy(&bytes[at.displacement], &bits, ir::byte_size(memory_type(vector.widest)));
    }
  });
  pointer.base = ir::table(bytes);
  return pointer;
}

Values flatten(const Pointer& pointer, const Type& pointer_type) {
  if (pointer.space != Space::memory || pointer_type.slot_count == 0 || pointer.is_invariant) {
    fail_unsupported("a variable pointer into storage class %s", name_of(pointer_type.storage));
  }
  if (is_physical(pointer)) return {Address(pointer.base) + static_cast<uint64_t>(pointer.displacement)};
  const U32 offset =
      plus(pointer.offset, static_cast<uint32_t>(std::min<uint64_t>(pointer.displacement, out_of_reach)));
  const U32 invalid = static_cast<uint32_t>(out_of_reach);
  return {pointer.base, pointer.is_valid.present() ? select(pointer.is_valid, offset, invalid) : offset,
          pointer.size_bytes};
}

Pointer unflatten(const Context& context, Slots slots, const Type& pointer_type) {
  if (pointer_type.kind != Kind::pointer) fail_invalid("a value of type %%%u is not a pointer", pointer_type.id);
  Pointer pointer{.space = Space::memory, .pointee = pointer_type.element, .base = slots[0]};
  if (pointer_type.is_physical_pointer()) return pointer;
  pointer.offset = U32(slots[1]);
  pointer.size_bytes = U32(slots[2]);
  pointer.is_shared = pointer_type.storage == spv::StorageClass::Workgroup;
  pointer.is_buffer = !pointer.is_shared;
  pointer.has_explicit_layout = pointer.is_buffer || context.shared_memory_has_layout;
  return pointer;
}

}  // namespace retriever::spirv
