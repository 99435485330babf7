// What an id stands for while a shader is translated.
#pragma once

#include <span>
#include <vector>

#include "spirv/instructions/scalar.hpp"
#include "spirv/module/type.hpp"
#include "spirv/resources/resources.hpp"

namespace retriever::spirv {

using Values = std::vector<Value>;

// The slots of a value: a view that checks its bounds.
class Slots {
 public:
  Slots() = default;
  Slots(std::span<const Value> values) : values_(values) {}
  Slots(const Values& values) : values_(values) {}

  uint32_t size() const { return static_cast<uint32_t>(values_.size()); }
  auto begin() const { return values_.begin(); }
  auto end() const { return values_.end(); }
  Value operator[](uint32_t index) const { return slice(index, 1).values_[0]; }
  Slots slice(uint32_t first, uint32_t count) const {
    if (first > size() || count > size() - first) fail_too_short();
    return values_.subspan(first, count);
  }

 private:
  [[noreturn]] static void fail_too_short();

  std::span<const Value> values_;
};

struct InterfaceVariable;

struct Pointer {
  enum class Space : uint8_t {
    variable,    // Slots of the IR variable `base`: the offset and the displacement count slots.
    memory,      // Bytes from the address `base`.
    descriptor,  // Elements of `binding`, in the set at the address `base`.
  };

  Space space = Space::variable;
  const Type* pointee = nullptr;
  Value base;
  U32 offset;  // Absent while every index has been a constant.
  int64_t displacement = 0;

  // Of a variable: the slots that a pointer with an offset can reach.
  InterfaceVariable* interface = nullptr;
  uint32_t first_reachable = 0;
  uint32_t reachable_count = 0;
  U32 vertex;  // Into an input that has an element for each vertex: that element, once it has been chosen.

  // Of memory.
  U32 size_bytes;  // Absent where the application answers for the bounds.
  Bool is_valid;   // False in lanes with an index that is too large; may be absent.
  bool has_explicit_layout = true;
  bool is_invariant = false;
  bool is_shared = false;
  bool is_buffer = false;
  // The whole variable is known to fit, so is_valid checks each index in place of the offset. Such checks are often
  // uniform or constant where the offset is neither.
  bool checks_indices = false;
  MatrixLayout matrix;
  uint32_t component_stride_bytes = 0;  // Of a column of a row-major matrix.

  // Of a buffer whose accesses are checked, and of its descriptor.
  Value fault;      // The address of its AccessFault.
  Value is_helper;  // Context::is_helper.

  // Of a descriptor.
  Id variable = 0;
  uint32_t set = 0;
  const BindingLayout* binding = nullptr;
};

struct Object {
  const Type* type = nullptr;
  Slots slots;
  const Pointer* pointer = nullptr;      // In place of the slots, where more is known of a pointer than they hold.
  const Instruction* product = nullptr;  // The multiplication that gave it, if an addition may fuse with that.
};

}  // namespace retriever::spirv
