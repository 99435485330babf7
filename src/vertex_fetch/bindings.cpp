#include "vertex_fetch/bindings.hpp"

#include <algorithm>
#include <bit>

#include "base/error.hpp"
#include "format/format.hpp"

namespace retriever::vertex_fetch {

BindingUse::BindingUse(const VertexLayout& layout) : instance_rate_(layout.instance_rate_bindings) {
  for (const Attribute& attribute : layout.attributes) {
    if (attribute.format == VK_FORMAT_UNDEFINED) continue;
    if (attribute.binding >= max_bindings) fail_invalid("vertex binding %u is above the limit", attribute.binding);
    used_ |= 1U << attribute.binding;
    const uint64_t end = uint64_t{attribute.offset_bytes} + format::get_format(attribute.format).size_bytes;
    extent_bytes_[attribute.binding] = std::max(extent_bytes_[attribute.binding], end);
  }
}

unsigned BindingUse::index_of(uint32_t binding) const { return std::popcount(used_ & ((1U << binding) - 1)); }

std::span<const FetchBinding> BindingUse::bind(const VertexBuffers& buffers, Arena& arena) const {
  constexpr uint64_t all = uint64_t{1} << 32;
  const size_t count = std::popcount(used_);
  auto* const first = static_cast<FetchBinding*>(arena.allocate(count * sizeof(FetchBinding), alignof(FetchBinding)));
  FetchBinding* next = first;
  for (uint32_t left = used_; left != 0; left &= left - 1) {
    const int number = std::countr_zero(left);
    const VertexBinding& bound = buffers.bindings[number];
    const bool instance_rate = (instance_rate_ >> number & 1) != 0;
    const uint64_t reach = std::min(bound.size_bytes, all);
    const uint64_t extent = extent_bytes_[number];
    *next++ = {.address = bound.address,
               .size_bytes = bound.size_bytes,
               .stride_bytes = bound.stride_bytes,
               .divisor = Divisor(instance_rate ? bound.divisor : 1),
               .instance_rate = instance_rate,
               .safe_elements = extent > reach            ? 0
                                : bound.stride_bytes == 0 ? all
                                                          : (reach - extent) / bound.stride_bytes + 1};
  }
  return {first, count};
}

bool is_in_bounds(std::span<const FetchBinding> bindings, uint32_t highest_vertex, uint32_t first_instance,
                  uint32_t last_instance) {
  return std::ranges::all_of(bindings, [&](const FetchBinding& binding) {
    const uint64_t highest =
        binding.instance_rate ? uint64_t{first_instance} + binding.divisor.divide(last_instance) : highest_vertex;
    return highest < binding.safe_elements;
  });
}

}  // namespace retriever::vertex_fetch
