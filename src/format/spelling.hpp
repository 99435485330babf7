// Reads a format's layout from its name, by the rules of the spec's "Identification of Formats".
#pragma once

#include <string_view>

#include "format/format.hpp"

namespace retriever::format::spelling {

constexpr bool contains(std::string_view name, std::string_view part) { return name.find(part) != name.npos; }
constexpr bool is_digit(char letter) { return letter >= '0' && letter <= '9'; }

constexpr unsigned number_at(std::string_view name, size_t start) {
  unsigned number = 0;
  for (size_t at = start; at < name.size() && is_digit(name[at]); ++at) number = number * 10 + (name[at] - '0');
  return number;
}

constexpr Numeric numeric_of(std::string_view name) {
  constexpr std::string_view in_order[] = {"UNORM", "SNORM",  "USCALED", "SSCALED", "UINT",
                                           "SINT",  "UFLOAT", "SFLOAT",  "SRGB"};
  unsigned index = 0;
  while (!contains(name, in_order[index])) ++index;
  return static_cast<Numeric>(index);
}

// Fields are named from the lowest address on, but within a packed word from the highest bit down.
constexpr void read_fields(Format& format) {
  const std::string_view name = format.name;
  const size_t pack = name.find("PACK");
  const unsigned word_bits = pack == name.npos ? 0 : number_at(name, pack + 4);
  unsigned position = 0;
  for (size_t at = 0; at + 1 < name.size() && at < pack; ++at) {
    const size_t letter = std::string_view("RGBADSXE").find(name[at]);
    if (letter == name.npos || !is_digit(name[at + 1])) continue;
    const unsigned bits = number_at(name, at + 1);
    const unsigned in_word = word_bits == 0 ? 0 : position % word_bits;
    const unsigned offset = word_bits == 0 ? position : position - in_word + (word_bits - in_word - bits);
    position += bits;
    if (name[at] == 'X' || name[at] == 'E') continue;
    const bool is_second_green = name[at] == 'G' && format.has_channel(1);
    const size_t channel = is_second_green ? 3 : letter < 4 ? letter : 0;
    format.channels[channel] = {static_cast<uint8_t>(offset), static_cast<uint8_t>(bits)};
  }
  format.size_bytes = static_cast<uint8_t>(position / 8);
}

constexpr Format plain(VkFormat id, const char* name, Kind kind = Kind::colour) {
  Format format{.id = id, .name = name, .kind = kind, .numeric = numeric_of(name), .planes = {id}};
  read_fields(format);
  return format;
}

constexpr Format interleaved(VkFormat id, const char* name) {
  Format format = plain(id, name, Kind::interleaved);
  format.block_width = 2;
  format.chroma_shift_x = 1;
  return format;
}

constexpr Format planar(VkFormat id, const char* name, VkFormat luma, VkFormat chroma) {
  const Channel channel{.bits = static_cast<uint8_t>(number_at(name, 1))};
  const bool has_three = contains(name, "3PLANE");
  return {.id = id,
          .name = name,
          .kind = Kind::planar,
          .channels = {channel, channel, channel},
          .plane_count = static_cast<uint8_t>(has_three ? 3 : 2),
          .planes = {luma, chroma, has_three ? chroma : VK_FORMAT_UNDEFINED},
          .chroma_shift_x = !contains(name, "444"),
          .chroma_shift_y = contains(name, "420")};
}

constexpr Format depth_stencil(VkFormat id, const char* name, VkFormat depth) {
  return {.id = id,
          .name = name,
          .kind = Kind::depth_stencil,
          .numeric = contains(name, "SFLOAT") ? Numeric::sfloat : Numeric::unorm,
          .channels = {Channel{.bits = static_cast<uint8_t>(number_at(name, 1))}},
          .plane_count = 2,
          .planes = {depth, VK_FORMAT_S8_UINT}};
}

constexpr Format compressed(VkFormat id, const char* name, Compression compression, uint8_t size_bytes,
                            unsigned channel_count, uint8_t channel_bits) {
  Format format{.id = id,
                .name = name,
                .kind = Kind::compressed,
                .numeric = numeric_of(name),
                .size_bytes = size_bytes,
                .block_width = 4,
                .block_height = 4,
                .compression = compression,
                .planes = {id}};
  for (unsigned channel = 0; channel < channel_count; ++channel) format.channels[channel].bits = channel_bits;
  return format;
}

}  // namespace retriever::format::spelling
