// Where each descriptor lies in a set's memory, and the layouts of sets and pipelines that say so.
#pragma once

#include <memory>
#include <vector>

#include "icd/object.hpp"
#include "spirv/resources/resources.hpp"
#include "texture/sampling/descriptor.hpp"

namespace retriever::icd {

constexpr uint32_t binding_alignment_bytes = 16;

// Of one that is not mutable. Both throw for a type that is not supported.
spirv::DescriptorKind kind_of(VkDescriptorType type);
uint32_t descriptor_bytes(VkDescriptorType type);

struct DescriptorBinding : spirv::BindingLayout {
  std::vector<texture::SamplerDescriptor> immutable_samplers;
  bool may_have_gaps = false;  // Its elements may be unwritten, or of a kind that the checks cannot know.
};

// Shared, because sets and pipeline layouts may outlive the VkDescriptorSetLayout.
struct SetShape {
  explicit SetShape(const VkDescriptorSetLayoutCreateInfo& info);

  // `variable_count` replaces the last binding's count, where that is variable.
  size_t size_bytes(uint32_t variable_count = 0) const;

  std::vector<DescriptorBinding> bindings;  // Sorted by number, without the empty ones.
  uint32_t dynamic_offset_count = 0;
  bool has_variable_count = false;
  uint64_t signature = 0;  // Equal for shapes that a shader reads alike, and never 0.
};

class DescriptorSetLayout : public Object<DescriptorSetLayout, VkDescriptorSetLayout> {
 public:
  explicit DescriptorSetLayout(const VkDescriptorSetLayoutCreateInfo& info) : shape(std::make_shared<SetShape>(info)) {}

  const std::shared_ptr<const SetShape> shape;
};

class PipelineLayout : public Object<PipelineLayout, VkPipelineLayout> {
 public:
  explicit PipelineLayout(const VkPipelineLayoutCreateInfo& info);

  std::array<std::shared_ptr<const SetShape>, spirv::max_descriptor_sets> sets;
  spirv::ResourceLayout resources;
  uint64_t push_signature = 0;  // Equal for layouts with the same push constant ranges, in any order.
};

}  // namespace retriever::icd
