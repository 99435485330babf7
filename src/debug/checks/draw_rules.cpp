#include "debug/checks/draw_rules.hpp"

#include <algorithm>

#include "debug/checks/attachment_rules.hpp"
#include "debug/checks/output_rules.hpp"
#include "debug/checks/stage_rules.hpp"
#include "debug/checks/state_rules.hpp"
#include "debug/text.hpp"
#include "vertex_fetch/attributes.hpp"

namespace retriever::debug {

using spirv::NumericType;

namespace {

// A pipeline's own state is checked here too, because it gets its name only after its creation.
void check_input(Subject& subject, const DrawFacts& draw, const spirv::InputDescription& input) {
  const bool is_dynamic = subject.recorded.pipeline->has_dynamic_input;
  const auto add = [&](const char* static_rule, const char* dynamic_rule, const std::string& text,
                       bool is_note = false) {
    subject.add_finding({is_dynamic ? join("VUID-", subject.recorded.name, "-", dynamic_rule)
                                    : join("VUID-VkGraphicsPipelineCreateInfo-", static_rule),
                         location_title(subject, input.location) + text,
                         {},
                         is_note});
  };
  const uint32_t location = vertex_fetch::feeding_location(draw.layout, input.location);
  const VkFormat id = draw.layout.attributes[location].format;
  if (id == VK_FORMAT_UNDEFINED) {
    return add("Input-07904", "Input-07939", " has no attribute\n  it reads (0,0,0,1)",
               subject.features().attribute_robustness);
  }
  const format::Format& format = format::get_format(id);
  if (format.is_64_bit() && !input.is_64_bit) {
    add("pVertexInputState-08929", "format-08936", join(" is not 64-bit, but its format is ", format.name));
  } else if (!format.is_64_bit() && input.is_64_bit) {
    add("pVertexInputState-08930", "format-08937", join(" is 64-bit, but its format is ", format.name));
  } else if (numeric_type(format) != input.type) {
    add("Input-08733", "Input-08734",
        join(" takes ", name_of(input.type), ", but ", format.name, " gives ", name_of(numeric_type(format)),
             "\n  the bits are passed on unconverted"),
        is_dynamic && subject.features().legacy_attributes && !input.is_64_bit);
  } else if (input.is_64_bit && (input.location - location) * 4 + input.word_count > format.word_count()) {
    add("pVertexInputState-09198", "None-09203", join(" has components that ", format.name, " lacks"));
  }
}

void check_binding(Subject& subject, const DrawFacts& draw, uint32_t location) {
  const uint32_t binding = draw.layout.attributes[location].binding;
  const BoundInput& input = *subject.recorded.input;
  const BoundBuffer& bound = input.vertices[binding];
  if (!bound.buffer) {
    subject.add(bound.is_bound ? "None-04008" : "None-04007",
                join(location_title(subject, location), " reads binding ", binding,
                     bound.is_bound ? ", which is VK_NULL_HANDLE" : ", to which no buffer is bound"),
                nullptr, bound.is_bound && subject.features().null_descriptor);
    return;
  }
  if (is_gone(bound.buffer)) subject.check_alive(bound.buffer, join("vertex binding ", binding));

  const PipelineRecord& pipeline = *subject.recorded.pipeline;
  if (!pipeline.has_dynamic_strides || pipeline.has_dynamic_input) return;
  if (!(input.given_strides >> binding & 1)) {
    return subject.add("pStrides-04913", join("the stride of binding ", binding, " is dynamic, but was never set"));
  }
  uint64_t extent_bytes = 0;
  for (const vertex_fetch::Attribute& attribute : draw.fetched.attributes) {
    if (attribute.format == VK_FORMAT_UNDEFINED || attribute.binding != binding) continue;
    extent_bytes =
        std::max(extent_bytes, uint64_t{attribute.offset_bytes} + format::get_format(attribute.format).size_bytes);
  }
  if (const uint32_t stride_bytes = draw.buffers.bindings[binding].stride_bytes;
      stride_bytes != 0 && stride_bytes < extent_bytes) {
    subject.findings.push_back({"VUID-vkCmdBindVertexBuffers2-pStrides-06209",
                                join("binding ", binding, " has the dynamic stride ", stride_bytes,
                                     ", but its attributes span ", extent_bytes, " bytes"),
                                {bound.buffer}});
  }
}

void check_indices(Subject& subject, const DrawFacts& draw) {
  const BoundBuffer& bound = subject.recorded.input->indices;
  if (!bound.buffer) {
    return subject.add("None-07312",
                       bound.is_bound ? "the index buffer is VK_NULL_HANDLE\n  every index is 0"
                                      : "no index buffer is bound\n  every index is 0",
                       nullptr, subject.features().has("maintenance6"));
  }
  subject.check_alive(bound.buffer, "the index buffer");
  const vertex_fetch::IndexBuffer& indices = draw.buffers.indices;
  const uint64_t end = uint64_t{draw.call.first} + draw.call.count;
  if (end * indices.index_bytes <= indices.size_bytes) return;
  const uint64_t first_outside = std::max<uint64_t>(indices.size_bytes / indices.index_bytes, draw.call.first);
  subject.add("robustBufferAccess2-08798",
              join("the indices reach past the end of ", bound.buffer->title(), "\n  (", draw.call.first, " + ",
                   draw.call.count, ") * ", indices.index_bytes, " = ", end * indices.index_bytes, " bytes, but ",
                   indices.size_bytes, " are bound\n  the last ", end - first_outside, " are read as 0"),
              bound.buffer, subject.recorded.pipeline->stage(ir::Stage::vertex).has_robust_indices);
  if (subject.recorded.arguments[0])
    subject.findings.back().rule = "VUID-VkDrawIndexedIndirectCommand-robustBufferAccess2-08798";
}

}  // namespace

NumericType numeric_type(const format::Format& format) {
  if (!format.is_integer()) return NumericType::floating;
  return format.is_signed() ? NumericType::signed_integer : NumericType::unsigned_integer;
}

const char* name_of(NumericType type) {
  constexpr const char* names[] = {"floats", "signed integers", "unsigned integers"};
  return names[static_cast<size_t>(type)];
}

std::string_view input_name(const Subject& subject, uint32_t location) {
  const auto& inputs = subject.recorded.pipeline->stage(ir::Stage::vertex).description.inputs;
  const auto found = std::ranges::find(inputs, location, &spirv::InputDescription::location);
  return found == inputs.end() ? std::string_view() : found->name;
}

std::string location_title(const Subject& subject, uint32_t location) {
  const std::string_view name = input_name(subject, location);
  return join("location ", location, name.empty() ? "" : " (" + escape(name) + ")");
}

void check_draw(Subject& subject, const DrawFacts& draw) {
  const RecordedCommand& recorded = subject.recorded;
  const PipelineRecord& pipeline = *recorded.pipeline;
  for (const SharedRecord& buffer : recorded.arguments) subject.check_alive(buffer, "the source of its arguments");
  const bool is_indirect = recorded.arguments[0] && recorded.name != std::string_view("vkCmdDrawIndirectByteCountEXT");
  if (is_indirect && draw.call.first_instance != 0 && !subject.features().indirect_first_instance) {
    subject.findings.push_back({draw.call.indexed ? "VUID-VkDrawIndexedIndirectCommand-firstInstance-00554"
                                                  : "VUID-VkDrawIndirectCommand-firstInstance-00501",
                                join("firstInstance is ", draw.call.first_instance, " in ",
                                     recorded.arguments[0]->title(), ", but drawIndirectFirstInstance is not enabled"),
                                {recorded.arguments[0]}});
  }
  if (draw.call.indexed) check_indices(subject, draw);
  check_states(subject, draw);
  check_stages(subject, draw);
  check_attachments(subject, draw);
  check_output(subject, draw);
  if (recorded.unset_states != 0 && (recorded.unset_states & set_of(VK_DYNAMIC_STATE_VERTEX_INPUT_EXT))) return;

  uint32_t checked_bindings = 0;
  for (const spirv::InputDescription& input : pipeline.stage(ir::Stage::vertex).description.inputs) {
    check_input(subject, draw, input);
    const vertex_fetch::Attribute& attribute = draw.fetched.attributes[input.location];
    if (attribute.format == VK_FORMAT_UNDEFINED || (checked_bindings >> attribute.binding & 1)) continue;
    checked_bindings |= 1U << attribute.binding;
    check_binding(subject, draw, input.location);
  }
}

}  // namespace retriever::debug
