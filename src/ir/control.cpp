#include "ir/control.hpp"

namespace retriever::ir {

void jump_if(Bool condition, Label label) {
  when(condition, [&] { jump(label); });
}

void when(Bool condition, FunctionRef<void()> then) {
  begin_if(condition);
  then();
  end();
}

void when(Bool condition, FunctionRef<void()> then, FunctionRef<void()> otherwise) {
  begin_if(condition);
  then();
  begin_else();
  otherwise();
  end();
}

void loop(FunctionRef<void(Label exit)> body) {
  const Label exit = begin_block();
  begin_loop();
  body(exit);
  end();
  end();
}

void for_range(U32 begin, U32 limit, U32 step, FunctionRef<void(U32)> body) {
  when(begin < limit, [&] { repeat(limit - begin, step, [&](U32 index) { body(begin + index); }); });
}

void repeat(U32 limit, U32 step, FunctionRef<void(U32)> body) {
  const Variable<U32> counter;
  loop([&](Label exit) {
    const U32 index = counter.get();
    body(index);
    jump_if(limit - index <= step, exit);
    counter.set(index + step);
  });
}

void for_each_distinct(Value value, FunctionRef<void(Value uniform)> body) {
  if (!value.may_vary()) return body(value);
  loop([&](Label exit) {
    const Value uniform = first(value);
    when(Bool(emit(Op::eq, Type::boolean, {value, uniform})), [&] {
      body(uniform);
      jump(exit);
    });
  });
}

}  // namespace retriever::ir
