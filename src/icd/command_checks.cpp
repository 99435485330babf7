#include "icd/command_checks.hpp"

#include <tuple>

#include "debug/input_rules.hpp"
#include "debug/state_rules.hpp"
#include "debug/text.hpp"
#include "icd/pipeline.hpp"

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

}  // namespace

bool CommandChecks::is_alive(VkBuffer handle) const {
  const debug::SharedRecord record = inspector_.objects.find(handle);
  return record && record->type == VK_OBJECT_TYPE_BUFFER && !record->is_destroyed;
}

void CommandChecks::bind_pipeline(const Pipeline& pipeline) {
  // With these the commands can run, and say so, after the pipeline has been destroyed.
  list_.keep(std::tuple(pipeline.record, pipeline.graphics, pipeline.compute));
  (pipeline.compute ? compute_ : graphics_) = pipeline.record.get();
  if (pipeline.compute) return;
  valid_states_ &= ~graphics_->fixed_states;
  states_since_bind_ = 0;
}

void CommandChecks::bind_set(VkShaderStageFlags stages, uint32_t set, uint64_t signature) {
  if (stages & VK_SHADER_STAGE_ALL_GRAPHICS) graphics_sets_[set] = signature;
  if (stages & VK_SHADER_STAGE_COMPUTE_BIT) compute_sets_[set] = signature;
}

void CommandChecks::set_state(VkDynamicState state) {
  const debug::StateSet bit = debug::set_of(state);
  valid_states_ |= bit;
  states_since_bind_ |= bit;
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

void CommandChecks::check_can_draw(const char* command, bool is_rendering) const {
  if (!is_rendering) report(command).own_error("renderpass", "the draw is outside a render pass instance");
  if (!graphics_) report(command).own_error("None-08606", "no graphics pipeline is bound");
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

void CommandChecks::add_draw(const char* command, const exec::Watched::Work& work,
                             const std::array<debug::SharedRecord, 2>& arguments) {
  if (!snapshot_) snapshot_ = list_.keep(input_);
  const debug::RecordedCommand recorded{.inspector = &inspector_,
                                        .name = command,
                                        .pipeline = graphics_,
                                        .arguments = arguments,
                                        .marker = marker_,
                                        .unsuitable_sets = unsuitable_sets(*graphics_, graphics_sets_),
                                        .input = snapshot_,
                                        .pass = pass_,
                                        .unset_states = graphics_->dynamic_states & ~valid_states_,
                                        .overridden_states = graphics_->fixed_states & states_since_bind_};
  list_.add(exec::Watched{list_.keep(work), list_.keep(recorded)});
}

void CommandChecks::add_dispatch(const char* command, const exec::Dispatch& work, VkBuffer arguments) {
  const debug::RecordedCommand recorded{.inspector = &inspector_,
                                        .name = command,
                                        .pipeline = compute_,
                                        .arguments = {inspector_.objects.find(arguments)},
                                        .marker = marker_,
                                        .unsuitable_sets = unsuitable_sets(*compute_, compute_sets_)};
  list_.add(exec::Watched{list_.keep(exec::Watched::Work(work)), list_.keep(recorded)});
}

}  // namespace retriever::icd
