// What a workload draws, and the attachments that most workloads draw into.
#pragma once

#include <functional>
#include <memory>

#include "client/commands.hpp"

namespace bench {

class Scene {
 public:
  virtual ~Scene() = default;
  // Records, submits and waits.
  virtual void frame(client::Commands& commands) = 0;
  // What the last frame left.
  virtual client::Picture picture() const = 0;
};

struct SceneRecipe {
  client::DeviceOptions device;
  std::function<std::unique_ptr<Scene>(const client::Device&)> make;
};

template <typename Kind, typename... Arguments>
SceneRecipe recipe(const client::DeviceOptions& options, const Arguments&... arguments) {
  return {options, [=](const client::Device& device) { return std::make_unique<Kind>(device, arguments...); }};
}

constexpr VkExtent2D full_hd{1920, 1080};

struct CanvasDescription {
  VkExtent2D extent = full_hd;
  // Has four bytes.
  VkFormat format = VK_FORMAT_R8G8B8A8_UNORM;
  bool depth = false;
  VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT;
};

// A scene whose frame is one render pass, resolved where it is multisampled.
class Canvas : public Scene {
 public:
  void frame(client::Commands& commands) override;
  client::Picture picture() const override { return color_.picture(); }

 protected:
  Canvas(const client::Device& device, const CanvasDescription& description);

  virtual void draw(client::Commands& commands) const = 0;

  // Fills in the description's formats and samples.
  client::Pipeline make_pipeline(client::GraphicsDescription description) const;
  // Clears `area`; an empty one means the whole canvas.
  void begin_pass(client::Commands& commands, const VkRect2D& area = {}) const;

 private:
  const client::Device& device_;
  CanvasDescription description_;
  client::Image color_, multisampled_, depth_;
};

}  // namespace bench
