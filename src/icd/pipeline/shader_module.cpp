#include "icd/pipeline/shader_module.hpp"

#include <cstring>

#include "base/error.hpp"
#include "icd/api.hpp"
#include "icd/chain.hpp"
#include "icd/descriptors/descriptor_set_layout.hpp"
#include "icd/device/device.hpp"
#include "icd/failure.hpp"
#include "icd/pipeline/pipeline_cache.hpp"
#include "spirv/translate.hpp"

namespace retriever::icd {
namespace {

spirv::Stage stage_of(VkShaderStageFlagBits stage) {
  switch (stage) {
    case VK_SHADER_STAGE_VERTEX_BIT: return spirv::Stage::vertex;
    case VK_SHADER_STAGE_FRAGMENT_BIT: return spirv::Stage::fragment;
    case VK_SHADER_STAGE_COMPUTE_BIT: return spirv::Stage::compute;
    default: fail_unsupported("%s is not supported", name_of(stage));
  }
}

std::span<const uint32_t> words_of(const VkPipelineShaderStageCreateInfo& info) {
  if (info.module) return ShaderModule::from(info.module)->words;
  auto* code = find_in_chain<VkShaderModuleCreateInfo>(info.pNext);
  if (!code) fail_invalid("%s has neither a module nor code", name_of(info.stage));
  return {code->pCode, code->codeSize / sizeof(uint32_t)};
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

}  // namespace

ShaderModule::ShaderModule(const VkShaderModuleCreateInfo& info)
    : words(info.pCode, info.pCode + info.codeSize / sizeof(uint32_t)) {}

Stage translate_stage(const StageContext& context, const VkPipelineShaderStageCreateInfo& info) {
  const auto constants = read_specialization(info.pSpecializationInfo);
  spirv::Source source{
      .words = words_of(info),
      .entry_point = info.pName,
      .stage = stage_of(info.stage),
      .specialization = constants,
      .options = {.input_attachments_by_view = context.is_multiview, .checks_accesses = settings().debug_check},
  };
  const Hash key = spirv::hash_translation(source, context.layout.resources);
  Stage stage{key, context.cache ? context.cache->find(key) : nullptr};
  stage.was_in_cache = stage.shader != nullptr;
  if (context.device.inspector) source.description = &stage.description;

  bool is_translated = false;
  if (!stage.was_in_cache) {
    stage.shader = context.device.programs.shaders.find_or_make(key, [&] {
      if (!context.may_translate) throw Failure{VK_PIPELINE_COMPILE_REQUIRED};
      is_translated = true;
      auto shader = std::make_shared<ir::Shader>(spirv::translate(source, context.layout.resources));
      complete_name(*shader, source.words);
      return shader;
    });
    if (context.cache) context.cache->add(key, stage.shader);
  }
  if (const ShaderModule* module = ShaderModule::from(info.module))
    context.device.shader_names.add(*stage.shader, "shader module", module->debug_name.c_str());
  // The caches keep no description.
  if (source.description && !is_translated) spirv::translate(source, context.layout.resources);
  return stage;
}

VkResult api::create_shader_module(Device& device, const VkShaderModuleCreateInfo& info, Callbacks callbacks,
                                   VkShaderModule* handle) {
  return create<ShaderModule>(device, callbacks, handle, info);
}

void api::destroy_shader_module(Device& device, ShaderModule* module, Callbacks callbacks) {
  destroy(device, module, callbacks);
}

}  // namespace retriever::icd
