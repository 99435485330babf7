#include "debug/dump/dump.hpp"

#include <algorithm>
#include <atomic>
#include <bit>
#include <cerrno>
#include <cmath>
#include <cstring>

#include "base/log.hpp"
#include "debug/dump/png.hpp"
#include "debug/output_names.hpp"
#include "debug/text.hpp"
#include "format/format.hpp"

namespace retriever::debug {
namespace {

std::atomic<size_t> pass_count = 0;
std::atomic<bool> has_failed = false;

// For the floats of 16, 11 and 10 bits, which all have five bits of exponent.
float small_float(uint64_t field, int mantissa_bits) {
  const int exponent = static_cast<int>(field >> mantissa_bits & 31);
  const uint64_t mantissa = (field & ((1U << mantissa_bits) - 1)) | (exponent == 0 ? 0 : 1U << mantissa_bits);
  return std::ldexp(static_cast<float>(mantissa), std::max(exponent, 1) - 15 - mantissa_bits);
}

// 0 is black and 1 white. Negative values are 0, and integers count in steps of 1/255.
double channel_value(const format::Format& format, const std::byte* texel, unsigned index) {
  const auto [offset_bits, bits] = format.channels[index];
  if (bits == 0) return index == 3 ? 1 : 0;
  uint64_t field = 0;
  std::memcpy(&field, texel + offset_bits / 8, (offset_bits % 8 + bits + 7) / 8);
  const uint64_t ones = ~uint64_t{0} >> (64 - bits);
  field = field >> offset_bits % 8 & ones;
  if (format.is_signed() && field >> (bits - 1) != 0) return 0;
  if (format.kind == format::Kind::shared_exponent)
    return std::ldexp(static_cast<double>(field), (std::to_integer<int>(texel[3]) >> 3) - 24);
  if (format.is_integer()) return static_cast<double>(field) / 255;
  if (!format.is_float())
    return static_cast<double>(field) / static_cast<double>(format.is_signed() ? ones >> 1 : ones);
  if (bits == 64) return std::bit_cast<double>(field);
  return bits == 32 ? std::bit_cast<float>(static_cast<uint32_t>(field))
                    : small_float(field, bits - (format.is_signed() ? 6 : 5));
}

void dump_layer(const std::string& path, const texture::Surface& surface, uint32_t layer) {
  const format::Format& format = format::get_format(surface.format);
  const auto value = [&](uint32_t x, uint32_t y, unsigned channel) {
    return channel_value(format,
                         surface.address + layer * surface.layer_pitch_bytes + size_t{y} * surface.row_pitch_bytes +
                             size_t{x} * format.size_bytes,
                         channel);
  };
  // The depths of a scene lie close together, so they are stretched over the whole range.
  double low = 1;
  double high = 0;
  for (uint32_t y = 0; format.has_depth() && y < surface.height; ++y) {
    for (uint32_t x = 0; x < surface.width; ++x) {
      low = std::min(low, value(x, y, 0));
      high = std::max(high, value(x, y, 0));
    }
  }
  if (low >= high) {
    low = 0;
    high = 1;
  }
  const bool is_written = write_png(path, surface.width, surface.height, [&](uint32_t y, std::span<uint8_t> row) {
    for (uint32_t n = 0; n < row.size(); ++n) {
      const unsigned channel = format.is_colour() || n % 4 == 3 ? n % 4 : 0;
      const double shade = (value(n / 4, y, channel) - low) / (high - low);
      row[n] = shade > 0 ? static_cast<uint8_t>(std::lround(std::min(shade, 1.0) * 255)) : 0;
    }
  });
  if (!is_written && !has_failed.exchange(true))
    log_line("cannot write %s: %s", quote(path).c_str(), std::strerror(errno));
}

}  // namespace

void dump_pass(const std::string& folder, const raster::RenderTarget& target, const raster::RenderTarget& resolved) {
  const std::string prefix = dump_prefix(folder) + format_text("pass-%06zu-", ++pass_count);
  const uint32_t layer_count = target.view_mask != 0 ? std::bit_width(target.view_mask) : target.layer_count;
  const auto dump = [&](const texture::Surface& surface, const std::string& name) {
    for (uint32_t layer = 0; surface.address && layer < layer_count && !has_failed; ++layer) {
      if (target.view_mask != 0 && !(target.view_mask >> layer & 1)) continue;
      dump_layer(join(prefix, name, layer == 0 ? "" : join("-layer", layer), ".png"), surface, layer);
    }
  };
  for (const auto& [attachments, suffix] : {std::pair(&target, ""), std::pair(&resolved, "-resolved")}) {
    for (size_t n = 0; n < attachments->colours.size(); ++n) dump(attachments->colours[n], join("colour", n, suffix));
    dump(attachments->depth, join("depth", suffix));
    dump(attachments->stencil, join("stencil", suffix));
  }
}

}  // namespace retriever::debug
