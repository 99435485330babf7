#include "wsi/x11_painter.hpp"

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

X11Painter::X11Painter(const X11Window& window, const X11Visual& visual, const PixelPacker& packer, VkExtent2D extent,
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
  const uint32_t exposures = 0;  // Else each copy would send the application an event.
  connection.ignore_error(
      xcb().create_gc_checked(connection, context_, window.id, XCB_GC_GRAPHICS_EXPOSURES, &exposures));
}

X11Painter::~X11Painter() {
  if (pixmap_ != 0) window_.connection.ignore_error(xcb().free_pixmap_checked(window_.connection, pixmap_));
  window_.connection.ignore_error(xcb().free_gc_checked(window_.connection, context_));
  xcb().flush(window_.connection);
}

std::optional<VkExtent2D> X11Painter::put(const texture::Surface& image, const VkRect2D& changed) {
  segment_.bytes().empty() ? put_plain(image, changed) : put_shared(image);
  // The server answers in order, so after this it no longer reads the segment.
  return window_.extent();
}

void X11Painter::put_shared(const texture::Surface& image) {
  if (!reads_in_place_) packer_.pack(image, {{}, {image.width, image.height}}, segment_.bytes().data());
  const uint32_t row_pixels = reads_in_place_ ? image.row_pitch_bytes / visual_.layout.pixel_bytes : image.width;
  window_.connection.ignore_error(
      xcb().shm_put_image_checked(window_.connection, window_.id, context_, row_pixels, image.height, 0, 0, image.width,
                                  image.height, 0, 0, visual_.depth, XCB_IMAGE_FORMAT_Z_PIXMAP, /*send_event=*/false,
                                  segment_.id(), reads_in_place_ ? image.address - segment_.bytes().data() : 0));
}

void X11Painter::put_plain(const texture::Surface& image, const VkRect2D& changed) {
  const VkRect2D whole{{}, {image.width, image.height}};
  const bool has_last_image = pixmap_ != 0;
  if (!has_last_image && (changed.extent.width != image.width || changed.extent.height != image.height))
    make_pixmap(whole.extent);
  if (pixmap_ == 0) return send(image, whole, window_.id);
  send(image, has_last_image ? changed : whole, pixmap_);
  window_.connection.ignore_error(xcb().copy_area_checked(window_.connection, pixmap_, window_.id, context_, 0, 0, 0, 0,
                                                          image.width, image.height));
}

void X11Painter::make_pixmap(VkExtent2D extent) {
  const Connection& connection = window_.connection;
  const xcb_pixmap_t id = xcb().generate_id(connection);
  if (connection.succeeds(
          xcb().create_pixmap_checked(connection, visual_.depth, id, window_.id, extent.width, extent.height)))
    pixmap_ = id;
}

void X11Painter::send(const texture::Surface& image, const VkRect2D& area, xcb_drawable_t destination) {
  const auto [width, height] = area.extent;
  if (width == 0) return;
  const size_t row_bytes = visual_.layout.row_bytes(width);
  const uint32_t most_rows = request_pixels_.size() / row_bytes;
  for (uint32_t done = 0; done < height; done += most_rows) {
    const uint32_t rows = std::min(most_rows, height - done);
    const VkOffset2D offset{area.offset.x, area.offset.y + static_cast<int32_t>(done)};
    packer_.pack(image, {offset, {width, rows}}, request_pixels_.data());
    window_.connection.ignore_error(xcb().put_image_checked(
        window_.connection, XCB_IMAGE_FORMAT_Z_PIXMAP, destination, context_, width, rows, offset.x, offset.y, 0,
        visual_.depth, rows * row_bytes, reinterpret_cast<const uint8_t*>(request_pixels_.data())));
  }
}

}  // namespace retriever::wsi
