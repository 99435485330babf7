#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>

#include "ir/control.hpp"
#include "texture/fixture.hpp"

using namespace retriever;
using namespace retriever::test;
using namespace retriever::texture;
using ir::I32;
using Floats = std::vector<float>;
using Words = std::vector<uint32_t>;

TEST_CASE("a fetch counts from the view's first level and layer, and is zero out of range") {
  Picture picture({.extent = {4, 2, 1}, .levels = 3, .layers = 2});
  picture.upload(Floats{1, 2, 3, 4}, 1);
  picture.upload(Floats{5, 6}, 2);
  VkImageViewCreateInfo view = picture.view_info();
  view.subresourceRange.baseMipLevel = view.subresourceRange.baseArrayLayer = 1;
  Device device;
  device.bind(picture, view);
  device.operand.arrayed = true;
  CHECK(reds(device.fetch({{1, 0, 0, 0}, {0, 0, 0, 1}})) == Floats{4, 6});
  CHECK(device.fetch(
            {{2, 0, 0, 0}, {~0U, 0, 0, 0}, {0, 1, 0, 0}, {0, 0, 1, 0}, {1, 0, 0, 1}, {0, 0, 0, 2}, {0, 0, 0, ~0U}}) ==
        Rows(7, reals(0, 0, 0, 1)));
  CHECK(device.run({{0}, {1}}, [](const ImageOperand& image, const Inputs& inputs) {
    const auto [width, height, layers] = query_size(image, inputs[0]);
    return Outputs{width, height, layers, query_levels(image)};
  }) == Rows{{2, 1, 1, 2}, {1, 1, 1, 2}});
}

TEST_CASE("a fetch whose level is the same in all lanes has the same range") {
  Picture picture({.extent = {4, 1, 1}, .levels = 2}, Floats{1, 2, 3, 4});
  picture.upload(Floats{5, 6}, 1);
  Device device;
  device.bind(picture);
  const auto fetch = [&](int32_t lod, const Rows& rows) {
    return reds(device.run(rows, [&](const ImageOperand& image, const Inputs& inputs) {
      return read(image, {.coordinates = {I32(inputs[0]), I32(inputs[1])}, .lod = I32(lod)});
    }));
  };
  CHECK(fetch(0, {{3}, {0}}) == Floats{4, 1});
  CHECK(fetch(1, Rows(16, {1})) == Floats(16, 6));
  CHECK(fetch(1, {{1}, {2}, {0, 1}, {0}}) == Floats{6, 0, 0, 5});
  CHECK(fetch(2, {{0}}) == Floats{0});
  CHECK(fetch(-1, {{0}}) == Floats{0});
}

TEST_CASE("a null descriptor reads zeros") {
  Device device;
  CHECK(device.sample({reals(0.5F, 0.5F)}) == Rows(1));
  CHECK(device.fetch({{}}) == Rows(1));
}

TEST_CASE("only active lanes in range write, whether or not the shader names the format") {
  const Picture picture({.format = VK_FORMAT_R8G8_SNORM, .extent = {3, 2, 1}});
  Device device;
  device.bind(picture);
  device.operand.format = GENERATE(VK_FORMAT_UNDEFINED, VK_FORMAT_R8G8_SNORM);
  const Rows rows{
      {1, 0, 1, bits(1)}, {2, 0, 0, bits(1)}, {3, 0, 1, bits(1)}, {0, ~0U, 1, bits(1)}, {2, 1, 1, bits(-5)}};
  device.run(rows, [](const ImageOperand& image, const Inputs& inputs) {
    const auto value = ir::bit_cast<ir::F32>(inputs[3]);
    ir::when(inputs[2] != 0U,
             [&] { write(image, {.coordinates = {I32(inputs[0]), I32(inputs[1])}}, {value, -value}); });
    return Outputs{};
  });
  CHECK(picture.download<uint16_t>() == std::vector<uint16_t>{0, 0x817F, 0, 0, 0, 0x7F81});
}

TEST_CASE("atomics on a texel buffer stop at its last whole texel") {
  Words memory{10, 20, 30};
  Device device;
  const View view(device.routines, VK_FORMAT_R32_UINT, reinterpret_cast<std::byte*>(memory.data()), 11);
  device.bound.images[0] = view.descriptor();
  device.operand = {.dimension = Dimension::buffer, .format = VK_FORMAT_R32_UINT, .type = ir::Type::i32};
  device.compares_inline_code = false;
  const Rows old = device.run({{1}, {1}, {2}}, [](const ImageOperand& image, const Inputs& inputs) {
    const TexelPointer texel = texel_pointer(image, {.coordinates = {I32(inputs[0])}});
    return Outputs{atomic(ir::Atomic::add, {.base = texel.address, .predicate = texel.in_range}, ir::U32(1))};
  });
  CHECK(old == Rows{{20}, {21}, {0}});
  CHECK(memory == Words{10, 22, 30});
}

TEST_CASE("lanes may use different images") {
  const Picture first({}, Floats{3});
  const Picture second({.format = VK_FORMAT_R8_UNORM}, std::vector<uint8_t>{51});
  Device device;
  device.bind(first);
  const View other(device.routines, second.image, second.view_info());
  device.bound.images[1] = other.descriptor();
  device.compares_inline_code = false;
  device.bind(sampler_info(VK_FILTER_NEAREST));
  CHECK(reds(device.run({{1}, {0}, {1}}, [](ImageOperand image, const Inputs& inputs) {
          image.non_uniform = true;
          image.descriptor = image.descriptor + ir::convert<ir::U64>(inputs[0] * uint32_t{sizeof(ImageDescriptor)});
          return sample(image, Device::sample_operands(inputs));
        })) == Floats{0.2F, 3, 0.2F});
}

TEST_CASE("an uncompressed view of a compressed level has a texel for each block") {
  Picture picture({.format = VK_FORMAT_BC1_RGB_UNORM_BLOCK, .extent = {10, 4, 1}, .levels = 2});
  picture.upload(Words{1, 2, 3, 4}, 1);
  VkImageViewCreateInfo view = picture.view_info();
  view.format = VK_FORMAT_R32G32_UINT;
  view.subresourceRange.baseMipLevel = 1;
  Device device;
  device.bind(picture, view);
  device.operand.type = ir::Type::i32;
  CHECK(device.fetch({{1}, {2}}) == Rows{{3, 4, 0, 1}, {0, 0, 0, 1}});
}
