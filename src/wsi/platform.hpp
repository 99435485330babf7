// What differs between the kinds of surface. surface.cpp chooses among these.
#pragma once

#include "wsi/surface.hpp"

namespace retriever::wsi {

struct Platform {
  bool (*can_present)(const Surface& surface);
  // Starts from the capabilities of a headless surface. False for a surface that is lost.
  bool (*narrow_capabilities)(const Surface& surface, VkSurfaceCapabilitiesKHR& capabilities);
  // As wsi::make_output.
  std::unique_ptr<Output> (*make_output)(const Surface& surface, const ImageDescription& images, const Output* retired);
};

extern const Platform headless_platform;
extern const Platform wayland_platform;
extern const Platform x11_platform;

}  // namespace retriever::wsi
