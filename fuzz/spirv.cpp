// Takes any words through translation, lowering and code generation on the tier of RETRIEVER_TIER. No code is run.
#include <algorithm>
#include <cstring>

#include "base/error.hpp"
#include "ir/builder.hpp"
#include "ir/control.hpp"
#include "ir/memory.hpp"
#include "ir/passes/passes.hpp"
#include "jit/routine.hpp"
#include "raster/setup/linkage.hpp"
#include "spirv_layout.hpp"
#include "target.hpp"

namespace {

using namespace retriever;

ir::Value load_input(const ir::InputRequest& request) {
  using enum ir::PortKind;
  const ir::PortKind kind = request.port.kind;
  if (kind == resources || kind == shared_memory) return ir::parameter(kind == resources ? 0 : 2);
  const auto place = static_cast<int64_t>(request.port.immediate() * 64);
  const bool is_uniform = kind == view_index || kind == draw_index || kind == workgroup_id || kind == subgroup_id;
  const ir::U32 word =
      is_uniform ? ir::load_field<ir::U32>(ir::parameter(1), place) : ir::load_vector<ir::U32>(ir::parameter(1), place);
  if (ir::bit_width(request.type) == 64) return ir::convert<ir::U64>(word);
  return request.type == ir::Type::boolean ? ir::Value(word != 0U) : ir::Value(word);
}

// Every input is loaded and every output stored, so that lowering drops nothing.
ir::Function wrap(const ir::Shader& shader) {
  ir::Builder builder("fuzz");
  const ir::Outputs outputs = ir::inline_shader(shader, &load_input);
  for (const ir::Instruction& instruction : shader.body.instructions) {
    if (instruction.op != ir::Op::output) continue;
    const ir::Value value = outputs[ir::Port::of(instruction)];
    ir::store_vector(ir::parameter(2), static_cast<int64_t>(instruction.immediate * 64),
                     value.type() == ir::Type::boolean ? select(ir::Bool(value), ir::U32(1), ir::U32(0)) : value);
  }
  return ir::lower(builder.finish());
}

std::optional<ir::Shader> translate(std::span<const uint32_t> words) {
  // Half of the inputs are translated as with the checks on.
  spirv::Description description;
  spirv::Source source{.words = words};
  source.options.checks_accesses = words.size() % 2 != 0;
  if (source.options.checks_accesses) source.description = &description;
  spirv::ResourceLayout layout;
  try {
    const spirv::Module module(words);
    source.stage = fuzz::stage_of(module);
    layout = fuzz::layout_of(module);
  } catch (const Error&) {
    layout = {};  // Translation has to refuse the module too, and explain it.
  }
  try {
    return spirv::translate(source, layout);
  } catch (const Error& error) {
    fuzz::require(error.kind() != Error::Kind::internal, error.what());
    return {};
  }
}

}  // namespace

int LLVMFuzzerTestOneInput(const uint8_t* data, size_t size_bytes) {
  std::vector<uint32_t> words(size_bytes / sizeof(uint32_t));
  std::copy_n(data, words.size() * sizeof(uint32_t), reinterpret_cast<uint8_t*>(words.data()));
  const std::optional<ir::Shader> shader = translate(words);
  if (!shader) return 0;
  try {
    const raster::Linkage linkage(*shader, &*shader);
    jit::Session(settings()).routine(wrap(*shader));
  } catch (const Error& error) {
    // This runs at the first draw, where a failure would lose the device.
    fuzz::require(false, error.what());
  }
  return 0;
}
