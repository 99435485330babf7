// What a command buffer follows while checks or the trace are on: the objects behind its addresses, and its state.
#pragma once

#include "debug/binding_rules.hpp"
#include "icd/command_buffer.hpp"

namespace retriever::icd {

class Pipeline;

// Each member is called before the command does its own work, which may fail.
class CommandChecks {
 public:
  CommandChecks(const debug::Inspector& inspector, exec::CommandList& list) : inspector_(inspector), list_(list) {}

  debug::CommandReport report(const char* command) const { return {inspector_, command}; }

  bool is_alive(VkBuffer handle) const;

  void bind_pipeline(const Pipeline& pipeline);
  // `signature` is SetShape::signature.
  void bind_set(VkShaderStageFlags stages, uint32_t set, uint64_t signature);
  void set_state(VkDynamicState state);
  // Null ends it.
  void set_marker(const char* text) { marker_ = text; }
  void begin_pass(const debug::PassRecord& pass) { pass_ = list_.keep(pass); }
  void bind_index_buffer(const char* command, const debug::GivenRange& range, VkIndexType type);
  void bind_vertex_buffers(bool is_second_form, uint32_t first, std::span<const VkBuffer> buffers,
                           const VkDeviceSize* offsets, const VkDeviceSize* sizes, const VkDeviceSize* strides);
  void set_vertex_input(std::span<const VkVertexInputBindingDescription2EXT> bindings,
                        std::span<const VkVertexInputAttributeDescription2EXT> attributes);

  void check_can_draw(const char* command, bool is_rendering) const;
  void check_multi_draw(bool indexed, uint32_t count, uint32_t stride_bytes) const;
  // These two add the work to the list. `arguments` is RecordedCommand::arguments.
  void add_draw(const char* command, const exec::Watched::Work& work,
                const std::array<debug::SharedRecord, 2>& arguments = {});
  void add_dispatch(const char* command, const exec::Dispatch& work, VkBuffer arguments);

 private:
  debug::BoundInput& change_input() {
    snapshot_ = nullptr;
    return input_;
  }

  const debug::Inspector& inspector_;
  exec::CommandList& list_;
  const debug::PipelineRecord* graphics_ = nullptr;
  const debug::PipelineRecord* compute_ = nullptr;
  debug::SetSignatures graphics_sets_{};
  debug::SetSignatures compute_sets_{};
  debug::StateSet valid_states_ = 0;
  debug::StateSet states_since_bind_ = 0;
  const debug::PassRecord* pass_ = nullptr;
  const char* marker_ = nullptr;
  debug::BoundInput input_;
  const debug::BoundInput* snapshot_ = nullptr;
};

// Every command that sets a dynamic state calls this.
inline void note_state(CommandBuffer& commands, VkDynamicState state) {
  if (commands.checks) [[unlikely]]
    commands.checks->set_state(state);
}

}  // namespace retriever::icd
