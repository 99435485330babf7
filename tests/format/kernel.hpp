// Runs generated code over rows of words, sixteen rows at a time.
#pragma once

#include <array>
#include <bit>
#include <vector>

#include "base/function_ref.hpp"
#include "ir/builder.hpp"
#include "ir/memory.hpp"
#include "ir/passes/passes.hpp"
#include "jit/routine.hpp"

namespace retriever::test {

using Row = std::array<uint32_t, 4>;
using Rows = std::vector<Row>;
using Inputs = std::array<ir::U32, 4>;
using Outputs = std::array<ir::Value, 4>;

inline uint32_t bits(float value) { return std::bit_cast<uint32_t>(value); }
inline float real(uint32_t word) { return std::bit_cast<float>(word); }
inline Row reals(float r, float g = 0, float b = 0, float a = 0) { return {bits(r), bits(g), bits(b), bits(a)}; }

// The code finds `context` in its third parameter. An absent output is 0. The last row fills up the last vector.
inline Rows run_kernel(
    jit::Session& session, Rows rows, FunctionRef<Outputs(const Inputs&)> body, const void* context = nullptr,
    FunctionRef<ir::Function(ir::Function)> complete = [](ir::Function source) { return source; }) {
  ir::Builder builder("kernel");
  const auto word = [](unsigned parameter, int64_t index) {
    return ir::Access{.base = ir::parameter(parameter), .offset = uint32_t{sizeof(Row)}, .displacement = 4 * index};
  };
  Inputs inputs;
  for (unsigned index = 0; index < 4; ++index) inputs[index] = ir::U32(load_strided(ir::Type::i32, word(0, index)));
  const Outputs outputs = body(inputs);
  for (unsigned index = 0; index < 4; ++index) {
    if (outputs[index].present()) store_strided(word(1, index), outputs[index]);
  }
  const auto routine = session.routine(ir::lower(complete(builder.finish())));
  const size_t count = rows.size();
  while (rows.size() % ir::lane_count != 0) rows.push_back(rows.back());
  Rows results(rows.size());
  routine->expect(rows.size() / ir::lane_count);
  for (size_t first = 0; first < rows.size(); first += ir::lane_count)
    routine->run(&rows[first], &results[first], context);
  results.resize(count);
  return results;
}

}  // namespace retriever::test
