#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>

#include "exec/prepared_draw.hpp"
#include "exec/shaders.hpp"
#include "icd/support/random.hpp"

namespace {

using namespace retriever;
using namespace retriever::exec;
using ir::Stage;

void read_primitive_id() {
  ir::output({ir::PortKind::location}, ir::input({ir::PortKind::primitive_id}, ir::Type::i32));
}

StageShaders shaders_up_to(Stage last) {
  StageShaders shaders{test::make_shader({}, [] {})};
  const auto add = [&](ir::Shader shader) {
    const size_t slot = ir::slot_of(shader.stage);
    shaders[slot] = test::make_shader(std::move(shader), read_primitive_id);
  };
  if (last == Stage::geometry)
    add({.stage = last, .geometry = {.invocations = 32, .max_vertices = 256, .output_corners = 3}});
  if (last == Stage::tessellation_evaluation) {
    add({.stage = Stage::tessellation_control, .tessellation = {.output_vertices = 4}});
    add({.stage = last, .tessellation = {.domain = ir::TessellationModes::Domain::quads}});
  }
  add({.stage = Stage::fragment});
  return shaders;
}

// The specification's counts for a run of that many vertices.
uint32_t primitives_of(VkPrimitiveTopology topology, uint32_t patch_vertices, uint32_t count) {
  const auto less = [&](uint32_t some) { return count - std::min(count, some); };
  const uint32_t counts[] = {count,
                             count / 2,
                             less(1),
                             count / 3,
                             less(2),
                             less(2),
                             count / 4,
                             less(3),
                             count / 6,
                             less(4) / 2,
                             count / patch_vertices};
  return counts[topology];
}

std::vector<Piece> pieces_of(const GraphicsState& graphics, const vertex_fetch::DrawCall& call,
                             std::span<const uint16_t> indices) {
  Arena arena;
  const raster::RenderTarget target;
  const raster::ViewportState viewport;
  const PreparedCode code(graphics, target);
  const PreparedState state(code, {.viewports = {&viewport, 1}}, target, arena);
  const vertex_fetch::IndexBuffer buffer{std::as_bytes(indices).data(), indices.size_bytes(), 2};
  std::vector<Piece> pieces;
  cut_into_pieces({.state = &state, .call = call, .stream = {call, buffer, true}, .grain = {code, call}},
                  [&](Piece piece) { pieces.push_back(piece); });
  return pieces;
}

}  // namespace

TEST_CASE("pieces cover each instance in order, and know their run and their first primitive") {
  const Stage last = GENERATE(Stage::vertex, Stage::tessellation_evaluation, Stage::geometry);
  const GraphicsProgram program(shaders_up_to(last));
  support::Random random(static_cast<uint32_t>(last));
  for (int round = 0; round < 40; ++round) {
    GraphicsState graphics{.program = &program};
    const auto topology = graphics.primitive.topology = last == Stage::tessellation_evaluation
                                                            ? VK_PRIMITIVE_TOPOLOGY_PATCH_LIST
                                                            : VkPrimitiveTopology(random.below(10));
    const uint32_t patch_vertices = graphics.primitive.patch_vertices = random.between(1, 32);
    const vertex_fetch::DrawCall call{
        .indexed = true, .count = random.pick({1U, 7U, 1008U, 1009U, 30000U}), .instance_count = random.pick({1U, 3U})};
    std::vector<uint16_t> indices(call.count);
    const uint32_t run_length = random.pick({3U, 40U, 20000U});
    for (uint16_t& index : indices) index = random.one_in(run_length) ? 0xFFFF : 0;

    uint32_t instance = 0;
    uint32_t position = 0;
    uint32_t run_start = 0;
    uint32_t earlier_runs = 0;
    bool is_right = true;
    for (const Piece& piece : pieces_of(graphics, call, indices)) {
      is_right &= piece.first_instance == instance && piece.begin == position && piece.end > position &&
                  piece.run_start == run_start && piece.position_count() <= job_weight + 8 &&
                  piece.first_primitive == earlier_runs + primitives_of(topology, patch_vertices, position - run_start);
      for (; position < piece.end; ++position) {
        if (indices[position] != 0xFFFF) continue;
        earlier_runs += primitives_of(topology, patch_vertices, position - run_start);
        run_start = position + 1;
      }
      if (position != call.count) continue;
      instance += piece.instance_count;
      position = run_start = earlier_runs = 0;
    }
    CAPTURE(round, topology, call.count);
    CHECK(is_right);
    CHECK(instance == call.instance_count);
  }
}

TEST_CASE("a draw of a thousand patches is cut into enough pieces for many cores") {
  const GraphicsProgram program(shaders_up_to(Stage::tessellation_evaluation));
  const GraphicsState graphics{.program = &program,
                               .primitive = {.topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST, .patch_vertices = 4}};
  CHECK(pieces_of(graphics, {.count = 4096, .instance_count = 1}, {}).size() >= 64);
}
