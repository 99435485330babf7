#include "texture/compressed/astcenc.hpp"

#include <zlib.h>

#include <catch2/catch_test_macros.hpp>
#include <cstring>
#include <fstream>
#include <sstream>

#include "base/align.hpp"
#include "base/os/temporary_folder.hpp"

namespace retriever::test::astcenc {
namespace {

using format::Format;

constexpr size_t astc_header_bytes = 16;

bool is_srgb(const Format& format) { return format.numeric == format::Numeric::srgb; }

std::string little_endian(uint64_t number, size_t size_bytes) {
  return {reinterpret_cast<const char*>(&number), size_bytes};
}

uint64_t number_at(const std::string& bytes, size_t offset, size_t size_bytes) {
  uint64_t number = 0;
  bytes.copy(reinterpret_cast<char*>(&number), size_bytes, offset);
  return number;
}

// The files' names tell the program their kinds.
std::string run(const std::string& mode, const std::string& input_name, const std::string& input,
                const std::string& output_name, const std::string& options = "") {
  const TemporaryFolder folder;
  std::ofstream(folder.path / input_name, std::ios::binary) << input;
  const std::string command = "cd '" + folder.path.string() + "' && astcenc " + mode + " " + input_name + " " +
                              output_name + " " + options + " -silent -j 1";
  INFO(command << " (scripts/setup tests installs the program)");
  REQUIRE(std::system(command.c_str()) == 0);
  std::ostringstream output;
  output << std::ifstream(folder.path / output_name, std::ios::binary).rdbuf();
  return output.str();
}

// The texels are the end of the file.
Texels read_ktx(const std::string& file, VkExtent2D extent) {
  std::vector<uint32_t> words(size_t{extent.width} * extent.height);
  constexpr size_t format_offset = 24;
  constexpr uint64_t gl_rgba = 0x1908;
  REQUIRE(number_at(file, format_offset, 4) == gl_rgba);
  const size_t start = file.size() - 4 * words.size();
  std::memcpy(words.data(), &file[start], 4 * words.size());
  return {words.begin(), words.end()};
}

// Before it is deflated, a chunk has its even bytes moved before its odd ones, and is then turned into differences.
std::string unpack_exr_chunk(const std::string& packed, size_t size_bytes) {
  if (packed.size() == size_bytes) return packed;
  std::vector<Bytef> sums(size_bytes);
  uLongf found_bytes = size_bytes;
  REQUIRE(uncompress(sums.data(), &found_bytes, reinterpret_cast<const Bytef*>(packed.data()), packed.size()) == Z_OK);
  REQUIRE(found_bytes == size_bytes);
  for (size_t index = 1; index < size_bytes; ++index) sums[index] += sums[index - 1] - 128;
  std::string bytes(size_bytes, 0);
  for (size_t index = 0; index < size_bytes; ++index)
    bytes[index] = static_cast<char>(sums[index / 2 + index % 2 * (size_bytes / 2)]);
  return bytes;
}

// Each chunk has 16 rows, and a row has all its alphas, then its blues, greens and reds.
Texels read_exr(const std::string& file, VkExtent2D extent) {
  size_t at = 8;
  while (file.at(at) != 0) {  // An attribute has a name, a type, a size and a value.
    at = file.find('\0', file.find('\0', at) + 1) + 1;
    at += 4 + number_at(file, at, 4);
  }
  const size_t width = extent.width;
  Texels texels(width * extent.height);
  for (size_t top = 0; top < extent.height; top += 16) {
    const size_t chunk = number_at(file, at + 1 + top / 16 * 8, 8);
    const size_t half_count = std::min<size_t>(16, extent.height - top) * width * 4;
    const std::string halves = unpack_exr_chunk(file.substr(chunk + 8, number_at(file, chunk + 4, 4)), 2 * half_count);
    for (size_t index = 0; index < half_count; ++index) {
      const size_t channel = 3 - index / width % 4;
      texels[(top + index / width / 4) * width + index % width] |= number_at(halves, 2 * index, 2) << 16 * channel;
    }
  }
  return texels;
}

Texels run_decoder(const Format& format, VkExtent2D extent, const Blocks& blocks) {
  std::string file = little_endian(0x5CA1AB13, 4) + little_endian(format.block_width, 1) +
                     little_endian(format.block_height, 1) + little_endian(1, 1) + little_endian(extent.width, 3) +
                     little_endian(extent.height, 3) + little_endian(1, 3);
  file.append(reinterpret_cast<const char*>(blocks.data()), blocks.size() * sizeof(texture::Block));
  if (is_srgb(format)) return read_ktx(run("-ds", "in.astc", file, "out.ktx"), extent);

  // The specification allows NaNs as the error colour, and astcenc gives them for illegal blocks. For HDR endpoints
  // its version 4.2 gives a magenta of 0xFF00 / 65536, where the specification has 1.
  constexpr uint64_t dim_magenta = 0x3BF8'3BF8'0000'3BF8;
  Texels texels = read_exr(run("-dl", "in.astc", file, "out.exr"), extent);
  for (uint64_t& texel : texels) {
    if ((texel & 0x7FFF) > 0x7C00 || texel == dim_magenta) texel = magenta(format);
  }
  return texels;
}

}  // namespace

uint64_t magenta(const Format& format) { return is_srgb(format) ? 0xFF'FF'00'FF : 0x3C00'3C00'0000'3C00; }

Blocks encode(const Format& format, VkExtent2D extent, const std::vector<std::array<uint8_t, 4>>& colours) {
  // An uncompressed Targa file, with eight bits of alpha and its top row first.
  std::string file = little_endian(2 << 16, 8) + little_endian(0, 4) + little_endian(extent.width, 2) +
                     little_endian(extent.height, 2) + little_endian(32, 1) + little_endian(0x28, 1);
  for (const auto& [red, green, blue, alpha] : colours) {
    for (const uint8_t byte : {blue, green, red, alpha}) file += static_cast<char>(byte);
  }
  const std::string size = std::to_string(format.block_width) + "x" + std::to_string(format.block_height);
  const std::string encoded = run(is_srgb(format) ? "-cs" : "-cl", "in.tga", file, "out.astc", size + " -medium");
  Blocks blocks((encoded.size() - astc_header_bytes) / sizeof(texture::Block));
  encoded.copy(reinterpret_cast<char*>(blocks.data()), encoded.npos, astc_header_bytes);
  return blocks;
}

// astcenc leaves channels out of a grey or opaque picture's file, and lays a small one's out differently. At least 16
// further rows of a translucent colour prevent both.
Texels decode(const Format& format, VkExtent2D extent, Blocks blocks) {
  constexpr uint32_t further_rows = 4;
  blocks.resize(blocks.size() + size_t{further_rows} * divide_up(extent.width, format.block_width),
                constant_block(0x8000'6000'4000'2000));
  Texels texels = run_decoder(format, {extent.width, extent.height + further_rows * format.block_height}, blocks);
  texels.resize(size_t{extent.width} * extent.height);
  return texels;
}

}  // namespace retriever::test::astcenc
