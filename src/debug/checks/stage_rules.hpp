// The rules by which a draw's geometry shader and its transform feedback must suit what comes before them.
#pragma once

#include "debug/checks/draw_rules.hpp"

namespace retriever::debug {

void check_stages(Subject& subject, const DrawFacts& draw);

}  // namespace retriever::debug
