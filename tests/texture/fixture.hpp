// An image in memory of its own, and image instructions run on it as a shader would run them.
#pragma once

#include <catch2/catch_test_macros.hpp>
#include <cstring>
#include <optional>

#include "format/kernel.hpp"
#include "texture/sampling/replace_image_ops.hpp"
#include "texture/sampling/routine_cache.hpp"
#include "texture/sampling/sampler.hpp"
#include "texture/sampling/shader_access.hpp"
#include "texture/sampling/view.hpp"
#include "texture/transfer/transfer.hpp"

namespace retriever::test {

struct Shape {
  VkFormat format = VK_FORMAT_R32_SFLOAT;
  VkExtent3D extent{1, 1, 1};
  uint32_t levels = 1;
  uint32_t layers = 1;
  VkSampleCountFlagBits samples = VK_SAMPLE_COUNT_1_BIT;
};

class Picture {
 public:
  explicit Picture(const Shape& shape)
      : image({.imageType = shape.extent.depth > 1 ? VK_IMAGE_TYPE_3D : VK_IMAGE_TYPE_2D,
               .format = shape.format,
               .extent = shape.extent,
               .mipLevels = shape.levels,
               .arrayLayers = shape.layers,
               .samples = shape.samples}),
        memory_(image.size_bytes()) {
    image.bind(memory_.data());
  }
  template <class T>
  Picture(const Shape& shape, const std::vector<T>& texels) : Picture(shape) {
    upload(texels);
  }

  // All layers of the level, tightly packed.
  template <class T>
  void upload(const std::vector<T>& texels, uint32_t level = 0, VkImageAspectFlags aspect = VK_IMAGE_ASPECT_COLOR_BIT) {
    texture::copy_memory_to_image(reinterpret_cast<const std::byte*>(texels.data()), image, whole(level, aspect),
                                  nullptr);
  }
  template <class T>
  std::vector<T> download(uint32_t level = 0, VkImageAspectFlags aspect = VK_IMAGE_ASPECT_COLOR_BIT) const {
    const format::Format& stored = format::get_format(image.format().planes[image.plane_of(aspect)]);
    const VkExtent3D size = image.extent(level, image.plane_of(aspect));
    const size_t blocks =
        size_t{(size.width - 1) / stored.block_width + 1} * ((size.height - 1) / stored.block_height + 1);
    std::vector<T> texels(blocks * size.depth * image.layers() * stored.size_bytes / sizeof(T));
    texture::copy_image_to_memory(image, reinterpret_cast<std::byte*>(texels.data()), whole(level, aspect), nullptr);
    return texels;
  }

  VkImageViewCreateInfo view_info() const {
    return {.viewType = image.type() == VK_IMAGE_TYPE_3D ? VK_IMAGE_VIEW_TYPE_3D : VK_IMAGE_VIEW_TYPE_2D_ARRAY,
            .format = image.format().id,
            .subresourceRange = {VK_IMAGE_ASPECT_COLOR_BIT, 0, VK_REMAINING_MIP_LEVELS, 0, VK_REMAINING_ARRAY_LAYERS}};
  }

  texture::Image image;

 private:
  VkBufferImageCopy2 whole(uint32_t level, VkImageAspectFlags aspect) const {
    return {.imageSubresource = {aspect, level, 0, VK_REMAINING_ARRAY_LAYERS},
            .imageExtent = image.extent(level, image.plane_of(aspect))};
  }

  std::vector<std::byte> memory_;
};

inline VkSamplerCreateInfo sampler_info(VkFilter filter,
                                        VkSamplerAddressMode mode = VK_SAMPLER_ADDRESS_MODE_CLAMP_TO_EDGE) {
  return {.magFilter = filter,
          .minFilter = filter,
          .mipmapMode = filter == VK_FILTER_LINEAR ? VK_SAMPLER_MIPMAP_MODE_LINEAR : VK_SAMPLER_MIPMAP_MODE_NEAREST,
          .addressModeU = mode,
          .addressModeV = mode,
          .addressModeW = mode,
          .maxLod = VK_LOD_CLAMP_NONE};
}

inline std::vector<float> reds(const Rows& rows) {
  std::vector<float> values;
  values.reserve(rows.size());
  for (const Row& row : rows) values.push_back(real(row[0]));
  return values;
}

class Device {
 public:
  void bind(const Picture& picture, const VkImageViewCreateInfo& info,
            const VkSamplerYcbcrConversionCreateInfo* conversion = nullptr) {
    bound.images[0] = view_.emplace(routines, picture.image, info, conversion).descriptor();
  }
  void bind(const Picture& picture) { bind(picture, picture.view_info()); }
  void bind(const VkSamplerCreateInfo& info) { bound.sampler = texture::make_sampler(info); }

  // Through calls of the view, and then once more with inline code, which must give the same bits.
  Rows run(const Rows& rows, FunctionRef<Outputs(const texture::ImageOperand&, const Inputs&)> body) {
    const auto with_image = [&](const Inputs& inputs) {
      operand.descriptor = ir::parameter(2);
      return body(operand, inputs);
    };
    const auto run_with = [&](texture::BoundImage known) {
      return run_kernel(session, rows, with_image, &bound, [&](const ir::Function& source) {
        return replace_image_ops(source, neighbours, [&](ir::Id) { return known; });
      });
    };
    const Rows results = run_with({});
    routines.rethrow_failure();
    const texture::ImageDescriptor& image = bound.images[0];
    if (compares_inline_code) {
      const bool inline_code_agrees =
          run_with({.format = image.format, .traits = image.traits, .sampler = bound.sampler.state}) == results;
      CHECK(inline_code_agrees);
    }
    return results;
  }

  // The inputs as coordinates.
  static texture::SampleOperands sample_operands(const Inputs& inputs) {
    texture::SampleOperands operands{.sampler = ir::parameter(2) + uint64_t{offsetof(Bound, sampler)}};
    for (unsigned index = 0; index < 4; ++index) operands.coordinates[index] = ir::bit_cast<ir::F32>(inputs[index]);
    return operands;
  }

  // The fourth word of a row is its level of detail.
  Rows sample(const Rows& rows) {
    return run(rows, [](const texture::ImageOperand& image, const Inputs& inputs) {
      texture::SampleOperands operands = sample_operands(inputs);
      operands.lod = operands.coordinates[3];
      return texture::sample(image, operands);
    });
  }
  Rows fetch(const Rows& rows) {
    return run(rows, [](const texture::ImageOperand& image, const Inputs& in) {
      return texture::read(image,
                           {.coordinates = {ir::I32(in[0]), ir::I32(in[1]), ir::I32(in[2])}, .lod = ir::I32(in[3])});
    });
  }

  struct Bound {
    std::array<texture::ImageDescriptor, 2> images;
    texture::SamplerDescriptor sampler;
  } bound;
  texture::ImageOperand operand;
  bool compares_inline_code = true;
  texture::Neighbours neighbours = texture::Neighbours::none;
  jit::Session session{settings()};
  texture::RoutineCache routines{session};

 private:
  std::optional<texture::View> view_;
};

}  // namespace retriever::test
