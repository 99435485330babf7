#include "vertex_fetch/attributes.hpp"

#include <algorithm>
#include <bit>

#include "base/error.hpp"
#include "format/texel.hpp"
#include "ir/byte_runs.hpp"

namespace retriever::vertex_fetch {

using namespace ir;

uint32_t feeding_location(const VertexLayout& layout, uint32_t location) {
  if (location == 0 || layout.attributes[location].format != VK_FORMAT_UNDEFINED) return location;
  const VkFormat before = layout.attributes[location - 1].format;
  return before != VK_FORMAT_UNDEFINED && format::get_format(before).size_bytes > 16 ? location - 1 : location;
}

VertexLayout without_unused(const VertexLayout& layout, uint32_t locations) {
  VertexLayout used;
  for (; locations != 0; locations &= locations - 1) {
    const uint32_t location = feeding_location(layout, std::countr_zero(locations));
    const Attribute& attribute = layout.attributes[location];
    if (attribute.format == VK_FORMAT_UNDEFINED) continue;
    used.attributes[location] = attribute;
    used.instance_rate_bindings |= layout.instance_rate_bindings & 1U << attribute.binding % max_bindings;
  }
  return used;
}

uint32_t vertex_rate_locations(const VertexLayout& layout) {
  uint32_t locations = 0;
  for (uint32_t location = 0; location < max_attributes; ++location) {
    const Attribute& attribute = layout.attributes[feeding_location(layout, location)];
    const bool instance_rate = (layout.instance_rate_bindings >> attribute.binding % max_bindings & 1) != 0;
    if (attribute.format != VK_FORMAT_UNDEFINED && !instance_rate) locations |= 1U << location;
  }
  return locations;
}

Value AttributeFetcher::word(uint32_t index, Type type) {
  const uint32_t location = feeding_location(layout_, index / 4);
  const bool is_wide = bit_width(type) == 64;
  if (layout_.attributes[location].format != VK_FORMAT_UNDEFINED) {
    const Words& values = fetch(location).values;
    const uint32_t first = index - location * 4;
    if (!is_wide) return values[first];
    const auto half = [&](uint32_t n) {
      return n < values.size() && values[n].present() ? convert<U64>(bit_cast<U32>(values[n])) : U64(0);
    };
    return half(first) | half(first + 1) << 32U;
  }
  if (is_wide || index % 4 != 3) return constant(type, 0);
  return type == Type::f32 ? Value(F32(1.0F)) : Value(U32(1U));
}

const AttributeFetcher::Steps& AttributeFetcher::fetch(uint32_t location) {
  Steps& steps = fetched_[location];
  Words& values = steps.values;
  if (values[0].present()) return steps;
  const Attribute& attribute = layout_.attributes[location];
  const format::Format& format = format::get_format(attribute.format);
  if (!format.is_colour()) fail_unsupported("VK_FORMAT_%s as a vertex format", format.name);

  read_bytes(attribute, format.size_bytes, steps);
  const std::array<U32, 8>& words = steps.bytes;
  if (format.is_64_bit()) {
    // These are not converted, and get no defaults.
    std::ranges::transform(words, values.begin(), [](U32 word) { return word.present() ? word : U32(0U); });
  } else {
    std::ranges::copy(format::decode(format, {words[0], words[1], words[2], words[3]}), values.begin());
  }
  return steps;
}

void AttributeFetcher::read_bytes(const Attribute& attribute, uint32_t size_bytes, Steps& steps) const {
  const Address binding = inputs_.bindings + use_.index_of(attribute.binding) * sizeof(FetchBinding);
  const auto base = load_field<Address>(binding, offsetof(FetchBinding, address));
  const auto stride = load_field<U32>(binding, offsetof(FetchBinding, stride_bytes));
  const bool instance_rate = (layout_.instance_rate_bindings >> attribute.binding & 1) != 0;
  const U32 element = instance_rate ? instance_element(inputs_.instance_index, inputs_.first_instance,
                                                       binding + offsetof(FetchBinding, divisor))
                                    : inputs_.vertex_index;

  Op op = Op::load;
  Access at{.base = base, .displacement = attribute.offset_bytes, .flags = flag::invariant};
  if (addressing_ == Addressing::checked) {
    const U64 start = convert<U64>(element) * convert<U64>(stride);
    const uint64_t extent = uint64_t{attribute.offset_bytes} + size_bytes;
    at.base = base + start;
    at.predicate = start + extent <= load_field<U64>(binding, offsetof(FetchBinding, size_bytes));
  } else if (addressing_ == Addressing::contiguous && !instance_rate) {
    op = Op::load_strided;
    at.base = base + convert<U64>(inputs_.first_vertex * stride);
    at.offset = stride;
  } else {
    at.offset = element * stride;
  }
  steps.element = element;
  load_bytes(op, at, size_bytes, steps.bytes);
}

}  // namespace retriever::vertex_fetch
