#include "exec/fragment_code.hpp"

#include "base/align.hpp"

namespace retriever::exec {
namespace {

using raster::Arrangement;
using raster::FragmentStep;

// A shorter shader costs less than sending its quads through the steps.
bool is_dear(const ir::Shader* shader) {
  constexpr uint32_t min_instructions = 150;
  return shader && (shader->body.size() >= min_instructions || shader->opaque_body || has_loops(*shader));
}

}  // namespace

FragmentCode::FragmentCode(const raster::FragmentKey& key, const raster::Linkage& linkage,
                           const ShaderVariants& variants)
    : key_(key),
      linkage_(linkage),
      variants_(variants),
      steps_(key_, linkage, variants.shader(0)),
      is_dear_(is_dear(variants.shader(0))) {}

void FragmentCode::improve(raster::Route& route, const raster::RenderTarget& target, uint64_t hot_vectors) const {
  if (!steps_.are_possible() || vectors_.load(std::memory_order_relaxed) < hot_vectors) return;
  steps_.describe(route, target);
  route.repacks = is_dear_;
}

void FragmentCode::announce(jit::Session& session, const raster::Route& route, uint8_t variant,
                            const FragmentLoad& load) {
  const uint64_t strips = route.first_strip_column < route.end_strip_column ? divide_up(load.wide_quads, 4) : 0;
  const uint64_t others = divide_up(load.quads, 4) - strips;
  const auto expect = [&](FragmentStep which, Arrangement arrangement, uint64_t vectors) {
    const bool is_taken = which == FragmentStep::tests ? route.has_tests : route.has_colours;
    if (is_taken && vectors != 0) step(session, which, arrangement, variant).expect(vectors);
  };
  if (!route.repacks && others != 0) whole(session, variant).expect(others);
  const uint64_t repacked = route.repacks ? others : 0;
  expect(FragmentStep::shader, Arrangement::quads, strips + repacked);
  for (const FragmentStep which : {FragmentStep::tests, FragmentStep::inputs, FragmentStep::colours}) {
    expect(which, Arrangement::strips, strips);
    expect(which, Arrangement::quads, repacked);
  }
}

jit::Routine& FragmentCode::whole(jit::Session& session, uint8_t variant) {
  return whole_[variant].get(session,
                             [&] { return generate_fragment_routine(key_, linkage_, variants_.shader(variant)); });
}

LazyRoutine& FragmentCode::place_of(FragmentStep step, Arrangement arrangement, uint8_t variant) {
  const size_t index = arrangement == Arrangement::strips ? 1 : 0;
  switch (step) {
    case FragmentStep::tests: return tests_[index];
    case FragmentStep::inputs: return inputs_[index];
    case FragmentStep::colours: return colours_[index];
    case FragmentStep::shader: break;
  }
  return shader_[variant];
}

jit::Routine& FragmentCode::step(jit::Session& session, FragmentStep step, Arrangement arrangement, uint8_t variant) {
  return place_of(step, arrangement, variant).get(session, [&] {
    return steps_.generate(step, arrangement, variants_.shader(variant));
  });
}

}  // namespace retriever::exec
