// Instructions that move whole values and their parts.
#include <algorithm>

#include "spirv/instructions/instructions.hpp"
#include "spirv/module/limits.hpp"

namespace retriever::spirv {
namespace {

using enum spv::Op;

uint32_t find_slot(const Type& composite, std::span<const uint32_t> indices) {
  const Type* type = &composite;
  uint32_t slot = 0;
  for (const uint32_t index : indices) {
    const Child child = child_of(*type, index);
    type = &child.type;
    slot += child.first_slot;
  }
  return slot;
}

void construct(Context& context, const Instruction& in) {
  Values values;
  for (const Id id : in.operands) {
    const Slots part = context.slots(id);
    values.insert(values.end(), part.begin(), part.end());
    if (values.size() > limit::object_scalars) fail_unsupported("a value of over %u scalars", limit::object_scalars);
  }
  context.define(in, values);
}

void insert(Context& context, const Instruction& in) {
  const Slots part = context.slots(in[0]);
  const Slots whole = context.slots(in[1]);
  const uint32_t first = find_slot(context.type_of(in[1]), in.from(2));
  context.define_each(in, [&](uint32_t i) { return i - first < part.size() ? part[i - first] : whole[i]; });
}

void shuffle(Context& context, const Instruction& in) {
  constexpr uint32_t undefined = 0xFFFFFFFF;
  const Slots a = context.slots(in[0]);
  const Slots b = context.slots(in[1]);
  context.define_each(in, [&](uint32_t i) {
    const uint32_t index = in[2 + i];
    return index == undefined ? zero(a[0].type()) : index < a.size() ? a[index] : b[index - a.size()];
  });
}

void extract_dynamic(Context& context, const Instruction& in) {
  const Slots vector = context.slots(in[0]);
  Value result = vector[0];
  for (uint32_t i = 1; i < vector.size(); ++i) result = choose(context.integer(in[1]).is(i), vector[i], result);
  context.define(in, result);
}

}  // namespace

bool emit_composite(Context& context, const Instruction& in) {
  switch (in.op) {
    case OpCompositeConstruct: construct(context, in); break;
    case OpCompositeConstructReplicateEXT: {
      const Slots part = context.slots(in[0]);
      context.define_each(in, [&](uint32_t i) { return part[i % std::max(part.size(), 1U)]; });
      break;
    }
    case OpCompositeExtract: {
      const uint32_t first = find_slot(context.type_of(in[0]), in.from(1));
      context.define(in, context.slots(in[0]).slice(first, context.type(in.type).slot_count));
      break;
    }
    case OpCompositeInsert: insert(context, in); break;
    case OpVectorShuffle: shuffle(context, in); break;
    case OpVectorExtractDynamic: extract_dynamic(context, in); break;
    case OpVectorInsertDynamic:
      context.define_each(in, [&](uint32_t i) {
        return choose(context.integer(in[2]).is(i), context.slots(in[1])[0], context.slots(in[0])[i]);
      });
      break;
    case OpCopyObject:
    case OpExpectKHR: context.define(in.result, context.object(in[0])); break;
    case OpCopyLogical: context.define(in, context.slots(in[0])); break;
    case OpSelect: {
      const Slots a = context.slots(in[1]);
      const Slots b = context.slots(in[2]);
      context.define_each(in, [&](uint32_t i) { return choose(context.boolean(in[0], i), a[i], b[i]); });
      break;
    }
    default: return false;
  }
  return true;
}

}  // namespace retriever::spirv
