// SPIR-V's types. A value of any of them is a flat list of IR values, its slots; matrices go column by column.
#pragma once

#include <vector>

#include "base/function_ref.hpp"
#include "ir/op.hpp"
#include "spirv/module/module.hpp"

namespace retriever::spirv {

struct Type;

// What a struct member's decorations say of the matrices in it. Stride 0 stands for packed columns.
struct MatrixLayout {
  uint32_t stride_bytes = 0;
  bool row_major = false;
};

struct Member {
  const Type* type = nullptr;
  uint32_t first_slot = 0;
  uint32_t offset_bytes = 0;
  uint32_t natural_offset_bytes = 0;
  MatrixLayout matrix;
};

struct Type {
  enum class Kind : uint8_t {
    none,  // Void and functions.
    scalar,
    vector,
    matrix,
    array,
    runtime_array,
    structure,
    pointer,        // Physical: an address. To a buffer or shared memory: base, offset and size. Otherwise no slots.
    image,          // The descriptor's address.
    sampler,        // Likewise.
    sampled_image,  // Both.
  };

  Kind kind = Kind::none;
  Id id = 0;
  ir::Type scalar = ir::Type::none;  // Of a scalar, vector or matrix. A half is an i16 that is_float.
  bool is_float = false;
  bool is_signed = false;
  const Type* element = nullptr;  // A component, column, element, pointee, image or sampled type.
  uint32_t count = 0;             // Of elements.
  uint32_t stride_bytes = 0;      // ArrayStride.
  std::vector<Member> members;
  spv::StorageClass storage{};  // Of a pointer.

  // These saturate.
  uint32_t slot_count = 0;
  uint32_t depth = 0;
  ir::Type widest = ir::Type::none;
  // The layout that shared memory has when the module gives it none.
  uint32_t natural_bytes = 0;
  uint32_t natural_alignment = 1;

  bool is_array() const { return kind == Kind::array || kind == Kind::runtime_array; }
  bool is_half() const { return is_float && scalar == ir::Type::i16; }
  bool is_untyped_pointer() const { return kind == Kind::pointer && element->kind == Kind::none; }
  bool is_physical_pointer() const {
    return kind == Kind::pointer && storage == spv::StorageClass::PhysicalStorageBuffer;
  }
  uint32_t child_count() const { return kind == Kind::structure ? static_cast<uint32_t>(members.size()) : count; }
};

// A member, element, column or component.
struct Child {
  const Type& type;
  uint32_t first_slot;
};
Child child_of(const Type& type, uint32_t index);

void for_each_slot(const Type& type, FunctionRef<void(ir::Type)> visit);

// Booleans take a word.
constexpr ir::Type memory_type(ir::Type type) { return type == ir::Type::boolean ? ir::Type::i32 : type; }

// The bytes that it spans as its decorations lay it out.
uint64_t explicit_bytes(const Type& type, MatrixLayout matrix = {});

}  // namespace retriever::spirv
