#include "ir/op.hpp"

#include "base/error.hpp"

namespace retriever::ir {

const char* type_name(Type type) {
  switch (type) {
    case Type::none: return "none";
    case Type::boolean: return "bool";
    case Type::i8: return "i8";
    case Type::i16: return "i16";
    case Type::i32: return "i32";
    case Type::i64: return "i64";
    case Type::f32: return "f32";
    case Type::f64: return "f64";
  }
  return "unknown";
}

const char* op_name(Op op) {
  switch (op) {
#define RETRIEVER_IR_OP(name, kind, traits) \
  case Op::name: return #name;
#define RETRIEVER_IR_FAMILY(family, Enumeration, OPS) OPS(RETRIEVER_IR_OP)
    RETRIEVER_IR_FAMILIES(RETRIEVER_IR_FAMILY)
#undef RETRIEVER_IR_OP
#undef RETRIEVER_IR_FAMILY
  }
  return "unknown";
}

void fail_unexpected(Op op) { fail_internal("the op %s is not expected here", op_name(op)); }

}  // namespace retriever::ir
