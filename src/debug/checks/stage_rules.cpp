#include "debug/checks/stage_rules.hpp"

#include "debug/checks/input_rules.hpp"
#include "debug/text.hpp"
#include "stages/assembly.hpp"

namespace retriever::debug {
namespace {

void check_geometry_input(Subject& subject, const DrawFacts& draw) {
  const uint32_t expected = draw.last_shader.geometry.input_corners;
  const bool tessellates = draw.tessellated_corners != 0;
  const uint32_t given =
      tessellates ? draw.tessellated_corners : stages::Topology::of(draw.primitive.topology, false, true).corners;
  if (given == expected) return;
  subject.add_finding(
      {join("VUID-VkGraphicsPipelineCreateInfo-pStages-", tessellates ? "00739" : "00738"),
       join("the geometry shader takes primitives of ", expected, " vertices, but those of ",
            tessellates ? "the tessellator" : topology_name(draw.primitive.topology), " have ", given)});
}

void check_feedback(Subject& subject, const DrawFacts& draw) {
  const ir::Shader& shader = draw.last_shader;
  for (uint32_t binding = 0; binding < ir::max_feedback_buffers; ++binding) {
    if (shader.captured_buffers[binding].stride_bytes == 0) continue;
    const BoundBuffer& bound = subject.recorded.input->feedback[binding];
    subject.check_alive(bound.buffer, join("transform feedback binding ", binding));
    if (bound.is_bound) continue;
    subject.add_finding({.text = join("the ", stage_name(shader.stage), " shader writes XfbBuffer ", binding,
                                      ", to which no buffer is bound\n  those outputs are dropped"),
                         .is_note = true});
  }
  if (!shader.captured_words.empty()) return;
  subject.add_finding(
      {.text = join("transform feedback is active, but the ", stage_name(shader.stage), " shader captures no output"),
       .is_note = true});
}

}  // namespace

void check_stages(Subject& subject, const DrawFacts& draw) {
  if (draw.last_shader.stage == ir::Stage::geometry && !subject.lacks_state) check_geometry_input(subject, draw);
  if (draw.feeds_back) check_feedback(subject, draw);
}

}  // namespace retriever::debug
