// Small programs with one mistake each. `broken NAME` makes the mistake, and `broken NAME mended` does not.
#include <cmath>
#include <cstdio>
#include <map>

#include "debug/grass.hpp"

namespace {

// `bad` is false for the mended twin.
using Change = void (*)(Grass& g, bool bad);

const std::map<std::string_view, Change> programs{
    {"divisor-binding", [](Grass& g, bool bad) { g.divisors = {{2, 4}, {bad ? 40U : 1U, 1}}; }},
    {"divisor-zero",
     [](Grass& g, bool bad) {
       g.bindings[2].divisor = 0;
       g.divisor_features.vertexAttributeInstanceRateZeroDivisor = !bad;
     }},
    {"divisor-feature", [](Grass& g, bool bad) { g.divisor_features.vertexAttributeInstanceRateDivisor = !bad; }},
    {"divisor-rate", [](Grass& g, bool bad) { g.bindings[0].divisor = bad ? 2 : 1; }},
    {"dynamic-divisor-rate",
     [](Grass& g, bool bad) {
       g.has_dynamic_input = true;
       g.bindings[0].divisor = bad ? 2 : 1;
     }},
    {"location-twice",
     [](Grass& g, bool bad) {
       if (bad) g.attributes.push_back(g.attributes[0]);
     }},
    {"missing-attribute", [](Grass& g, bool bad) { g.attributes[2].location = bad ? 3 : 2; }},
    {"numeric-type",
     [](Grass& g, bool bad) { g.attributes[2].format = bad ? VK_FORMAT_R8G8B8A8_UINT : VK_FORMAT_R8G8B8A8_UNORM; }},
    {"buffer-usage",
     [](Grass& g, bool bad) {
       if (bad) g.colour_usage = VK_BUFFER_USAGE_INDEX_BUFFER_BIT;
     }},
    {"unbound-binding", [](Grass& g, bool bad) { g.binds_colours = !bad; }},
    {"unbound-indices", [](Grass& g, bool bad) { g.binds_indices = !bad; }},
    {"unbound-set", [](Grass& g, bool bad) { g.binds_set = !bad; }},
    {"unset-state",
     [](Grass& g, bool bad) {
       g.has_dynamic_culling = true;
       g.sets_culling = !bad;
     }},
    {"attachment-format",
     [](Grass& g, bool bad) { g.pipeline_format = bad ? VK_FORMAT_B8G8R8A8_UNORM : VK_FORMAT_R8G8B8A8_UNORM; }},
    {"misaligned-attribute", [](Grass& g, bool bad) { g.corner_offset_bytes = bad ? 2 : 4; }},
    {"misaligned-indices",
     [](Grass& g, bool bad) {
       g.indices = {0, 0, 0, 0};
       g.index_offset_bytes = bad ? 1 : 2;
     }},
    {"short-instance-buffer", [](Grass& g, bool bad) { g.colour_count = bad ? 14 : 20; }},
    {"index-too-high", [](Grass& g, bool bad) { g.indices[2] = bad ? 4 : 3; }},
    {"negative-vertex", [](Grass& g, bool bad) { g.call.vertexOffset = bad ? -1 : 1; }},
    {"short-index-buffer", [](Grass& g, bool bad) { g.call.firstIndex = bad ? 2 : 1; }},
    {"indirect-instances",
     [](Grass& g, bool bad) {
       g.indirect_draws = 1;
       g.call.instanceCount = bad ? 61 : 60;
     }},
    {"indirect-first-instance",
     [](Grass& g, bool bad) {
       g.indirect_draws = 1;
       g.device.features.drawIndirectFirstInstance = !bad;
     }},
    {"short-indirect-buffer",
     [](Grass& g, bool bad) {
       g.device.features.multiDrawIndirect = VK_TRUE;
       g.indirect_draws = bad ? 2 : 1;
     }},
    {"destroyed-buffer",
     [](Grass& g, bool bad) {
       if (bad) g.colour_loss = Grass::Loss::buffer;
     }},
    {"freed-memory",
     [](Grass& g, bool bad) {
       if (bad) g.colour_loss = Grass::Loss::memory;
     }},
    {"freed-descriptor",
     [](Grass& g, bool bad) {
       if (bad) g.wind_loss = Grass::Loss::memory;
     }},
    {"vertex-shader-load", [](Grass& g, bool bad) { g.lean_count = bad ? 64 : 65; }},
    {"fragment-shader-load", [](Grass& g, bool bad) { g.light_bytes = bad ? 16 : 32; }},
    {"compute-shader-store", [](Grass& g, bool bad) { g.gust_groups = bad ? 6 : 5; }},
    {"nan-position", [](Grass& g, bool bad) { g.corners[4] = bad ? NAN : 0; }},
    {"robust-read",
     [](Grass& g, bool bad) {
       g.device.features.robustBufferAccess = VK_TRUE;
       g.colour_count = bad ? 14 : 20;
     }},
    // The rest are for the tests of the trace and the dumps.
    {"hostile-names",
     [](Grass& g, bool) {
       g.colour_count = 14;
       g.label = g.colours_name =
           "</script><img src=x onerror=\"document.title='hit'\">\nretriever: error: \x1b[2J\\\xff/*DATA*/é";
     }},
    {"frames",
     [](Grass& g, bool bad) {
       g.frames = 5;
       g.crashes = bad;
     }},
    {"multisampled", [](Grass& g, bool) { g.samples = VK_SAMPLE_COUNT_4_BIT; }},
    {"meadow",
     [](Grass& g, bool bad) {
       g.lean_count = 5 + (g.call.instanceCount = 33334);
       g.colour_count = bad ? 8000 : 8400;
     }},
    {"meadows",
     [](Grass& g, bool bad) {
       g.frames = 3;
       g.lean_count = 5 + (g.call.instanceCount = 2000);
       g.colour_count = bad ? 500 : 505;
     }},
};

}  // namespace

int main(int count, char** arguments) {
  const auto program = programs.find(count > 1 ? arguments[1] : "");
  if (program == programs.end()) {
    std::puts("Usage: broken NAME [mended]\nThe names are:");
    for (const auto& [name, change] : programs) std::printf("  %s\n", name.data());
    return 2;
  }
  try {
    Grass grass;
    program->second(grass, count == 2);
    grass.run();
  } catch (const std::exception& error) {
    std::printf("failed: %s\n", error.what());
    return 3;
  }
}
