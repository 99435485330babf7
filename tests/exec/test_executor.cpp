#include <catch2/catch_test_macros.hpp>
#include <catch2/matchers/catch_matchers_string.hpp>

#include "exec/executor.hpp"
#include "exec/shaders.hpp"

namespace {

using namespace retriever;
using namespace retriever::exec;
using Catch::Matchers::ContainsSubstring;

// Draws points without a target, and counts them.
struct Points {
  Counters run() {
    executor.run(list);
    return executor.counters();
  }

  WorkerPool workers{3};
  jit::Session session{settings()};
  const GraphicsProgram program{StageShaders{test::make_shader({}, [] {})}};
  const GraphicsState graphics{.program = &program,
                               .primitive = {.topology = VK_PRIMITIVE_TOPOLOGY_POINT_LIST, .rasterizer_discard = true}};
  const raster::ViewportState viewport;
  const DrawValues values{.viewports = {&viewport, 1}};
  const vertex_fetch::VertexBuffers buffers;
  const DrawState state{&graphics, &values, &buffers};
  CommandList list;
  Executor executor{settings(), workers, session};
};

template <class T>
const std::byte* bytes_of(const T& object) {
  return reinterpret_cast<const std::byte*>(&object);
}

}  // namespace

TEST_CASE_METHOD(Points, "an action sees all the work before it, and none after") {
  uint64_t seen = 0;
  list.add(Draw{state, {.count = 100000, .instance_count = 2}});
  list.add_action([&](Executor& running) { seen = running.counters().input_primitives; });
  list.add(Draw{state, {.count = 5, .instance_count = 1}});
  CHECK(run().input_primitives == 200005);
  CHECK(seen == 200000);
}

TEST_CASE_METHOD(Points, "a condition discards every kind of draw, and no action") {
  const uint32_t zero = 0;
  const uint32_t counter = 64;
  const VkDrawIndirectCommand arguments{3, 1, 0, 0};
  bool has_acted = false;
  list.add(Condition{bytes_of(zero)});
  list.add(Draw{state, {.count = 1, .instance_count = 1}});
  list.add(IndirectDraw{state, false, bytes_of(arguments), sizeof arguments, 0, 1});
  list.add(ByteCountDraw{state, bytes_of(counter), 0, 4, 1});
  list.add_action([&](Executor&) { has_acted = true; });
  list.add(Condition{bytes_of(zero), true});
  list.add(Draw{state, {.count = 1000, .instance_count = 1}});
  CHECK(run().input_vertices == 1000);
  CHECK(has_acted);
}

TEST_CASE_METHOD(Points, "a byte count gives whole vertices after its offset, and none before it") {
  const uint32_t counter = 100;
  list.add(ByteCountDraw{state, bytes_of(counter), 8, 12, 3});
  list.add(ByteCountDraw{state, bytes_of(counter), 101, 1, 1});
  CHECK(run().input_vertices == 21);
}

TEST_CASE("stages that cannot run together are refused by name") {
  const auto vertex = test::make_shader({}, [] {});
  const auto control = test::make_shader({.stage = ir::Stage::tessellation_control}, [] {});
  const auto evaluation = test::make_shader({.stage = ir::Stage::tessellation_evaluation}, [] {});
  CHECK_THROWS_WITH(GraphicsProgram(StageShaders{}), ContainsSubstring("no vertex shader"));
  CHECK_THROWS_WITH(GraphicsProgram({vertex, control}), ContainsSubstring("both a control and an evaluation"));
  CHECK_THROWS_WITH(GraphicsProgram({vertex, control, evaluation}), ContainsSubstring("Triangles, Quads or Isolines"));
  CHECK_THROWS_WITH(GraphicsProgram(StageShaders{vertex})
                        .check_input({.topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST, .patch_vertices = 3}),
                    ContainsSubstring("without tessellation"));
}
