#include "wsi/frame_dump.hpp"

#include <atomic>
#include <cerrno>
#include <cstring>

#include "base/log.hpp"
#include "debug/dump/png.hpp"
#include "debug/output_names.hpp"
#include "debug/text.hpp"
#include "wsi/pixels.hpp"

namespace retriever::wsi {

void dump_frame(const std::string& folder, const texture::Surface& image, bool is_opaque) {
  static std::atomic<size_t> frame_count = 0;
  static std::atomic<bool> has_failed = false;
  if (has_failed) return;
  const std::string path = debug::dump_prefix(folder) + format_text("frame-%06zu.png", ++frame_count);
  const PixelPacker packer(image.format, is_opaque, rgba_layout);
  const bool is_written = debug::write_png(path, image.width, image.height, [&](uint32_t y, std::span<uint8_t> row) {
    packer.pack(image, {{0, static_cast<int32_t>(y)}, {image.width, 1}}, std::as_writable_bytes(row).data());
  });
  if (!is_written && !has_failed.exchange(true)) {
    log_line("cannot write %s: %s", debug::quote(path).c_str(), std::strerror(errno));
  }
}

}  // namespace retriever::wsi
