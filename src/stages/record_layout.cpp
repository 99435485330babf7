#include "stages/record_layout.hpp"

#include <algorithm>
#include <set>

#include "base/align.hpp"

namespace retriever::stages {

std::optional<uint32_t> RecordLayout::offset_of(ir::Port port) const {
  const auto found = std::ranges::find(words, std::optional(port));
  if (found == words.end()) return {};
  return static_cast<uint32_t>(found - words.begin()) * 4;
}

RecordLayout layout_between(const ir::Shader& producer, const ir::Shader& consumer) {
  std::set<std::pair<ir::PortKind, uint32_t>> read;
  for (const ir::Instruction& instruction : consumer.body.instructions) {
    if (instruction.op != ir::Op::input || instruction.operands[0] == ir::no_id) continue;
    const ir::Port port = ir::Port::of(instruction);
    read.emplace(port.kind, port.index);
  }
  RecordLayout layout;
  for (const auto& [kind, index] : read) {
    if (writes(producer, {kind, index})) layout.words.emplace_back(ir::Port{kind, index});
  }
  layout.words.resize(align_up(layout.words.size(), 4));
  return layout;
}

}  // namespace retriever::stages
