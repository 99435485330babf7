// Answers a running shader's calls about its images, and about its indices into arrays of descriptors.
#pragma once

#include <map>

#include "debug/checks/draw_rules.hpp"
#include "spirv/resources/checked_resources.hpp"

namespace retriever::debug {

// As in: set 0 binding 1[2] (textures).
std::string descriptor_title(const spirv::DescriptorDescription& variable, std::optional<uint32_t> element = {});

class DescriptorWatch {
 public:
  // Sets the calls in `checked`, which any worker may then make. `draw` is null for a dispatch.
  DescriptorWatch(const RecordedCommand& recorded, const DrawFacts* draw, spirv::CheckedResources& checked);

  // After the work has ended.
  void add_findings(Subject& subject);

 private:
  struct Element {
    const spirv::DescriptorDescription* variable = nullptr;
    uint32_t index = 0;
  };
  // Each cause is given once for a binding: for its lowest element, whichever thread comes to it first.
  struct Kept {
    uint32_t element = 0;
    Finding finding;
  };

  const texture::ImageDescriptor* check_image(const spirv::ImageAccess& access, bool may_report) noexcept;
  // False if using the descriptor would touch freed memory.
  bool examine(const spirv::ImageAccess& access, bool may_report);
  void note_index(uint32_t set, uint32_t binding, uint32_t index) noexcept;
  Element element_at(const void* descriptor) const;
  void keep(const Element& element, Finding finding);

  const RecordedCommand& recorded_;
  const DrawFacts* draw_;
  const spirv::CheckedResources& checked_;
  const uint64_t serial_;

  std::mutex mutex_;
  std::map<std::tuple<uint32_t, uint32_t, std::string>, Kept> kept_;  // By set, binding and rule.
};

}  // namespace retriever::debug
