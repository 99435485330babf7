// Compute shaders, the order between dispatches and draws, and shaders that the driver refuses.
#include <unistd.h>

#include <algorithm>
#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>
#include <cstdio>

#include "capture.vert.h"
#include "histogram.comp.h"
#include "icd/support/capture.hpp"
#include "icd/support/devices.hpp"
#include "icd/support/random.hpp"
#include "prefix_sums.comp.h"
#include "ray_query.spvasm.h"
#include "write_vertices.comp.h"

using namespace support;

namespace {

using Numbers = std::vector<uint32_t>;

Numbers compute(client::ComputeDescription description, const Numbers& contents,
                const std::function<void(client::Commands&)>& dispatch) {
  const auto buffer = client::Buffer::of(device(), contents);
  const client::Descriptors descriptors(device(), {client::storage_buffer(buffer)});
  description.set_layouts = {descriptors.layout()};
  const auto pipeline = client::Pipeline::compute(device(), description);
  client::run(device(), [&](client::Commands& commands) {
    commands.bind(pipeline, {descriptors});
    dispatch(commands);
  });
  return {buffer.as<uint32_t>().begin(), buffer.as<uint32_t>().end()};
}

struct Refusal {
  VkResult result = VK_SUCCESS;
  std::string standard_error;
};

Refusal refusal_of(client::Spirv code) {
  const client::Device& used = device();
  std::FILE* file = std::tmpfile();
  REQUIRE(file);
  const int original = dup(STDERR_FILENO);
  dup2(fileno(file), STDERR_FILENO);
  Refusal refusal;
  try {
    client::Pipeline::compute(used, {.compute = code});
  } catch (const client::Error& error) {
    refusal.result = error.result;
  }
  dup2(original, STDERR_FILENO);
  close(original);
  std::rewind(file);
  for (int letter = 0; (letter = std::fgetc(file)) != EOF;) refusal.standard_error += char(letter);
  std::fclose(file);
  return refusal;
}

}  // namespace

TEST_CASE("barriers in a loop order shared memory, and a pipeline barrier orders dispatches", "[compute]") {
  const uint32_t size = GENERATE(1, 7, 16, 50, 128, 1024);
  const uint32_t groups = 37;
  Random random(size);
  Numbers expected(size_t(size) * groups);
  for (uint32_t& value : expected) value = random.bits();
  const Numbers actual = compute({shaders::prefix_sums_comp, {size}}, expected, [&](client::Commands& commands) {
    commands.dispatch(groups);
    commands.barrier();
    commands.dispatch(groups);
  });
  for (int round = 0; round < 2; ++round) {
    for (size_t index = 0; index < expected.size(); ++index) expected[index] += index % size ? expected[index - 1] : 0;
  }
  CAPTURE(size);
  CHECK(std::ranges::mismatch(actual, expected).in1 - actual.begin() == std::ssize(expected));
}

TEST_CASE("each invocation of a dispatch runs once, through a divergent loop to an atomic", "[compute]") {
  const bool indirect = GENERATE(false, true);
  const auto groups = client::Buffer::of(device(), Numbers{7, 4, 9});
  Numbers expected(300);
  const Numbers actual = compute({shaders::histogram_comp}, expected, [&](client::Commands& commands) {
    indirect ? commands.vk.CmdDispatchIndirect(commands, groups, 0) : commands.dispatch(7, 4, 9);
  });
  for (uint32_t start = 1; start <= 30 * 7 * 4 * 9; ++start) {
    uint32_t steps = 0;
    for (uint32_t value = start; value != 1; ++steps) value = value % 2 ? 3 * value + 1 : value / 2;
    ++expected.at(steps);
  }
  CHECK(actual == expected);
}

TEST_CASE("a draw reads the vertices and arguments that a dispatch wrote before it", "[compute]") {
  const client::Buffer draw(device(), 16 + 4 * 40);
  const client::Descriptors descriptors(device(), {client::storage_buffer(draw)});
  const auto writer = client::Pipeline::compute(device(), {shaders::write_vertices_comp, {}, {descriptors.layout()}});
  Capture capture(device(), {.vertices = 40});
  capture.run({.bindings = {{0, 4}}, .attributes = {{0, 0, VK_FORMAT_R32_SFLOAT, 0}}}, [&](client::Commands& commands) {
    commands.end_rendering();
    commands.bind(writer, {descriptors});
    commands.dispatch(5);
    commands.barrier();
    commands.begin_rendering({});
    commands.bind_vertices(0, draw, 16);
    commands.vk.CmdDrawIndirect(commands, draw, 0, 1, 0);
  });
  for (uint32_t vertex = 0; vertex < 40; ++vertex)
    CHECK(capture.at(vertex).floats() == Floats{0.5F * float(vertex), 0, 0, 1});
}

TEST_CASE("a shader that needs what the driver lacks gets an error code and a line that names it", "[refusals]") {
  const Refusal refusal = refusal_of(shaders::ray_query_spvasm);
  CAPTURE(refusal.standard_error);
  CHECK(refusal.result < 0);
  CHECK(refusal.standard_error.starts_with("retriever: "));
  CHECK(refusal.standard_error.find("RayQuery") != std::string::npos);
}

TEST_CASE("a module that is cut short, is not SPIR-V or lacks the stage gets an error code and a line", "[refusals]") {
  const client::Spirv whole = shaders::histogram_comp;
  const uint32_t text[] = {0x72657623, 0x6e6f6973, 0x30353420, 0x0a0a0a0a, 0x0a0a0a0a, 0x0a0a0a0a};
  for (const client::Spirv code :
       {whole.first(2), whole.first(5), whole.first(whole.size() / 2), whole.first(whole.size() - 7),
        client::Spirv(text), client::Spirv(shaders::capture_vert)}) {
    const Refusal refusal = refusal_of(code);
    CAPTURE(code.size(), refusal.standard_error);
    CHECK(refusal.result < 0);
    CHECK(refusal.standard_error.starts_with("retriever: "));
  }
}
