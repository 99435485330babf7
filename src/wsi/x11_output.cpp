#include "wsi/x11_output.hpp"

#include <algorithm>

#include "base/error.hpp"

namespace retriever::wsi {
namespace {

size_t pixel_bytes_per_request(const Connection& connection) {
  // A big request's length takes a further word.
  constexpr size_t header_bytes = sizeof(xcb_put_image_request_t) + 4;
  return std::max(size_t{xcb().get_maximum_request_length(connection)} * 4, header_bytes) - header_bytes;
}

}  // namespace

X11Output::X11Output(const X11Window& window, const X11Visual& visual, const PixelPacker& packer, VkExtent2D extent,
                     size_t images_bytes)
    : window_(window),
      visual_(visual),
      packer_(packer),
      reads_in_place_(packer.is_copy() && images_bytes <= INT32_MAX),  // A request's offset has 32 bits.
      segment_(window.connection,
               reads_in_place_ ? images_bytes : visual.layout.row_bytes(extent.width) * extent.height) {
  const Connection& connection = window_.connection;
  if (segment_.bytes().empty()) {
    const size_t row_bytes = visual.layout.row_bytes(extent.width);
    const size_t most_bytes = pixel_bytes_per_request(connection);
    if (most_bytes < row_bytes) fail_unsupported("no request to this X server holds a row of %u pixels", extent.width);
    request_pixels_.resize(std::min(most_bytes, row_bytes * extent.height));
  }
  context_ = xcb().generate_id(connection);
  connection.ignore_error(xcb().create_gc_checked(connection, context_, window.id, 0, nullptr));
}

X11Output::~X11Output() {
  window_.connection.ignore_error(xcb().free_gc_checked(window_.connection, context_));
  xcb().flush(window_.connection);
}

std::optional<VkExtent2D> X11Output::put(const texture::Surface& image, const VkRect2D& area) {
  if (area.extent.width != 0 && area.extent.height != 0) {
    segment_.bytes().empty() ? put_plain(image, area) : put_shared(image, area);
  }
  // The server answers in order, so after this it no longer reads the segment.
  return window_.extent();
}

void X11Output::put_shared(const texture::Surface& image, const VkRect2D& area) {
  const auto send = [&](const std::byte* pixels, VkExtent2D whole, VkOffset2D source) {
    window_.connection.ignore_error(xcb().shm_put_image_checked(
        window_.connection, window_.id, context_, whole.width, whole.height, source.x, source.y, area.extent.width,
        area.extent.height, area.offset.x, area.offset.y, visual_.depth, XCB_IMAGE_FORMAT_Z_PIXMAP,
        /*send_event=*/false, segment_.id(), pixels - segment_.bytes().data()));
  };
  if (reads_in_place_) {
    send(image.address, {image.row_pitch_bytes / visual_.layout.pixel_bytes, image.height}, area.offset);
  } else {
    packer_.pack(image, area, segment_.bytes().data());
    send(segment_.bytes().data(), area.extent, {});
  }
}

void X11Output::put_plain(const texture::Surface& image, const VkRect2D& area) {
  const auto [width, height] = area.extent;
  const size_t row_bytes = visual_.layout.row_bytes(width);
  const uint32_t most_rows = request_pixels_.size() / row_bytes;
  for (uint32_t done = 0; done < height; done += most_rows) {
    const uint32_t rows = std::min(most_rows, height - done);
    const VkOffset2D offset{area.offset.x, area.offset.y + static_cast<int32_t>(done)};
    packer_.pack(image, {offset, {width, rows}}, request_pixels_.data());
    window_.connection.ignore_error(xcb().put_image_checked(
        window_.connection, XCB_IMAGE_FORMAT_Z_PIXMAP, window_.id, context_, width, rows, offset.x, offset.y, 0,
        visual_.depth, rows * row_bytes, reinterpret_cast<const uint8_t*>(request_pixels_.data())));
  }
}

}  // namespace retriever::wsi
