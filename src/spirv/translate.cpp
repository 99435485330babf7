#include "spirv/translate.hpp"

#include <algorithm>
#include <string>

#include "ir/builder.hpp"
#include "ir/passes/optimise.hpp"
#include "spirv/entry_point.hpp"
#include "spirv/instructions/control_flow.hpp"
#include "spirv/instructions/instructions.hpp"
#include "spirv/instructions/primitive.hpp"
#include "spirv/module/explain.hpp"
#include "spirv/resources/describe.hpp"
#include "spirv/resources/interface.hpp"
#include "spirv/resources/variable.hpp"
#include "texture/sampling/bound_images.hpp"

namespace retriever::spirv {
namespace {

using enum spv::Op;

// What the parser or the entry point has taken care of, and debug information.
bool is_preamble(spv::Op op) {
  switch (op) {
    case OpCapability:
    case OpExtension:
    case OpExtInstImport:
    case OpMemoryModel:
    case OpEntryPoint:
    case OpExecutionMode:
    case OpExecutionModeId:
    case OpString:
    case OpSourceExtension:
    case OpSource:
    case OpSourceContinued:
    case OpName:
    case OpMemberName:
    case OpModuleProcessed:
    case OpDecorate:
    case OpMemberDecorate:
    case OpDecorationGroup:
    case OpGroupDecorate:
    case OpGroupMemberDecorate:
    case OpDecorateId:
    case OpDecorateString:
    case OpMemberDecorateString:
    case OpNop:
    case OpLine:
    case OpNoLine:
    case OpExtInst:
    case OpExtInstWithForwardRefsKHR: return true;
    default: return false;
  }
}

void declare_types_and_constants(Context& context) {
  for (const Instruction& in : context.module.declarations()) {
    context.current = &in;
    if (is_preamble(in.op) || is_variable(in.op) || declare_type(context, in) || declare_constant(context, in))
      continue;
    fail_unsupported("the instruction (opcode %u) is not implemented", static_cast<unsigned>(in.op));
  }
}

void declare_variables(Context& context, const EntryPoint& entry) {
  for (const Instruction& in : context.module.declarations()) {
    if (!is_variable(in.op)) continue;
    context.current = &in;
    const auto storage = static_cast<spv::StorageClass>(in[0]);
    if (storage != spv::StorageClass::Input && storage != spv::StorageClass::Output) {
      if (context.usage.is_used(in.result)) declare_global_variable(context, in);
    } else if (std::ranges::find(entry.interface, in.result) != entry.interface.end()) {
      const InterfaceVariable& variable = declare_interface_variable(context, in);
      if (variable.is_output) {
        context.outputs.push_back(&variable);
      } else if (context.source.description && context.source.stage == Stage::vertex) {
        describe_input(context, in.result, variable);
      }
    }
  }
}

bool may_discard(const Module& module) {
  return std::ranges::any_of(module.instructions(), [](const Instruction& in) {
    return in.op == OpKill || in.op == OpTerminateInvocation || in.op == OpDemoteToHelperInvocation;
  });
}

void emit_shader(Context& context, const EntryPoint& entry) {
  const bool is_fragment = context.source.stage == Stage::fragment;
  if (is_fragment) {
    context.is_discarded = ir::make_variable(ir::Type::boolean);
    context.is_helper = ir::make_variable(ir::Type::boolean);
    ir::write_variable(context.is_helper, {}, ir::input({ir::PortKind::helper}, ir::Type::boolean));
  }
  declare_types_and_constants(context);
  apply_execution_modes(context, entry);
  declare_variables(context, entry);
  emit_entry_function(context, entry.function);
  context.current = nullptr;
  for (const InterfaceVariable* variable : context.outputs) {
    if (context.source.stage != Stage::geometry && context.source.stage != Stage::tessellation_control)
      emit_outputs(*variable, &InterfaceSlot::is_written);
    if (context.source.description) describe_output(context, *variable);
  }
  if (is_fragment && may_discard(context.module)) {
    ir::output({ir::PortKind::discarded}, ir::read_variable(context.is_discarded, ir::Type::boolean));
  }
}

std::string where(const Instruction* in) {
  if (in == nullptr) return {};
  return (in->result != 0 ? "%" + std::to_string(in->result) + " = " : "") + name_of(in->op) + ": ";
}

// The entry point's, with that of the source file where the module has it.
std::string shader_name(const Module& module, const Source& source) {
  std::string name(source.entry_point);
  const auto found = std::ranges::find(module.declarations(), OpSource, &Instruction::op);
  if (found == module.declarations().end() || found->size() < 3) return name;
  const Instruction& file = module.definition((*found)[2]);
  return file.op == OpString ? name.append(" of ").append(file.string(0)) : name;
}

ir::Shader translate_module(const Source& source, const ResourceLayout& layout) {
  const Module module(source.words);
  const EntryPoint entry = find_entry_point(module, source);
  const Usage usage(module, entry.function);
  ir::Builder builder{shader_name(module, source)};
  Context context(module, usage, source, layout);
  try {
    emit_shader(context, entry);
  } catch (const Error& error) {
    throw Error(error.kind(), where(context.current) + error.what());
  } catch (const std::out_of_range&) {
    throw Error(Error::Kind::invalid, where(context.current) + "an operand or the result has a wrong size");
  }
  context.shader.body = builder.finish();
  if (source.stage == Stage::geometry) drop_unwritten_outputs(context);
  check_sides(context.shader.body);
  ir::optimise(context.shader);
  texture::call_views(context.shader);
  if (source.description) {
    describe_push_constants(context);
    *source.description = std::move(context.description);
  }
  return std::move(context.shader);
}

}  // namespace

ir::Shader translate(const Source& source, const ResourceLayout& layout) {
  try {
    return translate_module(source, layout);
  } catch (const Error& error) {
    const std::string explanation = error.kind() == Error::Kind::invalid ? explain(source.words) : "";
    throw Error(error.kind(), std::string("SPIR-V: ") + error.what() +
                                  (explanation.empty() ? "" : " (SPIRV-Tools: " + explanation + ")"));
  }
}

Hash hash_layout(const ResourceLayout& layout, Hash earlier) {
  for (const SetLayout& set : layout.sets) {
    earlier = hash_object(set.bindings.size(), earlier);
    if (!set.bindings.empty()) earlier = hash_bytes(set.bindings.data(), std::span(set.bindings).size_bytes(), earlier);
  }
  return earlier;
}

Hash hash_translation(const Source& source, const ResourceLayout& layout) {
  Hash hash = hash_bytes(source.words.data(), source.words.size_bytes());
  hash = hash_bytes(source.entry_point.data(), source.entry_point.size(), hash);
  hash = hash_bytes(source.specialization.data(), source.specialization.size_bytes(), hash);
  return hash_layout(layout, hash_object(source.options, hash_object(source.stage, hash)));
}

}  // namespace retriever::spirv
