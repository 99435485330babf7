// A correct program that draws blades of grass, with everything in it that a mistake can change.
#pragma once

#include <string>

#include "client/commands.hpp"

struct Grass {
  enum class Loss : uint8_t { none, buffer, memory };

  // Prints a hash of the picture.
  void run() const;

  client::DeviceOptions device{.features = {.drawIndirectFirstInstance = VK_TRUE}};
  VkPhysicalDeviceVertexAttributeDivisorFeatures divisor_features{
      VK_STRUCTURE_TYPE_PHYSICAL_DEVICE_VERTEX_ATTRIBUTE_DIVISOR_FEATURES, nullptr, VK_TRUE, VK_TRUE};
  // Corners, roots and colours.
  std::vector<client::VertexBinding> bindings{
      {0, 8}, {1, 8, VK_VERTEX_INPUT_RATE_INSTANCE}, {2, 16, VK_VERTEX_INPUT_RATE_INSTANCE, 4}};
  std::vector<VkVertexInputAttributeDescription> attributes{
      {0, 0, VK_FORMAT_R32G32_SFLOAT}, {1, 1, VK_FORMAT_R32G32_SFLOAT}, {2, 2, VK_FORMAT_R32G32B32A32_SFLOAT}};
  std::vector<VkVertexInputBindingDivisorDescription> divisors;  // If any, in place of the bindings' own.
  bool has_dynamic_input = false;
  bool has_dynamic_culling = false;
  VkFormat pipeline_format = VK_FORMAT_R8G8B8A8_UNORM;
  VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT;

  std::vector<float> corners{-0.03F, 0, 0.03F, 0, 0, -0.45F, 0, 0};
  std::vector<uint16_t> indices{0, 1, 2, 0};
  uint32_t colour_count = 20;
  uint32_t lean_count = 80;
  uint32_t light_bytes = 32;
  VkBufferUsageFlags colour_usage = VK_BUFFER_USAGE_VERTEX_BUFFER_BIT;

  bool sets_culling = false;
  bool binds_set = true;
  bool binds_colours = true;
  bool binds_indices = true;
  VkDeviceSize corner_offset_bytes = 0;
  VkDeviceSize index_offset_bytes = 0;
  VkDrawIndexedIndirectCommand call{3, 60, 0, 0, 5};
  uint32_t indirect_draws = 0;  // 0 for a direct draw.
  uint32_t gust_groups = 0;
  Loss colour_loss = Loss::none;  // Between recording and submission.
  Loss wind_loss = Loss::none;

  std::string label = "grass";
  std::string colours_name = "colours";
  uint32_t frames = 1;
  bool crashes = false;  // After its frames.
};
