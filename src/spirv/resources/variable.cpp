#include "spirv/resources/variable.hpp"

#include <algorithm>

#include "base/align.hpp"
#include "spirv/module/limits.hpp"
#include "spirv/resources/descriptor.hpp"
#include "spirv/resources/pointer.hpp"

namespace retriever::spirv {
namespace {

// Aliased blocks begin at the same byte; other variables follow one another.
Pointer point_at_shared_memory(Context& context, Id variable, const Type& type) {
  if (context.source.stage != Stage::compute) fail_invalid("only compute shaders have shared memory");
  const bool is_block = context.module.has(type.id, spv::Decoration::Block);
  const bool is_aliased = is_block && context.module.has(variable, spv::Decoration::Aliased);
  const uint32_t start = is_aliased ? 0 : align_up(context.shader.shared_bytes, type.natural_alignment);
  const uint64_t end = start + (is_block ? explicit_bytes(type) : type.natural_bytes);
  if (end > limit::shared_bytes) fail_unsupported("over %u bytes of shared memory", limit::shared_bytes);
  context.shader.shared_bytes = std::max(context.shader.shared_bytes, static_cast<uint32_t>(end));
  context.shared_memory_has_layout |= is_block;
  return {.space = Pointer::Space::memory,
          .pointee = &type,
          .base = ir::input({ir::PortKind::shared_memory}, ir::Type::i64),
          .displacement = start,
          .size_bytes = static_cast<uint32_t>(end),
          .has_explicit_layout = is_block,
          .is_shared = true,
          .checks_indices = !is_block};
}

}  // namespace

const Type& pointee_of(const Context& context, const Instruction& variable) {
  const Type& type = context.type(variable.type);
  if (type.kind != Type::Kind::pointer) fail_invalid("the type of %%%u is not a pointer", variable.result);
  return variable.op == spv::Op::OpUntypedVariableKHR ? context.type(variable[1]) : *type.element;
}

void declare_private_variable(Context& context, const Instruction& in) {
  if (in.op != spv::Op::OpVariable) fail_invalid("a private variable needs a typed pointer");
  const Type& type = pointee_of(context, in);
  if (const Id constant = context.usage.table_of(in.result)) {
    context.spend(std::min(type.slot_count, limit::object_scalars));
    return context.define(in, make_table(type, context.slots(constant)));
  }
  const Pointer pointer = make_variable(type);
  context.define(in, pointer);
  if (in.size() > 1) store(context, pointer, context.slots(in[1]));
}

void declare_global_variable(Context& context, const Instruction& in) {
  using enum spv::StorageClass;
  const Type& type = pointee_of(context, in);
  switch (const auto storage = static_cast<spv::StorageClass>(in[0])) {
    case Private: return declare_private_variable(context, in);
    case Workgroup: return context.define(in, point_at_shared_memory(context, in.result, type));
    case PushConstant: return context.define(in, point_at_push_constants(type));
    case Uniform:
    case UniformConstant:
    case StorageBuffer: return context.define(in, point_at_binding(context, in.result, type));
    default: fail_unsupported("storage class %s is not implemented", name_of(storage));
  }
}

}  // namespace retriever::spirv
