// Describes generated code as an ELF file with one symbol, for debuggers, profilers and disassemblers.
#pragma once

#include <string>
#include <vector>

#include "jit/back_end.hpp"

namespace retriever::jit {

// In an image that holds the code, it starts this far in: a page boundary on every system.
constexpr size_t elf_code_offset = 65536;

// `address` is that of the code's first byte. Without `with_bytes` the image only names the range.
std::vector<std::byte> make_elf_image(const std::string& name, const Code& code, uint64_t address, bool with_bytes);

}  // namespace retriever::jit
