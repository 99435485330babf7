// Builds messages and JSON. Text from the application passes through `quote`, and so stays text.
#pragma once

#include <concepts>
#include <string>
#include <string_view>

namespace retriever::debug {

// A JSON string that is also safe on a terminal: controls are escaped, and bytes that are not UTF-8 become U+FFFD.
std::string quote(std::string_view text);
// The same without the quotation marks.
std::string escape(std::string_view text);

inline void append_part(std::string& text, std::string_view part) { text += part; }
void append_part(std::string& text, std::integral auto number) { text += std::to_string(number); }

// Strings and integers, one after another.
template <class... Parts>
void append(std::string& text, const Parts&... parts) {
  (append_part(text, parts), ...);
}

template <class... Parts>
std::string join(const Parts&... parts) {
  std::string text;
  append(text, parts...);
  return text;
}

// The shortest digits that read back as the same number, or nan, inf or -inf.
std::string decimal(float value);
std::string decimal(double value);

}  // namespace retriever::debug
