#include "bench/workloads.hpp"

#include "bench/scenes/crowd.hpp"
#include "bench/scenes/feedback.hpp"
#include "bench/scenes/fetch.hpp"
#include "bench/scenes/full_screen.hpp"
#include "bench/scenes/interface.hpp"
#include "bench/scenes/matrix_product.hpp"
#include "bench/scenes/mesh.hpp"
#include "bench/scenes/new_pipelines.hpp"
#include "bench/scenes/sprites.hpp"
#include "bench/scenes/terrain.hpp"
#include "bench/scenes/whole_frames.hpp"

namespace bench {
namespace {

using client::Construction;
using List = std::vector<Workload>;

constexpr VkSampleCountFlagBits four_samples = VK_SAMPLE_COUNT_4_BIT;

SceneRecipe small_draws(Submission submission, uint32_t repeats = 1) {
  return crowd({.balls = 20'000, .columns = 4, .rows = 3, .submission = submission, .repeats = repeats});
}

SceneRecipe small_draws_from(Construction construction) {
  return crowd({.balls = 20'000,
                .columns = 4,
                .rows = 3,
                .submission = Submission::push_constants,
                .construction = construction});
}

SceneRecipe instances_of(uint32_t vertices) { return sprites({.instances = 300'000 / vertices, .vertices = vertices}); }

List basic_workloads() {
  return {
      {"fetch_f32", "3M vertices of vec3, vec3 and vec2 floats, almost all outside the viewport", fetch({}), "", 0,
       Timing::frames, "read_limit", 1.5},
      {"read_limit", "all cores summing the 96 MB of fetch_f32 once, without a driver", {}, "", 0, Timing::read_limit},
      {"fetch_packed", "3M vertices of 16 bytes: half floats, 10-10-10-2 and SNORM bytes",
       fetch({.layout = packed_layout}), "", 8},
      {"sprites", "250,000 instanced, blended quads of about 3x3 pixels", sprites({}), "", 14},
      {"sprites_divisor", "sprites with divisor 4 on the colour", sprites({.color_divisor = 4}), "", 14},
      {"mesh", "one indexed, lit, culled, depth-tested mesh of 1M triangles", mesh({}), "", 7},
      {"crowd", "2,000 instances of 480 triangles, with a mat4 attribute each", crowd({}), "", 7},
      {"draws", "20,000 draws of 24 triangles, with new push constants for each",
       small_draws(Submission::push_constants), "", 8},
      {"fill", "8 blended, trilinear-textured, rotated full-screen layers", fill(8), "", 4},
      {"shade", "a ray-marching fragment shader with a divergent loop", shade(), "", 2.5},
      {"compute", "a 512x512 matrix product, tiled through shared memory", matrix_product(512), "", 20},
      {"first_pixel", "from vkCreateInstance to the read-back of one lit, textured frame", new_pipelines(1), "", 4,
       Timing::start_up},
      {"pipelines", "the same for 50 different pipelines, each drawn once", new_pipelines(50), "", 10,
       Timing::start_up},
  };
}

List whole_frames() {
  return {
      {"forward", "300 objects with a shadow map, PBR and four lights, 4x RGBA16F, bloom and tone mapping",
       forward(Maps::plain), "", 6},
      {"compressed", "forward with BC7, BC5 and BC1 maps", forward(Maps::compressed), "", 12},
      {"deferred", "the same scene through a G-buffer, with ambient occlusion and 32 lights", deferred(), "", 5},
      {"interface", "1,500 scissored draws of a rounded panel and glyphs, blended in sRGB", interface(), "", 5},
      {"first_frame", "deferred from its first pipeline to its first finished frame", deferred(), "", 4,
       Timing::first_frame},
  };
}

List further_stages() {
  return {
      {"feedback", "a million 32-byte particles stepped through transform feedback", feedback(), "", 3, Timing::frames,
       "copy_limit"},
      {"copy_limit", "all cores copying the 32 MB of feedback once, without a driver", {}, "", 0, Timing::copy_limit},
      {"geometry", "a geometry shader makes blended quads of about 3x3 pixels from 250,000 points", billboards(), "",
       5},
      {"tessellation", "1,024 displaced quad patches at levels 12 to 28", terrain(), "", 3},
  };
}

List fetch_variations() {
  constexpr VkFormat vec4 = VK_FORMAT_R32G32B32A32_SFLOAT;
  constexpr VkFormat snorm16 = VK_FORMAT_R16G16B16A16_SNORM;
  const VertexLayout shorts{.formats = {snorm16, snorm16, VK_FORMAT_R16G16_UNORM}};
  const VertexLayout mixed{.formats = {VK_FORMAT_R32G32B32_SFLOAT, VK_FORMAT_R8G8B8A8_SNORM, VK_FORMAT_R16G16_SFLOAT},
                           .padding_bytes = 4};
  return {
      {"fetch_stride36", "stride 36", fetch({.layout = {.padding_bytes = 4}}), "fetch_f32"},
      {"fetch_stride64", "stride 64, half of it unread", fetch({.layout = {.padding_bytes = 32}}), "fetch_f32"},
      {"fetch_vec4", "three vec4, stride 48", fetch({.layout = {.formats = {vec4, vec4, vec4}}}), "fetch_f32"},
      {"fetch_shorts", "16-bit SNORM and UNORM, stride 20", fetch({.layout = shorts}), "fetch_f32"},
      {"fetch_mixed", "floats, SNORM bytes and half floats, stride 24", fetch({.layout = mixed}), "fetch_f32"},
      {"fetch_streams", "a buffer for each attribute", fetch({.layout = {.separate = true}}), "fetch_f32"},
      {"fetch_dynamic", "dynamic vertex input", fetch({.dynamic_input = true}), "fetch_f32"},
      {"fetch_scattered", "each triangle outside a random plane", fetch({.scattered = true}), "fetch_f32"},
      {"fetch_x10", "ten times the vertices", fetch({.vertices = 10 * fetch_vertices}), "fetch_f32"},
  };
}

List sprite_variations() {
  return {
      {"sprites_indexed", "six 16-bit indices a quad", sprites({.indexed = true}), "sprites"},
      {"sprites_indirect", "one indirect draw", sprites({.indirect = true}), "sprites"},
      {"sprites_dynamic", "dynamic vertex input", sprites({.dynamic_input = true}), "sprites"},
      {"sprites_msaa", "4x multisampling", sprites({.samples = four_samples}), "sprites"},
      {"sprites_x10", "ten times the instances", sprites({.instances = 2'500'000}), "sprites"},
      {"instances_1", "300,000 vertices, 1 an instance (points)", instances_of(1), "sprites"},
      {"instances_3", "300,000 vertices, 3 an instance", instances_of(3), "sprites"},
      {"instances_10", "300,000 vertices, in strips of 10", instances_of(10), "sprites"},
      {"instances_100", "300,000 vertices, in strips of 100", instances_of(100), "sprites"},
      {"instances_1000", "300,000 vertices, in strips of 1,000", instances_of(1000), "sprites"},
      {"instances_10000", "300,000 vertices, in strips of 10,000", instances_of(10'000), "sprites"},
  };
}

List mesh_variations() {
  return {
      {"mesh_index16", "16-bit indices, in 8 draws", mesh({.indices = MeshIndices::list_16_bit}), "mesh"},
      {"mesh_shuffled", "triangles in random order", mesh({.indices = MeshIndices::shuffled}), "mesh"},
      {"mesh_strips", "strips with primitive restart", mesh({.indices = MeshIndices::strips}), "mesh"},
      {"mesh_packed", "16-byte vertices", mesh({.layout = packed_layout}), "mesh"},
      {"mesh_streams", "a buffer for each attribute", mesh({.layout = {.separate = true}}), "mesh"},
      {"mesh_msaa", "4x multisampling", mesh({.samples = four_samples}), "mesh"},
      {"mesh_libraries", "fast-linked pipeline libraries", mesh({.construction = Construction::libraries}), "mesh"},
      {"mesh_objects", "unlinked shader objects", mesh({.construction = Construction::shader_objects}), "mesh"},
      {"mesh_x10", "ten times the triangles", mesh({.columns = 1600, .rows = 3125}), "mesh"},
  };
}

List fill_variations() {
  return {
      {"fill_srgb", "an sRGB texture", fill(8, VK_FORMAT_R8G8B8A8_SRGB), "fill"},
      {"fill_blur", "one layer, which averages 5x5 unfiltered texels", blur(), "fill"},
      {"fill_maps", "one layer, which samples eight textures", maps(), "fill"},
      {"fill_bindless", "one layer, with one of 64 textures for each 12x12 pixels", bindless(), "fill"},
      {"shade_arrays", "a shader that indexes a local array and a constant table by pixel", histogram(), "shade"},
  };
}

List draw_variations() {
  return {
      {"crowd_indirect", "an indirect draw for each instance", crowd({.submission = Submission::indirect}), "crowd"},
      {"crowd_msaa", "4x multisampling", crowd({.samples = four_samples}), "crowd"},
      {"crowd_x10", "ten times the instances", crowd({.balls = 20'000}), "crowd"},
      {"draws_indirect", "20,000 indirect draws in one command", small_draws(Submission::indirect), "draws"},
      {"draws_dynamic", "vertex input set before each draw", small_draws(Submission::dynamic_input), "draws"},
      {"draws_scissor", "a new scissor for each draw", small_draws(Submission::scissored), "draws"},
      {"draws_libraries", "fast-linked pipeline libraries", small_draws_from(Construction::libraries), "draws"},
      {"draws_objects", "unlinked shader objects", small_draws_from(Construction::shader_objects), "draws"},
      {"draws_x10", "the same draws ten times over", small_draws(Submission::push_constants, 10), "draws"},
      {"passes", "1,920 render passes of 40x27 pixels, with barriers between", small_passes(1920), "draws"},
      {"pipeline_churn", "10,000 pipelines created, drawn with and destroyed, 50 a frame",
       new_pipelines(10'000 / endurance_frames), "pipelines", 0, Timing::endurance},
  };
}

}  // namespace

std::vector<Workload> workloads() {
  const std::pair<const char*, List> parts[] = {{"basic", basic_workloads()},        {"frames", whole_frames()},
                                                {"stages", further_stages()},        {"variations", fetch_variations()},
                                                {"variations", sprite_variations()}, {"variations", mesh_variations()},
                                                {"variations", draw_variations()},   {"variations", fill_variations()}};
  List all;
  for (const auto& [group, part] : parts) {
    for (const Workload& workload : part) all.emplace_back(workload).group = group;
  }
  return all;
}

}  // namespace bench
