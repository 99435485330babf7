// What passes between the driver and the module that holds LLVM, and between the driver and generated code.
#pragma once

#include <cstddef>
#include <cstdint>
#include <string>
#include <vector>

#include "base/os/cpu.hpp"
#include "ir/function.hpp"

namespace retriever::jit {

// How a load or store reaches memory at a different offset in each lane.
enum class Gathering : uint8_t {
  spilled,      // The offsets are stored as a vector and read back one by one.
  extracted,    // They move straight to scalar registers, two at a time.
  instruction,  // Single words are loaded by a gather instruction, and the rest is spilled.
};

// All that generated code depends on, beside its function and the build.
struct Target {
  Isa isa = Isa::sse4;
  Gathering gathering = Gathering::spilled;
};

// A routine's instructions and constants. It refers to nothing outside itself, and runs at any page boundary.
struct Code {
  std::vector<std::byte> bytes;
  uint32_t entry_offset = 0;  // Instructions run from here to the end.
};

// Runs an element-wise op that the instruction set lacks. Its operands are `emulation_stride` bytes apart, and the
// result replaces the first.
using Emulate = void (*)(ir::Op op, ir::Type type, ir::Type operand_type, bool varying, std::byte* operands);
constexpr unsigned emulation_stride = ir::lane_count * sizeof(uint64_t);

using Entry = void (*)(const void* a, const void* b, const void* c, void* frame, Emulate emulate);

// The most that compiled code may keep on the stack. The rest of os::needed_stack_bytes is for what surrounds it.
constexpr size_t max_stack_frame_bytes = 1 << 20;

// It holds no allocation, since it also reports the lack of memory.
struct Outcome {
  enum class Kind : uint8_t {
    compiled,
    failed,     // A fault of the driver.
    too_large,  // Its frame would be above max_stack_frame_bytes.
    abandoned,  // LLVM was left half way, and compiles nothing more in this process.
  };

  Kind kind = Kind::compiled;
  char reason[255] = {};
};

struct BackEnd {
  // The driver refuses a module from another version, whose IR may differ.
  const char* version;
  // Any number of threads may call it. It never throws.
  Outcome (*compile)(const ir::Function& lowered, Target target, Code& code);
};

constexpr const char* back_end_symbol = "retriever_back_end";

}  // namespace retriever::jit
