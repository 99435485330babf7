// The work of the fragment routine as four routines, with the same parameters and the same results.
//
// The tests run first, so that only what is left of the quads is shaded. The shader's routine is the same for strips
// and quads and for most states, while the other three are short, and many shaders share them.
#pragma once

#include "raster/fragment/fragment_routine.hpp"
#include "raster/tiles/route.hpp"

namespace retriever::raster {

enum class FragmentStep : uint8_t {
  tests,    // From the quads' coverage to FragmentWork::passed.
  inputs,   // Interpolates into FragmentWork::inputs.
  shader,   // From those to FragmentWork::outputs.
  colours,  // From those to the attachments.
};

class FragmentSteps {
 public:
  // The three outlive it. `shader` may be null.
  FragmentSteps(const FragmentKey& key, const Linkage& linkage, const ir::Shader* shader);

  // Not so where the shader may change the tests or anything but its outputs, or tell how its vector came about.
  bool are_possible() const { return are_possible_; }
  // The members of a route that are about its steps.
  void describe(Route& route, const RenderTarget& target) const;
  // Samples count only once the shader has kept them, which the last step does.
  bool counts_samples_last() const { return counts_samples_last_; }

  // For each vector.
  size_t input_bytes() const;
  size_t output_bytes() const;

  // In lowered form. `variant` is the shader, or one that has the same inputs and outputs.
  ir::Function generate(FragmentStep step, Arrangement arrangement, const ir::Shader* variant) const;

 private:
  struct Word {
    ir::Port port;
    ir::Type type;
    std::optional<uint64_t> constant;  // It then does not go through memory.
  };

  bool is_used(ir::Port output) const;
  bool is_computed(ir::Port input) const;
  void emit_tests(Arrangement arrangement) const;
  void emit_inputs(Arrangement arrangement) const;
  void emit_shader(const ir::Shader& variant) const;
  void emit_colours(Arrangement arrangement) const;

  const FragmentKey& key_;
  const Linkage& linkage_;
  const ir::Shader& shader_;
  bool are_possible_;
  bool counts_samples_last_;
  bool has_tests_;
  uint32_t replaced_attachments_ = 0;  // A bit for each in which no covered sample keeps anything.
  std::vector<Word> inputs_;
  std::vector<Word> outputs_;
};

}  // namespace retriever::raster
