#include "spirv/instructions/instructions.hpp"

#include <string>

#include "ir/memory.hpp"
#include "spirv/instructions/conversion.hpp"
#include "spirv/instructions/primitive.hpp"
#include "spirv/resources/descriptor.hpp"

namespace retriever::spirv {
namespace {

using enum spv::Op;

void emit_extended(Context& context, const Instruction& in) {
  const std::string_view set = context.module.definition(in[0]).string(0);
  if (set.starts_with("NonSemantic.")) return;
  if (set == "GLSL.std.450") {
    const Instruction inner = in.unwrap(in.op, 2);
    for (const auto family : {emit_glsl_scalar, emit_glsl_geometry, emit_glsl_packing, emit_glsl_interpolation}) {
      if (family(context, in[1], inner)) return;
    }
  }
  fail_unsupported("instruction %u of %s is not implemented", in[1], std::string(set).c_str());
}

// Every scope has the clock of timestamps.
void read_clock(Context& context, const Instruction& in) {
  const Values time{ir::call(ir::load_field<Address>(resources(), offsetof(ShaderResources, read_clock)))};
  context.define(in, reinterpret(time, context.type(in.type).widest));
}

bool emit_general(Context& context, const Instruction& in) {
  switch (in.op) {
    case OpNop:
    case OpLine:
    case OpNoLine:
    // A pixel's fragments run one after another, whole and in order.
    case OpBeginInvocationInterlockEXT:
    case OpEndInvocationInterlockEXT:
    case OpAssumeTrueKHR: break;
    case OpExtInst:
    case OpExtInstWithForwardRefsKHR: emit_extended(context, in); break;
    case OpReadClockKHR: read_clock(context, in); break;
    case OpUndef: return declare_constant(context, in);
    default: return false;
  }
  return true;
}

bool emit_helper(Context& context, const Instruction& in) {
  if (!context.is_helper.present()) return false;
  switch (in.op) {
    case OpDemoteToHelperInvocation:
      ir::write_variable(context.is_helper, {}, Bool(true));
      ir::write_variable(context.is_discarded, {}, Bool(true));
      return true;
    case OpIsHelperInvocationEXT:
      context.define(in, ir::read_variable(context.is_helper, ir::Type::boolean));
      return true;
    default: return false;
  }
}

}  // namespace

void emit_instruction(Context& context, const Instruction& in) {
  for (const auto family :
       {emit_memory, emit_composite, emit_float, emit_integer, emit_comparison, emit_general, emit_conversion,
        emit_linear_algebra, emit_image, emit_atomic, emit_subgroup, emit_helper, emit_primitive}) {
    if (family(context, in)) return;
  }
  fail_unsupported("the instruction (opcode %u) is not implemented", static_cast<unsigned>(in.op));
}

}  // namespace retriever::spirv
