// The rules of how a draw rasterises points and lines, and of what it may blend and write.
#pragma once

#include "debug/checks/draw_rules.hpp"

namespace retriever::debug {

void check_output(Subject& subject, const DrawFacts& draw);

}  // namespace retriever::debug
