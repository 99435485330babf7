// The process's trace: which draws it takes, and its cap. Whole lines go straight to the kernel, so a crash loses
// nothing that was written. The last eighth of the cap is kept for faults: once the rest is full, the trace is cut, and
// takes only messages, faulty vertices, and the records of the draws that have them.
#pragma once

#include <cstdint>
#include <string>
#include <string_view>

namespace retriever::debug {

// Begins the file if the settings name one, the first time that it is called.
void open_trace();
bool trace_wants(uint64_t draw);
// Whether it still takes records that show no fault.
bool trace_has_room();

// Each line ends with a newline. A draw's other lines come between these two calls.
void begin_traced_draw(uint64_t draw, std::string line);
void end_traced_draw(uint64_t draw);

// Returns how many lines fitted. The first that does not cuts the trace.
size_t write_trace(std::string_view lines);
// For a vertex that the cut left out. `causes` has a bit for each of its faults.
bool trace_wants_fault(uint64_t draw, uint64_t causes);
void write_faulty_vertex(uint64_t draw, std::string_view line);
void write_message(uint64_t draw, std::string_view line);

}  // namespace retriever::debug
