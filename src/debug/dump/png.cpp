#include "debug/dump/png.hpp"

#include <algorithm>
#include <array>
#include <cerrno>
#include <vector>

#include "base/os/file.hpp"

namespace retriever::debug {
namespace {

using Bytes = std::vector<uint8_t>;

constexpr std::array<uint32_t, 256> crc_table = [] {
  std::array<uint32_t, 256> table{};
  for (uint32_t byte = 0; byte < table.size(); ++byte) {
    table[byte] = byte;
    for (int bit = 0; bit < 8; ++bit) table[byte] = table[byte] >> 1 ^ (table[byte] & 1 ? 0xEDB88320 : 0);
  }
  return table;
}();

void append_word(Bytes& bytes, uint32_t word) {
  for (int shift = 24; shift >= 0; shift -= 8) bytes.push_back(static_cast<uint8_t>(word >> shift));
}

bool write_chunk(const os::File& file, const char* type, const Bytes& data) {
  Bytes chunk;
  append_word(chunk, static_cast<uint32_t>(data.size()));
  chunk.insert(chunk.end(), type, type + 4);
  chunk.insert(chunk.end(), data.begin(), data.end());
  uint32_t crc = ~0U;
  for (const uint8_t byte : std::span(chunk).subspan(4)) crc = crc >> 8 ^ crc_table[(crc ^ byte) & 0xFF];
  append_word(chunk, ~crc);
  return file.write_all(std::as_bytes(std::span(chunk)));
}

Bytes stored_blocks(std::span<const uint8_t> bytes) {
  Bytes blocks;
  while (!bytes.empty()) {
    const size_t count = std::min<size_t>(bytes.size(), 0xFFFF);
    for (const size_t byte : {size_t{0}, count, count >> 8, ~count, ~count >> 8})
      blocks.push_back(static_cast<uint8_t>(byte));
    blocks.insert(blocks.end(), bytes.data(), bytes.data() + count);
    bytes = bytes.subspan(count);
  }
  return blocks;
}

bool write_picture(const os::File& file, uint32_t width, uint32_t height,
                   FunctionRef<void(uint32_t y, std::span<uint8_t> row)> fill_row) {
  constexpr uint64_t adler_modulus = 65521;
  if (!file.write_all("\x89PNG\r\n\x1A\n")) return false;
  Bytes header;
  append_word(header, width);
  append_word(header, height);
  header.insert(header.end(), {8, 6, 0, 0, 0});  // 8-bit RGBA, not interlaced.
  if (!write_chunk(file, "IHDR", header) || !write_chunk(file, "IDAT", {0x78, 0x01})) return false;

  Bytes row(1 + size_t{width} * 4);  // After the filter, which is none.
  uint64_t sum = 1;
  uint64_t sum_of_sums = 0;
  for (uint32_t y = 0; y < height; ++y) {
    fill_row(y, std::span(row).subspan(1));
    for (const uint8_t byte : row) sum_of_sums += sum += byte;
    sum %= adler_modulus;
    sum_of_sums %= adler_modulus;
    if (!write_chunk(file, "IDAT", stored_blocks(row))) return false;
  }
  Bytes end{1, 0, 0, 0xFF, 0xFF};  // An empty last block.
  append_word(end, static_cast<uint32_t>(sum_of_sums << 16 | sum));
  return write_chunk(file, "IDAT", end) && write_chunk(file, "IEND", {});
}

}  // namespace

bool write_png(const std::string& path, uint32_t width, uint32_t height,
               FunctionRef<void(uint32_t y, std::span<uint8_t> row)> fill_row) {
  const os::File file(path, os::Access::replace);
  if (!file.is_open()) return false;
  if (write_picture(file, width, height, fill_row)) return true;
  const int reason = errno;
  os::remove_file(path);
  errno = reason;
  return false;
}

}  // namespace retriever::debug
