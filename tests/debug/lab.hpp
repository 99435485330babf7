// A device with the checks on, and a correct draw for the tests to spoil.
#pragma once

#include <catch2/catch_test_macros.hpp>

#include "client/commands.hpp"
#include "debug/debug_utils.hpp"

// Each is a VUID without that prefix. A note has "note " before it.
using Rules = std::vector<std::string>;

struct Lab {
  using Record = std::function<void(client::Commands&)>;

  explicit Lab(client::DeviceOptions options = {});

  // These give the messages that have come since the last call of any of them.
  Rules rules();
  Rules of_pipeline(const std::function<void(client::GraphicsDescription&)>& change);
  // Records alone, without a render pass instance.
  Rules of_recording(const Record& record);
  // Begins `rendering`, binds a pipeline of `description` and `data` as its vertices, records, and submits.
  Rules of_pass(const Record& record);
  Rules of_draw() {
    return of_pass([](client::Commands& commands) { commands.draw(3); });
  }

  const client::Device gpu;
  const client::Api& vk = gpu.vk;
  DebugUtils utils{gpu};
  const client::Buffer data{gpu, 256};
  const client::Image target{gpu, {.width = 8, .height = 8}};
  client::GraphicsDescription description;
  client::Rendering rendering{.colors = {&target}};
};
