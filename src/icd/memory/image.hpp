// Images.
#pragma once

#include "icd/object.hpp"
#include "texture/layout/image.hpp"

namespace retriever::icd {

class Image : public Object<Image, VkImage> {
 public:
  explicit Image(const VkImageCreateInfo& info);

  texture::Image texels;
  bool is_bound = false;
};

// For commands and views. Throws for an image without memory.
const texture::Image& bound_image(VkImage handle);

}  // namespace retriever::icd
