// Writes a device's pipeline cache data after each of a few draws. Usage: write_cache_seeds FOLDER
#include <filesystem>
#include <fstream>
#include <iostream>

#include "client/commands.hpp"
#include "constant.frag.h"
#include "screen.vert.h"

namespace {

void draw(const client::Device& device, VkFormat format) {
  const client::Image image(device, {.format = format});
  const auto pipeline = client::Pipeline::graphics(
      device, {.vertex = shaders::screen_vert, .fragment = shaders::constant_frag, .color_formats = {format}});
  client::run(device, [&](client::Commands& commands) {
    commands.begin_rendering({.colors = {&image}});
    commands.bind(pipeline);
    commands.push(1.0F);
    commands.draw(3);
    commands.end_rendering();
  });
}

void write_seeds(const std::filesystem::path& folder) {
  std::filesystem::create_directories(folder);
  const client::Device device;
  const auto cache = device.create(device.vk.CreatePipelineCache, device.vk.DestroyPipelineCache,
                                   VkPipelineCacheCreateInfo{VK_STRUCTURE_TYPE_PIPELINE_CACHE_CREATE_INFO});
  for (const VkFormat format : {VK_FORMAT_R32_SFLOAT, VK_FORMAT_R8_UNORM, VK_FORMAT_R16_SFLOAT}) {
    draw(device, format);
    size_t size_bytes = 0;
    client::check(device.vk.GetPipelineCacheData(device, cache, &size_bytes, nullptr));
    std::string data(size_bytes, '\0');
    client::check(device.vk.GetPipelineCacheData(device, cache, &size_bytes, data.data()));
    std::ofstream(folder / std::to_string(format), std::ios::binary) << data;
  }
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 2) throw std::runtime_error("Usage: write_cache_seeds FOLDER");
  write_seeds(argv[1]);
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
