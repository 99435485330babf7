#include "spirv/resources/interface.hpp"

#include <spirv/unified1/GLSL.std.450.h>

#include <algorithm>

#include "base/align.hpp"
#include "spirv/instructions/conversion.hpp"
#include "spirv/instructions/instructions.hpp"
#include "spirv/resources/built_in.hpp"
#include "spirv/resources/captures.hpp"
#include "spirv/resources/patch_outputs.hpp"
#include "spirv/resources/pointer.hpp"
#include "spirv/resources/variable.hpp"

namespace retriever::spirv {
namespace {

using ir::PortKind;
using Kind = Type::Kind;

constexpr uint32_t words_per_location = 4;

uint32_t word_count(const Type& scalar) { return ir::bit_width(scalar.widest) == 64 ? 2 : 1; }

// Barycentric weights are interpolated like any location, wherever the shader asks.
InterfaceSlot with_weights_as_location(InterfaceSlot slot) {
  const bool is_linear = slot.built_in == spv::BuiltIn::BaryCoordNoPerspKHR;
  if ((!is_linear && slot.built_in != spv::BuiltIn::BaryCoordKHR) || slot.index > 2) return slot;
  if (slot.type->widest != ir::Type::f32) fail_invalid("a barycentric weight has a wrong type");
  slot.built_in.reset();
  slot.index += ir::max_location_words + (is_linear ? words_per_location : 0);
  slot.location_kind = PortKind::location;
  slot.interpolation.flat = false;
  slot.interpolation.no_perspective = is_linear;
  return slot;
}

// Walks a variable's type in the order of its slots.
class Assigner {
 public:
  Assigner(Context& context, InterfaceVariable& variable) : context_(context), variable_(variable) {}

  void assign(Id id, uint32_t member, const Type& type, InterfaceSlot inherited) {
    uint32_t component = 0;
    context_.module.for_each_decoration(id, [&](const Decoration& decoration) {
      if (decoration.member != member) return;
      switch (decoration.kind) {
        using enum spv::Decoration;
        case Location: location_ = std::min(decoration.value, ir::max_locations); break;
        case Component: component = decoration.value % words_per_location; break;
        case BuiltIn: inherited.built_in = static_cast<spv::BuiltIn>(decoration.value); break;
        case Index:
          inherited.location_kind = decoration.value != 0 ? PortKind::second_colour : PortKind::location;
          break;
        case Patch: inherited.location_kind = PortKind::patch_location; break;
        case Stream: inherited.stream = decoration.value; break;
        case Flat: inherited.interpolation.flat = true; break;
        case NoPerspective: inherited.interpolation.no_perspective = true; break;
        case Centroid: inherited.interpolation.centroid = true; break;
        case Sample: inherited.interpolation.sample = true; break;
        case Invariant: context_.has_invariant_output |= variable_.is_output; break;
        default: break;
      }
    });
    element_ = 0;
    walk(type, component, inherited);
  }

 private:
  void walk(const Type& type, uint32_t component, InterfaceSlot slot) {
    context_.spend(1);
    if (type.kind == Kind::structure) {
      for (uint32_t i = 0; i < type.members.size(); ++i) assign(type.id, i, *type.members[i].type, slot);
    } else if (type.kind == Kind::array || type.kind == Kind::matrix) {
      for (uint32_t i = 0; i < type.count; ++i) walk(*type.element, component, slot);
    } else if (type.kind == Kind::scalar || type.kind == Kind::vector || type.is_physical_pointer()) {
      slot.type = type.kind == Kind::vector ? type.element : &type;
      for (uint32_t i = 0; i < type.slot_count; ++i, component += word_count(type)) {
        slot.index = slot.built_in ? element_++ : location_ * words_per_location + component;
        if (!slot.built_in && slot.index + word_count(type) > ir::max_location_words) {
          fail_unsupported("an input or output past Location %u", ir::max_locations - 1);
        }
        if (!slot.built_in && type.widest == ir::Type::boolean) fail_invalid("a Location holds a boolean");
        const bool is_interpolant =
            context_.source.stage == Stage::fragment && !variable_.is_output && !variable_.is_per_vertex;
        variable_.slots.push_back(is_interpolant ? with_weights_as_location(slot) : slot);
      }
      location_ += divide_up(component, words_per_location);
    } else {
      fail_invalid("type %%%u cannot be an input or an output", type.id);
    }
  }

  Context& context_;
  InterfaceVariable& variable_;
  uint32_t location_ = 0;
  uint32_t element_ = 0;
};

// Whether the variable, or the block that it is or is an array of, has such a decoration.
bool is_decorated(const Context& context, Id variable, const Type* type, bool (*is_such)(const Decoration&)) {
  while (type->kind == Kind::array) type = type->element;
  bool found = false;
  for (const Id id : {variable, type->id})
    context.module.for_each_decoration(id, [&](const Decoration& decoration) { found |= is_such(decoration); });
  return found;
}

bool is_of_patch(const Decoration& decoration) {
  const auto built_in = static_cast<spv::BuiltIn>(decoration.value);
  return decoration.kind == spv::Decoration::Patch ||
         (decoration.kind == spv::Decoration::BuiltIn &&
          (built_in == spv::BuiltIn::TessLevelOuter || built_in == spv::BuiltIn::TessLevelInner));
}

bool is_of_corners(const Decoration& decoration) { return decoration.kind == spv::Decoration::PerVertexKHR; }

bool is_per_vertex(const Context& context, Id variable, const Type& type, bool is_output) {
  const Stage stage = context.source.stage;
  if (type.kind != Kind::array) return false;
  if (stage == Stage::fragment) return !is_output && is_decorated(context, variable, &type, is_of_corners);
  const bool sees_vertices = stage == Stage::tessellation_control ||
                             (!is_output && (stage == Stage::tessellation_evaluation || stage == Stage::geometry));
  return sees_vertices && !is_decorated(context, variable, &type, is_of_patch);
}

// An index past the last corner gives that one.
Value read_corner(uint32_t word, U32 vertex, ir::Type type) {
  const auto at = [&](uint32_t corner) {
    return U32(ir::input({PortKind::location_at_corner, 3 * word + corner}, ir::Type::i32));
  };
  return ir::bit_cast(select(vertex == 0U, at(0), select(vertex == 1U, at(1), at(2))), type);
}

// `vertex` is absent unless the input is one for each vertex.
Value read_slot(Context& context, const InterfaceSlot& slot, U32 vertex) {
  if (slot.built_in) return built_in_input(context, *slot.built_in, slot.index, vertex);
  const Type& type = *slot.type;
  const bool is_interpolated = type.is_float && word_count(type) == 1;
  // Whole, so that the fetch does not give its upper half the default of a fourth component.
  if (word_count(type) == 2 && context.source.stage == Stage::vertex)
    return ir::input({PortKind::location, slot.index}, type.widest);
  Values words;
  for (uint32_t index = slot.index; index < slot.index + word_count(type); ++index) {
    const ir::Type word_type = is_interpolated ? ir::Type::f32 : ir::Type::i32;
    if (context.source.stage == Stage::fragment && vertex.present()) {
      words.push_back(read_corner(index, vertex, word_type));
      continue;
    }
    if (context.source.stage == Stage::fragment) {
      context.shader.interpolation[index] = slot.interpolation;
      context.shader.interpolation[index].flat |= !is_interpolated;
      context.shader.sample_shading |= slot.interpolation.sample;
    }
    words.push_back(ir::input({slot.location_kind, index}, word_type, vertex));
  }
  if (words.size() == 2) return reinterpret(words, type.widest)[0];
  return is_interpolated ? narrow(Real(words[0]), type.scalar) : Int(words[0]).resize(type.scalar);
}

void write_slot(const InterfaceSlot& slot, Value value) {
  const Type& type = *slot.type;
  if (slot.built_in) return ir::output(slot.output_port(0), value);
  if (slot.word_count() == 1) {
    return ir::output(slot.output_port(0),
                      type.is_float ? Value(widen(value)) : Int(value).resize(ir::Type::i32, type.is_signed));
  }
  const Values words = reinterpret(Values{value}, ir::Type::i32);
  ir::output(slot.output_port(0), words[0]);
  ir::output(slot.output_port(1), words[1]);
}

// Those of the variable's slots, into a new variable of that type. The others stay zero.
Pointer copy_input(Context& context, const InterfaceVariable& variable, const Type& type, uint32_t first,
                   uint32_t count, U32 vertex) {
  const Pointer copy = make_variable(type);
  context.spend(count);
  for (uint64_t i = first; i < std::min<uint64_t>(uint64_t{first} + count, variable.slots.size()); ++i) {
    const Value value = read_slot(context, variable.slots[i], vertex);
    if (value.type() != variable.slots[i].type->widest) fail_invalid("an input has a wrong type");
    ir::write_variable(copy.base, static_cast<uint32_t>(i), value);
  }
  return copy;
}

// The invocations of a patch share their outputs, and the first runs before the others.
void initialise(Context& context, const InterfaceVariable& variable, Slots values) {
  const auto write = [&] { store(context, variable.pointer, values); };
  if (!variable.pointer.is_shared) return write();
  ir::when(U32(ir::input({PortKind::invocation_id}, ir::Type::i32)) == 0U, write);
}

}  // namespace

ir::Port InterfaceSlot::output_port(uint32_t word) const {
  return built_in ? built_in_output(*built_in, index, type->widest) : ir::Port{location_kind, index + word};
}

InterfaceVariable& declare_interface_variable(Context& context, const Instruction& in) {
  auto& variable = *context.arena.make<InterfaceVariable>();
  const Type& type = pointee_of(context, in);
  variable.is_output = static_cast<spv::StorageClass>(in[0]) == spv::StorageClass::Output;
  variable.is_per_vertex = is_per_vertex(context, in.result, type, variable.is_output);
  Assigner(context, variable).assign(in.result, no_member, variable.is_per_vertex ? *type.element : type, {});
  if (variable.is_output && context.source.stage == Stage::tessellation_control) {
    variable.pointer = place_in_patch(context, variable, type);
  } else {
    variable.pointer = variable.is_output       ? make_variable(type)
                       : variable.is_per_vertex ? Pointer{.pointee = &type}
                                                : copy_input(context, variable, type, 0, type.slot_count, {});
    variable.pointer.interface = &variable;
    if (variable.is_output && context.captures_outputs) add_captures(context, in.result, variable);
  }
  if (in.size() > 1) initialise(context, variable, context.slots(in[1]));
  // Demotion changes it.
  if (!variable.is_output && variable.slots.size() == 1 &&
      variable.slots[0].built_in == spv::BuiltIn::HelperInvocation) {
    variable.pointer.base = context.is_helper;
  }
  context.define(in, variable.pointer);
  return variable;
}

void mark_written(InterfaceVariable& variable, uint64_t first_slot, uint64_t slot_count) {
  for (uint64_t i = first_slot; i < variable.slots.size() && i - first_slot < slot_count; ++i)
    variable.slots[i].is_written = true;
}

// The part that the pointer can reach is copied, which serves dynamic indices too.
Values load_vertex_input(Context& context, const Pointer& pointer) {
  if (!pointer.vertex.present()) {
    Values values;
    for (uint32_t vertex = 0; vertex < pointer.pointee->count; ++vertex) {
      const Values own = load_vertex_input(context, index_into(context, pointer, Int(U32(vertex))));
      values.insert(values.end(), own.begin(), own.end());
    }
    return values;
  }
  const InterfaceVariable& variable = *pointer.interface;
  const bool is_dynamic = pointer.offset.present();
  Pointer local = pointer;
  local.interface = nullptr;
  local.base = copy_input(context, variable, *variable.pointer.pointee->element,
                          is_dynamic ? pointer.first_reachable : static_cast<uint32_t>(pointer.displacement),
                          is_dynamic ? pointer.reachable_count : pointer.pointee->slot_count, pointer.vertex)
                   .base;
  return load(context, local);
}

void emit_outputs(const InterfaceVariable& variable, const std::function<bool(const InterfaceSlot&)>& is_wanted) {
  for (uint32_t i = 0; i < variable.slots.size(); ++i) {
    const InterfaceSlot& slot = variable.slots[i];
    if (is_wanted(slot)) write_slot(slot, ir::read_variable(variable.pointer.base, slot.type->widest, i));
  }
}

// Interpolates the whole variable into a copy and loads from that, which serves dynamic indices too.
bool emit_glsl_interpolation(Context& context, uint32_t number, const Instruction& in) {
  PortKind kind = PortKind::location_at_centroid;
  Value a;
  Value b;
  if (number == GLSLstd450InterpolateAtSample) {
    kind = PortKind::location_at_sample;
    a = to_i32(context.integer(in[1]));
  } else if (number == GLSLstd450InterpolateAtOffset) {
    kind = PortKind::location_at_offset;
    a = ir::convert(context.real(in[1], 0), true, ir::Type::f32, true);
    b = ir::convert(context.real(in[1], 1), true, ir::Type::f32, true);
  } else if (number != GLSLstd450InterpolateAtCentroid) {
    return false;
  }
  Pointer pointer = context.pointer(in[0]);
  if (context.source.stage != Stage::fragment || pointer.interface == nullptr || pointer.interface->is_output) {
    fail_invalid("the interpolant is not a fragment shader's input");
  }
  const InterfaceVariable& variable = *pointer.interface;
  if (variable.is_per_vertex) fail_invalid("an input for each vertex cannot be interpolated");
  Values values = load(context, variable.pointer);
  for (uint32_t i = 0; i < values.size(); ++i) {
    const InterfaceSlot& slot = variable.slots[i];
    if (slot.built_in || context.shader.interpolation[slot.index].flat) continue;
    values[i] = narrow(Real(ir::input({kind, slot.index}, ir::Type::f32, a, b)), slot.type->scalar);
  }
  const Pointer copy = make_variable(*variable.pointer.pointee);
  store(context, copy, values);
  pointer.base = copy.base;
  context.define(in, load(context, pointer));
  return true;
}

}  // namespace retriever::spirv
