#include "raster/fragment/fragment_steps.hpp"

#include <algorithm>

#include "ir/builder.hpp"
#include "ir/passes/passes.hpp"
#include "raster/fragment/fragment_operations.hpp"

namespace retriever::raster {
namespace {

using namespace ir;

constexpr size_t word_bytes = lane_count * sizeof(uint32_t);

U64 vector_number() { return parameter(vector_parameter); }

Address row_in(size_t member_offset, size_t row_bytes) {
  return load_field<Address>(parameter(1), member_offset) + vector_number() * uint64_t{row_bytes};
}

void store_word(Address row, size_t index, Value value, uint8_t flags) {
  if (value.type() == Type::boolean) value = select(Bool(value), U32(1), U32(0));
  store_vector(row, static_cast<int64_t>(index * word_bytes), value, flags);
}

Value load_word(Address row, size_t index, Type type) {
  const auto displacement = static_cast<int64_t>(index * word_bytes);
  if (type == Type::f32) return load_vector<F32>(row, displacement, flag::invariant);
  const U32 word = load_vector<U32>(row, displacement, flag::invariant);
  return type == Type::boolean ? Value(word != 0U) : Value(word);
}

bool is_of_draw(Port input) { return input.kind == PortKind::resources || input.kind == PortKind::view_index; }

// The steps keep only the coverage that has passed, and interpolate before the shader runs.
bool needs_whole_routine(const Instruction& input, const FragmentKey& key, const Shader& shader) {
  const Port port = Port::of(input);
  const bool is_at_centroid = port.kind == PortKind::location_at_centroid ||
                              (port.kind == PortKind::location && shader.interpolation[port.index].centroid);
  return input.operands[0] != no_id || port.kind == PortKind::helper || port.kind == PortKind::sample_mask ||
         (is_at_centroid && key.state.samples > 1);
}

bool replaces_texels(const FragmentKey& key, const Shader& shader, unsigned attachment) {
  if (key.colour_formats[attachment] == VK_FORMAT_UNDEFINED || key.state.logic_op != VK_LOGIC_OP_COPY) return false;
  const BlendState& blend = key.state.blend[attachment];
  const auto kept = format::channel_mask(format::get_format(key.colour_formats[attachment]), ~blend.write_mask & 0xF);
  return !blend.enable && kept == decltype(kept){} &&
         writes(shader, {PortKind::location, key.state.locations[attachment] * 4});
}

bool may_show_nans(VkFormat id) {
  return id != VK_FORMAT_UNDEFINED && (format::get_format(id).is_float() || format::get_format(id).is_integer());
}

}  // namespace

FragmentSteps::FragmentSteps(const FragmentKey& key, const Linkage& linkage, const Shader* shader)
    : key_(key),
      linkage_(linkage),
      shader_(shader ? *shader : no_shader()),
      counts_samples_last_(may_remove_samples(key, shader_) && !shader_.early_fragment_tests) {
  const TestOrder order = choose_test_order(key, shader_);
  are_possible_ = (order == TestOrder::none || order == TestOrder::before) && !runs_for_each_sample(key, shader_) &&
                  !shader_.has_side_effects && !shader_.has_input_attachments && !shader_.sees_subgroup &&
                  !key.state.depth_stencil_feedback && !shader_.post_depth_coverage;
  has_tests_ = order != TestOrder::none || masks_coverage(key, linkage);
  for (unsigned attachment = 0; attachment < max_colour_attachments && !may_remove_samples(key, shader_); ++attachment)
    replaced_attachments_ |= uint32_t{replaces_texels(key, shader_, attachment)} << attachment;
  for (const Instruction& instruction : shader_.body.instructions) {
    const Port port = Port::of(instruction);
    if (instruction.op == Op::input && !is_of_draw(port)) {
      are_possible_ &= !needs_whole_routine(instruction, key, shader_);
      inputs_.push_back({port, instruction.type});
    } else if (instruction.op == Op::output && is_used(port)) {
      const Instruction& value = shader_.body[instruction.operands[0]];
      outputs_.push_back({port, value.type, value.op == Op::constant ? std::optional(value.immediate) : std::nullopt});
    }
  }
}

bool FragmentSteps::is_used(Port output) const {
  if (output.kind == PortKind::discarded || output.kind == PortKind::sample_mask) return true;
  if (output == Port{PortKind::location, 3} && key_.state.alpha_to_coverage) return true;
  for (unsigned attachment = 0; attachment < max_colour_attachments; ++attachment) {
    if (key_.colour_formats[attachment] == VK_FORMAT_UNDEFINED) continue;
    if (output.kind == PortKind::second_colour) return true;
    if (output.kind != PortKind::location || output.index / 4 != key_.state.locations[attachment]) continue;
    // A location without a used word would count as not written.
    const bool is_first = output.index % 4 == 0 || !writes(shader_, {PortKind::location, output.index / 4 * 4});
    if (is_first || key_.state.blend[attachment].enable ||
        format::get_format(key_.colour_formats[attachment]).has_channel(output.index % 4))
      return true;
  }
  return false;
}

// As opposed to copied from a record, bit for bit.
bool FragmentSteps::is_computed(Port input) const {
  const bool is_location = input.kind == PortKind::location || input.kind == PortKind::location_at_centroid;
  const std::optional<uint32_t> word = is_location ? linkage_.word_of({PortKind::location, input.index}) : std::nullopt;
  if (!word) return true;
  const bool is_constant = (key_.constant_words[input.index / 32] >> input.index % 32 & 1) != 0;
  return is_constant || linkage_.varyings()[*word - Linkage::header_words].smoothing != Smoothing::flat;
}

void FragmentSteps::describe(Route& route, const RenderTarget& target) const {
  const bool is_one_picture = !key_.layered && target.view_mask == 0;
  route.has_tests = has_tests_;
  route.has_colours = !outputs_.empty();
  route.hides = is_one_picture && replaced_attachments_ != 0;
  for (unsigned attachment = 0; attachment < max_colour_attachments; ++attachment)
    route.hides &= !target.colours[attachment].address || (replaced_attachments_ >> attachment & 1) != 0;
  route.may_be_hidden = is_one_picture && !counts_samples_last_;
  if (key_.area_cuts_quads) return;
  const Rectangle area = Rectangle::of(target.area);
  route.first_strip_column = align_up(area.left, strip_width);
  route.end_strip_column = area.right & -strip_width;
}

size_t FragmentSteps::input_bytes() const { return inputs_.size() * word_bytes; }
size_t FragmentSteps::output_bytes() const { return outputs_.size() * word_bytes; }

void FragmentSteps::emit_tests(Arrangement arrangement) const {
  const Quads quads(vector_number(), arrangement, key_.points);
  const FragmentOperations operations(key_, linkage_, quads);
  SampleMask alive = operations.covered();
  if (choose_test_order(key_, shader_) == TestOrder::before) alive = operations.test(alive, {}, true);
  const Address passed = row_in(offsetof(FragmentWork, passed), key_.state.samples * sizeof(uint16_t));
  for (uint32_t sample = 0; sample < key_.state.samples; ++sample) {
    const Access at{.base = passed, .displacement = int64_t{sample} * 2};
    store(at, load<U16>(at) | convert<U16>(ballot((alive & 1U << sample * 4) != 0U)));
  }
}

void FragmentSteps::emit_inputs(Arrangement arrangement) const {
  const Quads quads(vector_number(), arrangement, key_.points);
  const FragmentOperations operations(key_, linkage_, quads);
  const FragmentInputs inputs = operations.inputs(shader_, operations.rasterised());
  const Address row = row_in(offsetof(FragmentWork, inputs), input_bytes());
  for (size_t n = 0; n < inputs_.size(); ++n) {
    // The shader gives a NaN its bits, if it can see them.
    const uint8_t flags = inputs_[n].type == Type::f32 ? flag::hides_nan : 0;
    store_word(row, n, inputs.provide({inputs_[n].port, inputs_[n].type}), flags);
  }
}

void FragmentSteps::emit_shader(const Shader& variant) const {
  const Address inputs = row_in(offsetof(FragmentWork, inputs), input_bytes());
  const Outputs values = inline_shader(variant, [&](const InputRequest& request) -> Value {
    if (request.port.kind == PortKind::resources)
      return load_field<Address>(parameter(1), offsetof(FragmentWork, resources));
    if (request.port.kind == PortKind::view_index) return load_field<U32>(parameter(1), offsetof(FragmentWork, view));
    const auto word = std::ranges::find_if(
        inputs_, [&](const Word& input) { return input.port == request.port && input.type == request.type; });
    const Value value = load_word(inputs, word - inputs_.begin(), request.type);
    // The sum changes no number, and makes a NaN a computed one.
    return request.type == Type::f32 && is_computed(request.port) ? F32(value) + -0.0F : value;
  });
  const Address outputs = row_in(offsetof(FragmentWork, outputs), output_bytes());
  const bool shows_nans =
      std::ranges::any_of(key_.colour_formats, may_show_nans) || key_.state.logic_op != VK_LOGIC_OP_COPY;
  for (size_t n = 0; n < outputs_.size(); ++n) {
    if (!outputs_[n].constant) store_word(outputs, n, values[outputs_[n].port], shows_nans ? 0 : flag::hides_nan);
  }
}

void FragmentSteps::emit_colours(Arrangement arrangement) const {
  const Quads quads(vector_number(), arrangement, key_.points);
  const FragmentOperations operations(key_, linkage_, quads);
  const Address row = row_in(offsetof(FragmentWork, outputs), output_bytes());
  Outputs outputs;
  for (size_t n = 0; n < outputs_.size(); ++n) {
    const auto& [port, type, bits] = outputs_[n];
    outputs.set(port, bits ? constant(type, *bits) : load_word(row, n, type));
  }
  operations.for_each_sample(
      operations.keep_by_outputs(operations.rasterised(), outputs), [&](U32 sample, Bool is_covered) {
        if (counts_samples_last_)
          add_to_counter(offsetof(FragmentCounters, samples_passed), count_ones(ballot(is_covered)));
        operations.write_colours(outputs, sample, is_covered);
      });
}

Function FragmentSteps::generate(FragmentStep step, Arrangement arrangement, const Shader* variant) const {
  const bool are_strips = arrangement == Arrangement::strips;
  const auto repeated = [&](const std::string& name, bool may_interleave, FunctionRef<void()> emit_vector) {
    Builder builder(step != FragmentStep::shader && are_strips ? name + "_strips" : name);
    emit_vector();
    return lower_repeated(builder.finish(), {.parameter = 1,
                                             .offset_bytes = offsetof(FragmentWork, vector_count),
                                             .most_interleaved = may_interleave ? QuadSink::max_coloured_vectors : 0});
  };
  switch (step) {
    case FragmentStep::tests: return repeated("fragment_tests", false, [&] { emit_tests(arrangement); });
    case FragmentStep::inputs: return repeated("fragment_inputs", true, [&] { emit_inputs(arrangement); });
    case FragmentStep::colours: return repeated("fragment_colours", are_strips, [&] { emit_colours(arrangement); });
    case FragmentStep::shader: break;
  }
  return add_polls(repeated("fragment_shader", true, [&] { emit_shader(*variant); }), shader_.body,
                   {.parameter = 1, .offset_bytes = offsetof(FragmentWork, polled)});
}

}  // namespace retriever::raster
