#include "ir/op.hpp"

namespace retriever::ir {

const char* type_name(Type type) {
  static constexpr const char* names[] = {"none", "bool", "i8", "i16", "i32", "i64", "f32", "f64"};
  return names[static_cast<int>(type)];
}

const char* op_name(Op op) {
  static constexpr const char* names[] = {
#define RETRIEVER_IR_NAME(name, kind) #name,
      RETRIEVER_IR_OPS(RETRIEVER_IR_NAME)
#undef RETRIEVER_IR_NAME
  };
  return names[static_cast<int>(op)];
}

}  // namespace retriever::ir
