#include <algorithm>
#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>
#include <cmath>
#include <random>

#include "texture/fixture.hpp"

using namespace retriever;
using namespace retriever::test;
using namespace retriever::texture;
using Floats = std::vector<float>;

namespace {

// The spec's "Wrapping Operation". -1 stands for the border.
int wrap(VkSamplerAddressMode mode, int index, int size) {
  const auto modulo = [](int value, int divisor) { return (value % divisor + divisor) % divisor; };
  const auto mirror = [](int value) { return value >= 0 ? value : -(1 + value); };
  switch (mode) {
    case VK_SAMPLER_ADDRESS_MODE_REPEAT: return modulo(index, size);
    case VK_SAMPLER_ADDRESS_MODE_MIRRORED_REPEAT: return size - 1 - mirror(modulo(index, 2 * size) - size);
    case VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE: return std::clamp(index, 0, size - 1);
    case VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER: return index >= 0 && index < size ? index : -1;
    default: return std::min(mirror(index), size - 1);
  }
}

// A mipmapped 3D texture of random bytes with a white border, and the spec's filtering of it.
struct Model {
  VkSamplerCreateInfo sampler;
  std::array<int, 3> offset{};
  std::vector<std::array<int, 3>> sizes;
  std::vector<std::vector<uint8_t>> levels;

  double texel(unsigned level, std::array<int, 3> at) const {
    const auto& size = sizes[level];
    for (unsigned axis = 0; axis < 3; ++axis)
      at[axis] = wrap(sampler.addressModeU, at[axis] + offset[axis], size[axis]);
    return std::ranges::min(at) < 0 ? 1 : levels[level][(at[2] * size[1] + at[1]) * size[0] + at[0]] / 255.0;
  }

  double filter(unsigned level, const Row& row, bool linear) const {
    double sum = 0;
    for (int corner = 0; corner < (linear ? 8 : 1); ++corner) {
      std::array<int, 3> at{};
      double weight = 1;
      for (unsigned axis = 0; axis < 3; ++axis) {
        const double position = double{real(row[axis])} * sizes[level][axis] - (linear ? 0.5 : 0);
        const double fraction = linear ? position - std::floor(position) : 0;
        at[axis] = static_cast<int>(std::floor(position)) + (corner >> axis & 1);
        weight *= (corner >> axis & 1) != 0 ? fraction : 1 - fraction;
      }
      sum += weight * texel(level, at);
    }
    return sum;
  }

  double sample(const Row& row) const {
    const bool linear = (real(row[3]) <= 0 ? sampler.magFilter : sampler.minFilter) == VK_FILTER_LINEAR;
    const double level = std::clamp<double>(real(row[3]), 0, static_cast<double>(levels.size() - 1));
    if (sampler.mipmapMode == VK_SAMPLER_MIPMAP_MODE_NEAREST)
      return filter(std::lrint(std::ceil(level - 0.5)), row, linear);
    const double fraction = level - std::floor(level);
    return (1 - fraction) * filter(std::lrint(std::floor(level)), row, linear) +
           fraction * filter(std::lrint(std::ceil(level)), row, linear);
  }
};

Rows sample_implicitly(Device& device, const Rows& quads) {
  return device.run(quads, [](const ImageOperand& image, const Inputs& inputs) {
    return sample(image, Device::sample_operands(inputs));
  });
}

Rows quad(float x, float y, float step_x, float step_y) {
  return {reals(x, y), reals(x + step_x, y), reals(x, y + step_y), reals(x + step_x, y + step_y)};
}

// Every texel of a level is the level's number.
Picture numbered_levels(uint32_t size, uint32_t levels) {
  Picture picture({.extent = {size, size, 1}, .levels = levels});
  for (uint32_t level = 0; level < levels; ++level) {
    picture.upload(Floats(size_t{size} * size, static_cast<float>(level)), level);
  }
  return picture;
}

}  // namespace

TEST_CASE("filters, address modes, offsets and levels follow the spec's formulas") {
  const auto mode = static_cast<VkSamplerAddressMode>(GENERATE(0, 1, 2, 3, 4));
  const int filters = GENERATE(0, 1, 2, 3, 4, 7);
  const bool has_offset = GENERATE(false, true);
  CAPTURE(mode, filters, has_offset);
  Model model{.sampler = sampler_info(static_cast<VkFilter>(filters & 1), mode)};
  model.sampler.minFilter = static_cast<VkFilter>(filters >> 1 & 1);
  model.sampler.mipmapMode = static_cast<VkSamplerMipmapMode>(filters >> 2);
  model.sampler.borderColor = VK_BORDER_COLOR_FLOAT_OPAQUE_WHITE;
  if (has_offset) model.offset = {-8, 7, 1};

  std::mt19937 random(2);
  Picture picture({.format = VK_FORMAT_R8_UNORM, .extent = {13, 8, 3}, .levels = 4});
  for (uint32_t level = 0; level < 4; ++level) {
    model.sizes.push_back(std::bit_cast<std::array<int, 3>>(picture.image.extent(level)));
    std::ranges::generate(model.levels.emplace_back(13 * 8 * 3), std::ref(random));
    picture.upload(model.levels.back(), level);
  }
  // Multiples of 1/256 need no rounding of weights.
  const auto between = [&](int low, int high) {
    return static_cast<float>(low) + static_cast<float>(random() % (256UL * (high - low))) / 256;
  };
  Rows rows(800);
  // A level of detail that is known to be the same in all lanes has routines of its own.
  const float shared_lod = GENERATE(NAN, -0.5F, 1.25F, 3.5F);
  CAPTURE(shared_lod);
  for (Row& row : rows) {
    row = reals(between(-2, 3), between(-2, 3), between(-2, 3), std::isnan(shared_lod) ? between(-1, 4) : shared_lod);
  }

  Device device;
  device.bind(picture);
  device.bind(model.sampler);
  device.operand.dimension = Dimension::three;
  const Floats found = reds(device.run(rows, [&](const ImageOperand& image, const Inputs& inputs) {
    SampleOperands operands = Device::sample_operands(inputs);
    operands.lod = std::isnan(shared_lod) ? operands.coordinates[3] : ir::F32(shared_lod);
    if (has_offset) operands.offset = {model.offset[0], model.offset[1], model.offset[2]};
    return sample(image, operands);
  }));
  double worst = 0;
  for (size_t row = 0; row < rows.size(); ++row)
    worst = std::max(worst, std::abs(found[row] - model.sample(rows[row])));
  CHECK(worst < 1e-6);
}

TEST_CASE("a linear filter gives a texel's exact value at its centre") {
  Device device;
  device.bind(sampler_info(VK_FILTER_LINEAR, VK_SAMPLER_ADDRESS_MODE_REPEAT));
  const Rows centres{reals(1 / 6.0F), reals(0.5F), reals(5 / 6.0F)};
  const Picture bytes({.format = VK_FORMAT_B8G8R8A8_UNORM, .extent = {3, 1, 1}},
                      std::vector<uint32_t>{0, 0xFF33070B, ~0U});
  device.bind(bytes);
  CHECK(device.sample(centres) == Rows{reals(0), reals(0.2F, 7 / 255.0F, 11 / 255.0F, 1), reals(1, 1, 1, 1)});
  const Picture floats({.extent = {3, 1, 1}}, Floats{0.1F, INFINITY, -3e38F});
  device.bind(floats);
  CHECK(reds(device.sample(centres)) == Floats{0.1F, INFINITY, -3e38F});
}

TEST_CASE("wild coordinates stay inside the image") {
  const auto mode = static_cast<VkSamplerAddressMode>(GENERATE(0, 1, 2, 4));
  Device device;
  Picture picture({.extent = {5, 5, 1}, .levels = 2, .layers = 12});
  for (uint32_t level = 0; level < 2; ++level) picture.upload(Floats(300, 7), level);
  device.bind(picture);
  device.bind(sampler_info(GENERATE(VK_FILTER_NEAREST, VK_FILTER_LINEAR), mode));
  device.operand = {.dimension = GENERATE(Dimension::two, Dimension::cube), .arrayed = true};
  Rows rows;
  const float wild[] = {NAN, INFINITY, -INFINITY, 3e38F, -1e10F, -1e-30F, 0};
  for (const float first : wild) {
    for (const float second : wild)
      rows.insert(rows.end(), {reals(first, second, first, second), reals(first, first, second, first)});
  }
  CHECK(reds(device.sample(rows)) == Floats(rows.size(), 7));
}

TEST_CASE("the implicit level of detail is the logarithm of a quad's longer step, biased and clamped") {
  Device device;
  const Picture picture = numbered_levels(64, 7);
  device.bind(picture);
  VkSamplerCreateInfo sampler = sampler_info(VK_FILTER_LINEAR);
  device.bind(sampler);
  for (float texels = 1; texels < 64; texels *= 1.1F) {
    CHECK(std::abs(reds(sample_implicitly(device, quad(0, 0, 1 / 64.0F, texels / 64)))[3] - std::log2(texels)) < 0.003);
  }
  sampler.mipLodBias = 1.5F;
  sampler.maxLod = 4.25F;
  device.bind(sampler);
  CHECK(reds(sample_implicitly(device, quad(0, 0, 4 / 64.0F, 0)))[0] == 3.5F);
  const Rows queried = device.run(quad(0, 0, 0.5F, 0), [](const ImageOperand& image, const Inputs& inputs) {
    const auto [level, lambda] = query_lod(image, Device::sample_operands(inputs));
    return Outputs{level, lambda};
  });
  CHECK(queried[0] == reals(4.25F, 6.5F));
}

TEST_CASE("anisotropy averages along the longer step, at the level of the shorter") {
  Device device;
  Picture picture = numbered_levels(16, 5);
  Floats stripes(256);
  for (size_t texel = 0; texel < stripes.size(); ++texel) stripes[texel] = texel % 16 == 6 ? 100 : 0;
  picture.upload(stripes);
  device.bind(picture);
  VkSamplerCreateInfo sampler = sampler_info(VK_FILTER_LINEAR);
  sampler.anisotropyEnable = VK_TRUE;
  sampler.maxAnisotropy = 4;
  sampler.minFilter = GENERATE(VK_FILTER_LINEAR, VK_FILTER_NEAREST);
  device.bind(sampler);
  CHECK(std::abs(reds(sample_implicitly(device, quad(0.5F, 0.5F, 4 / 16.0F, 1 / 16.0F)))[0] - 25) < 1e-4);
  CHECK(reds(sample_implicitly(device, quad(0, 0.5F, 1, 1 / 16.0F)))[0] == 2);
}

TEST_CASE("a cube is filtered across its edges, and averaged at its corners") {
  // Each texel holds the direction of its centre, so the filtered value must change smoothly with the direction.
  constexpr int size = 8;
  Rows texels;
  for (int texel = 0; texel < 6 * size * size; ++texel) {
    const int row = texel / size % size;
    const float s = static_cast<float>(texel % size * 2 + 1) / size - 1;
    const float t = static_cast<float>(row * 2 + 1) / size - 1;
    const Row faces[] = {reals(1, -t, -s), reals(-1, -t, s), reals(s, 1, t),
                         reals(s, -1, -t), reals(s, -t, 1),  reals(-s, -t, -1)};
    texels.push_back(faces[texel / (size * size)]);
  }
  const Picture picture({.format = VK_FORMAT_R32G32B32A32_SFLOAT, .extent = {size, size, 1}, .layers = 6}, texels);
  Device device;
  device.bind(picture);
  device.bind(sampler_info(VK_FILTER_LINEAR));
  device.operand.dimension = Dimension::cube;
  CHECK(device.sample(texels) == texels);
  for (int place = 0; place < 24; ++place) {
    Row edge = reals(0.375F, 0.375F, 0.375F);
    edge[place % 3] = bits((place / 3 & 1) != 0 ? 1.0F : -1.0F);
    edge[(place + 1 + place / 12) % 3] = bits((place / 3 & 2) != 0 ? 1.0F : -1.0F);
    Row expected = edge;
    for (uint32_t& word : expected) word = bits(real(word) * (std::abs(real(word)) == 1 ? 15 / 16.0F : 1));
    CHECK(device.sample({edge})[0] == expected);
  }
  CHECK(std::abs(reds(device.sample({reals(1, -1, 1)}))[0] - (1 + 2 * 0.875) / 3) < 1e-6);
}

TEST_CASE("depth is compared before it is filtered, and gathered counter-clockwise") {
  Device device;
  const Picture picture({.format = VK_FORMAT_D32_SFLOAT, .extent = {2, 2, 1}}, Floats{0.1F, 0.2F, 0.3F, 0.4F});
  device.bind(picture);
  VkSamplerCreateInfo sampler = sampler_info(VK_FILTER_LINEAR);
  sampler.compareEnable = VK_TRUE;
  sampler.compareOp = VK_COMPARE_OP_LESS;
  device.bind(sampler);
  const Rows rows{reals(0.5F, 0.5F, 0.15F), reals(0.5F, 0.5F, 0.3F)};
  CHECK(reds(device.run(rows, [](const ImageOperand& image, const Inputs& inputs) {
          SampleOperands operands = Device::sample_operands(inputs);
          operands.reference = operands.coordinates[2];
          return sample(image, operands);
        })) == Floats{0.75F, 0.25F});
  CHECK(device.run(rows, [](const ImageOperand& image, const Inputs& inputs) {
    return gather(image, Device::sample_operands(inputs), 0);
  })[0] == reals(0.3F, 0.4F, 0.2F, 0.1F));
}

TEST_CASE("a minimum takes only the texels that have weight") {
  Device device;
  const Picture picture({.extent = {3, 1, 1}}, Floats{5, 9, 2});
  device.bind(picture);
  const VkSamplerReductionModeCreateInfo reduction{.sType = VK_STRUCTURE_TYPE_SAMPLER_REDUCTION_MODE_CREATE_INFO,
                                                   .reductionMode = VK_SAMPLER_REDUCTION_MODE_MIN};
  VkSamplerCreateInfo sampler = sampler_info(VK_FILTER_LINEAR);
  sampler.pNext = &reduction;
  sampler.unnormalizedCoordinates = VK_TRUE;
  device.bind(sampler);
  CHECK(reds(device.sample({reals(1.25F), reals(1.5F), reals(1.75F)})) == Floats{5, 9, 2});
}

TEST_CASE("a border has the format's channels, and is swizzled like a texel") {
  Device device;
  const Picture picture({.format = VK_FORMAT_R8G8_UINT}, std::vector<uint8_t>{3, 4});
  VkImageViewCreateInfo view = picture.view_info();
  view.components = {VK_COMPONENT_SWIZZLE_G, VK_COMPONENT_SWIZZLE_B, VK_COMPONENT_SWIZZLE_ONE, VK_COMPONENT_SWIZZLE_R};
  device.bind(picture, view);
  const VkSamplerCustomBorderColorCreateInfoEXT custom{
      .sType = VK_STRUCTURE_TYPE_SAMPLER_CUSTOM_BORDER_COLOR_CREATE_INFO_EXT,
      .customBorderColor = {.uint32 = {6, 7, 8, 9}}};
  VkSamplerCreateInfo sampler = sampler_info(VK_FILTER_NEAREST, VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_BORDER);
  sampler.pNext = &custom;
  sampler.borderColor = VK_BORDER_COLOR_INT_CUSTOM_EXT;
  device.bind(sampler);
  device.operand.type = ir::Type::i32;
  CHECK(device.sample({reals(0.5F, 0.5F), reals(-0.01F, 0.5F)}) == Rows{{4, 0, 1, 3}, {7, 0, 1, 6}});
}

TEST_CASE("narrow-range BT.601 converts to RGB, from planes and from interleaved texels") {
  // Red has luma 81, Cb 90 and Cr 240.
  Picture planes({.format = VK_FORMAT_G8_B8R8_2PLANE_420_UNORM, .extent = {4, 2, 1}});
  planes.upload(std::vector<uint8_t>{16, 235, 81, 81, 0, 0, 0, 0}, 0, VK_IMAGE_ASPECT_PLANE_0_BIT);
  planes.upload(std::vector<uint8_t>{128, 128, 90, 240}, 0, VK_IMAGE_ASPECT_PLANE_1_BIT);
  const Picture interleaved({.format = VK_FORMAT_B8G8R8G8_422_UNORM, .extent = {4, 1, 1}},
                            std::vector<uint8_t>{128, 16, 128, 235, 90, 81, 240, 81});
  const VkSamplerYcbcrConversionCreateInfo conversion{.ycbcrModel = VK_SAMPLER_YCBCR_MODEL_CONVERSION_YCBCR_601,
                                                      .ycbcrRange = VK_SAMPLER_YCBCR_RANGE_ITU_NARROW};
  const Picture& picture = GENERATE(false, true) ? interleaved : planes;
  Device device;
  device.bind(picture, picture.view_info(), &conversion);
  device.bind(sampler_info(VK_FILTER_NEAREST));
  const Rows found = device.sample({reals(0.125F, 0.25F), reals(0.3F, 0.25F), reals(0.625F, 0.25F)});
  const Rows expected{reals(0, 0, 0, 1), reals(1, 1, 1, 1), reals(1, 0, 0, 1)};
  for (unsigned index = 0; index < 12; ++index) {
    CHECK(std::abs(real(found[index / 4][index % 4]) - real(expected[index / 4][index % 4])) < 0.005);
  }
}
