// What compute shaders can do with extensions: derivatives, the clock, float extremes and untyped pointers.
#include <algorithm>
#include <bit>
#include <catch2/catch_test_macros.hpp>

#include "client/descriptors.hpp"
#include "clock.comp.h"
#include "float_extremes.comp.h"
#include "icd/support/canvas.hpp"
#include "quad_groups.comp.h"
#include "untyped.spvasm.h"
#include "untyped_blocks.spvasm.h"

using namespace support;

namespace {

// The shader is bound to all but the last `unbound` elements.
template <class Element>
std::vector<Element> run(client::Spirv shader, std::vector<Element> elements, uint32_t groups = 1, size_t unbound = 0) {
  const auto buffer = client::Buffer::of(desktop_device(), elements);
  const client::Descriptors descriptors(
      desktop_device(), {client::storage_buffer(buffer, 0, (elements.size() - unbound) * sizeof(Element))});
  const auto pipeline = client::Pipeline::compute(desktop_device(), {shader, {}, {descriptors.layout()}});
  client::run(desktop_device(), [&](client::Commands& commands) {
    commands.bind(pipeline, {descriptors});
    commands.dispatch(groups);
  });
  std::ranges::copy(buffer.template as<Element>(), elements.begin());
  return elements;
}

uint64_t device_time() {
  const VkCalibratedTimestampInfoKHR info{VK_STRUCTURE_TYPE_CALIBRATED_TIMESTAMP_INFO_KHR, nullptr,
                                          VK_TIME_DOMAIN_DEVICE_KHR};
  uint64_t time = 0;
  uint64_t deviation = 0;
  client::check(DESKTOP_COMMAND(vkGetCalibratedTimestampsKHR)(desktop_device(), 1, &info, &time, &deviation));
  return time;
}

}  // namespace

TEST_CASE("derivatives in a compute shader are those of 2x2 invocations", "[compute]") {
  need("VK_KHR_compute_shader_derivatives");
  const std::vector<Floats> rows = run(shaders::quad_groups_comp, std::vector<Floats>(48));
  for (int index = 0; index < 48; ++index) {
    const int x = index % 6;
    const int y = index / 6 % 4;
    const int z = index / 24;
    const auto rise = [](int place) { return float(2 * (place & ~1) + 1); };
    CHECK(rows[index] == Floats{rise(x), 10 * rise(y), float(x * x + 10 * y * y), float(z)});
  }
}

TEST_CASE("a shader's clock is the device's", "[compute]") {
  need("VK_KHR_shader_clock");
  const uint64_t before = device_time();
  const uint64_t during = run(shaders::clock_comp, std::vector<uint64_t>(1))[0];
  CHECK(before < during);
  CHECK(during < device_time());
}

TEST_CASE("atomics find the lowest and the highest float of many workgroups", "[compute]") {
  need("VK_EXT_shader_atomic_float2");
  CHECK(run(shaders::float_extremes_comp, std::vector<float>{0, 0}, 400) == std::vector{-400.5F, 598.5F});
}

TEST_CASE("an untyped pointer takes the type of each access, and stays in its range", "[compute]") {
  need("VK_KHR_shader_untyped_pointers");
  const auto one = std::bit_cast<uint32_t>(1.5F);
  const auto two = std::bit_cast<uint32_t>(3.0F);
  CHECK(run(shaders::untyped_spvasm, std::vector<uint32_t>{one, 0, 0, 0, 0, 0, 9, 9}, 1, 2) ==
        std::vector<uint32_t>{one, two, 6, 3, two, 6, 9, 9});
}

TEST_CASE("shared blocks that are not Aliased lie apart, and untyped pointers differ by bytes", "[compute]") {
  need("VK_KHR_shader_untyped_pointers");
  CHECK(run(shaders::untyped_blocks_spvasm, std::vector<uint32_t>(3)) == std::vector<uint32_t>{2, 3, 8});
}
