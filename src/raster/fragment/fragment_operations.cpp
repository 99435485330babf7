#include "raster/fragment/fragment_operations.hpp"

#include <algorithm>

#include "ir/control.hpp"
#include "raster/fragment/blend.hpp"
#include "raster/fragment/depth_stencil.hpp"

namespace retriever::raster {

using namespace ir;

bool allows_early_tests(const Shader& shader) {
  return shader.early_fragment_tests || !(shader.has_side_effects || writes(shader, {PortKind::frag_depth}) ||
                                          writes(shader, {PortKind::stencil_reference}));
}

bool may_remove_samples(const FragmentKey& key, const Shader& shader) {
  return key.state.alpha_to_coverage || writes(shader, {PortKind::discarded}) ||
         writes(shader, {PortKind::sample_mask});
}

TestOrder choose_test_order(const FragmentKey& key, const Shader& shader) {
  if (key.depth_format == VK_FORMAT_UNDEFINED && !key.state.stencil_test) return TestOrder::none;
  if (shader.early_fragment_tests) return TestOrder::before;
  if (!allows_early_tests(shader)) return TestOrder::after;
  const bool may_read_them = key.state.depth_stencil_feedback || shader.has_input_attachments;
  if (!may_read_them && !may_remove_samples(key, shader)) return TestOrder::before;
  return std::ranges::any_of(key.state.stencil, &StencilOps::changes) ? TestOrder::after
         : key.state.depth_write                                      ? TestOrder::before_and_after
                                                                      : TestOrder::before;
}

bool runs_for_each_sample(const FragmentKey& key, const Shader& shader) {
  return key.state.samples > 1 && (key.state.sample_shading || shader.sample_shading);
}

bool masks_coverage(const FragmentKey& key, const Linkage& linkage) {
  return key.state.sample_mask != (1U << key.state.samples) - 1 || linkage.clip_distance_count != 0;
}

const Shader& no_shader() {
  static const Shader empty;
  return empty;
}

void add_to_counter(size_t offset_bytes, U32 count) {
  const Access counter{.base = load_field<Address>(parameter(1), offsetof(FragmentWork, counters)),
                       .displacement = static_cast<int64_t>(offset_bytes)};
  store(counter, load<U64>(counter) + convert<U64>(count));
}

FragmentOperations::FragmentOperations(const FragmentKey& key, const Linkage& linkage, const Quads& quads, U32 sample)
    : key_(key),
      linkage_(linkage),
      quads_(quads),
      sample_(sample),
      pixels_(locate()),
      bias_(key.depth_bias ? depth_bias(quads, data_, key.depth_format) : F32()) {}

SampleMask FragmentOperations::covered(bool applies_sample_mask) const {
  SampleMask mask = rasterised();
  if (sample_.present()) mask = mask & U32(1U) << sample_ * 4U;
  if (!masks_coverage(key_, linkage_)) return mask;
  if (applies_sample_mask) mask = mask & unpack_samples(key_.state.sample_mask, key_.state.samples);
  if (linkage_.clip_distance_count == 0) return mask;
  return filter(mask, [&](U32 sample, Bool is_covered) { return is_covered & is_unclipped(sample); });
}

FragmentInputs FragmentOperations::inputs(const Shader& shader, SampleMask covered) const {
  return {shader, linkage_, key_.constant_words, quads_, work_, key_.state, sample_, rasterised(), covered, bias_};
}

Pixels FragmentOperations::locate() const {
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

U32 FragmentOperations::flat_word(uint32_t word) const {
  return bit_cast<U32>(quads_.interpolate(word, Smoothing::flat, {}));
}

void FragmentOperations::for_each_sample(SampleMask mask, FunctionRef<void(U32 sample, Bool is_covered)> body) const {
  if (key_.state.samples == 1 || sample_.present()) return body(sample_.present() ? sample_ : U32(0U), mask != 0U);
  for_range(0U, key_.state.samples, 1U, [&](U32 sample) { body(sample, (mask & U32(1U) << sample * 4U) != 0U); });
}

SampleMask FragmentOperations::filter(SampleMask mask, FunctionRef<Bool(U32 sample, Bool is_covered)> keeps) const {
  const Variable<U32> kept;
  const bool is_single = key_.state.samples == 1 || sample_.present();
  SampleMask single;
  for_each_sample(mask, [&](U32 sample, Bool is_covered) {
    single = select(keeps(sample, is_covered), U32(1U) << sample * 4U, 0U);
    kept.set(kept.get() | single);
  });
  return is_single ? single : kept.get();
}

Bool FragmentOperations::is_unclipped(U32 sample) const {
  Bool inside = true;
  for (uint32_t n = 0; n < linkage_.clip_distance_count; ++n) {
    const uint32_t word = *linkage_.word_of({PortKind::clip_distance, n});
    inside = inside & (quads_.interpolate(word, Smoothing::perspective, sample_offset(sample, key_.state)) >= 0.0F);
  }
  return inside;
}

F32 FragmentOperations::clamp_depth(F32 depth) const {
  const U32 viewport = linkage_.viewport_word != 0 ? flat_word(linkage_.viewport_word) % max_viewports : U32(0U);
  const auto limit = [&](size_t index) {
    return load<F32>({.base = data_,
                      .offset = viewport * 8U,
                      .displacement = static_cast<int64_t>(offsetof(FragmentData, depth_limits) + index * 4),
                      .flags = flag::invariant});
  };
  return clamp(depth, limit(0), limit(1));
}

SampleMask FragmentOperations::test(SampleMask mask, const Outputs& outputs, bool writes) const {
  return filter(mask, [&](U32 sample, Bool is_covered) {
    F32 depth(outputs[{PortKind::frag_depth}]);
    if (!depth.present()) {
      depth = quads_.bounded_depth(sample_offset(sample, key_.state));
      if (bias_.present()) depth = depth + bias_;
    }
    return test_depth_and_stencil({key_, data_, pixels_, sample, is_covered, clamp_depth(depth),
                                   U32(outputs[{PortKind::stencil_reference}]), writes});
  });
}

SampleMask FragmentOperations::keep_by_outputs(SampleMask mask, const Outputs& outputs) const {
  if (const Bool discarded{outputs[{PortKind::discarded}]}; discarded.present()) mask = select(discarded, 0U, mask);
  if (const U32 written{outputs[{PortKind::sample_mask}]}; written.present())
    mask = mask & unpack_samples(written, key_.state.samples);
  if (const Value alpha = outputs[{PortKind::location, 3}]; alpha.present() && key_.state.alpha_to_coverage) {
    const F32 share = clamp(bit_cast<F32>(alpha), 0.0F, 1.0F);
    const I32 count = convert<I32>(fma(share, static_cast<float>(key_.state.samples), 0.5F), flag::in_range);
    // A shift by all 32 bits would be one by none.
    mask = mask & ((U32(1U) << U32(count) * 2U << U32(count) * 2U) - 1U);
  }
  return mask;
}

void FragmentOperations::write_colours(const Outputs& outputs, U32 sample, Bool is_covered) const {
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

}  // namespace retriever::raster
