#include "spirv/entry_point.hpp"

#include <string>

#include "spirv/module/limits.hpp"

namespace retriever::spirv {
namespace {

using enum spv::Op;

spv::ExecutionModel model_of(Stage stage) {
  using enum spv::ExecutionModel;
  switch (stage) {
    case Stage::vertex: return Vertex;
    case Stage::tessellation_control: return TessellationControl;
    case Stage::tessellation_evaluation: return TessellationEvaluation;
    case Stage::geometry: return Geometry;
    case Stage::fragment: return Fragment;
    case Stage::compute: return GLCompute;
  }
  return Max;
}

uint32_t at_most(uint32_t count, uint32_t limit, const char* what) {
  if (count > limit) fail_unsupported("%u %s are more than %u", count, what, limit);
  return count;
}

bool apply_tessellation_mode(ir::TessellationModes& modes, const Instruction& in) {
  using enum spv::ExecutionMode;
  using Modes = ir::TessellationModes;
  switch (static_cast<spv::ExecutionMode>(in[1])) {
    case Triangles: modes.domain = Modes::Domain::triangles; break;
    case Quads: modes.domain = Modes::Domain::quads; break;
    case Isolines: modes.domain = Modes::Domain::isolines; break;
    case SpacingEqual: modes.spacing = Modes::Spacing::equal; break;
    case SpacingFractionalEven: modes.spacing = Modes::Spacing::fractional_even; break;
    case SpacingFractionalOdd: modes.spacing = Modes::Spacing::fractional_odd; break;
    case VertexOrderCw: modes.order = Modes::Order::clockwise; break;
    case VertexOrderCcw: modes.order = Modes::Order::counter_clockwise; break;
    case PointMode: modes.makes_points = true; break;
    case OutputVertices: modes.output_vertices = at_most(in[2], ir::max_patch_vertices, "vertices of a patch"); break;
    default: return false;
  }
  return true;
}

bool apply_geometry_mode(ir::GeometryModes& modes, const Instruction& in) {
  using enum spv::ExecutionMode;
  switch (static_cast<spv::ExecutionMode>(in[1])) {
    case InputPoints: modes.input_corners = 1; break;
    case InputLines: modes.input_corners = 2; break;
    case Triangles: modes.input_corners = 3; break;
    case InputLinesAdjacency: modes.input_corners = 4; break;
    case InputTrianglesAdjacency: modes.input_corners = 6; break;
    case OutputPoints: modes.output_corners = 1; break;
    case OutputLineStrip: modes.output_corners = 2; break;
    case OutputTriangleStrip: modes.output_corners = 3; break;
    case Invocations: modes.invocations = at_most(in[2], ir::max_geometry_invocations, "invocations"); break;
    case OutputVertices: modes.max_vertices = at_most(in[2], ir::max_emitted_vertices, "emitted vertices"); break;
    default: return false;
  }
  return true;
}

void apply_mode(Context& context, const Instruction& in) {
  using enum spv::ExecutionMode;
  const Stage stage = context.source.stage;
  if (stage == Stage::geometry && apply_geometry_mode(context.shader.geometry, in)) return;
  if ((stage == Stage::tessellation_control || stage == Stage::tessellation_evaluation) &&
      apply_tessellation_mode(context.shader.tessellation, in))
    return;
  auto& size = context.shader.local_size;
  switch (const auto mode = static_cast<spv::ExecutionMode>(in[1])) {
    case LocalSize: size = {in[2], in[3], in[4]}; break;
    case LocalSizeId:
      for (uint32_t i = 0; i < size.size(); ++i) size[i] = static_cast<uint32_t>(context.constant(in[2 + i]));
      break;
    case EarlyFragmentTests: context.shader.early_fragment_tests = true; break;
    case DerivativeGroupQuadsKHR: context.groups_quads = true; break;
    case PostDepthCoverage: context.shader.post_depth_coverage = true; break;
    case PixelInterlockOrderedEXT:
    case PixelInterlockUnorderedEXT:
    case SampleInterlockOrderedEXT:
    case SampleInterlockUnorderedEXT: context.shader.has_interlock = true; break;
    case Xfb: context.captures_outputs = true; break;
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
    case DerivativeGroupLinearKHR:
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
  if (context.groups_quads && (size[0] % 2 != 0 || size[1] % 2 != 0))
    fail_invalid("a workgroup of %u x %u cannot be divided into quads", size[0], size[1]);
}

}  // namespace

EntryPoint find_entry_point(const Module& module, const Source& source) {
  for (const Instruction& in : module.declarations()) {
    if (in.op != OpEntryPoint || static_cast<spv::ExecutionModel>(in[0]) != model_of(source.stage) ||
        in.string(2) != source.entry_point)
      continue;
    const auto name_words = static_cast<uint32_t>(source.entry_point.size() / sizeof(uint32_t) + 1);
    return {in[1], in.from(2 + name_words)};
  }
  fail_invalid("the module has no %s entry point named \"%s\"", ir::stage_name(source.stage),
               std::string(source.entry_point).c_str());
}

void apply_execution_modes(Context& context, const EntryPoint& entry) {
  for (const Instruction& in : context.module.declarations()) {
    context.current = &in;
    if ((in.op == OpExecutionMode || in.op == OpExecutionModeId) && in[0] == entry.function) apply_mode(context, in);
  }
  context.current = nullptr;
  if (context.source.stage == Stage::compute) settle_local_size(context);
  const ir::GeometryModes& geometry = context.shader.geometry;
  if (context.source.stage == Stage::geometry &&
      (geometry.input_corners == 0 || geometry.output_corners == 0 || geometry.invocations == 0))
    fail_invalid("a geometry shader needs an input primitive, an output primitive and at least one invocation");
}

}  // namespace retriever::spirv
