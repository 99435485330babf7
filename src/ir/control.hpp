// Emits branches, loops and variables. A condition may be uniform or varying: lowering finds out which.
#pragma once

#include "base/function_ref.hpp"
#include "ir/value.hpp"

namespace retriever::ir {

struct Label {
  Value block;
};

inline Label begin_block() { return {emit(Op::block, Type::none)}; }
inline void begin_loop() { emit(Op::loop, Type::none); }
inline void begin_if(Bool condition) { emit(Op::begin_if, Type::none, {condition}); }
inline void begin_else() { emit(Op::begin_else, Type::none); }
inline void end() { emit(Op::end, Type::none); }
// Leaves the enclosing block. Its lanes go on after the block's end, together with all others that entered it.
inline void jump(Label label) { emit(Op::jump, Type::none, {label.block}); }
void jump_if(Bool condition, Label label);

void when(Bool condition, FunctionRef<void()> then);
void when(Bool condition, FunctionRef<void()> then, FunctionRef<void()> otherwise);
// Repeats until the body jumps to the label.
void loop(FunctionRef<void(Label exit)> body);
// Counts from `begin` by `step` while below `limit`.
void for_range(U32 begin, U32 limit, U32 step, FunctionRef<void(U32)> body);
// Counts from 0 by `step` while below `limit`, which is above 0.
void repeat(U32 limit, U32 step, FunctionRef<void(U32)> body);
// Runs the body once for each distinct integer among the active lanes, on the lanes that have it, with a uniform copy.
void for_each_distinct(Value value, FunctionRef<void(Value uniform)> body);

// Slots that start as zero. They cost nothing while every index is a constant; otherwise they live in the frame.
inline Value make_variable(Type widest, uint32_t slot_count = 1) { return emit(Op::variable, widest, {}, slot_count); }
inline Value read_variable(Value variable, Type type, U32 slot = {}) {
  return emit(Op::read_variable, type, {variable, slot});
}
inline void write_variable(Value variable, U32 slot, Value value) {
  emit(Op::write_variable, Type::none, {variable, slot, value});
}

template <class V>
class Variable {
 public:
  Variable() : variable_(make_variable(V::scalar_type)) {}
  explicit Variable(V initial) : Variable() { set(initial); }

  V get() const { return V(read_variable(variable_, V::scalar_type)); }
  void set(V value) const { write_variable(variable_, {}, value); }

 private:
  Value variable_;
};

}  // namespace retriever::ir
