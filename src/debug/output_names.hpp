// Keeps apart the traces and the dumps of several processes. docs/debugging.md describes the names.
#pragma once

#include <string>

namespace retriever::debug {

// What goes into the file names of the `number`th process, from 1, that asks for this process's name. It is empty for
// the first that has no RETRIEVER_OUTPUT_NAME.
std::string output_tag(unsigned number);

// A lock keeps a name from running processes. A claim also keeps it from later ones, and is made only where
// RETRIEVER_CLAIMS names a folder. `kind` is "trace" or "dump". False if another process has made that claim.
bool claim(const char* kind, const std::string& path);
bool is_claimed(const char* kind, const std::string& path);

// What the paths of this process's dumps start with. The first call makes the folder.
std::string dump_prefix(const std::string& folder);

}  // namespace retriever::debug
