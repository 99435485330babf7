// Emits the fetch of a vector of vertices: each attribute's address, its bytes and their conversion.
#pragma once

#include "format/format.hpp"
#include "ir/memory.hpp"
#include "vertex_fetch/bindings.hpp"

namespace retriever::vertex_fetch {

enum class Addressing : uint8_t {
  contiguous,  // The lanes' vertex indices are consecutive, and in bounds.
  indexed,     // They are anything in bounds.
  checked,     // Each lane's attribute is tested against its range, and is zero bytes outside it.
};

// A binding at instance rate is read once and broadcast when instance_index is uniform.
struct FetchInputs {
  ir::Address bindings;  // Of the FetchBinding array from BindingUse::bind.
  ir::U32 vertex_index;
  ir::U32 first_vertex;  // Uniform: that of lane 0, for contiguous addressing.
  ir::U32 instance_index;
  ir::U32 first_instance;
};

// Each attribute is fetched when its first word is asked for.
class AttributeFetcher {
 public:
  AttributeFetcher(const VertexLayout& layout, Addressing addressing, const FetchInputs& inputs)
      : layout_(layout), use_(layout), addressing_(addressing), inputs_(inputs) {}

  // The shader input at Location * 4 + Component. `type` decides what the 1 of a missing attribute is. A 64-bit one
  // takes that word and the next, and is 0 where no attribute gives them.
  ir::Value word(uint32_t index, ir::Type type);

  using Words = std::array<ir::Value, 8>;

  // The steps of an attribute's fetch, for the trace. Words that it does not have are absent.
  struct Steps {
    ir::U32 element;
    std::array<ir::U32, 8> bytes;
    Words values;
  };
  const Steps& fetch(uint32_t location);

 private:
  void read_bytes(const Attribute& attribute, uint32_t size_bytes, Steps& steps) const;

  const VertexLayout& layout_;
  const BindingUse use_;
  const Addressing addressing_;
  const FetchInputs inputs_;
  std::array<Steps, max_attributes> fetched_{};
};

// The location whose attribute feeds that one: itself, or the one before for the second half of a wide 64-bit format.
uint32_t feeding_location(const VertexLayout& layout, uint32_t location);

// The layout without the attributes that feed none of these locations (one bit each), nor the rates of their bindings.
VertexLayout without_unused(const VertexLayout& layout, uint32_t locations);
// One bit for each location whose value may differ between the vertices of an instance.
uint32_t vertex_rate_locations(const VertexLayout& layout);

}  // namespace retriever::vertex_fetch
