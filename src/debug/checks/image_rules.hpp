// The rules between an image instruction, its view, its sampler and the attachments of its draw.
#pragma once

#include "base/function_ref.hpp"
#include "debug/checks/draw_rules.hpp"
#include "spirv/resources/checked_resources.hpp"

namespace retriever::debug {

struct ImageFacts {
  const spirv::ImageAccess& access;
  const ObjectRecord& view;
  std::optional<uint32_t> input_index;  // Of an input attachment, with its element in an array added.
};

// `rule` is a VUID without that prefix, or empty for a note. `text` follows the names of the variable and the view.
using ImageReport = FunctionRef<void(std::string_view rule, const std::string& text)>;

// `draw` is null for a dispatch.
void check_image_use(const RecordedCommand& recorded, const DrawFacts* draw, const ImageFacts& image,
                     ImageReport report);

}  // namespace retriever::debug
