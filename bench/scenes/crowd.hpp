// A field of lit, depth-tested balls at 1080p, handed to the driver in one of several ways.
#pragma once

#include "bench/scene.hpp"

namespace bench {

enum class Submission {
  // One draw, with each ball's matrix in a vertex attribute.
  instanced,
  // The same attribute, with an indirect draw for each ball whose firstInstance selects it.
  indirect,
  // A draw for each ball, with its matrix in push constants.
  push_constants,
  // The same, with the vertex input set again before each draw.
  dynamic_input,
  // The same, with a new scissor before each draw, which cuts a piece off its ball.
  scissored,
};

struct CrowdOptions {
  uint32_t balls = 2000;
  // A ball has 2 * columns * rows triangles.
  uint32_t columns = 20;
  uint32_t rows = 12;
  Submission submission = Submission::instanced;
  // Draws the whole field this often. More and smaller balls would be mostly edges, which drivers round differently.
  uint32_t repeats = 1;
  VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT;
  client::Construction construction = client::Construction::whole;
};

SceneRecipe crowd(const CrowdOptions& options);

// `passes` render passes of 40x27 pixels, each of which clears its area and draws one ball. At most 1,920.
SceneRecipe small_passes(uint32_t passes);

}  // namespace bench
