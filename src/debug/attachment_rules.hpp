// The rules by which a draw's pipeline must suit its render pass instance.
#pragma once

#include "debug/draw_rules.hpp"

namespace retriever::debug {

void check_attachments(Subject& subject, const DrawFacts& draw);

}  // namespace retriever::debug
