#include "debug/grass.hpp"

#include <csignal>
#include <cstdio>
#include <cstring>

#include "client/descriptors.hpp"
#include "debug/debug_utils.hpp"
#include "grass.frag.h"
#include "grass.vert.h"
#include "gust.comp.h"

namespace {

using namespace client;

// Its buffer and its memory can go separately.
struct NamedBuffer {
  template <class Element>
  NamedBuffer(const Device& device, const DebugUtils& utils, const std::string& name,
              const std::vector<Element>& contents, VkBufferUsageFlags usage = any_buffer_usage) {
    const VkBufferCreateInfo info{
        .sType = VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, .size = contents.size() * sizeof(Element), .usage = usage};
    buffer = device.create(device.vk.CreateBuffer, device.vk.DestroyBuffer, info);
    VkMemoryRequirements requirements{};
    device.vk.GetBufferMemoryRequirements(device, buffer, &requirements);
    memory = device.allocate(requirements, VK_MEMORY_PROPERTY_HOST_VISIBLE_BIT | VK_MEMORY_PROPERTY_HOST_COHERENT_BIT);
    check(device.vk.BindBufferMemory(device, buffer, memory, 0));
    void* mapped = nullptr;
    check(device.vk.MapMemory(device, memory, 0, VK_WHOLE_SIZE, 0, &mapped));
    std::memcpy(mapped, contents.data(), info.size);
    utils.name(VK_OBJECT_TYPE_BUFFER, buffer, name.c_str());
    utils.name(VK_OBJECT_TYPE_DEVICE_MEMORY, memory, (name + " heap").c_str());
  }

  void lose(Grass::Loss loss) {
    if (loss == Grass::Loss::buffer) buffer = {};
    if (loss == Grass::Loss::memory) memory = {};
  }

  Owned<VkDeviceMemory> memory;
  Owned<VkBuffer> buffer;
};

std::vector<float> make_roots(uint32_t count) {
  std::vector<float> roots;
  for (uint32_t n = 0; n < count; ++n) {
    const uint32_t row = (n + 55) / 20 % 3;
    roots.insert(roots.end(), {float((n + 15) % 20) * 0.09F - 0.87F, float(row) * 0.6F - 0.35F});
  }
  return roots;
}

std::vector<float> make_colours(uint32_t count) {
  std::vector<float> colours;
  for (uint32_t n = 0; n < count; ++n) colours.insert(colours.end(), {float(n % 4) / 8, 0.75F, 0.25F, 1});
  return colours;
}

Pipeline make_pipeline(const Device& device, const Grass& grass, VkDescriptorSetLayout layout) {
  const VkPipelineVertexInputDivisorStateCreateInfo divisors{
      VK_STRUCTURE_TYPE_PIPELINE_VERTEX_INPUT_DIVISOR_STATE_CREATE_INFO, nullptr, uint32_t(grass.divisors.size()),
      grass.divisors.data()};
  GraphicsDescription description{.vertex = shaders::grass_vert,
                                  .fragment = shaders::grass_frag,
                                  .bindings = grass.bindings,
                                  .attributes = grass.attributes,
                                  .color_formats = {grass.pipeline_format},
                                  .samples = grass.samples,
                                  .set_layouts = {layout}};
  if (grass.has_dynamic_culling) description.dynamic_states = {VK_DYNAMIC_STATE_CULL_MODE};
  if (grass.has_dynamic_input) description.dynamic_states = {VK_DYNAMIC_STATE_VERTEX_INPUT_EXT};
  if (!grass.divisors.empty()) description.edit = [&](GraphicsState& state) { state.vertex_input.pNext = &divisors; };
  return Pipeline::graphics(device, description);
}

void print_hash(const Picture& picture) {
  const std::string_view bytes(reinterpret_cast<const char*>(picture.pixels.data()),
                               picture.pixels.size() * sizeof(Rgba));
  std::printf("picture %zx\n", std::hash<std::string_view>()(bytes));
}

}  // namespace

void Grass::run() const {
  DeviceOptions options = with_debug_utils(device);
  options.divisor = true;
  options.next = &divisor_features;
  if (has_dynamic_input) options.extensions.push_back(VK_EXT_VERTEX_INPUT_DYNAMIC_STATE_EXTENSION_NAME);
  if (has_dynamic_culling) options.extensions.push_back(VK_EXT_EXTENDED_DYNAMIC_STATE_EXTENSION_NAME);
  const Device gpu(options);
  DebugUtils utils(gpu, true);
  const NamedBuffer corner_buffer(gpu, utils, "corners", corners);
  const NamedBuffer roots(gpu, utils, "roots", make_roots(call.firstInstance + call.instanceCount));
  const NamedBuffer index_buffer(gpu, utils, "indices", indices);
  const NamedBuffer arguments(gpu, utils, "arguments", std::vector{call});
  const NamedBuffer light(gpu, utils, "light", std::vector(8, 0.5F));
  NamedBuffer colours(gpu, utils, colours_name, make_colours(colour_count), colour_usage);
  NamedBuffer wind(gpu, utils, "wind", std::vector(lean_count, -0.125F));
  const Descriptors set(gpu, {storage_buffer(wind.buffer), uniform_buffer(light.buffer, 0, light_bytes)});
  const Image target(gpu, {.width = 256, .height = 256});
  const Image samples_target(gpu, {.width = 256, .height = 256, .samples = samples});
  const bool resolves = samples != VK_SAMPLE_COUNT_1_BIT;
  const Pipeline gust = Pipeline::compute(gpu, {.compute = shaders::gust_comp, .set_layouts = {set.layout()}});
  const Pipeline blades = make_pipeline(gpu, *this, set.layout());
  utils.name(VK_OBJECT_TYPE_PIPELINE, blades, "blades");

  Commands commands(gpu);
  for (uint32_t frame = 0; frame < frames; ++frame) {
    commands.begin();
    utils.begin_label(commands, label.c_str());
    if (gust_groups != 0) {
      commands.bind(gust, {set});
      commands.dispatch(gust_groups);
      commands.barrier();
    }
    commands.begin_rendering({.colors = {resolves ? &samples_target : &target},
                              .resolve = resolves ? &target : nullptr,
                              .clear_color = {{0.75F, 0.875F, 1, 1}}});
    binds_set ? commands.bind(blades, {set}) : commands.bind(blades);
    if (sets_culling) gpu.vk.CmdSetCullMode(commands, VK_CULL_MODE_NONE);
    if (has_dynamic_input) commands.set_vertex_input(bindings, attributes);
    commands.bind_vertices(0, corner_buffer.buffer, corner_offset_bytes);
    commands.bind_vertices(1, roots.buffer);
    if (binds_colours) commands.bind_vertices(2, colours.buffer);
    if (binds_indices) commands.bind_indices(index_buffer.buffer, VK_INDEX_TYPE_UINT16, index_offset_bytes);
    if (indirect_draws != 0) {
      gpu.vk.CmdDrawIndexedIndirect(commands, arguments.buffer, 0, indirect_draws, sizeof call);
    } else {
      commands.draw_indexed(call.indexCount, call.instanceCount, call.firstIndex, call.vertexOffset,
                            call.firstInstance);
    }
    commands.end_rendering();
    utils.end_label(commands);
    colours.lose(colour_loss);
    wind.lose(wind_loss);
    commands.submit();
  }
  if (crashes) std::raise(SIGKILL);
  print_hash(target.picture());
}
