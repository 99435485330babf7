#include "spirv/harness.hpp"

#include <algorithm>

#include "base/align.hpp"
#include "ir/builder.hpp"
#include "ir/control.hpp"
#include "ir/memory.hpp"
#include "ir/passes/passes.hpp"
#include "jit/routine.hpp"

namespace retriever::spirv::test {
namespace {

using ir::PortKind;
using ir::U32;

struct Subgroup {
  std::byte* shared_memory;
  uint32_t workgroup;
  uint32_t index;
};

struct alignas(64) FrameLine {
  uint32_t words[16];
};

class Bound {
 public:
  explicit Bound(Harness& harness) {
    for (size_t i = 0; i < descriptors_.size(); ++i) {
      Words& buffer = harness.buffers[i];
      descriptors_[i] = {reinterpret_cast<std::byte*>(buffer.data()), static_cast<uint32_t>(buffer.size() * 4)};
    }
    resources.sets[0] = reinterpret_cast<const std::byte*>(descriptors_.data());
    std::ranges::copy(std::as_bytes(std::span(harness.push_constants)), resources.push_constants.begin());
  }

  ShaderResources resources;

 private:
  std::array<BufferDescriptor, 3> descriptors_;
};

ir::Address address_of(const void* host) { return reinterpret_cast<uint64_t>(host); }

std::shared_ptr<jit::Routine> finish(ir::Builder& builder) {
  static jit::Session session(settings());
  auto routine = session.routine(ir::lower(builder.finish()));
  routine->expect(1);
  return routine;
}

ir::Value compute_input(const ir::Shader& shader, ir::Port port, U32 invocation) {
  const auto& size = shader.local_size;
  switch (port.kind) {
    case PortKind::resources: return ir::parameter(0);
    case PortKind::shared_memory:
      return ir::load_field<ir::Address>(ir::parameter(1), offsetof(Subgroup, shared_memory));
    case PortKind::subgroup_id: return ir::load_field<U32>(ir::parameter(1), offsetof(Subgroup, index));
    case PortKind::workgroup_id:
      return port.index == 0 ? ir::load_field<U32>(ir::parameter(1), offsetof(Subgroup, workgroup)) : U32(0);
    case PortKind::local_invocation_id:
      return invocation / (port.index == 0 ? 1 : port.index == 1 ? size[0] : size[0] * size[1]) % size[port.index];
    default: return {};
  }
}

}  // namespace

ir::Shader Harness::translate() const {
  constexpr uint32_t stride = sizeof(BufferDescriptor);
  ResourceLayout layout;
  for (uint32_t i = 0; i < 3; ++i) layout.sets[0].bindings.push_back({.binding = i, .offset_bytes = i * stride});
  layout.sets[0].bindings.push_back({.binding = 3, .count = 3, .stride_bytes = stride});
  return spirv::translate({.words = code, .stage = stage, .specialization = specialization}, layout);
}

void Harness::dispatch(uint32_t workgroup_count) {
  const ir::Shader shader = translate();
  const uint32_t invocation_count = shader.local_size[0] * shader.local_size[1] * shader.local_size[2];
  ir::Builder builder("test");
  const U32 invocation =
      ir::load_field<U32>(ir::parameter(1), offsetof(Subgroup, index)) * ir::lane_count + ir::lane_index();
  ir::when(invocation < invocation_count, [&] {
    ir::inline_shader(shader,
                      [&](const ir::InputRequest& request) { return compute_input(shader, request.port, invocation); });
  });
  const auto routine = finish(builder);

  const Bound bound(*this);
  std::vector frames(divide_up(invocation_count, ir::lane_count),
                     std::vector<FrameLine>(routine->frame_bytes() / 64 + 1));
  for (uint32_t workgroup = 0; workgroup < workgroup_count; ++workgroup) {
    std::vector<std::byte> shared_memory(shader.shared_bytes);
    do {
      for (uint32_t index = 0; index < frames.size(); ++index) {
        const Subgroup subgroup{shared_memory.data(), workgroup, index};
        routine->run_in(frames[index].data(), &bound.resources, &subgroup, nullptr);
      }
    } while (frames[0][0].words[0] != 0);
  }
}

void Harness::set_input(ir::Port port, FunctionRef<uint32_t(uint32_t)> value) {
  for (uint32_t lane = 0; lane < ir::lane_count; ++lane) inputs[port.immediate()][lane] = value(lane);
}

void Harness::run() {
  const ir::Shader shader = translate();
  ir::Builder builder("test");
  const ir::Outputs given = ir::inline_shader(shader, [&](const ir::InputRequest& request) -> ir::Value {
    if (request.port.kind == PortKind::resources) return ir::parameter(0);
    const U32 word = ir::load_vector<U32>(address_of(inputs[request.port.immediate()].data()));
    if (ir::bit_width(request.type) == 64) {
      const ir::Port next{request.port.kind, request.port.index + 1};
      const U32 high = ir::load_vector<U32>(address_of(inputs[next.immediate()].data()));
      return ir::convert<ir::U64>(word) | ir::convert<ir::U64>(high) << 32U;
    }
    return request.type == ir::Type::boolean ? ir::Value(word != 0U) : ir::Value(word);
  });
  for (const ir::Instruction& instruction : shader.body.instructions) {
    if (instruction.op != ir::Op::output) continue;
    const ir::Value value = given[ir::Port::of(instruction)];
    ir::store_vector(address_of(outputs[instruction.immediate].data()), 0,
                     value.type() == ir::Type::boolean ? select(ir::Bool(value), U32(1), U32(0)) : value);
  }
  const Bound bound(*this);
  finish(builder)->run(&bound.resources);
}

}  // namespace retriever::spirv::test
