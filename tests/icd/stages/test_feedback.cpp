#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>

#include "client/descriptors.hpp"
#include "counting.geom.h"
#include "counting.tesc.h"
#include "counting.tese.h"
#include "icd/support/devices.hpp"
#include "icd/support/feedback.hpp"
#include "numbered.vert.h"
#include "streams.geom.h"
#include "strips.geom.h"

namespace {

using namespace support;
using Words = std::vector<uint32_t>;
using Counts = std::vector<uint64_t>;

constexpr VkPrimitiveTopology points = VK_PRIMITIVE_TOPOLOGY_POINT_LIST;
constexpr uint32_t u = untouched;

}  // namespace

TEST_CASE("a buffer takes the whole primitives that fit in its range, and nothing lands outside it", "[stages]") {
  const uint32_t triangles = GENERATE(0U, 1U, 2U, 20000U);
  const uint32_t spare_bytes = GENERATE(4U, 20U);
  const client::Buffer buffer = feedback_buffer(200000);
  const client::Buffer counter = feedback_buffer(1);
  const Queries queries(VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT, 1);
  run_unrasterised({.vertex = shaders::numbered_vert}, [&](client::Commands& commands) {
    commands.bind_feedback(0, buffer, 12, triangles * 24 + spare_bytes);
    commands.vk.CmdBeginQuery(commands, queries, 0, 0);
    commands.begin_feedback();
    commands.draw(90002);
    commands.draw(3);
    commands.end_feedback({counter});
    commands.vk.CmdEndQuery(commands, queries, 0);
  });
  Words expected(200000, untouched);
  for (uint32_t vertex = 0; vertex < triangles * 3; ++vertex) {
    expected[3 + vertex * 2] = vertex;
    expected[4 + vertex * 2] = 0;
  }
  CHECK((words_of(buffer) == expected));
  CHECK(words_of(counter) == Words{triangles * 24});
  CHECK(queries.results(0, 2) == Counts{triangles, 30001});
}

TEST_CASE("feedback resumes at its counter, captures nothing while paused, and gives a draw its count", "[stages]") {
  const client::Buffer buffer = feedback_buffer(16);
  const client::Buffer counter = feedback_buffer(1);
  const client::GraphicsDescription description{.vertex = shaders::numbered_vert, .topology = points};
  const auto capture = [&](const std::vector<VkBuffer>& from, uint32_t first_vertex) {
    run_unrasterised(description, [&](client::Commands& commands) {
      commands.bind_feedback(0, buffer, 8);
      commands.draw(1, 1, 99);
      commands.begin_feedback(from);
      commands.draw(2, 1, first_vertex);
      commands.end_feedback({counter});
      commands.draw(1, 1, 99);
    });
  };
  capture({}, 10);
  capture({counter}, 20);
  CHECK(words_of(buffer) == Words{u, u, 10, 0, 11, 0, 20, 0, 21, 0, u, u, u, u, u, u});
  CHECK(captured(description, 64, [&](client::Commands& commands) {
          commands.vk.CmdDrawIndirectByteCountEXT(commands, 2, 5, counter, 0, 12, 8);
        }) == Words{0, 5, 1, 5, 0, 6, 1, 6});

  const Words before = words_of(buffer);
  counter.as<uint32_t>()[0] = 0xFFFFFFF8;
  capture({counter}, 30);
  CHECK(words_of(buffer) == before);
}

TEST_CASE("each stream fills its own buffers, skips their gaps, and stops when one of them is full", "[stages]") {
  const std::array buffers{feedback_buffer(12), feedback_buffer(12), feedback_buffer(3), feedback_buffer(3)};
  const Queries written(VK_QUERY_TYPE_TRANSFORM_FEEDBACK_STREAM_EXT, 4);
  const Queries generated(VK_QUERY_TYPE_PRIMITIVES_GENERATED_EXT, 4);
  run_unrasterised({.vertex = shaders::numbered_vert, .geometry = shaders::streams_geom, .topology = points},
                   [&](client::Commands& commands) {
                     for (uint32_t n = 0; n < 4; ++n) {
                       commands.bind_feedback(n, buffers[n]);
                       commands.vk.CmdBeginQueryIndexedEXT(commands, written, n, 0, n);
                       commands.vk.CmdBeginQueryIndexedEXT(commands, generated, n, 0, n);
                     }
                     commands.begin_feedback();
                     commands.draw(3, 1, 1);
                     commands.end_feedback();
                     commands.draw(10);
                     for (uint32_t n = 0; n < 4; ++n) {
                       commands.vk.CmdEndQueryIndexedEXT(commands, written, n, n);
                       commands.vk.CmdEndQueryIndexedEXT(commands, generated, n, n);
                     }
                   });
  CHECK(words_of(buffers[0]) == Words{u, 1, u, u, 2, u, u, 3, u, u, u, u});
  CHECK(words_of(buffers[1]) == Words{0, 0x3FF00000, 0, 0x3FF80000, 0, 0x40000000, u, u, u, u, u, u});
  CHECK(words_of(buffers[2]) == Words{101, 101, 102});
  CHECK(words_of(buffers[3]) == Words{1, 3, u});
  const Counts expected_written[] = {{3, 3}, {0, 0}, {3, 6}, {2, 2}};
  const uint64_t expected_generated[] = {13, 0, 26, 7};
  for (uint32_t n = 0; n < 4; ++n) {
    CHECK(written.results(n, 2) == expected_written[n]);
    CHECK(generated.results(n, 1)[0] == expected_generated[n]);
  }
}

TEST_CASE("strips come by primitive and invocation, without incomplete triangles or vertices past the maximum",
          "[stages]") {
  const uint32_t count = GENERATE(1U, 17U, 30000U);
  Words expected;
  for (uint32_t invocation = 0; invocation < count * 3; ++invocation) {
    const uint32_t bits = invocation * 0x9E3779B1U >> 4;
    for (uint32_t n = 0, start = 0; n < std::min(bits >> 24, 9U); ++n) {
      const uint32_t odd = (n - start) % 2;
      if (n >= start + 2)
        expected.insert(expected.end(), {invocation, n - 2, invocation, n - 1 + odd, invocation, n - odd});
      if ((bits >> n * 2 & 3) == 0) start = n + 1;
    }
  }
  const Words actual =
      captured({.vertex = shaders::numbered_vert, .geometry = shaders::strips_geom, .topology = points},
               expected.size() + 64, [&](client::Commands& commands) { commands.draw(count); });
  CHECK(actual.size() == expected.size());
  CHECK((actual == expected));
}

TEST_CASE("each invocation of the three stages runs once, and the statistics count it", "[stages]") {
  const uint32_t thirds = GENERATE(1U, 700U);
  const client::Buffer counts(device(), 16);
  const client::Descriptors descriptors(device(), {client::storage_buffer(counts)});
  const Queries queries(VK_QUERY_TYPE_PIPELINE_STATISTICS, 1,
                        VK_QUERY_PIPELINE_STATISTIC_INPUT_ASSEMBLY_PRIMITIVES_BIT |
                            VK_QUERY_PIPELINE_STATISTIC_GEOMETRY_SHADER_INVOCATIONS_BIT |
                            VK_QUERY_PIPELINE_STATISTIC_GEOMETRY_SHADER_PRIMITIVES_BIT |
                            VK_QUERY_PIPELINE_STATISTIC_TESSELLATION_CONTROL_SHADER_PATCHES_BIT |
                            VK_QUERY_PIPELINE_STATISTIC_TESSELLATION_EVALUATION_SHADER_INVOCATIONS_BIT);
  run_unrasterised({.vertex = shaders::numbered_vert,
                    .tessellation_control = shaders::counting_tesc,
                    .tessellation_evaluation = shaders::counting_tese,
                    .geometry = shaders::counting_geom,
                    .topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST,
                    .patch_control_points = 5,
                    .set_layouts = {descriptors.layout()}},
                   [&](client::Commands& commands) {
                     commands.vk.CmdBeginQuery(commands, queries, 0, 0);
                     commands.draw(thirds * 15 + 4);
                     commands.vk.CmdEndQuery(commands, queries, 0);
                   },
                   {descriptors});
  // A triangle at level 2 has seven points.
  const uint32_t patches = thirds * 3;
  const uint32_t vertices = thirds * 2 * 7;
  CHECK(words_of(counts) == Words{patches * 3, vertices, vertices, vertices});
  CHECK(queries.results(0, 5) == Counts{patches, vertices, vertices, patches, vertices});
}
