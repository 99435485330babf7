#include "debug/checks/resource_watch.hpp"

#include <algorithm>
#include <bit>

#include "debug/text.hpp"

namespace retriever::debug {
namespace {

static_assert(sizeof(spirv::CheckedResources) % sizeof(spirv::AccessFault) == 0);
constexpr size_t first_fault = sizeof(spirv::CheckedResources) / sizeof(spirv::AccessFault);

void check_sets(Subject& subject, const spirv::ShaderResources& resources) {
  for (uint32_t set = 0; set < spirv::max_descriptor_sets; ++set) {
    if (!(subject.recorded.unsuitable_sets >> set & 1)) continue;
    subject.skip(join("VUID-", subject.recorded.name, "-None-08600"),
                 join("the shaders use set ", set, ", but ",
                      resources.sets[set] ? "its layout is not the pipeline's" : "it is not bound"));
  }
}

// maintenance4 lets a shader name values that it does not come to read.
void check_push_constants(Subject& subject, const StageRecord& stage) {
  const uint64_t unset = stage.description.push_words & ~subject.recorded.pushed_words;
  if (unset == 0) return;
  const int first = std::countr_zero(unset);
  subject.add("None-08601",
              join("the ", stage.name, " shader reads bytes ", first * 4, "..",
                   (first + std::countr_one(unset >> first)) * 4 - 1,
                   " of the push constants\n  they were not pushed with a layout that has the pipeline's ranges"),
              nullptr, subject.features().has("maintenance4"));
}

}  // namespace

ResourceWatch::ResourceWatch(Subject& subject, const DrawFacts* draw, const void* resources)
    : subject_(subject), resources_(resources) {
  const RecordedCommand& recorded = subject.recorded;
  const auto& given = *static_cast<const spirv::ShaderResources*>(resources);
  size_t buffer_count = 0;
  uint32_t used_sets = 0;
  for (const StageRecord& stage : recorded.pipeline->stages) {
    check_push_constants(subject, stage);
    buffer_count = std::max(buffer_count, stage.description.buffers.size());
    used_sets |= stage.description.used_sets;
  }
  check_sets(subject, given);
  if (used_sets == 0 || subject.is_skipped) return;

  checked_.resize(first_fault + spirv::fault_index(buffer_count, 0), spirv::no_fault);
  auto* checked = new (checked_.data()) spirv::CheckedResources{given, recorded.variable_counts};
  resources_ = checked;
  buffers_.emplace(subject, given);
  descriptors_ = std::make_unique<DescriptorWatch>(recorded, draw, *checked);
}

void ResourceWatch::finish() {
  if (!buffers_) return;
  buffers_->add_faults(std::span(checked_).subspan(first_fault));
  descriptors_->add_findings(subject_);
}

}  // namespace retriever::debug
