#include "wsi/output.hpp"

#include <algorithm>

#include "base/settings.hpp"
#include "wsi/frame_dump.hpp"

namespace retriever::wsi {

VkRect2D changed_area(VkExtent2D extent, std::span<const VkRectLayerKHR> rectangles) {
  if (rectangles.empty()) return {{}, extent};
  int64_t left = extent.width, top = extent.height, right = 0, bottom = 0;
  for (const VkRectLayerKHR& rectangle : rectangles) {
    left = std::min<int64_t>(left, std::max(rectangle.offset.x, 0));
    top = std::min<int64_t>(top, std::max(rectangle.offset.y, 0));
    right = std::max(right, int64_t{rectangle.offset.x} + rectangle.extent.width);
    bottom = std::max(bottom, int64_t{rectangle.offset.y} + rectangle.extent.height);
  }
  return {{static_cast<int32_t>(left), static_cast<int32_t>(top)},
          {static_cast<uint32_t>(std::clamp<int64_t>(right, left, extent.width) - left),
           static_cast<uint32_t>(std::clamp<int64_t>(bottom, top, extent.height) - top)}};
}

void Output::present(const Frame& frame) {
  if (!settings().dump_folder.empty()) dump_frame(settings().dump_folder, frame.image, is_opaque_);
  if (status() != VK_ERROR_SURFACE_LOST_KHR) show(frame);
}

}  // namespace retriever::wsi
