// Stands in for libFuzzer in a plain build: runs a target once on each file of the given folders, and ignores flags.
#include <filesystem>
#include <fstream>
#include <iterator>
#include <span>
#include <vector>

#include "target.hpp"

int main(int argc, char** argv) {
  size_t count = 0;
  for (const char* argument : std::span(argv + 1, argv + argc)) {
    if (argument[0] == '-') continue;
    std::error_code error;
    for (const std::filesystem::path& path : std::filesystem::directory_iterator(argument, error)) {
      std::ifstream file(path, std::ios::binary);
      const std::vector<uint8_t> bytes(std::istreambuf_iterator<char>(file), {});
      std::fprintf(stderr, "%s\n", path.c_str());
      LLVMFuzzerTestOneInput(bytes.data(), bytes.size());
      ++count;
    }
    fuzz::require(!error, "each argument is a folder");
  }
  fuzz::require(count != 0, "there is something to replay");
}
