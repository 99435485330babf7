#include "spirv/entry_point.hpp"

#include <string>

#include "spirv/module/limits.hpp"

namespace retriever::spirv {
namespace {

using enum spv::Op;

struct StageName {
  spv::ExecutionModel model;
  const char* text;
};

constexpr StageName stage_names[] = {{spv::ExecutionModel::Vertex, "vertex"},
                                     {spv::ExecutionModel::Fragment, "fragment"},
                                     {spv::ExecutionModel::GLCompute, "compute"}};

void apply_mode(Context& context, const Instruction& in) {
  using enum spv::ExecutionMode;
  auto& size = context.shader.local_size;
  switch (const auto mode = static_cast<spv::ExecutionMode>(in[1])) {
    case LocalSize: size = {in[2], in[3], in[4]}; break;
    case LocalSizeId:
      for (uint32_t i = 0; i < size.size(); ++i) size[i] = static_cast<uint32_t>(context.constant(in[2 + i]));
      break;
    case EarlyFragmentTests: context.shader.early_fragment_tests = true; break;
    case FPFastMathDefault:
      context.fast_math_defaults.emplace_back(context.type(in[2]).scalar, context.constant(in[3]));
      break;
    // Hints, and what always holds.
    case OriginUpperLeft:
    case DepthReplacing:
    case DepthGreater:
    case DepthLess:
    case DepthUnchanged:
    case StencilRefReplacingEXT:
    case DenormPreserve:
    case SignedZeroInfNanPreserve:
    case RoundingModeRTE:
    case SubgroupUniformControlFlowKHR:
    case MaximallyReconvergesKHR:
    case QuadDerivativesKHR:
    case RequireFullQuadsKHR: break;
    default: fail_unsupported("execution mode %s is not implemented", name_of(mode));
  }
}

// A constant that is the WorkgroupSize built-in overrides the execution mode.
void settle_local_size(Context& context) {
  auto& size = context.shader.local_size;
  for (const Instruction& in : context.module.declarations()) {
    if (in.op != OpConstantComposite && in.op != OpSpecConstantComposite) continue;
    if (context.module.decoration(in.result, spv::Decoration::BuiltIn) !=
        static_cast<uint32_t>(spv::BuiltIn::WorkgroupSize))
      continue;
    for (uint32_t i = 0; i < size.size(); ++i) size[i] = static_cast<uint32_t>(context.constant(in[i]));
  }
  uint64_t invocations = 1;
  for (const uint32_t extent : size) {
    invocations *= extent;
    if (invocations == 0 || invocations > limit::workgroup_invocations)
      fail_invalid("a workgroup of %u x %u x %u", size[0], size[1], size[2]);
  }
}

}  // namespace

EntryPoint find_entry_point(const Module& module, const Source& source) {
  const StageName& stage = stage_names[static_cast<size_t>(source.stage)];
  for (const Instruction& in : module.declarations()) {
    if (in.op != OpEntryPoint || static_cast<spv::ExecutionModel>(in[0]) != stage.model ||
        in.string(2) != source.entry_point)
      continue;
    const auto name_words = static_cast<uint32_t>(source.entry_point.size() / sizeof(uint32_t) + 1);
    return {in[1], in.from(2 + name_words)};
  }
  fail_invalid("the module has no %s entry point named \"%s\"", stage.text, std::string(source.entry_point).c_str());
}

void apply_execution_modes(Context& context, const EntryPoint& entry) {
  for (const Instruction& in : context.module.declarations()) {
    context.current = &in;
    if ((in.op == OpExecutionMode || in.op == OpExecutionModeId) && in[0] == entry.function) apply_mode(context, in);
  }
  context.current = nullptr;
  if (context.source.stage == Stage::compute) settle_local_size(context);
}

}  // namespace retriever::spirv
