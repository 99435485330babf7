// Translates a shader and runs it on plain memory, without the rest of the driver.
#pragma once

#include <array>
#include <bit>
#include <cstring>
#include <map>
#include <vector>

#include "base/function_ref.hpp"
#include "spirv/translate.hpp"

namespace retriever::spirv::test {

using Words = std::vector<uint32_t>;
using Lanes = std::array<uint32_t, ir::lane_count>;

inline uint32_t bits(float value) { return std::bit_cast<uint32_t>(value); }
inline float real(uint32_t word) { return std::bit_cast<float>(word); }

template <class T>
Words words_of(const std::vector<T>& items) {
  Words words(items.size() * sizeof(T) / 4);
  std::memcpy(words.data(), items.data(), words.size() * 4);
  return words;
}

// Set 0 has a buffer at each of the bindings 0 to 2; binding 3 is an array of buffers 0 to 2.
struct Harness {
  std::span<const uint32_t> code;
  Stage stage = Stage::compute;
  std::vector<Specialization> specialization;
  std::array<Words, 3> buffers;
  Words push_constants;

  ir::Shader translate() const;
  // Along x.
  void dispatch(uint32_t workgroup_count = 1);

  // For the other stages, which run as one vector. A boolean is 0 or 1.
  void set_input(ir::Port port, FunctionRef<uint32_t(uint32_t lane)> value);
  void run();
  bool has_output(ir::Port port) const { return outputs.contains(port.immediate()); }
  const Lanes& output(ir::Port port) const { return outputs.at(port.immediate()); }

  std::map<uint64_t, Lanes> inputs;
  std::map<uint64_t, Lanes> outputs;
};

}  // namespace retriever::spirv::test
