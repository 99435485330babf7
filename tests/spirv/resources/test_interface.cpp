#include <catch2/catch_test_macros.hpp>

#include "helpers.frag.h"
#include "locations.vert.h"
#include "spirv/harness.hpp"

namespace retriever::spirv::test {
namespace {

using ir::PortKind;

ir::Port word(uint32_t location, uint32_t component) { return {PortKind::location, location * 4 + component}; }

TEST_CASE("Location and Component place matrices, arrays, blocks, and 16 and 64-bit values") {
  Harness harness{.code = shaders::locations_vert, .stage = Stage::vertex};
  for (uint32_t index = 0; index < 20; ++index)
    harness.set_input({PortKind::location, index}, [&](uint32_t) { return 100 + index; });
  harness.set_input({PortKind::vertex_index}, [](uint32_t lane) { return lane; });
  harness.run();
  CHECK(harness.output(word(0, 2))[0] == 113);
  CHECK(harness.output(word(1, 2))[0] == 116);
  CHECK(harness.output(word(2, 0))[0] == static_cast<uint32_t>(-109));
  CHECK(harness.output(word(7, 2))[0] == 104);
  CHECK(harness.output(word(7, 3))[0] == 105);
  CHECK(real(harness.output({PortKind::position})[9]) == 9);
}

TEST_CASE("a shader has only the inputs that it needs and the outputs that it writes") {
  const ir::Shader shader = Harness{.code = shaders::locations_vert, .stage = Stage::vertex}.translate();
  CHECK(ir::reads(shader, word(1, 0)));
  CHECK_FALSE(ir::reads(shader, word(0, 0)));
  CHECK_FALSE(ir::writes(shader, word(9, 0)));
  CHECK_FALSE(ir::writes(shader, {PortKind::point_size}));
  CHECK_FALSE(shader.has_side_effects);
}

TEST_CASE("interpolation decorations reach the shader's description") {
  const ir::Shader shader = Harness{.code = shaders::helpers_frag, .stage = Stage::fragment}.translate();
  CHECK(shader.interpolation[0].flat);
  CHECK((shader.interpolation[4].no_perspective && shader.interpolation[4].centroid && !shader.interpolation[4].flat));
  CHECK(shader.has_side_effects);
}

TEST_CASE("helper and demoted lanes feed derivatives and never store") {
  Harness harness{.code = shaders::helpers_frag, .stage = Stage::fragment, .buffers = {Words(6)}};
  harness.set_input(word(0, 0), [](uint32_t lane) { return lane; });
  harness.set_input(word(1, 0), [](uint32_t lane) { return bits(static_cast<float>(lane * lane)); });
  harness.set_input({PortKind::helper}, [](uint32_t lane) { return lane == 4; });
  harness.run();
  CHECK(harness.buffers[0] == Words{1, 0, 0, 1, 0, 1});
  CHECK(harness.output({PortKind::discarded}) == Lanes{0, 1, 1});
  CHECK(real(harness.output(word(0, 0))[0]) == 1 - 0);
  CHECK(real(harness.output(word(0, 0))[7]) == 49 - 36);
  CHECK(real(harness.output(word(0, 1))[7]) == 36 - 16);
}

}  // namespace
}  // namespace retriever::spirv::test
