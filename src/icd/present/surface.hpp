// Surfaces. Unlike other objects, one may be the loader's, so it has no base.
#pragma once

#include "wsi/surface.hpp"

namespace retriever::icd {

class SurfaceKHR : public wsi::Surface {
 public:
  using Handle = VkSurfaceKHR;

  explicit SurfaceKHR(const wsi::Surface& surface) : wsi::Surface(surface) {}

  static SurfaceKHR* from(Handle handle) { return reinterpret_cast<SurfaceKHR*>(handle); }
  Handle handle() { return reinterpret_cast<Handle>(this); }
};

}  // namespace retriever::icd
