#include "exec/vertex_sink.hpp"

#include "ir/control.hpp"
#include "ir/memory.hpp"

namespace retriever::exec {
namespace {

using namespace ir;

Address sink_field(size_t offset) { return load_field<Address>(parameter(1), offset); }

// One of the sink's arrays, from the slot `first` on.
struct Rows {
  Rows(size_t field, uint32_t slot_bytes, U32 first, U32 row)
      : base(sink_field(field) + convert<U64>(first) * uint64_t{slot_bytes}),
        offset(row.present() ? row * (slot_bytes * lane_count) : U32()) {}

  void store(uint32_t lane_bytes, size_t displacement, Value value, uint8_t flags = 0) const {
    Access at{.base = base, .offset = lane_bytes, .displacement = static_cast<int64_t>(displacement), .flags = flags};
    if (!offset.present()) return store_strided(at, value);
    at.offset = offset + lane_index() * lane_bytes;
    ir::store(at, value);
  }

  Address base;
  U32 offset;
};

void store_records(const raster::Linkage& linkage, const Outputs& outputs, U32 first, U32 row) {
  const Rows records(offsetof(VertexSink, records), linkage.record_bytes(), first, row);
  const std::vector<raster::Varying>& varyings = linkage.varyings();
  std::vector<U32> words(linkage.record_bytes() / 4 - raster::Linkage::header_words, 0U);
  for (size_t n = 0; n < varyings.size(); ++n) {
    const Value value = outputs[varyings[n].port];
    if (value.present())
      words[n] = bit_cast<U32>(value, varyings[n].smoothing == raster::Smoothing::flat ? 0 : flag::hides_nan);
  }
  for (size_t n = 0; n < words.size(); ++n)
    records.store(linkage.record_bytes(), sizeof(raster::VertexHeader) + n * 4, words[n]);
}

void store_copies(const stages::RecordLayout& layout, const Outputs& outputs, U32 first, U32 row) {
  const Rows copies(offsetof(VertexSink, copies), layout.size_bytes(), first, row);
  std::vector<U32> words;
  for (const std::optional<Port>& port : layout.words) {
    const Value value = port ? outputs[*port] : Value();
    words.push_back(value.present() ? bit_cast<U32>(value) : 0U);
  }
  for (size_t n = 0; n < words.size(); ++n) copies.store(layout.size_bytes(), n * 4, words[n]);
}

}  // namespace

void store_positions(const Outputs& outputs, U32 first, U32 row) {
  const Rows positions(offsetof(VertexSink, positions), sizeof(raster::PositionVector) / lane_count, first, row);
  for (uint32_t axis = 0; axis < 4; ++axis) {
    const Value value = outputs[{PortKind::position, axis}];
    positions.store(4, size_t{axis} * 4 * lane_count, value.present() ? value : F32(0.0F), flag::hides_nan);
  }
}

void store_vertices(const OutputLayout& layout, const Outputs& outputs, U32 first, U32 row) {
  const auto copy = [&] { store_copies(layout.copied, outputs, first, row); };
  if (!layout.linkage) return copy();
  store_positions(outputs, first, row);
  store_records(*layout.linkage, outputs, first, row);
  if (!layout.copied.words.empty()) when(sink_field(offsetof(VertexSink, copies)) != uint64_t{0}, copy);
}

}  // namespace retriever::exec
