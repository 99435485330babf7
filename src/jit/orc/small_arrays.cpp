#include "jit/orc/small_arrays.hpp"

#include <algorithm>

namespace retriever::jit::orc {
namespace {

using ir::Id;
using ir::Instruction;
using ir::Op;

constexpr uint64_t no_limit = uint64_t{1} << 32;

std::optional<uint64_t> constant_of(const ir::Function& function, Id id) {
  if (function[id].op == Op::splat) id = function[id].operands[0];
  if (id == ir::no_id || function[id].op != Op::constant) return {};
  return function[id].immediate;
}

std::optional<ArrayAccess> match_product(const ir::Function& function, Id id) {
  const Instruction& product = function[id];
  if (product.op != Op::mul && product.op != Op::shl) return {};
  const auto factor = constant_of(function, product.operands[1]);
  if (!factor) return {};
  const uint64_t stride = product.op == Op::mul ? *factor : uint64_t{1} << *factor % 32;
  return ArrayAccess{product.operands[0], static_cast<uint32_t>(stride), no_limit};
}

std::optional<ArrayAccess> match_slot(const ir::Function& function, Id id) {
  if (function[id].op != Op::add) return {};
  for (const unsigned first : {0, 1}) {
    const auto slot = match_product(function, function[id].operands[first]);
    const auto lane = match_product(function, function[id].operands[1 - first]);
    if (!slot || !lane || function[lane->index].op != Op::lane_index) continue;
    if (lane->stride_bytes == 4 && slot->stride_bytes == 4 * ir::lane_count) return slot;
  }
  return {};
}

// A comparison that bounds an index lies near the top of the predicate, beside the mask.
uint64_t limit_under(const ir::Function& function, Id predicate, Id index, int depth = 3) {
  const auto [a, b] = std::pair(function[predicate].operands[0], function[predicate].operands[1]);
  if (function[predicate].op == Op::ult && a == index) return constant_of(function, b).value_or(no_limit);
  if (function[predicate].op != Op::bit_and || depth == 0) return no_limit;
  return std::min(limit_under(function, a, index, depth - 1), limit_under(function, b, index, depth - 1));
}

}  // namespace

std::optional<ArrayAccess> match_array_access(const ir::Function& lowered, const Instruction& access) {
  if (access.op != Op::load && access.op != Op::store) return {};
  const Op base = lowered[access.operands[0]].op;
  std::optional<ArrayAccess> array;
  if (base == Op::frame) array = match_slot(lowered, access.operands[1]);
  if (base == Op::table && access.op == Op::load) array = match_product(lowered, access.operands[1]);
  if (array) array->index_limit = limit_under(lowered, access.operands[2], array->index);
  return array;
}

}  // namespace retriever::jit::orc
