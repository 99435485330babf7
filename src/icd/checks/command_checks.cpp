#include "icd/checks/command_checks.hpp"

#include <algorithm>
#include <tuple>

#include "debug/checks/input_rules.hpp"
#include "debug/checks/state_rules.hpp"
#include "debug/text.hpp"
#include "exec/executor.hpp"
#include "icd/checks/pipeline_checks.hpp"
#include "icd/descriptors/descriptor_update.hpp"
#include "icd/pipeline/pipeline.hpp"
#include "icd/pipeline/shader_object.hpp"

namespace retriever::icd {
namespace {

using debug::join;

uint32_t unsuitable_sets(const debug::PipelineRecord& pipeline, const debug::SetSignatures& bound) {
  uint32_t sets = 0;
  for (size_t set = 0; set < bound.size(); ++set) {
    if (pipeline.used_sets[set] != 0 && pipeline.used_sets[set] != bound[set]) sets |= 1U << set;
  }
  return sets;
}

// Those bits, of the lowest 64.
uint64_t bits_of(uint64_t first, uint64_t count) {
  const auto below = [](uint64_t bit) { return bit < 64 ? (uint64_t{1} << bit) - 1 : ~uint64_t{0}; };
  return below(first + count) & ~below(first);
}

const char* feedback_command(bool begins) {
  return begins ? "vkCmdBeginTransformFeedbackEXT" : "vkCmdEndTransformFeedbackEXT";
}

uint64_t count_lost(const exec::Executor& executor) {
  uint64_t count = 0;
  for (const exec::StreamCounters& stream : executor.counters().streams) count += stream.needed - stream.written;
  return count;
}

}  // namespace

bool CommandChecks::is_alive(VkBuffer handle) const {
  const debug::SharedRecord record = inspector_.objects.find(handle);
  return record && record->type == VK_OBJECT_TYPE_BUFFER && !record->is_destroyed;
}

void CommandChecks::bind_pipeline(const Pipeline& pipeline) {
  // With these the commands can run, and say so, after the pipeline has been destroyed.
  list_->keep(std::tuple(pipeline.record, pipeline.graphics, pipeline.compute));
  (pipeline.compute ? compute_ : graphics_).pipeline = pipeline.record.get();
  if (pipeline.compute) return;
  objects_ = {};
  has_objects_ = false;
  valid_states_ &= ~pipeline.record->fixed_states;
  states_since_bind_ = 0;
}

void CommandChecks::bind_shader(ir::Stage stage, const ShaderEXT* shader) {
  if (stage == ir::Stage::compute) {
    compute_.pipeline = shader ? list_->keep(record_objects(inspector_.features, {shader->stage}, nullptr)) : nullptr;
    if (shader) list_->keep(shader->compute);
    return;
  }
  objects_[ir::slot_of(stage)] = shader ? shader->stage : Stage{};
  has_objects_ = true;
  graphics_.pipeline = nullptr;
}

void CommandChecks::begin_pass(const debug::PassRecord& pass) {
  pass_ = list_->keep(pass);
  if (has_objects_) graphics_.pipeline = nullptr;
}

void CommandChecks::bind_set(VkShaderStageFlags stages, uint32_t set, const SetMemory& memory) {
  uint32_t count = UINT32_MAX;
  if (memory.shape.has_variable_count) {
    const DescriptorBinding& last = memory.shape.bindings.back();
    count = (memory.bytes.size() - last.offset_bytes) / last.stride_bytes;
  }
  for_bind_points(stages, [&](BindPoint& bound) {
    bound.sets[set] = memory.shape.signature;
    bound.variable_counts[set] = count;
  });
}

void CommandChecks::push_constants(const VkPushConstantsInfo& info) {
  const uint64_t signature = PipelineLayout::from(info.layout)->push_signature;
  for_bind_points(info.stageFlags, [&](BindPoint& bound) {
    if (std::exchange(bound.push_signature, signature) != signature) bound.pushed_words = 0;
    bound.pushed_words |= bits_of(info.offset / 4, info.size / 4);
  });
}

void CommandChecks::set_state(VkDynamicState state, uint32_t first, uint32_t count) {
  const debug::StateSet bit = debug::set_of(state);
  const debug::StateSet alike = bit & debug::blend_equation_states() ? debug::blend_equation_states() : bit;
  const auto add_to = [&](uint8_t& slots) { slots = (valid_states_ & alike ? slots : 0) | bits_of(first, count); };
  switch (state) {
    case VK_DYNAMIC_STATE_COLOR_BLEND_ENABLE_EXT: add_to(set_elements_.blend_enables); break;
    case VK_DYNAMIC_STATE_COLOR_BLEND_ADVANCED_EXT:
    case VK_DYNAMIC_STATE_COLOR_BLEND_EQUATION_EXT: add_to(set_elements_.blend_equations); break;
    case VK_DYNAMIC_STATE_COLOR_WRITE_MASK_EXT: add_to(set_elements_.write_masks); break;
    case VK_DYNAMIC_STATE_COLOR_WRITE_ENABLE_EXT: set_elements_.write_enables = bits_of(first, count); break;
    case VK_DYNAMIC_STATE_SCISSOR_WITH_COUNT: set_elements_.scissor_count = count; break;
    case VK_DYNAMIC_STATE_PATCH_CONTROL_POINTS_EXT: has_patch_size_ = true; break;
    default: break;
  }
  valid_states_ |= bit;
  states_since_bind_ |= bit;
}

debug::Remapping* CommandChecks::change_remapping() {
  if (!pass_) return nullptr;
  auto* changed = list_->arena().make<debug::PassRecord>(*pass_);
  pass_ = changed;
  return &changed->remapping;
}

void CommandChecks::begin_condition(const VkConditionalRenderingBeginInfoEXT& info, const Rendering& rendering) {
  if (condition_start_)
    report("vkCmdBeginConditionalRenderingEXT").own_error("None-01980", "conditional rendering is already active");
  condition_start_ = rendering;
  check_condition_buffer(report("VkConditionalRenderingBeginInfoEXT"), {info.buffer, info.offset, sizeof(uint32_t)});
}

void CommandChecks::end_condition(const Rendering& rendering) {
  const debug::CommandReport end = report("vkCmdEndConditionalRenderingEXT");
  const std::optional<Rendering> start = std::exchange(condition_start_, std::nullopt);
  if (!start) {
    end.own_error("None-01985", "conditional rendering is not active");
  } else if (!start->is_active && rendering.is_active) {
    end.own_error("None-01986", "it was begun outside this render pass instance");
  } else if (start->target != rendering.target) {
    end.own_error("None-01987", "it was begun in a subpass that has ended");
  }
}

void CommandChecks::bind_index_buffer(const char* command, const debug::GivenRange& range, VkIndexType type) {
  change_input().indices = check_index_buffer(report(command), range, type);
}

void CommandChecks::bind_vertex_buffers(bool is_second_form, uint32_t first, std::span<const VkBuffer> buffers,
                                        const VkDeviceSize* offsets, const VkDeviceSize* sizes,
                                        const VkDeviceSize* strides) {
  const debug::CommandReport bind = report(is_second_form ? "vkCmdBindVertexBuffers2" : "vkCmdBindVertexBuffers");
  if (buffers.empty() && (!is_second_form || sizes || strides))
    bind.own_error("bindingCount-arraylength", "bindingCount is 0");
  if (first >= vertex_fetch::max_bindings) {
    return bind.own_error(is_second_form ? "firstBinding-03355" : "firstBinding-00624",
                          join("firstBinding is ", first, ", but the most is ", vertex_fetch::max_bindings - 1));
  }
  if (first + buffers.size() > vertex_fetch::max_bindings) {
    return bind.own_error(is_second_form ? "firstBinding-03356" : "firstBinding-00625",
                          join(first, " + ", buffers.size(), " bindings are more than ", vertex_fetch::max_bindings));
  }
  for (uint32_t index = 0; index < buffers.size(); ++index) {
    const uint32_t binding = first + index;
    change_input().vertices[binding] =
        check_vertex_buffer(bind, is_second_form, binding,
                            {buffers[index], offsets[index], sizes ? sizes[index] : VK_WHOLE_SIZE}, sizes != nullptr);
    if (!strides) continue;
    input_.given_strides |= 1U << binding;
    if (strides[index] > debug::max_binding_stride_bytes) {
      bind.own_error("pStrides-03362", join("the stride of binding ", binding, " is ", strides[index],
                                            ", but the most is ", debug::max_binding_stride_bytes));
    }
  }
}

void CommandChecks::set_vertex_input(std::span<const VkVertexInputBindingDescription2EXT> bindings,
                                     std::span<const VkVertexInputAttributeDescription2EXT> attributes) {
  check_vertex_input(report("vkCmdSetVertexInputEXT"), bindings, attributes);
  set_state(VK_DYNAMIC_STATE_VERTEX_INPUT_EXT);
}

bool CommandChecks::bind_feedback_buffer(uint32_t binding, const debug::GivenRange& range, bool is_active) {
  const debug::CommandReport bind = report("vkCmdBindTransformFeedbackBuffersEXT");
  const debug::BoundBuffer bound = check_feedback_buffer(bind, range);
  // Feedback that is active goes on writing to the buffers that it began with.
  if (is_active) {
    bind.own_error("None-02365", "transform feedback is active");
    late_feedback_[binding] = bound;
  } else {
    change_input().feedback[binding] = bound;
  }
  return is_alive(range.buffer);
}

bool CommandChecks::check_counter(bool begins, const debug::GivenRange& range) const {
  check_counter_buffer(report(feedback_command(begins)), begins, range);
  return is_alive(range.buffer);
}

void CommandChecks::watch_counter(bool begins, VkBuffer buffer, std::byte*& address) {
  list_->add_action(
      [&inspector = inspector_, begins, record = inspector_.objects.find(buffer), &address](exec::Executor&) {
        if (!record->is_gone()) return;
        if (record->freed_memory()) address = nullptr;
        inspector.report(feedback_command(begins),
                         {debug::dead_object_rule, join("a counter is in ", record->title_and_loss()), {record}});
      });
}

void CommandChecks::switch_feedback(bool begins, bool is_active, const Rendering& rendering) {
  for (size_t binding = 0; binding < late_feedback_.size(); ++binding) {
    if (late_feedback_[binding].is_bound) change_input().feedback[binding] = std::exchange(late_feedback_[binding], {});
  }
  const debug::CommandReport command = report(feedback_command(begins));
  if (!rendering.is_active) command.own_error("renderpass", "it is outside a render pass instance");
  if (begins && is_active) command.own_error("None-02367", "transform feedback is already active");
  if (!begins && !is_active) command.own_error("None-02375", "transform feedback is not active");
  if (begins && rendering.view_mask != 0) command.own_error("None-02373", "the render pass instance has multiview");
}

void CommandChecks::watch_overflow() {
  primitives_lost_ = list_->arena().make<uint64_t>();
  list_->add_action([lost = primitives_lost_](exec::Executor& executor) { *lost = count_lost(executor); });
}

void CommandChecks::report_overflow() {
  list_->add_action([&inspector = inspector_, earlier = primitives_lost_](exec::Executor& executor) {
    const uint64_t lost = count_lost(executor) - *earlier;
    if (lost == 0) return;
    inspector.report(feedback_command(false),
                     {.text = join("a transform feedback buffer is full\n  ", lost,
                                   lost == 1 ? " primitive was" : " primitives were", " not written"),
                      .is_note = true});
  });
}

void CommandChecks::check_can_draw(const char* command, bool is_rendering) const {
  if (!is_rendering) report(command).own_error("renderpass", "the draw is outside a render pass instance");
  if (has_objects_ && !objects_[0].shader) report(command).own_error("None-08684", "no vertex shader is bound");
  if (!has_objects_ && !graphics_.pipeline) report(command).own_error("None-08606", "no graphics pipeline is bound");
  // Without any size of patch the draw is refused, so it never comes to the checks that run with it.
  const bool needs_patch_size = has_objects_
                                    ? objects_[ir::slot_of(ir::Stage::tessellation_control)].shader != nullptr
                                    : graphics_.pipeline && (graphics_.pipeline->dynamic_states &
                                                             debug::set_of(VK_DYNAMIC_STATE_PATCH_CONTROL_POINTS_EXT));
  if (needs_patch_size && !has_patch_size_)
    report(command).own_error("None-04875", "vkCmdSetPatchControlPointsEXT was not called");
}

void CommandChecks::check_multi_draw(bool indexed, uint32_t count, uint32_t stride_bytes) const {
  const debug::CommandReport draw = report(indexed ? "vkCmdDrawMultiIndexedEXT" : "vkCmdDrawMultiEXT");
  if (!inspector_.features.has("multiDraw"))
    draw.own_error(indexed ? "None-04937" : "None-04933", "multiDraw is not enabled");
  if (count >= debug::max_multi_draw_count) {
    draw.own_error(indexed ? "drawCount-04939" : "drawCount-04934",
                   join("drawCount is ", count, ", but must be less than ", debug::max_multi_draw_count));
  }
  const size_t size_bytes = indexed ? sizeof(VkMultiDrawIndexedInfoEXT) : sizeof(VkMultiDrawInfoEXT);
  if (count > 1 && (stride_bytes % 4 != 0 || stride_bytes < size_bytes)) {
    draw.own_error(indexed ? "drawCount-09629" : "drawCount-09628",
                   join("stride ", stride_bytes, " is not a multiple of 4 that is at least ", size_bytes));
  }
}

debug::RecordedCommand CommandChecks::record(const char* command, const BindPoint& bound,
                                             const std::array<debug::SharedRecord, 2>& arguments) const {
  return {.inspector = &inspector_,
          .name = command,
          .pipeline = bound.pipeline,
          .arguments = arguments,
          .marker = marker_,
          .unsuitable_sets = unsuitable_sets(*bound.pipeline, bound.sets),
          .variable_counts = bound.variable_counts,
          .pushed_words = bound.push_signature == bound.pipeline->push_signature ? bound.pushed_words : 0};
}

void CommandChecks::add_draw(const char* command, const exec::Watched::Work& work,
                             const std::array<debug::SharedRecord, 2>& arguments) {
  if (!graphics_.pipeline) graphics_.pipeline = list_->keep(record_objects(inspector_.features, objects_, pass_));
  if (!snapshot_) snapshot_ = list_->keep(input_);
  debug::RecordedCommand recorded = record(command, graphics_, arguments);
  recorded.input = snapshot_;
  recorded.pass = pass_;
  recorded.unset_states = recorded.pipeline->dynamic_states & ~valid_states_;
  recorded.overridden_states = recorded.pipeline->fixed_states & states_since_bind_;
  recorded.set_elements = set_elements_;
  list_->add(exec::Watched{list_->keep(work), list_->keep(recorded)});
}

void CommandChecks::add_dispatch(const char* command, const exec::Dispatch& work, VkBuffer arguments) {
  list_->add(exec::Watched{list_->keep(exec::Watched::Work(work)),
                           list_->keep(record(command, compute_, {inspector_.objects.find(arguments)}))});
}

}  // namespace retriever::icd
