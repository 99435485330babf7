// Emits the per-fragment operations of one vector: all that comes before the shader, and all that comes after.
#pragma once

#include "raster/fragment/attachment.hpp"
#include "raster/fragment/fragment_inputs.hpp"

namespace retriever::raster {

// When the depth and stencil tests run. The pixels are the same in each order that a shader allows.
enum class TestOrder : uint8_t {
  none,
  before,            // The shader demands it, or cannot tell.
  before_and_after,  // The shader may discard, or read the depth: the first test only saves shading.
  after,
};

TestOrder choose_test_order(const FragmentKey& key, const ir::Shader& shader);
// Whether a fragment that fails the depth or the stencil test need not be shaded.
bool allows_early_tests(const ir::Shader& shader);
bool may_remove_samples(const FragmentKey& key, const ir::Shader& shader);
bool runs_for_each_sample(const FragmentKey& key, const ir::Shader& shader);
// Whether `covered` may remove samples.
bool masks_coverage(const FragmentKey& key, const Linkage& linkage);
// It stands for an absent one.
const ir::Shader& no_shader();

// For one shader invocation in each lane: of a whole pixel, or with `sample` of one of its samples.
class FragmentOperations {
 public:
  FragmentOperations(const FragmentKey& key, const Linkage& linkage, const Quads& quads, ir::U32 sample = {});

  SampleMask rasterised() const { return quads_.coverage(key_.state.samples); }
  // After the clip distances.
  SampleMask covered(bool applies_sample_mask = true) const;
  // The samples that pass the depth and stencil tests.
  SampleMask test(SampleMask mask, const ir::Outputs& outputs, bool writes) const;
  FragmentInputs inputs(const ir::Shader& shader, SampleMask covered) const;
  SampleMask keep_by_outputs(SampleMask mask, const ir::Outputs& outputs) const;
  void write_colours(const ir::Outputs& outputs, ir::U32 sample, ir::Bool is_covered) const;

  void for_each_sample(SampleMask mask, FunctionRef<void(ir::U32 sample, ir::Bool is_covered)> body) const;

 private:
  Pixels locate() const;
  ir::U32 flat_word(uint32_t word) const;
  // The samples for which `keeps` holds.
  SampleMask filter(SampleMask mask, FunctionRef<ir::Bool(ir::U32 sample, ir::Bool is_covered)> keeps) const;
  ir::Bool is_unclipped(ir::U32 sample) const;
  ir::F32 clamp_depth(ir::F32 depth) const;

  const FragmentKey& key_;
  const Linkage& linkage_;
  const Quads& quads_;
  const ir::U32 sample_;
  const ir::Address data_ = ir::parameter(0);
  const ir::Address work_ = ir::parameter(1);
  const Pixels pixels_;
  const ir::F32 bias_;
};

// Adds to that member of the work's FragmentCounters.
void add_to_counter(size_t offset_bytes, ir::U32 count);

}  // namespace retriever::raster
