// The instructions of GLSL.std.450 that pack a vector into one number and unpack it.
#include <spirv/unified1/GLSL.std.450.h>

#include "spirv/instructions/conversion.hpp"
#include "spirv/instructions/instructions.hpp"

namespace retriever::spirv {
namespace {

double full_scale(ir::Type field, bool is_signed) { return static_cast<double>(ir::all_ones(field) >> is_signed); }

void pack_normalized(Context& context, const Instruction& in, ir::Type field, bool is_signed) {
  Values fields;
  for (const Value value : context.slots(in[0])) {
    const Real x = widen(value);
    const Real scaled = min(max(x, x.like(is_signed ? -1 : 0)), x.like(1)) * full_scale(field, is_signed);
    fields.push_back(
        Int(ir::convert(scaled.with(ir::Op::round_even), true, ir::Type::i32, true, ir::flag::in_range)).resize(field));
  }
  context.define(in, reinterpret(fields, ir::Type::i32));
}

void unpack_normalized(Context& context, const Instruction& in, ir::Type field, bool is_signed) {
  const Values fields = reinterpret(context.slots(in[0]), field);
  context.define_each(in, [&](uint32_t i) {
    const Real whole(ir::convert(Int(fields.at(i)).resize(ir::Type::i32, is_signed), true, ir::Type::f32, true));
    const Real x = whole / whole.like(full_scale(field, is_signed));
    return is_signed ? max(x, x.like(-1)) : x;
  });
}

}  // namespace

bool emit_glsl_packing(Context& context, uint32_t number, const Instruction& in) {
  using enum ir::Type;
  switch (number) {
    case GLSLstd450PackSnorm4x8: pack_normalized(context, in, i8, true); break;
    case GLSLstd450PackUnorm4x8: pack_normalized(context, in, i8, false); break;
    case GLSLstd450PackSnorm2x16: pack_normalized(context, in, i16, true); break;
    case GLSLstd450PackUnorm2x16: pack_normalized(context, in, i16, false); break;
    case GLSLstd450UnpackSnorm4x8: unpack_normalized(context, in, i8, true); break;
    case GLSLstd450UnpackUnorm4x8: unpack_normalized(context, in, i8, false); break;
    case GLSLstd450UnpackSnorm2x16: unpack_normalized(context, in, i16, true); break;
    case GLSLstd450UnpackUnorm2x16: unpack_normalized(context, in, i16, false); break;
    case GLSLstd450PackHalf2x16:
      context.define(
          in, reinterpret(Values{narrow(context.real(in[0], 0), i16), narrow(context.real(in[0], 1), i16)}, i32));
      break;
    case GLSLstd450UnpackHalf2x16: {
      const Values halves = reinterpret(context.slots(in[0]), i16);
      context.define_each(in, [&](uint32_t i) { return widen(halves.at(i)); });
      break;
    }
    case GLSLstd450PackDouble2x32: context.define(in, reinterpret(context.slots(in[0]), f64)); break;
    case GLSLstd450UnpackDouble2x32: context.define(in, reinterpret(context.slots(in[0]), i32)); break;
    default: return false;
  }
  return true;
}

}  // namespace retriever::spirv
