#include "debug/lab.hpp"

#include "plain.frag.h"
#include "plain.vert.h"

using namespace client;

Lab::Lab(DeviceOptions options)
    : gpu(with_debug_utils(std::move(options))),
      description{.vertex = shaders::plain_vert,
                  .fragment = shaders::plain_frag,
                  .bindings = {{0, 16}},
                  .attributes = {{0, 0, VK_FORMAT_R32G32B32A32_SFLOAT}}} {}

Rules Lab::rules() {
  Rules found;
  for (const DebugUtils::Message& message : std::exchange(utils.messages, {})) {
    if (message.id.starts_with("VUID-")) found.push_back((message.is_error ? "" : "note ") + message.id.substr(5));
  }
  return found;
}

Rules Lab::of_pipeline(const std::function<void(GraphicsDescription&)>& change) {
  GraphicsDescription changed = description;
  change(changed);
  try {
    Pipeline::graphics(gpu, changed);
  } catch (const Error&) {
    // What the driver cannot represent it also refuses.
  }
  return rules();
}

Rules Lab::of_recording(const Record& record) {
  Commands commands(gpu);
  commands.begin();
  record(commands);
  return rules();
}

Rules Lab::of_pass(const Record& record) {
  const Pipeline pipeline = Pipeline::graphics(gpu, description);
  run(gpu, [&](Commands& commands) {
    commands.begin_rendering(rendering);
    commands.bind(pipeline);
    commands.bind_vertices(0, data);
    record(commands);
    commands.end_rendering();
  });
  return rules();
}
