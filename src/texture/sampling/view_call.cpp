#include "texture/sampling/view_call.hpp"

#include <vector>

#include "ir/control.hpp"
#include "texture/sampling/image_access.hpp"

namespace retriever::texture {
namespace {

using namespace ir;
using format::Texel;

// One call of a view's routine, for a uniform view and sampler.
Texel call_routine(Address descriptor, Address sampler, Request request, std::span<const Value> vectors, Type type) {
  const size_t result_count = first_read_offset_vector + (request.in_quads ? max_read_offset_vectors : 0);
  const auto vector_count = static_cast<int64_t>(std::max(vectors.size(), result_count));
  const Address arguments = reserve_frame(static_cast<uint32_t>(vector_offset_bytes(vector_count)));
  const Address run = load_field<Address>(descriptor, offsetof(ImageDescriptor, run));
  const auto pass_operands = [&] {
    store({.base = arguments}, U32(std::bit_cast<uint32_t>(request)));
    store({.base = arguments, .displacement = offsetof(ArgumentHeader, active_lanes)}, ballot(active()));
    // A quad's lanes give the implicit level of detail even where they are inactive. Only a write shows a NaN's bits.
    const uint8_t flags = flag::all_lanes | (request.operation == Operation::write ? 0 : flag::hides_nan);
    int64_t index = 0;
    for (const Value vector : vectors) store_vector(arguments, vector_offset_bytes(index++), vector, flags);
    call(run, descriptor, sampler, arguments);
  };
  const auto give_zeros = [&] {
    if (request.operation == Operation::write) return;
    for (int index = 0; index < 4; ++index)
      store_vector(arguments, vector_offset_bytes(index), U32(0), flag::all_lanes);
  };
  when(run != uint64_t{0}, pass_operands, give_zeros);
  Texel result;
  for (unsigned index = 0; index < 4; ++index) {
    result[index] = load_strided(
        type, {.base = arguments, .offset = 4U, .displacement = vector_offset_bytes(index), .flags = flag::all_lanes});
  }
  return result;
}

template <class Operands>
OperandList load_operands(Operands operands, Request request, Address arguments) {
  unsigned position = 0;
  int64_t index = 0;
  visit_operands(operands, [&]<class V>(V& operand) {
    if ((request.operands >> position++ & 1) == 0) return;
    const int64_t displacement = vector_offset_bytes(index++);
    const bool is_uniform = request.uniform_lod && static_cast<Value*>(&operand) == &lod_of(operands);
    operand = is_uniform ? load<V>({.base = arguments, .displacement = displacement})
                         : load_vector<V>(arguments, displacement);
  });
  return list_operands(operands);
}

}  // namespace

Texel call_view(const ImageOp& op) {
  std::vector<Value> vectors;
  for (const Value operand : op.operands) {
    if (operand.present()) vectors.push_back(operand);
  }
  if (!op.non_uniform) return call_routine(first(op.descriptor), first(op.sampler), op.request, vectors, op.type);

  Texel result;
  for (Value& variable : result) variable = make_variable(op.type);
  for_each_distinct(op.descriptor, [&](Value one_image) {
    for_each_distinct(op.sampler, [&](Value one_sampler) {
      const Texel part = call_routine(Address(one_image), Address(one_sampler), op.request, vectors, op.type);
      for (unsigned index = 0; index < 4; ++index) write_variable(result[index], {}, part[index]);
    });
  });
  for (Value& value : result) value = read_variable(value, op.type);
  return result;
}

void emit_image_routine(const ViewState& state, SamplerState sampler, Request request) {
  const Address arguments = parameter(2);
  const AccessContext context{
      .request = request,
      .state = state,
      .sampler = sampler,
      .view = {parameter(0)},
      .active_lanes = from_bits(load_field<U32>(arguments, offsetof(ArgumentHeader, active_lanes))),
      .level_guess = {.base = arguments, .displacement = offsetof(ArgumentHeader, level_guess)}};
  const OperandList operands =
      with_operands_of(request.operation, [&](auto none) { return load_operands(none, request, arguments); });
  const auto [texel, read_offsets] = emit_image_access(context, parameter(1), operands);
  if (request.operation == Operation::write) return;

  const bool may_be_nan = format::get_format(state.format).is_float() || request.operation == Operation::query_lod;
  for (unsigned index = 0; index < 4; ++index)
    store_vector(arguments, vector_offset_bytes(index), texel[index], may_be_nan ? 0 : flag::hides_nan);
  for (unsigned index = 0; index < read_offset_vectors(sampler, state, request); ++index)
    store_vector(arguments, vector_offset_bytes(first_read_offset_vector + index), read_offsets[index]);
}

}  // namespace retriever::texture
