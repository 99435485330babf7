#include "stages/primitive_inputs.hpp"

#include "ir/memory.hpp"

namespace retriever::stages {
namespace {

using namespace ir;

template <class V>
V work_field(size_t offset) {
  return load_field<V>(parameter(0), offset);
}

// Every offset is in range, so no lane needs a mask.
U32 load_word(size_t array_field, U32 offset_bytes, int64_t displacement = 0) {
  return load<U32>({.base = work_field<Address>(array_field),
                    .offset = offset_bytes,
                    .displacement = displacement,
                    .flags = flag::invariant | flag::all_lanes});
}

}  // namespace

void list_corners(const PrimitiveBatch& batch, const RecordLayout& layout, std::vector<uint32_t>& offsets) {
  const uint32_t corners = batch.topology.corners;
  const uint32_t stride = batch.topology.slots_per_primitive();
  const uint32_t record_bytes = layout.size_bytes();
  const size_t count = batch.count();
  offsets.resize(count * corners);
  for (uint32_t corner = 0; corner < corners; ++corner) {
    const uint16_t* const slots = batch.streams[0].data() + batch.topology.member_of(corner);
    for (size_t n = 0; n < count; ++n) offsets[n * corners + corner] = slots[n * stride] * record_bytes;
  }
}

Value provide_primitive_input(const InputRequest& request, const RecordLayout& layout, U32 primitive) {
  const auto corners = [] { return work_field<U32>(offsetof(PrimitiveWork, corners)); };
  if (request.a.present()) {
    const std::optional<uint32_t> place = layout.offset_of(request.port);
    if (!place) return U32(0U);
    const U32 corner = primitive * corners() + min(U32(request.a), corners() - 1U);
    return load_word(offsetof(PrimitiveWork, records), load_word(offsetof(PrimitiveWork, corner_offsets), corner * 4U),
                     *place);
  }
  switch (request.port.kind) {
    case PortKind::resources: return work_field<Address>(offsetof(PrimitiveWork, resources));
    case PortKind::view_index: return work_field<U32>(offsetof(PrimitiveWork, view));
    case PortKind::patch_vertices: return corners();
    case PortKind::primitive_id: return load_word(offsetof(PrimitiveWork, ids), primitive * 4U);
    // These belong to a vertex, and the shader has named none.
    case PortKind::location:
    case PortKind::patch_location: return U32(0U);
    default: return {};
  }
}

}  // namespace retriever::stages
