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
#include "invocation_ids.comp.h"
#include "prefix_sums.comp.h"
#include "ray_query.spvasm.h"
#include "shared_reads.comp.h"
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

TEST_CASE("workgroups that share a vector each run once, with their own ids", "[compute]") {
  using Size = std::array<uint32_t, 3>;
  const Size size = GENERATE(Size{1, 1, 1}, Size{3, 1, 1}, Size{1, 5, 1}, Size{2, 2, 2}, Size{1, 2, 3}, Size{3, 3, 1});
  const Size groups = GENERATE(Size{1, 1, 1}, Size{37, 3, 2}, Size{16, 1, 5});
  const auto digits = [](uint32_t x, uint32_t y, uint32_t z) { return x | y << 10 | z << 20; };
  Numbers expected;
  for (uint32_t z = 0; z < groups[2] * size[2]; ++z) {
    for (uint32_t y = 0; y < groups[1] * size[1]; ++y) {
      for (uint32_t x = 0; x < groups[0] * size[0]; ++x) {
        expected.insert(expected.end(), {1, digits(x / size[0], y / size[1], z / size[2]),
                                         digits(x % size[0], y % size[1], z % size[2]),
                                         (z % size[2] * size[1] + y % size[1]) * size[0] + x % size[0]});
      }
    }
  }
  expected.resize(expected.size() + 256);  // Where an invocation too many would write.
  CAPTURE(size, groups);
  CHECK(compute({shaders::invocation_ids_comp, {size.begin(), size.end()}}, Numbers(expected.size()),
                [&](client::Commands& commands) { commands.dispatch(groups[0], groups[1], groups[2]); }) == expected);
}

TEST_CASE("shared memory is read rightly whether or not neighbouring lanes read neighbouring words", "[compute]") {
  constexpr uint32_t groups = 500;
  constexpr uint32_t idle = 77;
  Random random(groups);
  Numbers indices;
  while (indices.size() < size_t{groups} * 32) {
    const uint32_t first = random.pick({0U, 9U, 24U, 30U, ~0U, ~0U - 6, 1U << 30, random.below(32)});
    const uint32_t spread = random.pick({1U, 4U, 8U, 8U, 9U, 16U, 40U});
    const uint32_t idling = random.pick({1U, 3U, 1000U, 1000U});
    for (int lane = 0; lane < 16; ++lane)
      indices.push_back(random.one_in(idling) ? idle : first + (lane % 8 == 0 ? 0 : random.below(spread)));
  }
  Numbers expected = indices;
  for (uint32_t& word : expected) word = word < 32 ? 1000 + word : word == idle ? idle : 0;
  const Numbers actual =
      compute({shaders::shared_reads_comp}, indices, [](client::Commands& commands) { commands.dispatch(groups); });
  CHECK(std::ranges::mismatch(actual, expected).in1 - actual.begin() == std::ssize(expected));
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
