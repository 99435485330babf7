#include "ir/function.hpp"

#include <bit>

#include "base/log.hpp"

namespace retriever::ir {
namespace {

std::string describe_immediate(const Instruction& instruction) {
  const uint64_t bits = instruction.immediate;
  if (instruction.op == Op::constant && instruction.type == Type::f32) {
    return format_text(" %.9g", std::bit_cast<float>(static_cast<uint32_t>(bits)));
  }
  if (instruction.op == Op::constant && instruction.type == Type::f64) {
    return format_text(" %.17g", std::bit_cast<double>(bits));
  }
  if (bits == 0 && kind_of(instruction.op) != OpKind::leaf) return {};
  const auto number = static_cast<long long>(bits);
  return number > -65536 && number < 65536 ? format_text(" #%lld", number) : format_text(" #0x%llx", number);
}

std::string describe(const Instruction& instruction) {
  std::string text = op_name(instruction.op);
  size_t count = instruction.operands.size();
  while (count > 0 && instruction.operands[count - 1] == no_id) --count;
  for (size_t n = 0; n < count; ++n) {
    text += instruction.operands[n] == no_id ? " _" : format_text(" %%%u", instruction.operands[n]);
  }
  text += describe_immediate(instruction);
  if (instruction.flags & flag::invariant) text += " invariant";
  if (instruction.flags & flag::hides_nan) text += " hides_nan";
  if (instruction.flags & flag::in_range) text += " in_range";
  return text;
}

}  // namespace

Hash hash_function(const Function& function) {
  static_assert(std::has_unique_object_representations_v<Instruction>);
  const Hash code = hash_bytes(function.instructions.data(), function.instructions.size() * sizeof(Instruction));
  return hash_object(function.frame_bytes, hash_bytes(function.tables.data(), function.tables.size(), code));
}

std::string print(const Function& function) {
  std::string text = format_text("function %s (frame %u bytes, tables %zu bytes)\n", function.name.c_str(),
                                 function.frame_bytes, function.tables.size());
  size_t depth = 1;
  for (Id id = 1; id < function.size(); ++id) {
    const Instruction& instruction = function[id];
    if ((instruction.op == Op::end || instruction.op == Op::begin_else) && depth > 0) --depth;
    text.append(depth * 2, ' ');
    if (instruction.type != Type::none) {
      text += format_text("%%%u: %s%s = ", id, type_name(instruction.type), instruction.varying ? "x16" : "");
    } else if (instruction.op == Op::block) {
      text += format_text("%%%u: ", id);
    }
    text += describe(instruction) + '\n';
    if (opens_construct(instruction.op) || instruction.op == Op::begin_else) ++depth;
  }
  return text;
}

}  // namespace retriever::ir
