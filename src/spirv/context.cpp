#include "spirv/context.hpp"

#include "ir/builder.hpp"
#include "spirv/module/limits.hpp"
#include "spirv/resources/pointer.hpp"

namespace retriever::spirv {

void Slots::fail_too_short() { fail_invalid("an operand has too few components"); }

Context::Context(const Module& parsed, const Usage& found, const Source& given, const ResourceLayout& resources)
    : module(parsed),
      usage(found),
      source(given),
      layout(resources),
      objects_(parsed.instructions().size()),
      declared_types_(parsed.instructions().size()) {
  shader.stage = given.stage;
}

const Type& Context::type(Id id) const {
  const Type* found = declared_types_[module.position(id)];
  if (found == nullptr) fail_invalid("%%%u is not a type", id);
  return *found;
}

// A pointer type that was declared forward keeps its address.
void Context::define_type(Type type) {
  Type*& place = declared_types_[module.position(type.id)];
  if (place == nullptr) place = &types_.emplace_back();
  *place = std::move(type);
}

const Object& Context::object(Id id) const {
  const Object& found = objects_[module.position(id)];
  if (found.type == nullptr) fail_invalid("%%%u has no value here", id);
  return found;
}

Slots Context::slots(Id id) {
  const Object& found = object(id);
  if (found.pointer == nullptr) return found.slots;
  return Slots(arena.copy<Value>(flatten(*found.pointer, *found.type)));
}

Pointer Context::pointer(Id id) const {
  const Object& found = object(id);
  return found.pointer != nullptr ? *found.pointer : unflatten(*this, found.slots, *found.type);
}

uint64_t Context::constant(Id id) {
  const auto bits = slots(id)[0].constant_bits();
  if (!bits) fail_invalid("%%%u is not a constant", id);
  return *bits;
}

Value Context::component(Id id, uint32_t index) {
  const Slots all = slots(id);
  return all[all.size() == 1 ? 0 : index];
}

Bool Context::boolean(Id id, uint32_t index) {
  const Value value = component(id, index);
  if (value.type() != ir::Type::boolean) fail_invalid("%%%u is not a boolean", id);
  return Bool(value);
}

void Context::define(const Instruction& instruction, Slots slots) {
  const Type& result = type(instruction.type);
  if (slots.size() != result.slot_count) fail_invalid("%u scalars for a result of %u", slots.size(), result.slot_count);
  spend(slots.size());
  const std::span<Value> kept = arena.copy<Value>({slots.begin(), slots.end()});
  uint32_t slot = 0;
  for_each_slot(result, [&](ir::Type wanted) {
    Value& value = kept[slot++];
    if (value.type() == wanted) return;
    if (wanted != ir::Type::i16 || value.type() != ir::Type::f32) {
      fail_invalid("%s for a result of type %s", ir::type_name(value.type()), ir::type_name(wanted));
    }
    value = narrow(Real(value), wanted);
  });
  define(instruction.result, {&result, Slots(kept)});
}

void Context::define_each(const Instruction& instruction, FunctionRef<Value(uint32_t)> make) {
  const uint32_t count = type(instruction.type).slot_count;
  if (count > limit::object_scalars) fail_unsupported("a value of over %u scalars", limit::object_scalars);
  Values values(count);
  for (uint32_t slot = 0; slot < count; ++slot) values[slot] = make(slot);
  define(instruction, values);
}

void Context::define(const Instruction& instruction, const Pointer& pointer) {
  spend(sizeof(Pointer) / sizeof(Value));
  define(instruction.result, {.type = &type(instruction.type), .pointer = arena.make<Pointer>(pointer)});
}

bool Context::allows(const Instruction& instruction, spv::FPFastMathModeMask liberty) const {
  std::optional<uint32_t> mode = module.decoration(instruction.result, spv::Decoration::FPFastMathMode);
  for (const auto& [scalar, default_mode] : fast_math_defaults) {
    if (!mode && scalar == type(instruction.type).scalar) mode = default_mode;
  }
  return !mode || (*mode & static_cast<uint32_t>(liberty)) != 0;
}

bool Context::may_contract(const Instruction& instruction) const {
  return !module.has(instruction.result, spv::Decoration::NoContraction) &&
         allows(instruction, spv::FPFastMathModeMask::AllowContract);
}

Bool Context::may_store() const {
  return is_helper.present() ? !Bool(ir::read_variable(is_helper, ir::Type::boolean)) : Bool();
}

void Context::spend(uint32_t steps) {
  steps_ += steps;
  if (steps_ > limit::steps || ir::Builder::current().function().size() > limit::emitted_instructions) {
    fail_unsupported("the shader is too large once its functions are inlined");
  }
}

}  // namespace retriever::spirv
