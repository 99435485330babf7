// What a command buffer follows while checks or the trace are on: the objects behind its addresses, and its state.
#pragma once

#include "debug/checks/binding_rules.hpp"
#include "icd/commands/command_buffer.hpp"

namespace retriever::icd {

class Pipeline;
class ShaderEXT;
struct SetMemory;

// Each member is called before the command does its own work, which may fail.
class CommandChecks {
 public:
  CommandChecks(const debug::Inspector& inspector, exec::CommandList& list) : inspector_(inspector), list_(&list) {}
  // For a list that goes on where this one's stands now, and that ends before it.
  CommandChecks* continue_in(exec::CommandList& list) const {
    auto* checks = list.arena().make<CommandChecks>(*this);
    checks->list_ = &list;
    return checks;
  }

  debug::CommandReport report(const char* command) const { return {inspector_, command}; }

  bool is_alive(VkBuffer handle) const;

  void bind_pipeline(const Pipeline& pipeline);
  // Null leaves the stage out.
  void bind_shader(ir::Stage stage, const ShaderEXT* shader);
  void bind_set(VkShaderStageFlags stages, uint32_t set, const SetMemory& memory);
  void push_constants(const VkPushConstantsInfo& info);
  // `first` and `count` are of the elements of a state that is an array.
  void set_state(VkDynamicState state, uint32_t first = 0, uint32_t count = 0);
  // Null ends it.
  void set_marker(const char* text) { marker_ = text; }
  void begin_pass(const debug::PassRecord& pass);
  // Null where the pass is inherited.
  debug::Remapping* change_remapping();
  void begin_condition(const VkConditionalRenderingBeginInfoEXT& info, const Rendering& rendering);
  void end_condition(const Rendering& rendering);
  void bind_index_buffer(const char* command, const debug::GivenRange& range, VkIndexType type);
  void bind_vertex_buffers(bool is_second_form, uint32_t first, std::span<const VkBuffer> buffers,
                           const VkDeviceSize* offsets, const VkDeviceSize* sizes, const VkDeviceSize* strides);
  void set_vertex_input(std::span<const VkVertexInputBindingDescription2EXT> bindings,
                        std::span<const VkVertexInputAttributeDescription2EXT> attributes);

  // These two return whether the buffer is alive.
  bool bind_feedback_buffer(uint32_t binding, const debug::GivenRange& range, bool is_active);
  bool check_counter(bool begins, const debug::GivenRange& range) const;
  // When the commands run, `address` becomes null if the counter's memory has been freed. It must live as long as they
  // do.
  void watch_counter(bool begins, VkBuffer buffer, std::byte*& address);
  void switch_feedback(bool begins, bool is_active, const Rendering& rendering);
  // A note says how many primitives did not fit between these two.
  void watch_overflow();
  void report_overflow();

  void check_can_draw(const char* command, bool is_rendering) const;
  void check_multi_draw(bool indexed, uint32_t count, uint32_t stride_bytes) const;
  // These two add the work to the list. `arguments` is RecordedCommand::arguments.
  void add_draw(const char* command, const exec::Watched::Work& work,
                const std::array<debug::SharedRecord, 2>& arguments = {});
  void add_dispatch(const char* command, const exec::Dispatch& work, VkBuffer arguments);

 private:
  struct BindPoint {
    const debug::PipelineRecord* pipeline = nullptr;
    debug::SetSignatures sets{};
    spirv::VariableCounts variable_counts{};
    uint64_t push_signature = 0;
    uint64_t pushed_words = 0;
  };

  template <class Change>
  void for_bind_points(VkShaderStageFlags stages, const Change& change) {
    if (stages & VK_SHADER_STAGE_ALL_GRAPHICS) change(graphics_);
    if (stages & VK_SHADER_STAGE_COMPUTE_BIT) change(compute_);
  }
  debug::RecordedCommand record(const char* command, const BindPoint& bound,
                                const std::array<debug::SharedRecord, 2>& arguments) const;

  debug::BoundInput& change_input() {
    snapshot_ = nullptr;
    return input_;
  }

  const debug::Inspector& inspector_;
  exec::CommandList* list_;
  StageSet objects_;
  bool has_objects_ = false;  // Their record is then made at the next draw that lacks one.
  uint64_t* primitives_lost_ = nullptr;
  BindPoint graphics_;
  BindPoint compute_;
  debug::StateSet valid_states_ = 0;
  debug::StateSet states_since_bind_ = 0;
  debug::SetElements set_elements_;
  std::optional<Rendering> condition_start_;  // While conditional rendering is active.
  const debug::PassRecord* pass_ = nullptr;
  const char* marker_ = nullptr;
  debug::BoundInput input_;
  const debug::BoundInput* snapshot_ = nullptr;
  bool has_patch_size_ = false;
  decltype(debug::BoundInput::feedback) late_feedback_;  // Bound while feedback was active.
};

// Every command that sets a dynamic state calls this.
inline void note_state(CommandBuffer& commands, VkDynamicState state, uint32_t first = 0, uint32_t count = 0) {
  if (commands.checks) [[unlikely]]
    commands.checks->set_state(state, first, count);
}

}  // namespace retriever::icd
