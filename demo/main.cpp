// Draws the demo's scene on the first Vulkan device and writes it as a PNG file.
#include <algorithm>
#include <chrono>
#include <cstdio>
#include <filesystem>
#include <string_view>

#include "demo/renderer.hpp"

namespace {

constexpr VkExtent2D picture_size{1600, 720};
// The frame is drawn this many times larger each way and then averaged down, which smooths its edges.
constexpr uint32_t oversampling = 2;
constexpr int timed_frames = 3;

client::Picture shrink(const client::Picture& frame) {
  client::Picture picture{frame.width / oversampling, frame.height / oversampling};
  constexpr uint32_t samples = oversampling * oversampling;
  for (uint32_t y = 0; y < picture.height; ++y) {
    for (uint32_t x = 0; x < picture.width; ++x) {
      client::Rgba& pixel = picture.pixels.emplace_back();
      for (size_t channel = 0; channel < pixel.size(); ++channel) {
        uint32_t sum = samples / 2;
        for (uint32_t i = 0; i < samples; ++i) {
          sum += frame.at(x * oversampling + i % oversampling, y * oversampling + i / oversampling)[channel];
        }
        pixel[channel] = uint8_t(sum / samples);
      }
    }
  }
  return picture;
}

double frame_milliseconds(client::Commands& commands, const demo::Renderer& renderer) {
  const auto start = std::chrono::steady_clock::now();
  commands.begin();
  renderer.record(commands);
  commands.submit();
  return std::chrono::duration<double, std::milli>(std::chrono::steady_clock::now() - start).count();
}

void draw_picture(const std::filesystem::path& path, bool validate) {
  const client::Device device({.divisor = true, .validate = validate});
  const demo::Scene scene = demo::make_scene(float(picture_size.width) / picture_size.height);
  const VkExtent2D extent{picture_size.width * oversampling, picture_size.height * oversampling};
  const demo::Renderer renderer(device, scene, extent);
  client::Commands commands(device);

  const double first = frame_milliseconds(commands, renderer);
  double times[timed_frames];
  for (double& time : times) time = frame_milliseconds(commands, renderer);
  std::ranges::sort(times);
  client::write_png(shrink(renderer.target().picture()), path);

  std::printf("%s drew %zu rocks at %ux%u\n", device.properties().deviceName, scene.rings.size() * demo::rocks_per_ring,
              extent.width, extent.height);
  std::printf("Frame time: %.1f ms (the first, with compilation: %.1f ms)\n", times[timed_frames / 2], first);
  std::printf("Wrote %s\n", std::filesystem::absolute(path).c_str());
}

}  // namespace

int main(int argc, char** argv) try {
  const char* path = nullptr;
  bool validate = false;
  for (const std::string_view argument : std::span(argv + 1, argv + argc)) {
    if (argument == "--validate") {
      validate = true;
    } else if (!path && !argument.starts_with('-')) {
      path = argument.data();
    } else {
      std::fputs("Usage: demo [--validate] [PICTURE.png]\n", stderr);
      return 2;
    }
  }
  draw_picture(path ? path : "demo.png", validate);
  return client::Instance::validation_messages() == 0 ? 0 : 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "demo: %s\n", error.what());
  return 1;
}
