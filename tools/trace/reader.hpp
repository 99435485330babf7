// Reads a trace, whoever wrote it, into the form that the page holds. docs/debugging.md defines the format.
#pragma once

#include <string>
#include <string_view>
#include <vector>

namespace retriever::trace {

struct Reading {
  std::string error;  // Why the bytes are refused. If there is one, the rest is empty.
  std::vector<std::string> warnings;
  // An object with `name`, `warnings` and `draws`. It has no "<", so it cannot end the HTML element that holds it.
  std::string json;
};

// `name` is the page's title. Throws nothing but std::bad_alloc.
Reading read_trace(std::string_view bytes, std::string_view name = {});

}  // namespace retriever::trace
