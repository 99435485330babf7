#include "debug/checks/input_rules.hpp"

#include <algorithm>

#include "debug/text.hpp"
#include "format/format.hpp"
#include "vertex_fetch/vertex_input.hpp"

namespace retriever::debug {
namespace {

// The same rules have one VUID for pipelines and another for dynamic state.
struct Rules {
  std::string_view whole, binding_count, attribute_count, undescribed, same_binding, same_location;
  std::string_view binding, binding_number, stride;
  std::string_view attribute, location, attribute_binding, offset, format;
  std::string_view divisor, zero_divisor, other_divisor, rate;
};

constexpr Rules static_rules{"VkPipelineVertexInputStateCreateInfo-",
                             "vertexBindingDescriptionCount-00613",
                             "vertexAttributeDescriptionCount-00614",
                             "binding-00615",
                             "pVertexBindingDescriptions-00616",
                             "pVertexAttributeDescriptions-00617",
                             "VkVertexInputBindingDescription-",
                             "binding-00618",
                             "stride-00619",
                             "VkVertexInputAttributeDescription-",
                             "location-00620",
                             "binding-00621",
                             "offset-00622",
                             "format-00623",
                             "VkVertexInputBindingDivisorDescription-",
                             "vertexAttributeInstanceRateZeroDivisor-02228",
                             "vertexAttributeInstanceRateDivisor-02229",
                             "inputRate-01871"};

constexpr Rules dynamic_rules{"vkCmdSetVertexInputEXT-",
                              "vertexBindingDescriptionCount-04791",
                              "vertexAttributeDescriptionCount-04792",
                              "binding-04793",
                              "pVertexBindingDescriptions-04794",
                              "pVertexAttributeDescriptions-04795",
                              "VkVertexInputBindingDescription2EXT-",
                              "binding-04796",
                              "stride-04797",
                              "VkVertexInputAttributeDescription2EXT-",
                              "location-06228",
                              "binding-06229",
                              "offset-06230",
                              "format-04805",
                              "VkVertexInputBindingDescription2EXT-",
                              "divisor-04798",
                              "divisor-04799",
                              "divisor-06227"};

struct InputCheck {
  void at_most(uint64_t value, uint32_t most, std::string_view what, std::string_view owner,
               std::string_view rule) const {
    if (value > most) report.error(join(owner, rule), join(what, " is ", value, ", but the most is ", most));
  }

  template <class Binding, class Attribute>
  void descriptions(std::span<const Binding> bindings, std::span<const Attribute> attributes) const {
    using vertex_fetch::max_attributes, vertex_fetch::max_bindings;
    at_most(bindings.size(), max_bindings, "the number of bindings", rules.whole, rules.binding_count);
    at_most(attributes.size(), max_attributes, "the number of attributes", rules.whole, rules.attribute_count);
    for (const Binding& one : bindings) {
      at_most(one.binding, max_bindings - 1, "a binding's number", rules.binding, rules.binding_number);
      at_most(one.stride, max_binding_stride_bytes, join("the stride of binding ", one.binding), rules.binding,
              rules.stride);
      if (const uint32_t rate = one.inputRate; rate > VK_VERTEX_INPUT_RATE_INSTANCE) {
        report.error(join(rules.binding, "inputRate-parameter"),
                     join("binding ", one.binding, " has ", rate, " for its VkVertexInputRate"));
      }
      if (&*std::ranges::find(bindings, one.binding, &Binding::binding) != &one) {
        report.error(join(rules.whole, rules.same_binding), join("binding ", one.binding, " is described twice"));
      }
    }
    for (const Attribute& one : attributes) {
      const std::string name = join("location ", one.location);
      at_most(one.location, max_attributes - 1, "an attribute's location", rules.attribute, rules.location);
      at_most(one.binding, max_bindings - 1, "the binding of " + name, rules.attribute, rules.attribute_binding);
      at_most(one.offset, max_attribute_offset_bytes, "the offset of " + name, rules.attribute, rules.offset);
      if (const format::Format* format = format::find_format(one.format); !format || !format->is_colour()) {
        report.error(join(rules.attribute, rules.format),
                     join(name, " has VkFormat ", int{one.format}, ", which is no vertex format"));
      }
      if (std::ranges::find(bindings, one.binding, &Binding::binding) == bindings.end()) {
        report.error(join(rules.whole, rules.undescribed),
                     join(name, " uses binding ", one.binding, ", which is not described"));
      }
      if (&*std::ranges::find(attributes, one.location, &Attribute::location) != &one) {
        report.error(join(rules.whole, rules.same_location), name + " is described twice");
      }
    }
  }

  // No divisor can break 01870 or 06226: maxVertexAttribDivisor is the greatest 32-bit number.
  void divisor(uint32_t binding, uint32_t value, bool has_wrong_rate) const {
    const Features& features = report.inspector.features;
    const auto error = [&](std::string_view rule, const char* reason) {
      report.error(join(rules.divisor, rule), join("binding ", binding, " has divisor ", value, ", but ", reason));
    };
    if (value == 0 && !features.has("vertexAttributeInstanceRateZeroDivisor"))
      error(rules.zero_divisor, "vertexAttributeInstanceRateZeroDivisor is not enabled");
    if (value != 1 && !features.has("vertexAttributeInstanceRateDivisor"))
      error(rules.other_divisor, "vertexAttributeInstanceRateDivisor is not enabled");
    if (has_wrong_rate) error(rules.rate, "it is not described with VK_VERTEX_INPUT_RATE_INSTANCE");
  }

  const CommandReport& report;
  const Rules& rules;
};

}  // namespace

void check_vertex_input(const CommandReport& report, const VkPipelineVertexInputStateCreateInfo& info,
                        const VkPipelineVertexInputDivisorStateCreateInfo* divisors) {
  const InputCheck check{report, static_rules};
  const std::span bindings(info.pVertexBindingDescriptions, info.vertexBindingDescriptionCount);
  check.descriptions(bindings, std::span(info.pVertexAttributeDescriptions, info.vertexAttributeDescriptionCount));
  if (info.flags != 0) report.error(join(static_rules.whole, "flags-zerobitmask"), "the vertex input state has flags");
  if (!divisors) return;
  if (divisors->vertexBindingDivisorCount == 0) {
    report.error("VkPipelineVertexInputDivisorStateCreateInfo-vertexBindingDivisorCount-arraylength",
                 "the list of divisors is empty: leave its structure out");
  }
  for (const auto& one : std::span(divisors->pVertexBindingDivisors, divisors->vertexBindingDivisorCount)) {
    check.at_most(one.binding, vertex_fetch::max_bindings - 1, "a divisor's binding", static_rules.divisor,
                  "binding-01869");
    if (one.binding >= vertex_fetch::max_bindings) continue;
    const auto found = std::ranges::find(bindings, one.binding, &VkVertexInputBindingDescription::binding);
    check.divisor(one.binding, one.divisor,
                  found == bindings.end() || found->inputRate != VK_VERTEX_INPUT_RATE_INSTANCE);
  }
}

void check_vertex_input(const CommandReport& report, std::span<const VkVertexInputBindingDescription2EXT> bindings,
                        std::span<const VkVertexInputAttributeDescription2EXT> attributes) {
  if (!report.inspector.features.has("vertexInputDynamicState") && !report.inspector.features.has("shaderObject"))
    report.own_error("None-08546", "neither vertexInputDynamicState nor shaderObject is enabled");
  const InputCheck check{report, dynamic_rules};
  check.descriptions(bindings, attributes);
  for (const VkVertexInputBindingDescription2EXT& one : bindings) {
    check.divisor(one.binding, one.divisor, one.divisor != 1 && one.inputRate != VK_VERTEX_INPUT_RATE_INSTANCE);
  }
}

bool is_list(VkPrimitiveTopology topology) {
  return topology == VK_PRIMITIVE_TOPOLOGY_POINT_LIST || topology == VK_PRIMITIVE_TOPOLOGY_LINE_LIST ||
         topology == VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST ||
         topology == VK_PRIMITIVE_TOPOLOGY_LINE_LIST_WITH_ADJACENCY ||
         topology == VK_PRIMITIVE_TOPOLOGY_TRIANGLE_LIST_WITH_ADJACENCY;
}

const char* topology_name(VkPrimitiveTopology topology) {
  constexpr const char* names[] = {"POINT_LIST",
                                   "LINE_LIST",
                                   "LINE_STRIP",
                                   "TRIANGLE_LIST",
                                   "TRIANGLE_STRIP",
                                   "TRIANGLE_FAN",
                                   "LINE_LIST_WITH_ADJACENCY",
                                   "LINE_STRIP_WITH_ADJACENCY",
                                   "TRIANGLE_LIST_WITH_ADJACENCY",
                                   "TRIANGLE_STRIP_WITH_ADJACENCY",
                                   "PATCH_LIST"};
  return static_cast<size_t>(topology) < std::size(names) ? names[topology] : "OTHER";
}

void check_input_assembly(const CommandReport& report, const VkPipelineInputAssemblyStateCreateInfo& info,
                          bool is_static) {
  const auto error = [&](const char* number, const char* text) {
    report.error(join("VkPipelineInputAssemblyStateCreateInfo-topology-", number), text);
  };
  const Features& features = report.inspector.features;
  if (info.flags != 0)
    report.error("VkPipelineInputAssemblyStateCreateInfo-flags-zerobitmask", "the input assembly state has flags");
  if (is_static && info.primitiveRestartEnable && is_list(info.topology) && !features.list_restart) {
    error("06252", "a list has primitive restart, but primitiveTopologyListRestart is not enabled");
  }
  if (static_cast<uint32_t>(info.topology) > VK_PRIMITIVE_TOPOLOGY_PATCH_LIST) {
    error("parameter", "the topology is no VkPrimitiveTopology");
  } else if (info.topology == VK_PRIMITIVE_TOPOLOGY_PATCH_LIST) {
    if (!features.has("tessellationShader"))
      error("00430", "the topology is a patch list, but tessellationShader is not enabled");
    if (is_static && info.primitiveRestartEnable && !features.has("primitiveTopologyPatchListRestart"))
      error("06253", "a patch list has primitive restart, but primitiveTopologyPatchListRestart is not enabled");
  } else if (info.topology >= VK_PRIMITIVE_TOPOLOGY_LINE_LIST_WITH_ADJACENCY && !features.has("geometryShader")) {
    error("00429", "the topology has adjacency, but geometryShader is not enabled");
  }
}

}  // namespace retriever::debug
