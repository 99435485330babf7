#include "debug/text.hpp"

#include <bit>
#include <charconv>
#include <cmath>
#include <cstdint>

#include "base/log.hpp"

namespace retriever::debug {
namespace {

struct Character {
  uint32_t code = 0xFFFD;
  size_t size_bytes = 1;
  bool is_valid = false;
};

Character first_character(std::string_view text) {
  const auto lead = static_cast<uint8_t>(text[0]);
  const auto size_bytes = static_cast<size_t>(std::countl_one(lead));
  if (size_bytes == 0) return {lead, 1, true};
  if (size_bytes == 1 || size_bytes > 4 || size_bytes > text.size()) return {};
  uint32_t code = lead & 0x7FU >> size_bytes;
  for (const char next : text.substr(1, size_bytes - 1)) {
    if ((next & 0xC0) != 0x80) return {};
    code = code << 6 | (next & 0x3F);
  }
  constexpr uint32_t least[] = {0, 0, 0x80, 0x800, 0x10000};
  if (code < least[size_bytes] || code > 0x10FFFF || (code >= 0xD800 && code <= 0xDFFF)) return {};
  return {code, size_bytes, true};
}

template <class Float>
std::string shortest(Float value) {
  if (std::isnan(value)) return "nan";
  char digits[32];
  return {digits, std::to_chars(std::begin(digits), std::end(digits), value).ptr};
}

}  // namespace

std::string escape(std::string_view text) {
  std::string escaped;
  while (!text.empty()) {
    const auto [code, size_bytes, is_valid] = first_character(text);
    if (!is_valid || code < 0x20 || (code >= 0x7F && code < 0xA0) || (code >= 0x2028 && code <= 0x202E)) {
      escaped += format_text("\\u%04x", code);
    } else {
      if (code == '"' || code == '\\') escaped += '\\';
      escaped += text.substr(0, size_bytes);
    }
    text.remove_prefix(size_bytes);
  }
  return escaped;
}

std::string quote(std::string_view text) { return '"' + escape(text) + '"'; }

std::string decimal(float value) { return shortest(value); }
std::string decimal(double value) { return shortest(value); }

}  // namespace retriever::debug
