// The rules of vertex input state, and of the commands that bind buffers.
#include "debug/lab.hpp"

namespace {

using namespace client;
using Description = GraphicsDescription;

const char* const dynamic_input = VK_EXT_VERTEX_INPUT_DYNAMIC_STATE_EXTENSION_NAME;

struct InputMistake {
  const char* static_rule;
  const char* dynamic_rule;
  void (*make)(Description&);
};

const InputMistake input_mistakes[] = {
    {"VkPipelineVertexInputStateCreateInfo-vertexBindingDescriptionCount-00613",
     "vkCmdSetVertexInputEXT-vertexBindingDescriptionCount-04791", [](Description& d) { d.bindings.resize(33); }},
    {"VkPipelineVertexInputStateCreateInfo-vertexAttributeDescriptionCount-00614",
     "vkCmdSetVertexInputEXT-vertexAttributeDescriptionCount-04792", [](Description& d) { d.attributes.resize(33); }},
    {"VkPipelineVertexInputStateCreateInfo-binding-00615", "vkCmdSetVertexInputEXT-binding-04793",
     [](Description& d) { d.attributes[0].binding = 1; }},
    {"VkPipelineVertexInputStateCreateInfo-pVertexBindingDescriptions-00616",
     "vkCmdSetVertexInputEXT-pVertexBindingDescriptions-04794", [](Description& d) { d.bindings.resize(2); }},
    {"VkPipelineVertexInputStateCreateInfo-pVertexAttributeDescriptions-00617",
     "vkCmdSetVertexInputEXT-pVertexAttributeDescriptions-04795",
     [](Description& d) { d.attributes.push_back(d.attributes[0]); }},
    {"VkVertexInputBindingDescription-binding-00618", "VkVertexInputBindingDescription2EXT-binding-04796",
     [](Description& d) { d.bindings.push_back({32}); }},
    {"VkVertexInputBindingDescription-stride-00619", "VkVertexInputBindingDescription2EXT-stride-04797",
     [](Description& d) { d.bindings[0].stride = 65537; }},
    {"VkVertexInputBindingDescription-inputRate-parameter", "VkVertexInputBindingDescription2EXT-inputRate-parameter",
     [](Description& d) { d.bindings[0].rate = VK_VERTEX_INPUT_RATE_MAX_ENUM; }},
    {"VkVertexInputAttributeDescription-location-00620", "VkVertexInputAttributeDescription2EXT-location-06228",
     [](Description& d) { d.attributes[0].location = 32; }},
    {"VkVertexInputAttributeDescription-binding-00621", "VkVertexInputAttributeDescription2EXT-binding-06229",
     [](Description& d) { d.attributes[0].binding = 32; }},
    {"VkVertexInputAttributeDescription-offset-00622", "VkVertexInputAttributeDescription2EXT-offset-06230",
     [](Description& d) { d.attributes[0].offset = 65536; }},
    {"VkVertexInputAttributeDescription-format-00623", "VkVertexInputAttributeDescription2EXT-format-04805",
     [](Description& d) { d.attributes[0].format = VK_FORMAT_D16_UNORM; }},
    {"VkVertexInputBindingDivisorDescription-vertexAttributeInstanceRateZeroDivisor-02228",
     "VkVertexInputBindingDescription2EXT-divisor-04798",
     [](Description& d) { d.bindings[0] = {0, 16, VK_VERTEX_INPUT_RATE_INSTANCE, 0}; }},
    {"VkVertexInputBindingDivisorDescription-vertexAttributeInstanceRateDivisor-02229",
     "VkVertexInputBindingDescription2EXT-divisor-04799",
     [](Description& d) { d.bindings[0] = {0, 16, VK_VERTEX_INPUT_RATE_INSTANCE, 2}; }},
};

TEST_CASE("a mistake in vertex input state has one rule in a pipeline and another when it is dynamic") {
  Lab lab({.extensions = {dynamic_input}});
  for (const InputMistake& mistake : input_mistakes) {
    CHECK(lab.of_pipeline(mistake.make).at(0) == mistake.static_rule);
    Description wrong = lab.description;
    mistake.make(wrong);
    CHECK(lab.of_recording([&](Commands& c) { c.set_vertex_input(wrong.bindings, wrong.attributes); }).at(0) ==
          mistake.dynamic_rule);
  }
}

TEST_CASE("vertex input state at the limits is correct") {
  Lab lab({.divisor = true});
  CHECK(lab.of_pipeline([](Description& d) {
    d.bindings = {{31, 65536, VK_VERTEX_INPUT_RATE_INSTANCE, UINT32_MAX}};
    d.attributes = {{31, 31, VK_FORMAT_R8_UNORM, 65535}};
  }) == Rules{});
}

TEST_CASE("a pipeline needs its vertex input state, and features for what it uses") {
  Lab lab;
  const auto edited = [&](void (*edit)(GraphicsState&)) {
    return lab.of_pipeline([&](Description& d) { d.edit = edit; });
  };
  const std::string pipeline = "VkGraphicsPipelineCreateInfo-";
  const std::string assembly = "VkPipelineInputAssemblyStateCreateInfo-";
  CHECK(edited([](GraphicsState& s) { s.info.pVertexInputState = nullptr; }) == Rules{pipeline + "pStages-02097"});
  CHECK(edited([](GraphicsState& s) { s.info.pInputAssemblyState = nullptr; }) ==
        Rules{pipeline + "dynamicPrimitiveTopologyUnrestricted-09031"});
  CHECK(edited([](GraphicsState& s) { s.input_assembly.primitiveRestartEnable = VK_TRUE; }) ==
        Rules{assembly + "topology-06252"});
  CHECK(edited([](GraphicsState& s) { s.input_assembly.topology = VK_PRIMITIVE_TOPOLOGY_PATCH_LIST; }) ==
        Rules{assembly + "topology-00430"});
  CHECK(edited([](GraphicsState& s) { s.input_assembly.topology = VK_PRIMITIVE_TOPOLOGY_LINE_LIST_WITH_ADJACENCY; }) ==
        Rules{assembly + "topology-00429"});
  CHECK(lab.of_pipeline([](Description& d) { d.dynamic_states = {VK_DYNAMIC_STATE_VERTEX_INPUT_EXT}; }) ==
        Rules{pipeline + "pDynamicStates-04807"});
}

TEST_CASE("vertex buffers must exist, and lie in their bindings and ranges") {
  Lab lab({.extensions = {VK_EXT_EXTENDED_DYNAMIC_STATE_EXTENSION_NAME}});
  const auto bind = [&](uint32_t binding, VkBuffer buffer, VkDeviceSize offset) {
    return lab.of_recording([&](Commands& c) { c.bind_vertices(binding, buffer, offset); });
  };
  const auto bind2 = [&](VkDeviceSize offset, VkDeviceSize size, VkDeviceSize stride) {
    VkBuffer buffer = lab.data;
    return lab.of_recording(
        [&](Commands& c) { c.vk.CmdBindVertexBuffers2(c, 0, 1, &buffer, &offset, &size, &stride); });
  };
  const std::string first = "vkCmdBindVertexBuffers-";
  CHECK(bind(31, lab.data, 255) == Rules{});
  CHECK(bind(32, lab.data, 0) == Rules{first + "firstBinding-00624"});
  CHECK(bind(0, lab.data, 256) == Rules{first + "pOffsets-00626"});
  CHECK(bind(0, VK_NULL_HANDLE, 4) == Rules{first + "pBuffers-04001", first + "pBuffers-04002"});
  VkBuffer destroyed = Buffer(lab.gpu, 16);
  CHECK(bind(0, destroyed, 0) == Rules{first + "pBuffers-parameter"});
  const VkBufferCreateInfo bare{VK_STRUCTURE_TYPE_BUFFER_CREATE_INFO, nullptr, 0, 16, any_buffer_usage};
  CHECK(bind(0, lab.gpu.create(lab.vk.CreateBuffer, lab.vk.DestroyBuffer, bare), 0) == Rules{first + "pBuffers-00628"});

  CHECK(bind2(16, 240, 65536) == Rules{});
  CHECK(bind2(256, 0, 16) == Rules{"vkCmdBindVertexBuffers2-pOffsets-03357"});
  CHECK(bind2(16, 241, 16) == Rules{"vkCmdBindVertexBuffers2-pSizes-03358"});
  CHECK(bind2(0, 16, 65537) == Rules{"vkCmdBindVertexBuffers2-pStrides-03362"});
}

TEST_CASE("an index buffer must exist, and suit its type") {
  Lab lab({.extensions = {VK_KHR_MAINTENANCE_5_EXTENSION_NAME}});
  const auto bind = [&](VkBuffer buffer, VkDeviceSize offset, VkDeviceSize size, VkIndexType type) {
    return lab.of_recording([&](Commands& c) { c.vk.CmdBindIndexBuffer2(c, buffer, offset, size, type); });
  };
  const auto only = [](const char* rule) { return Rules{std::string("vkCmdBindIndexBuffer2-") + rule}; };
  const Buffer vertices(lab.gpu, 16, VK_BUFFER_USAGE_VERTEX_BUFFER_BIT);
  CHECK(bind(lab.data, 252, 4, VK_INDEX_TYPE_UINT32) == Rules{});
  CHECK(bind(lab.data, 256, 4, VK_INDEX_TYPE_UINT32) == only("offset-08782"));
  CHECK(bind(lab.data, 2, 4, VK_INDEX_TYPE_UINT32) == only("offset-08783"));
  CHECK(bind(vertices, 0, 4, VK_INDEX_TYPE_UINT32) == only("buffer-08784"));
  CHECK(bind(lab.data, 0, 4, VK_INDEX_TYPE_NONE_KHR) == only("indexType-08786"));
  CHECK(bind(lab.data, 0, 4, VK_INDEX_TYPE_UINT8) == only("indexType-08787"));
  CHECK(bind(lab.data, 0, 6, VK_INDEX_TYPE_UINT32) == only("size-08767"));
  CHECK(bind(lab.data, 4, 256, VK_INDEX_TYPE_UINT32) == only("size-08768"));
  CHECK(bind(VK_NULL_HANDLE, 0, 0, VK_INDEX_TYPE_UINT32) == only("None-09493"));
}

}  // namespace
