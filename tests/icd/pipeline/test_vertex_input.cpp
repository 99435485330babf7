// Vertex input in worked examples, each of which stands for a kind of fault.
#include <bit>
#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>

#include "all_locations.vert.h"
#include "assigned_inputs.vert.h"
#include "icd/support/devices.hpp"
#include "icd/support/fetch.hpp"
#include "narrow_inputs.vert.h"
#include "wide_inputs.vert.h"

using namespace support;

namespace {

constexpr auto per_instance = VK_VERTEX_INPUT_RATE_INSTANCE;

// What instances 0, 1, 2... read in the first component of a location.
std::vector<float> by_instance(const Fetch& fetch, uint32_t location = 0) {
  const Capture capture = run(fetch);
  std::vector<float> values;
  for (uint32_t instance = 0; instance < fetch.instances; ++instance) {
    values.push_back(capture.at(0, instance).floats(location)[0]);
  }
  return values;
}

Floats decoded(VkFormat format, const Bytes& bytes) {
  return run({.streams = {{{}, bytes}}, .attributes = {{0, 0, format, 0}}}).at(0).floats();
}

void bind_with_stride(client::Commands& commands, VkBuffer buffer, VkDeviceSize stride) {
  const VkDeviceSize offset = 0;
  commands.vk.CmdBindVertexBuffers2(commands, 0, 1, &buffer, &offset, nullptr, &stride);
}

}  // namespace

TEST_CASE("divisor 0 pins every instance to firstInstance", "[fetch]") {
  const Fetch fetch{.streams = {{{0, 16, per_instance, 0}, counting_floats(32)}},
                    .attributes = {{0, 0, VK_FORMAT_R32_SFLOAT, 0}},
                    .instances = 4,
                    .first_instance = 3,
                    .indirect = GENERATE(false, true)};
  CHECK(by_instance(fetch) == std::vector<float>{12, 12, 12, 12});
}

TEST_CASE("only the distance from firstInstance is divided", "[fetch]") {
  const Fetch fetch{.streams = {{{0, 4, per_instance, 2}, counting_floats(8)}},
                    .attributes = {{0, 0, VK_FORMAT_R32_SFLOAT, 0}},
                    .instances = 4,
                    .first_instance = 1,
                    .layout = GENERATE(Layout::in_pipeline, Layout::dynamic_input)};
  CHECK(by_instance(fetch) == std::vector<float>{1, 1, 2, 2});
}

TEST_CASE("a divisor belongs to its binding's number, not to its place in the list", "[fetch]") {
  const Fetch fetch{
      .streams = {{{5, 4, per_instance, 2}, counting_floats(8)}, {{2, 4, per_instance}, counting_floats(8)}},
      .attributes = {{0, 5, VK_FORMAT_R32_SFLOAT, 0}, {1, 2, VK_FORMAT_R32_SFLOAT, 0}},
      .instances = 4,
      .layout = GENERATE(Layout::in_pipeline, Layout::dynamic_input)};
  CHECK(by_instance(fetch, 0) == std::vector<float>{0, 0, 1, 1});
  CHECK(by_instance(fetch, 1) == std::vector<float>{0, 1, 2, 3});
}

TEST_CASE("both divisor properties structs are filled, and nothing past the shorter one", "[fetch]") {
  VkPhysicalDeviceVertexAttributeDivisorProperties newer{
      .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VERTEX_ATTRIBUTE_DIVISOR_PROPERTIES};
  // The newer struct's last member lies where the older one has padding.
  VkPhysicalDeviceVertexAttributeDivisorProperties older{
      .sType = VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VERTEX_ATTRIBUTE_DIVISOR_PROPERTIES_EXT,
      .pNext = &newer,
      .supportsNonZeroFirstInstance = 0xfeedface};
  device().properties(&older);
  CHECK(older.maxVertexAttribDivisor == UINT32_MAX);
  CHECK(older.supportsNonZeroFirstInstance == 0xfeedface);
  CHECK(newer.maxVertexAttribDivisor == UINT32_MAX);
  CHECK(newer.supportsNonZeroFirstInstance == VK_TRUE);
}

TEST_CASE("with stride 0 every vertex reads the attribute's offset", "[fetch]") {
  const Capture capture =
      run({.streams = {{{0, 0}, counting_floats(3)}}, .attributes = {{0, 0, VK_FORMAT_R32_SFLOAT, 8}}, .count = 40});
  for (uint32_t vertex = 0; vertex < 40; ++vertex) CHECK(capture.at(vertex).floats() == Floats{2, 0, 0, 1});
}

TEST_CASE("an attribute's offset may exceed the stride", "[fetch]") {
  const Capture capture = run(
      {.streams = {{{0, 8}, counting_floats(22)}}, .attributes = {{0, 0, VK_FORMAT_R32G32_SFLOAT, 64}}, .count = 3});
  CHECK(capture.at(2).floats() == Floats{20, 21, 0, 1});
}

TEST_CASE("an attribute may be longer than the stride", "[fetch]") {
  const Capture capture = run({.streams = {{{0, 12}, counting_floats(10)}},
                               .attributes = {{0, 0, VK_FORMAT_R32G32B32A32_SFLOAT, 0}},
                               .count = 3});
  CHECK(capture.at(1).floats() == Floats{3, 4, 5, 6});
  CHECK(capture.at(2).floats() == Floats{6, 7, 8, 9});
}

TEST_CASE("a three-byte attribute is read whole just before an unmapped page", "[fetch]") {
  const Capture capture = run({.streams = {{{0, 3}, {1, 2, 3, 4, 5, 6, 255, 0, 51}}},
                               .attributes = {{0, 0, VK_FORMAT_R8G8B8_UNORM, 0}},
                               .count = 3,
                               .robust = GENERATE(true, false)});
  CHECK(capture.at(2).floats() == Floats{1, 0, 0.2F, 1});
}

TEST_CASE("the lowest SNORM code is exactly -1", "[fetch]") {
  CHECK(decoded(VK_FORMAT_R8G8B8_SNORM, {0x80, 0x81, 0x7f}) == Floats{-1, -1, 1, 1});
  CHECK(decoded(VK_FORMAT_R16G16B16_SNORM, bytes_of<uint16_t>({0x8000, 0x8001, 0x7fff})) == Floats{-1, -1, 1, 1});
}

TEST_CASE("each field of a packed format has its own sign", "[fetch]") {
  const Bytes word = bytes_of<uint32_t>({0x800801ff});
  CHECK(decoded(VK_FORMAT_A2B10G10R10_SNORM_PACK32, word) == Floats{1, -1, 0, -1});
  CHECK(decoded(VK_FORMAT_A2B10G10R10_SSCALED_PACK32, word) == Floats{511, -512, 0, -2});
}

TEST_CASE("the default alpha of an integer format is an integer 1", "[fetch]") {
  const Capture capture = run(
      {.streams = {{{}, bytes_of<uint16_t>({7, 9})}}, .attributes = {{uint_location, 0, VK_FORMAT_R16G16_UINT, 0}}});
  CHECK(capture.at(0).inputs[uint_location] == Words{7, 9, 0, 1});
}

TEST_CASE("three or four 64-bit components take two locations", "[fetch]") {
  const std::vector<double> doubles{0, 0, 0, 0.1, -1e300, 3};
  const std::vector<uint64_t> longs{1, UINT64_MAX, 0x123456789abcdef0, uint64_t(1) << 63};
  const Capture capture =
      run({.streams = {{{0, 24}, bytes_of(doubles)}, {{1, 16}, counting_floats(8)}, {{2, 0}, bytes_of(longs)}},
           .attributes = {{0, 0, VK_FORMAT_R64G64B64_SFLOAT, 0},
                          {2, 1, VK_FORMAT_R32G32B32A32_SFLOAT, 0},
                          {3, 2, VK_FORMAT_R64G64B64A64_UINT, 0}},
           .count = 2,
           .shader = shaders::wide_inputs_vert});
  using Doubles = std::array<double, 2>;
  using Longs = std::array<uint64_t, 2>;
  const Invocation& second = capture.at(1);
  CHECK(std::bit_cast<Doubles>(second.inputs[0]) == Doubles{0.1, -1e300});
  CHECK(std::bit_cast<Doubles>(second.inputs[1]) == Doubles{3, 0});
  CHECK(second.floats(2) == Floats{4, 5, 6, 7});
  CHECK(std::bit_cast<Longs>(second.inputs[3]) == Longs{longs[0], longs[1]});
  CHECK(std::bit_cast<Longs>(second.inputs[4]) == Longs{longs[2], longs[3]});
}

TEST_CASE("16-bit inputs are laid out like 32-bit ones", "[fetch]") {
  const Capture capture = run({.streams = {{{}, bytes_of<uint16_t>({0x3e00, 0xc000, 0x00ff, 0x8000, 0xfffe})}},
                               .attributes = {{0, 0, VK_FORMAT_R16G16_SFLOAT, 0},
                                              {1, 0, VK_FORMAT_R8G8_UNORM, 4},
                                              {2, 0, VK_FORMAT_R16G16_SINT, 6},
                                              {3, 0, VK_FORMAT_R16G16_UINT, 6}},
                               .shader = shaders::narrow_inputs_vert});
  CHECK(capture.at(0).floats(0) == Floats{1.5F, -2, 0, 1});
  CHECK(capture.at(0).floats(1) == Floats{1, 0, 0, 1});
  CHECK(capture.at(0).inputs[2] == Words{0xffff8000, 0xfffffffe, 0, 1});
  CHECK(capture.at(0).inputs[3] == Words{0x8000, 0xfffe, 0, 1});
}

TEST_CASE("components share a location, and columns and array elements take one each", "[fetch]") {
  Fetch fetch{.streams = {{{0, 96}, counting_floats(48)}}, .count = 2, .shader = shaders::assigned_inputs_vert};
  for (uint32_t location = 0; location < 6; ++location) {
    fetch.attributes.push_back({location, 0, VK_FORMAT_R32G32B32A32_SFLOAT, 16 * location});
  }
  const Capture capture = run(fetch);
  CHECK(capture.at(0).floats(0) == Floats{0, 2, 3, 0});
  CHECK(capture.at(0).floats(1) == Floats{4, 5, 12, 13});
  CHECK(capture.at(0).floats(2) == Floats{17, 21, 17, 0});
  CHECK(capture.at(1).floats(2) == Floats{41, 45, 45, 0});
}

TEST_CASE("32 attributes read from 32 bindings", "[fetch]") {
  Fetch fetch{.count = 2, .shader = shaders::all_locations_vert};
  for (uint32_t location = 0; location < 32; ++location) {
    fetch.streams.push_back({{31 - location, 4 * location}, counting_floats(64)});
    fetch.attributes.push_back({location, 31 - location, VK_FORMAT_R32_SFLOAT, 4});
  }
  const Capture capture = run(fetch);
  for (uint32_t location = 0; location < 32; ++location) {
    CHECK(capture.at(1).floats(location / 4)[location % 4] == float(location + 1));
  }
}

TEST_CASE("a location with no attribute reads (0, 0, 0, 1)", "[fetch]") {
  need("VK_EXT_vertex_attribute_robustness");
  const Capture capture = run({.layout = GENERATE(Layout::in_pipeline, Layout::dynamic_input)});
  CHECK(capture.at(0).floats() == Floats{0, 0, 0, 1});
  CHECK(capture.at(0).inputs[int_location] == Words{0, 0, 0, 1});
  CHECK(capture.at(0).inputs[uint_location] == Words{0, 0, 0, 1});
}

TEST_CASE("with no attribute a 16-bit input reads (0, 0, 0, 1), and a 64-bit one zeros", "[fetch]") {
  need("VK_EXT_vertex_attribute_robustness");
  const Layout layout = GENERATE(Layout::in_pipeline, Layout::dynamic_input);
  const Capture narrow = run({.layout = layout, .shader = shaders::narrow_inputs_vert});
  for (const uint32_t location : {0, 1}) CHECK(narrow.at(0).floats(location) == Floats{0, 0, 0, 1});
  for (const uint32_t location : {2, 3}) CHECK(narrow.at(0).inputs[location] == Words{0, 0, 0, 1});
  const Capture wide = run({.layout = layout, .shader = shaders::wide_inputs_vert});
  for (const uint32_t location : {0, 1, 3, 4}) CHECK(wide.at(0).inputs[location] == Words{});
  CHECK(wide.at(0).floats(2) == Floats{0, 0, 0, 1});
}

TEST_CASE("the 64-bit components that an attribute lacks are 0", "[fetch]") {
  need("VK_EXT_vertex_attribute_robustness");
  const Capture capture = run({.streams = {{{}, bytes_of<uint32_t>({5, 6})}},
                               .attributes = {{3, 0, VK_FORMAT_R64_UINT, 0}},
                               .shader = shaders::wide_inputs_vert});
  CHECK(capture.at(0).inputs[3] == Words{5, 6, 0, 0});
  CHECK(capture.at(0).inputs[4] == Words{});
}

TEST_CASE("the last element needs room for its attribute, not for a whole stride", "[fetch]") {
  const Capture capture = run(
      {.streams = {{{0, 16}, counting_floats(11)}}, .attributes = {{0, 0, VK_FORMAT_R32G32B32_SFLOAT, 0}}, .count = 4});
  CHECK(capture.at(2).floats() == Floats{8, 9, 10, 1});
  CHECK(capture.at(3).floats() == Floats{0, 0, 0, 1});
}

TEST_CASE("a binding's size counts from its offset", "[fetch]") {
  const Capture capture =
      run({.streams = {{.binding = {0, 16}, .bytes = counting_floats(16), .offset = 16, .size = 32}},
           .attributes = {{0, 0, VK_FORMAT_R32G32B32A32_SFLOAT, 0}},
           .count = 3});
  CHECK(capture.at(1).floats() == Floats{8, 9, 10, 11});
  CHECK(capture.at(2).floats() == Floats{0, 0, 0, 0});
}

TEST_CASE("a null buffer reads as zero bytes, which then get their defaults", "[fetch]") {
  const Capture capture =
      run({.streams = {{{0, 16}, {}}},
           .attributes = {{0, 0, VK_FORMAT_R8G8B8A8_UNORM, 0}, {1, 0, VK_FORMAT_R32G32_SFLOAT, 4}}});
  CHECK(capture.at(0).floats(0) == Floats{0, 0, 0, 0});
  CHECK(capture.at(0).floats(1) == Floats{0, 0, 0, 1});
}

TEST_CASE("an address does not wrap at 32 bits", "[fetch]") {
  const Capture capture = run({.streams = {{{0, 2048}, counting_floats(1024)}},
                               .attributes = {{0, 0, VK_FORMAT_R32_SFLOAT, 4}},
                               .count = 2,
                               .first = 1U << 21});
  CHECK(capture.at(0).floats() == Floats{0, 0, 0, 1});
  CHECK(capture.at(1).floats() == Floats{0, 0, 0, 1});
}

TEST_CASE("a dynamic stride replaces the pipeline's, and each binding replaces the last", "[fetch]") {
  const auto buffer = client::Buffer::of(device(), counting_floats(64));
  Capture capture(device(), {.vertices = 3, .instances = 2});
  capture.run({.bindings = {{0, 0}},
               .attributes = {{0, 0, VK_FORMAT_R32_SFLOAT, 0}},
               .dynamic_states = {VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE}},
              [&](client::Commands& commands) {
                bind_with_stride(commands, buffer, 16);
                commands.draw(3, 1, 0, 0);
                bind_with_stride(commands, buffer, 64);
                commands.draw(3, 1, 0, 1);
              });
  CHECK(capture.at(2, 0).floats()[0] == 8);
  CHECK(capture.at(2, 1).floats()[0] == 32);
}

TEST_CASE("dynamic vertex input replaces the pipeline's format", "[fetch]") {
  const auto buffer = client::Buffer::of(device(), Bytes{255, 0, 0, 255});
  Capture capture(device(), {.instances = 2});
  capture.run({.bindings = {{0, 4}},
               .attributes = {{0, 0, VK_FORMAT_R32_SFLOAT, 0}},
               .dynamic_states = {VK_DYNAMIC_STATE_VERTEX_INPUT_EXT}},
              [&](client::Commands& commands) {
                commands.bind_vertices(0, buffer);
                commands.set_vertex_input({{0, 4}}, {{0, 0, VK_FORMAT_R8G8B8A8_UNORM, 0}});
                commands.draw(1, 1, 0, 0);
                commands.set_vertex_input({{0, 4}}, {{0, 0, VK_FORMAT_R16G16_USCALED, 0}});
                commands.draw(1, 1, 0, 1);
              });
  CHECK(capture.at(0, 0).floats() == Floats{1, 0, 0, 1});
  CHECK(capture.at(0, 1).floats() == Floats{255, 65280, 0, 1});
}

TEST_CASE("the later of vkCmdSetVertexInputEXT and vkCmdBindVertexBuffers2 sets the stride", "[fetch]") {
  const auto buffer = client::Buffer::of(device(), counting_floats(64));
  Capture capture(device(), {.vertices = 2, .instances = 2});
  capture.run({.dynamic_states = {VK_DYNAMIC_STATE_VERTEX_INPUT_EXT, VK_DYNAMIC_STATE_VERTEX_INPUT_BINDING_STRIDE}},
              [&](client::Commands& commands) {
                bind_with_stride(commands, buffer, 16);
                commands.set_vertex_input({{0, 8}}, {{0, 0, VK_FORMAT_R32_SFLOAT, 0}});
                commands.draw(2, 1, 0, 0);
                bind_with_stride(commands, buffer, 32);
                commands.draw(2, 1, 0, 1);
              });
  CHECK(capture.at(1, 0).floats()[0] == 2);
  CHECK(capture.at(1, 1).floats()[0] == 8);
}

TEST_CASE("legacy attributes may have any alignment", "[fetch]") {
  need("VK_EXT_legacy_vertex_attributes");
  Bytes bytes(73);
  const float value = 1234.5F;
  std::memcpy(&bytes[69], &value, sizeof value);
  const Capture capture = run({.streams = {{{0, 69}, bytes}},
                               .attributes = {{0, 0, VK_FORMAT_R32_SFLOAT, 0}},
                               .count = 2,
                               .layout = Layout::dynamic_input});
  CHECK(capture.at(1).floats() == Floats{value, 0, 0, 1});
}

TEST_CASE("a legacy attribute of another numeric type is reinterpreted", "[fetch]") {
  need("VK_EXT_legacy_vertex_attributes");
  const Capture capture =
      run({.streams = {{{}, bytes_of<uint32_t>({0x40490fdb})}},
           .attributes = {{float_location, 0, VK_FORMAT_R32_UINT, 0}, {uint_location, 0, VK_FORMAT_R32_SFLOAT, 0}},
           .layout = Layout::dynamic_input});
  CHECK(capture.at(0).inputs[float_location][0] == 0x40490fdb);
  CHECK(capture.at(0).inputs[uint_location][0] == 0x40490fdb);
}
