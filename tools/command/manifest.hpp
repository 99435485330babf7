// Finds the driver that belongs to this command, and selects it.
#pragma once

#include "command/commands.hpp"

namespace retriever::command {

// The variables that name drivers to the loader. The first wins, and older loaders know only the second.
constexpr const char* driver_variables[] = {"VK_DRIVER_FILES", "VK_ICD_FILENAMES"};

// Looks beside the executable, in an installation and in a build folder.
Path find_manifest();
// Fails unless the library exists.
Path library_of(const Path& manifest);
// For this process and its children.
void select_driver(const Path& manifest);

}  // namespace retriever::command
