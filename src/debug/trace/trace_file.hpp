// The process's trace file: which draws it takes, and its cap. Whole lines go straight to the kernel, so a crash loses
// nothing that was written.
#pragma once

#include <cstdint>
#include <string_view>

namespace retriever::debug {

// Begins the file if the settings name one, the first time that it is called.
void open_trace();
bool trace_has_room();
bool trace_wants(uint64_t draw);
// Each line ends with a newline. The first that does not fit ends the trace, with a record that says so.
void write_trace(std::string_view lines);

}  // namespace retriever::debug
