#include "icd/pipeline/stage.hpp"

#include <cstring>

#include "base/error.hpp"
#include "icd/checks/pipeline_checks.hpp"
#include "icd/descriptors/descriptor_set_layout.hpp"
#include "icd/device/device.hpp"
#include "icd/failure.hpp"
#include "icd/pipeline/pipeline_cache.hpp"
#include "icd/structure_types.hpp"

namespace retriever::icd {

ir::Stage stage_of(VkShaderStageFlagBits stage) {
  switch (stage) {
    case VK_SHADER_STAGE_VERTEX_BIT: return ir::Stage::vertex;
    case VK_SHADER_STAGE_TESSELLATION_CONTROL_BIT: return ir::Stage::tessellation_control;
    case VK_SHADER_STAGE_TESSELLATION_EVALUATION_BIT: return ir::Stage::tessellation_evaluation;
    case VK_SHADER_STAGE_GEOMETRY_BIT: return ir::Stage::geometry;
    case VK_SHADER_STAGE_FRAGMENT_BIT: return ir::Stage::fragment;
    case VK_SHADER_STAGE_COMPUTE_BIT: return ir::Stage::compute;
    default: fail_unsupported("%s is not supported", name_of(stage));
  }
}

std::vector<spirv::Specialization> read_specialization(const VkSpecializationInfo* info) {
  std::vector<spirv::Specialization> constants;
  if (!info) return constants;
  for (const VkSpecializationMapEntry& entry : std::span(info->pMapEntries, info->mapEntryCount)) {
    if (entry.offset > info->dataSize || entry.size > info->dataSize - entry.offset) {
      fail_invalid("specialisation constant %u lies outside its %zu bytes of data", entry.constantID, info->dataSize);
    }
    // An entry that no constant uses may have any size.
    if (entry.size == 0 || entry.size > sizeof(uint64_t)) continue;
    spirv::Specialization& constant = constants.emplace_back(spirv::Specialization{.id = entry.constantID});
    std::memcpy(&constant.bits, static_cast<const std::byte*>(info->pData) + entry.offset, entry.size);
  }
  return constants;
}

Stage translate_stage(const StageContext& context, spirv::Source source) {
  Device& device = context.device;
  const spirv::ResourceLayout& layout = context.layout.resources;
  source.options.checks_accesses = settings().debug_check;
  const Hash key = spirv::hash_translation(source, layout);
  Stage stage{key, context.cache ? context.cache->find(key) : nullptr};
  stage.was_in_cache = stage.shader != nullptr;
  spirv::Description description;
  if (device.inspector) source.description = &description;

  bool is_translated = false;
  if (!stage.was_in_cache) {
    stage.shader = device.programs.shaders.find_or_make(key, [&] {
      if (!context.may_translate) throw Failure{VK_PIPELINE_COMPILE_REQUIRED};
      is_translated = true;
      auto shader = std::make_shared<ir::Shader>(spirv::translate(source, layout));
      complete_name(*shader, source.words);
      return shader;
    });
    if (context.cache) context.cache->add(key, stage.shader);
  }
  if (!device.inspector) return stage;
  // The caches keep no description.
  if (!is_translated) spirv::translate(source, layout);
  stage.record = record_stage(context, source.stage, std::move(description));
  return stage;
}

std::shared_ptr<const exec::GraphicsProgram> link_stages(Device& device, const StageSet& stages) {
  std::array<Hash, ir::graphics_stage_count> keys;
  std::ranges::transform(stages, keys.begin(), &Stage::key);
  return device.programs.graphics.find_or_make(hash_object(keys), [&] {
    exec::StageShaders shaders;
    std::ranges::transform(stages, shaders.begin(), &Stage::shader);
    return std::make_shared<exec::GraphicsProgram>(shaders);
  });
}

std::shared_ptr<const exec::ComputeProgram> link_compute(Device& device, const Stage& stage) {
  return device.programs.compute.find_or_make(stage.key,
                                              [&] { return std::make_shared<exec::ComputeProgram>(stage.shader); });
}

}  // namespace retriever::icd
