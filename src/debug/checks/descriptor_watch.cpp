#include "debug/checks/descriptor_watch.hpp"

#include "base/hash.hpp"
#include "debug/checks/image_rules.hpp"
#include "debug/text.hpp"

namespace retriever::debug {
namespace {

constexpr texture::ImageDescriptor null_image;

// Hashes of the accesses that were examined lately, each with the serial of its watch. The lowest bit is what examine()
// gave. All watches share the table, so that it can hold a bindless draw and cost a small one nothing.
std::array<std::atomic<uint64_t>, 4096> examined;
std::atomic<uint64_t> watch_count;

}  // namespace

std::string descriptor_title(const spirv::DescriptorDescription& variable, std::optional<uint32_t> element) {
  return join("set ", variable.set, " binding ", variable.binding.binding,
              element && variable.binding.count != 1 ? join("[", *element, "]") : "",
              variable.name.empty() ? "" : " (" + escape(variable.name) + ")");
}

DescriptorWatch::DescriptorWatch(const RecordedCommand& recorded, const DrawFacts* draw,
                                 spirv::CheckedResources& checked)
    : recorded_(recorded), draw_(draw), checked_(checked), serial_(++watch_count) {
  checked.watch = this;
  checked.check_image = [](void* watch, const spirv::ImageAccess* access, uint64_t lanes) {
    return static_cast<DescriptorWatch*>(watch)->check_image(*access, lanes != 0);
  };
  checked.note_index = [](void* watch, uint64_t place, uint64_t index) -> uint64_t {
    static_cast<DescriptorWatch*>(watch)->note_index(place >> 32, static_cast<uint32_t>(place), index);
    return 0;
  };
}

// An exception cannot pass through a shader, so without memory for a message that message is lost.
const texture::ImageDescriptor* DescriptorWatch::check_image(const spirv::ImageAccess& access, bool may_report) noexcept
    try {
  constexpr uint64_t scatter = 0x9E37'79B9'7F4A'7C15;
  const uint64_t salt = (serial_ * 2 + (may_report ? 1 : 0)) * scatter;
  const uint64_t hash = (hash_bytes(&access, sizeof access).low ^ salt) & ~uint64_t{1};
  std::atomic<uint64_t>& place = examined[(hash >> 1) % examined.size()];
  uint64_t verdict = place.load(std::memory_order_relaxed);
  if ((verdict & ~uint64_t{1}) != hash) {
    verdict = hash | (examine(access, may_report) ? 1 : 0);
    place.store(verdict, std::memory_order_relaxed);
  }
  return verdict & 1 ? access.image : &null_image;
} catch (const std::exception&) {
  return &null_image;
}

bool DescriptorWatch::examine(const spirv::ImageAccess& access, bool may_report) {
  const Element element = element_at(access.image);
  // An empty array has no descriptor to read, and its index has had the message.
  if (!element.variable) return false;
  const uint32_t serial = access.image->serial;
  const SharedRecord view = recorded_.inspector->objects.find_serial(serial);
  const bool is_usable = view && !view->is_destroyed && !view->freed_memory();
  if (!may_report) return is_usable;

  const auto title = [&] { return descriptor_title(*element.variable, element.index); };
  const auto unwritten = [&](const Element& empty, const char* what) {
    keep(empty, {join("VUID-", recorded_.name, "-None-08114"),
                 join("no ", what, " was written to ", descriptor_title(*empty.variable, empty.index))});
  };
  if (serial == 0) {
    if (!recorded_.inspector->features.null_descriptor) unwritten(element, "view");
    return false;
  }
  if (!view || view->is_gone()) {
    keep(element, {dead_object_rule,
                   join(title(), " is ", view ? view->title_and_loss() : "a view that was destroyed",
                        is_usable ? "" : "\n  it is read as 0, and stores to it are dropped"),
                   {view}});
    return is_usable;
  }
  if (access.sampler) {
    const Element sampler = element_at(access.sampler);
    if (!sampler.variable) return false;
    if (access.sampler->max_anisotropy == 0) unwritten(sampler, "sampler");
  }
  std::optional<uint32_t> input_index = element.variable->input_index;
  if (input_index) *input_index += element.index;
  check_image_use(recorded_, draw_, {access, *view, input_index}, [&](std::string_view rule, const std::string& text) {
    keep(element, {rule.empty() ? "" : join("VUID-", rule),
                   join(title(), " is ", view->title(), ", ", text),
                   {view},
                   rule.empty()});
  });
  return true;
}

DescriptorWatch::Element DescriptorWatch::element_at(const void* descriptor) const {
  for (const StageRecord& stage : recorded_.pipeline->stages) {
    for (const spirv::DescriptorDescription& variable : stage.description.images) {
      const spirv::BindingLayout& binding = variable.binding;
      const std::byte* first = checked_.resources.sets[variable.set] + binding.offset_bytes;
      const uint64_t index =
          (reinterpret_cast<uintptr_t>(descriptor) - reinterpret_cast<uintptr_t>(first)) / binding.stride_bytes;
      if (index < element_count(recorded_, variable)) return {&variable, static_cast<uint32_t>(index)};
    }
  }
  return {};
}

void DescriptorWatch::note_index(uint32_t set, uint32_t binding, uint32_t index) noexcept try {
  for (const StageRecord& stage : recorded_.pipeline->stages) {
    for (const auto* variables : {&stage.description.buffers, &stage.description.images}) {
      for (const spirv::DescriptorDescription& variable : *variables) {
        if (variable.set != set || variable.binding.binding != binding) continue;
        return keep({&variable, index},
                    {join("VUID-", recorded_.name, "-None-10068"),
                     join("a shader takes element ", static_cast<int32_t>(index), " of ", descriptor_title(variable),
                          ", which has ", element_count(recorded_, variable), "\n  it gets the last one")});
      }
    }
  }
} catch (const std::exception&) {
  return;
}

void DescriptorWatch::keep(const Element& element, Finding finding) {
  const std::lock_guard lock(mutex_);
  const auto [place, is_new] =
      kept_.try_emplace({element.variable->set, element.variable->binding.binding, finding.rule});
  Kept& kept = place->second;
  if (is_new || std::tie(element.index, finding.text) < std::tie(kept.element, kept.finding.text))
    kept = {element.index, std::move(finding)};
}

void DescriptorWatch::add_findings(Subject& subject) {
  for (auto& [cause, kept] : kept_) subject.add_finding(std::move(kept.finding));
}

}  // namespace retriever::debug
