// RETRIEVER_HIDE: the extensions and features that this process's device does not offer.
#pragma once

#include <span>
#include <string_view>

namespace retriever::icd {

// The word for the optional format features on which the CTS contradicts the specification.
constexpr std::string_view disputed = "disputed";

// The words for what no extension or feature names: all queues but one, and 2 and 8 samples for each pixel.
constexpr std::string_view extra_queues = "extra-queues";
constexpr std::string_view extra_samples = "extra-samples";

// Whether the user hid this extension, this feature or one of those words, or something that it needs.
bool is_hidden(std::string_view name);

struct NameList {
  const char* name;
  const char* names;  // Separated by spaces.
};

// These two are generated. Each word that the setting takes, with the extensions and features that it stands for.
std::span<const NameList> hiding_words();
// Each name, or "core", with those of which it needs at least one. A name may have several rows.
std::span<const NameList> needs();

// Takes the first of a list's names off it.
std::string_view take_name(std::string_view& names);

}  // namespace retriever::icd
