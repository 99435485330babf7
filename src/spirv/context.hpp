// The state of one translation: what each id means so far, and what has been learnt of the shader.
#pragma once

#include <deque>

#include "base/arena.hpp"
#include "base/error.hpp"
#include "ir/control.hpp"
#include "spirv/module/usage.hpp"
#include "spirv/object.hpp"
#include "spirv/translate.hpp"

namespace retriever::spirv {

class Context {
 public:
  Context(const Module& parsed, const Usage& found, const Source& given, const ResourceLayout& resources);

  const Type& type(Id id) const;
  void define_type(Type type);

  const Object& object(Id id) const;
  const Type& type_of(Id id) const { return *object(id).type; }
  Slots slots(Id id);
  Pointer pointer(Id id) const;
  uint64_t constant(Id id);
  // One component. A scalar stands for every component, as in OpVectorTimesScalar.
  Value component(Id id, uint32_t index);
  Real real(Id id, uint32_t index = 0) { return widen(component(id, index)); }
  Int integer(Id id, uint32_t index = 0) { return Int(component(id, index)); }
  Bool boolean(Id id, uint32_t index = 0);

  void define(Id id, const Object& object) { objects_[module.position(id)] = object; }
  // These check the slots against the result type, and round those that it wants as halves.
  void define(const Instruction& instruction, Slots slots);
  void define(const Instruction& instruction, Value value) { define(instruction, std::span<const Value>(&value, 1)); }
  void define_each(const Instruction& instruction, FunctionRef<Value(uint32_t slot)> make);
  void define(const Instruction& instruction, const Pointer& pointer);

  // Whether the instruction may take that liberty: all are allowed unless the module says otherwise.
  bool allows(const Instruction& instruction, spv::FPFastMathModeMask liberty) const;
  // Whether the instruction's multiplications and additions may round once.
  bool may_contract(const Instruction& instruction) const;
  // False in lanes whose stores must not reach memory; absent when there are none.
  Bool may_store() const;
  // Counts work against the limits.
  void spend(uint32_t steps);

  const Module& module;
  const Usage& usage;
  const Source& source;
  const ResourceLayout& layout;
  Arena arena;
  ir::Shader shader;
  Description description;               // Only if it is asked for, or accesses are checked.
  const Instruction* current = nullptr;  // For messages.

  std::vector<std::pair<ir::Type, uint32_t>> fast_math_defaults;
  std::vector<const InterfaceVariable*> outputs;
  bool captures_outputs = false;  // For transform feedback.
  bool groups_quads = false;      // Each four lanes of a compute shader are 2x2 invocations.
  bool has_invariant_output = false;
  bool shared_memory_has_layout = false;
  // Boolean variables of a fragment shader.
  Value is_helper;
  Value is_discarded;

 private:
  std::deque<Type> types_;
  std::vector<Object> objects_;  // By position in the module, as is the next.
  std::vector<Type*> declared_types_;
  uint64_t steps_ = 0;
};

}  // namespace retriever::spirv
