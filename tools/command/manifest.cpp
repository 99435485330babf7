#include "command/manifest.hpp"

#include <cstdlib>
#include <fstream>
#include <nlohmann/json.hpp>

#include "command_build.hpp"

namespace retriever::command {

Path find_manifest() {
  const Path folder = std::filesystem::read_symlink("/proc/self/exe").parent_path();
  const Path in_data = "vulkan/icd.d/retriever_icd.json";
  const Path places[] = {folder / "../src/icd" / in_data.filename(),
                         folder / Path(RETRIEVER_DATADIR).lexically_relative(RETRIEVER_BINDIR) / in_data,
                         folder / "../share" / in_data};
  for (const Path& place : places) {
    if (std::error_code ignored; std::filesystem::exists(place.lexically_normal(), ignored))
      return place.lexically_normal();
  }
  throw Failure("the driver's manifest is not at " + places[2].lexically_normal().string() +
                ": link to the command instead of copying it");
}

Path library_of(const Path& manifest) {
  std::ifstream file(manifest);
  if (!file) fail_with_errno("read the manifest", manifest);
  const auto contents = nlohmann::json::parse(file, nullptr, false);
  const auto member = "/ICD/library_path"_json_pointer;
  if (!contents.contains(member) || !contents[member].is_string())
    throw Failure(manifest.string() + " is not a driver's manifest");
  std::error_code error;
  const Path given = manifest.parent_path() / contents[member].get<std::string>();
  Path library = std::filesystem::canonical(given, error);
  if (error) throw Failure("cannot find the driver " + given.lexically_normal().string() + ": " + error.message());
  return library;
}

void select_driver(const Path& manifest) {
  if (manifest.native().find(':') != std::string::npos)
    throw Failure("the loader splits " + manifest.string() + " at its colon: move the driver to a path without one");
  for (const char* name : driver_variables) setenv(name, manifest.c_str(), 1);
  // These could filter out the one driver that is left.
  unsetenv("VK_LOADER_DRIVERS_SELECT");
  unsetenv("VK_LOADER_DRIVERS_DISABLE");
}

}  // namespace retriever::command
