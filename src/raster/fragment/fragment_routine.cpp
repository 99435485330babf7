#include "raster/fragment/fragment_routine.hpp"

#include "ir/builder.hpp"
#include "ir/control.hpp"
#include "ir/passes/passes.hpp"
#include "raster/fragment/fragment_operations.hpp"

namespace retriever::raster {
namespace {

using namespace ir;

struct Totals {
  Variable<U32> samples_passed;
  Variable<U32> invocations;
};

void count(const Variable<U32>& total, Bool lanes) { total.set(total.get() + count_ones(ballot(lanes))); }

void emit_invocation(const FragmentOperations& operations, TestOrder order, const Shader& shader,
                     const Totals& totals) {
  SampleMask covered = operations.covered(!shader.post_depth_coverage);
  SampleMask alive = covered;
  if (order == TestOrder::before || order == TestOrder::before_and_after)
    alive = operations.test(covered, {}, order == TestOrder::before);
  if (shader.post_depth_coverage) alive = alive & operations.covered();
  // Unless the shader asks for early tests, it sees the coverage from before them.
  if (shader.early_fragment_tests) covered = alive;

  const auto finish = [&] {
    const FragmentInputs inputs = operations.inputs(shader, covered);
    const Outputs outputs = inline_shader(shader, [&](const InputRequest& request) { return inputs.provide(request); });
    if (&shader != &no_shader()) count(totals.invocations, alive != 0U);
    SampleMask kept = operations.keep_by_outputs(alive, outputs);
    if (order == TestOrder::after || order == TestOrder::before_and_after) kept = operations.test(kept, outputs, true);
    // With early tests, samples are counted before the shader can remove any.
    if (shader.early_fragment_tests)
      operations.for_each_sample(alive, [&](U32, Bool is_covered) { count(totals.samples_passed, is_covered); });
    operations.for_each_sample(kept, [&](U32 sample, Bool is_covered) {
      if (!shader.early_fragment_tests) count(totals.samples_passed, is_covered);
      operations.write_colours(outputs, sample, is_covered);
    });
  };
  // A queued vector has a covered sample, so it can be empty only when something has removed some.
  alive.id == operations.rasterised().id ? finish() : when(any(alive != 0U), finish);
}

}  // namespace

Function generate_fragment_routine(const FragmentKey& key, const Linkage& linkage, const Shader* given_shader) {
  const Shader& shader = given_shader ? *given_shader : no_shader();
  Builder builder("fragment");
  const Totals totals;
  repeat(load_field<U32>(parameter(1), offsetof(FragmentWork, vector_count)), 1U, [&](U32 index) {
    const Quads quads(convert<U64>(index), Arrangement::quads, key.points);
    const auto shade = [&](U32 sample) {
      emit_invocation({key, linkage, quads, sample}, choose_test_order(key, shader), shader, totals);
    };
    runs_for_each_sample(key, shader) ? repeat(key.state.samples, 1U, shade) : shade({});
  });
  add_to_counter(offsetof(FragmentCounters, samples_passed), totals.samples_passed.get());
  add_to_counter(offsetof(FragmentCounters, invocations), totals.invocations.get());
  return add_polls(lower(builder.finish()), shader.body,
                   {.parameter = 1, .offset_bytes = offsetof(FragmentWork, polled), .outer_loops_end = true});
}

}  // namespace retriever::raster
