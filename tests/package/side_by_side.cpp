// Opens a device of each driver in turn, and then has them all compile and run shaders at the same time.
// Prints the devices' names and the process's memory map. Usage: side_by_side MANIFEST...
#include <cstdio>
#include <cstdlib>
#include <deque>
#include <fstream>
#include <future>
#include <iostream>

#include "client/buffer.hpp"
#include "client/commands.hpp"
#include "client/descriptors.hpp"
#include "powers.comp.h"

namespace {

constexpr uint32_t invocations = 32;

// Each exponent makes a shader that the driver has not seen.
void check_powers(const client::Device& device, uint32_t exponent) {
  const client::Buffer buffer(device, invocations * sizeof(uint32_t));
  const client::Descriptors descriptors(device, {client::storage_buffer(buffer)});
  const auto pipeline = client::Pipeline::compute(
      device, {.compute = shaders::powers_comp, .constants = {exponent}, .set_layouts = {descriptors.layout()}});
  client::run(device, [&](client::Commands& commands) {
    commands.bind(pipeline, {descriptors});
    commands.dispatch(1);
  });
  for (uint32_t base = 0; base < invocations; ++base) {
    uint32_t power = 1;
    for (uint32_t i = 0; i < exponent; ++i) power *= base;
    if (buffer.as<uint32_t>()[base] != power) throw std::runtime_error("a shader's result is wrong");
  }
}

}  // namespace

int main(int argc, char** argv) try {
  std::deque<client::Device> devices;
  for (const char* manifest : std::span(argv + 1, argv + argc)) {
    // The loader reads these for each instance.
    setenv("VK_DRIVER_FILES", manifest, 1);
    setenv("VK_ICD_FILENAMES", manifest, 1);
    check_powers(devices.emplace_back(), 1);
    std::cout << "device " << devices.back().properties().deviceName << '\n';
  }
  std::deque<std::future<void>> runs;
  for (const client::Device& device : devices) {
    runs.push_back(std::async(std::launch::async, [&device] {
      for (uint32_t exponent = 2; exponent < 10; ++exponent) check_powers(device, exponent);
    }));
  }
  for (std::future<void>& run : runs) run.get();
  std::cout << std::ifstream("/proc/self/maps").rdbuf();
  return 0;
} catch (const std::exception& error) {
  std::fprintf(stderr, "side_by_side: %s\n", error.what());
  return 1;
}
