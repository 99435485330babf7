#include "raster/fragment/fragment_routine.hpp"

#include <algorithm>

#include "ir/builder.hpp"
#include "ir/control.hpp"
#include "ir/passes/passes.hpp"
#include "raster/fragment/blend.hpp"
#include "raster/fragment/depth_stencil.hpp"
#include "raster/fragment/fragment_inputs.hpp"

namespace retriever::raster {
namespace {

using namespace ir;

// When the depth and stencil tests run. The pixels are the same in each order that a shader allows.
enum class TestOrder : uint8_t {
  none,
  before,            // The shader demands it, or cannot tell.
  before_and_after,  // The shader may discard, or read the depth: the first test only saves shading.
  after,
};

TestOrder choose_test_order(const FragmentKey& key, const Shader& shader) {
  if (key.depth_format == VK_FORMAT_UNDEFINED && !key.state.stencil_test) return TestOrder::none;
  if (shader.early_fragment_tests) return TestOrder::before;
  if (!allows_early_tests(shader)) return TestOrder::after;
  const bool may_read_them = key.state.depth_stencil_feedback || shader.has_input_attachments;
  if (!may_read_them && !key.state.alpha_to_coverage && !writes(shader, {PortKind::discarded}) &&
      !writes(shader, {PortKind::sample_mask}))
    return TestOrder::before;
  return std::ranges::any_of(key.state.stencil, &StencilOps::changes) ? TestOrder::after
         : key.state.depth_write                                      ? TestOrder::before_and_after
                                                                      : TestOrder::before;
}

struct Totals {
  Variable<U32> samples_passed;
  Variable<U32> invocations;
};

// One shader invocation in each lane: for a whole pixel, or for one of its samples.
class Invocation {
 public:
  Invocation(const FragmentKey& key, const Linkage& linkage, const Shader& shader, const Quads& quads, U32 sample,
             const Totals& totals)
      : key_(key),
        linkage_(linkage),
        shader_(shader),
        quads_(quads),
        sample_(sample),
        totals_(totals),
        pixels_(locate()),
        bias_(key.depth_bias ? depth_bias(quads, data_, key.depth_format) : F32()) {}

  void emit() {
    const SampleMask rasterised = quads_.coverage(key_.state.samples);
    SampleMask covered = rasterised;
    if (sample_.present()) covered = covered & U32(1U) << sample_ * 4U;
    const bool is_masked = key_.state.sample_mask != (1U << key_.state.samples) - 1;
    if (is_masked) covered = covered & unpack_samples(key_.state.sample_mask);
    if (linkage_.clip_distance_count != 0)
      covered = filter(covered, [&](U32 sample, Bool is_covered) { return is_covered & is_unclipped(sample); });

    const TestOrder order = choose_test_order(key_, shader_);
    SampleMask alive = covered;
    if (order == TestOrder::before || order == TestOrder::before_and_after)
      alive = test(covered, {}, order == TestOrder::before);
    // Unless the shader asks for early tests, it sees the coverage from before them.
    if (shader_.early_fragment_tests) covered = alive;

    const auto finish = [&] {
      const FragmentInputs inputs{
          shader_, linkage_, key_.constant_words, quads_, work_, key_.state.samples, sample_, rasterised,
          covered, bias_};
      const Outputs outputs =
          inline_shader(shader_, [&](const InputRequest& request) { return inputs.provide(request); });
      if (&shader_ != &no_shader())
        totals_.invocations.set(totals_.invocations.get() + count_ones(ballot(alive != 0U)));
      SampleMask kept = keep_by_outputs(alive, outputs);
      if (order == TestOrder::after || order == TestOrder::before_and_after) kept = test(kept, outputs, true);
      // With early tests, samples are counted before the shader can remove any.
      if (shader_.early_fragment_tests) for_each_sample(alive, [&](U32, Bool is_covered) { count(is_covered); });
      for_each_sample(kept, [&](U32 sample, Bool is_covered) {
        if (!shader_.early_fragment_tests) count(is_covered);
        write_colours(outputs, sample, is_covered);
      });
    };
    // A queued vector has a covered sample, so it can be empty only when something has removed some.
    alive.id == rasterised.id ? finish() : when(any(alive != 0U), finish);
  }

  static const Shader& no_shader() {
    static const Shader empty;
    return empty;
  }

 private:
  Pixels locate() const {
    Pixels pixels{.quads = quads_, .target = load_field<Address>(data_, offsetof(FragmentData, target))};
    pixels.area_cuts_quads = key_.area_cuts_quads;
    pixels.layer = load_field<U32>(work_, offsetof(FragmentWork, view));
    pixels.quad_layers.fill(pixels.layer);
    if (!key_.layered) return pixels;
    const U32 last = load_field<U32>(pixels.target, offsetof(RenderTarget, layer_count)) - 1U;
    for (unsigned quad = 0; quad < 4; ++quad)
      pixels.quad_layers[quad] = min(quads_.quad_word(quad, linkage_.layer_word), last);
    pixels.layer = min(flat_word(linkage_.layer_word), last);
    return pixels;
  }

  void count(Bool has_passed) const {
    totals_.samples_passed.set(totals_.samples_passed.get() + count_ones(ballot(has_passed)));
  }

  U32 flat_word(uint32_t word) const { return bit_cast<U32>(quads_.interpolate(word, Smoothing::flat, {})); }

  void for_each_sample(SampleMask mask, FunctionRef<void(U32 sample, Bool is_covered)> body) const {
    if (key_.state.samples == 1 || sample_.present()) return body(sample_.present() ? sample_ : U32(0U), mask != 0U);
    for_range(0U, key_.state.samples, 1U, [&](U32 sample) { body(sample, (mask & U32(1U) << sample * 4U) != 0U); });
  }

  // The samples for which `keeps` holds.
  SampleMask filter(SampleMask mask, FunctionRef<Bool(U32 sample, Bool is_covered)> keeps) const {
    const Variable<U32> kept;
    const bool is_single = key_.state.samples == 1 || sample_.present();
    SampleMask single;
    for_each_sample(mask, [&](U32 sample, Bool is_covered) {
      single = select(keeps(sample, is_covered), U32(1U) << sample * 4U, 0U);
      kept.set(kept.get() | single);
    });
    return is_single ? single : kept.get();
  }

  Bool is_unclipped(U32 sample) const {
    Bool inside = true;
    for (uint32_t n = 0; n < linkage_.clip_distance_count; ++n) {
      const uint32_t word = *linkage_.word_of({PortKind::clip_distance, n});
      inside = inside &
               (quads_.interpolate(word, Smoothing::perspective, sample_offset(sample, key_.state.samples)) >= 0.0F);
    }
    return inside;
  }

  F32 clamp_depth(F32 depth) const {
    const U32 viewport = linkage_.viewport_word != 0 ? flat_word(linkage_.viewport_word) % max_viewports : U32(0U);
    const auto limit = [&](size_t index) {
      return load<F32>({.base = data_,
                        .offset = viewport * 8U,
                        .displacement = static_cast<int64_t>(offsetof(FragmentData, depth_limits) + index * 4),
                        .flags = flag::invariant});
    };
    return clamp(depth, limit(0), limit(1));
  }

  SampleMask test(SampleMask mask, const Outputs& outputs, bool writes) const {
    return filter(mask, [&](U32 sample, Bool is_covered) {
      F32 depth(outputs[{PortKind::frag_depth}]);
      if (!depth.present()) {
        depth = quads_.bounded_depth(sample_offset(sample, key_.state.samples));
        if (bias_.present()) depth = depth + bias_;
      }
      return test_depth_and_stencil({key_, data_, pixels_, sample, is_covered, clamp_depth(depth),
                                     U32(outputs[{PortKind::stencil_reference}]), writes});
    });
  }

  SampleMask keep_by_outputs(SampleMask mask, const Outputs& outputs) const {
    if (const Bool discarded{outputs[{PortKind::discarded}]}; discarded.present()) mask = select(discarded, 0U, mask);
    if (const U32 written{outputs[{PortKind::sample_mask}]}; written.present()) mask = mask & unpack_samples(written);
    if (const Value alpha = outputs[{PortKind::location, 3}]; alpha.present() && key_.state.alpha_to_coverage) {
      const F32 share = clamp(bit_cast<F32>(alpha), 0.0F, 1.0F);
      const I32 count = convert<I32>(fma(share, static_cast<float>(key_.state.samples), 0.5F), flag::in_range);
      mask = mask & ((U32(1U) << U32(count) * 4U) - 1U);
    }
    return mask;
  }

  void write_colours(const Outputs& outputs, U32 sample, Bool is_covered) const {
    for (unsigned attachment = 0; attachment < max_colour_attachments; ++attachment) {
      if (key_.colour_formats[attachment] == VK_FORMAT_UNDEFINED) continue;
      const format::Format& format = format::get_format(key_.colour_formats[attachment]);
      FragmentColour colour;
      for (uint32_t n = 0; n < 4; ++n) {
        colour.first[n] = outputs[{PortKind::location, key_.state.locations[attachment] * 4 + n}];
        colour.second[n] = outputs[{PortKind::second_colour, n}];
      }
      if (std::ranges::none_of(colour.first, &Value::present)) continue;
      if (key_.state.alpha_to_one && !format.is_integer()) colour.first[3] = colour.second[3] = F32(1.0F);
      if (key_.smooth_lines && !format.is_integer() && colour.first[3].present()) {
        colour.first[3] = bit_cast<F32>(colour.first[3]) *
                          quads_.line_coverage(load_field<F32>(data_, offsetof(FragmentData, line_width)));
      }
      const AttachmentAccess access(pixels_, offsetof(RenderTarget, colours) + attachment * sizeof(texture::Surface),
                                    format, sample);
      const Address constants = data_ + (offsetof(FragmentData, values) + offsetof(FragmentValues, blend_constants));
      access.write(blend(key_.state, attachment, format, colour, access.stored(), constants), is_covered);
    }
  }

  const FragmentKey& key_;
  const Linkage& linkage_;
  const Shader& shader_;
  const Quads& quads_;
  const U32 sample_;
  const Totals& totals_;
  const Address data_ = parameter(0);
  const Address work_ = parameter(1);
  const Pixels pixels_;
  const F32 bias_;
};

void add_to_counter(size_t offset, U32 count) {
  const Access counter{.base = parameter(2), .displacement = static_cast<int64_t>(offset)};
  store(counter, load<U64>(counter) + convert<U64>(count));
}

}  // namespace

bool allows_early_tests(const Shader& shader) {
  return shader.early_fragment_tests || !(shader.has_side_effects || writes(shader, {PortKind::frag_depth}) ||
                                          writes(shader, {PortKind::stencil_reference}));
}

Function generate_fragment_routine(const FragmentKey& key, const Linkage& linkage, const Shader* given_shader) {
  const Shader& shader = given_shader ? *given_shader : Invocation::no_shader();
  Builder builder("fragment");
  const Totals totals;
  const auto sources = load_field<Address>(parameter(1), offsetof(FragmentWork, sources));
  const auto places = load_field<Address>(parameter(1), offsetof(FragmentWork, places));
  repeat(load_field<U32>(parameter(1), offsetof(FragmentWork, vector_count)), 1U, [&](U32 index) {
    const Quads quads(sources, places + convert<U64>(index) * (4 * sizeof(uint32_t)), key.points);
    const auto shade = [&](U32 sample) { Invocation(key, linkage, shader, quads, sample, totals).emit(); };
    const bool by_sample = key.state.samples > 1 && (key.state.sample_shading || shader.sample_shading);
    by_sample ? repeat(key.state.samples, 1U, shade) : shade({});
  });
  add_to_counter(offsetof(FragmentCounters, samples_passed), totals.samples_passed.get());
  add_to_counter(offsetof(FragmentCounters, invocations), totals.invocations.get());
  return add_polls(lower(builder.finish()), shader.body,
                   {.parameter = 1, .offset_bytes = offsetof(FragmentWork, polled), .outer_loops_end = true});
}

}  // namespace retriever::raster
