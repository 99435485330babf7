#include "spirv_layout.hpp"

namespace fuzz {

using namespace retriever::spirv;
using enum spv::Op;

namespace {

DescriptorKind kind_of(const Module& module, Id variable_type, uint32_t binding) {
  constexpr DescriptorKind buffers[] = {DescriptorKind::buffer, DescriptorKind::buffer, DescriptorKind::dynamic_buffer,
                                        DescriptorKind::buffer, DescriptorKind::inline_block};
  const Instruction* type = &module.definition(module.definition(variable_type)[1]);
  if (type->op == OpTypeArray || type->op == OpTypeRuntimeArray) type = &module.definition((*type)[0]);
  switch (type->op) {
    case OpTypeImage: return DescriptorKind::image;
    case OpTypeSampler: return DescriptorKind::sampler;
    case OpTypeSampledImage: return DescriptorKind::image_sampler;
    default: return buffers[binding % std::size(buffers)];
  }
}

}  // namespace

Stage stage_of(const Module& module) {
  for (const Instruction& in : module.declarations()) {
    if (in.op != OpEntryPoint) continue;
    switch (static_cast<spv::ExecutionModel>(in[0])) {
      case spv::ExecutionModel::Vertex: return Stage::vertex;
      case spv::ExecutionModel::TessellationControl: return Stage::tessellation_control;
      case spv::ExecutionModel::TessellationEvaluation: return Stage::tessellation_evaluation;
      case spv::ExecutionModel::Geometry: return Stage::geometry;
      case spv::ExecutionModel::Fragment: return Stage::fragment;
      default: return Stage::compute;
    }
  }
  return Stage::compute;
}

ResourceLayout layout_of(const Module& module) {
  ResourceLayout layout;
  for (const Instruction& in : module.declarations()) {
    const auto binding = in.op == OpVariable ? module.decoration(in.result, spv::Decoration::Binding) : std::nullopt;
    if (!binding) continue;
    const uint32_t set = module.decoration(in.result, spv::Decoration::DescriptorSet).value_or(0);
    layout.sets[set % max_descriptor_sets].bindings.push_back({.binding = *binding,
                                                               .kind = kind_of(module, in.type, *binding),
                                                               .count = 16,
                                                               .offset_bytes = *binding % 64 * 4096,
                                                               .stride_bytes = 256,
                                                               .sampler_offset_bytes = 128});
  }
  return layout;
}

}  // namespace fuzz
