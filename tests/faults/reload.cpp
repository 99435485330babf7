// Has the loader open and close the driver many times, with work in between, and fails if the process grows.
// Usage: reload COUNT
#include <malloc.h>

#include <filesystem>
#include <fstream>
#include <iostream>
#include <map>
#include <thread>

#include "faults/scene.hpp"

namespace {

using Usage = std::map<std::string, long>;

long count_entries(const char* folder) { return std::distance(std::filesystem::directory_iterator(folder), {}); }

// A sanitizer's heap is not the C library's, and has its own check at exit.
Usage measure() {
  long code_mappings = 0;
  std::ifstream maps("/proc/self/maps");
  for (std::string line; std::getline(maps, line);) code_mappings += line.find(" r-xp ") != std::string::npos ? 1 : 0;
  const struct mallinfo2 heap = mallinfo2();
  return {{"threads", count_entries("/proc/self/task")},
          {"descriptors", count_entries("/proc/self/fd")},
          {"mappings of code", code_mappings},
          {"bytes of heap", static_cast<long>(heap.uordblks + heap.hblkhd)}};
}

void cycle(faults::Kind kind) {
  const client::Device device;
  const faults::Scene scene(device, kind);
  client::run(device, [&](client::Commands& commands) { scene.record(commands, {}, 64); });
  if (!scene.is_right({})) throw std::runtime_error("a wrong result");
}

// The kernel lists a thread for a moment after it has been joined.
void let_threads_end(long expected) {
  for (int attempt = 0; attempt < 3000 && count_entries("/proc/self/task") > expected; ++attempt)
    std::this_thread::sleep_for(std::chrono::milliseconds(10));
}

bool stays_the_same_size(int count) {
  // ThreadSanitizer starts a thread of its own with the first other one.
  std::thread([] {}).join();
  const Usage at_start = measure();
  Usage warm;
  for (int done = 0; done < count; ++done) {
    if (done == 20) warm = measure();
    cycle(done % 10 == 0 ? faults::Kind::fragment : faults::Kind::compute);
  }
  let_threads_end(at_start.at("threads"));
  warm["threads"] = at_start.at("threads");
  warm["descriptors"] = at_start.at("descriptors");
  // Threads that overlap add arenas to the heap. The smallest block, lost in each cycle, would be twice this.
  warm["bytes of heap"] += 16L * count;
  bool is_same = true;
  for (const auto& [name, amount] : measure()) {
    std::cout << name << ": " << amount << ", of at most " << warm[name] << '\n';
    is_same &= amount <= warm[name];
  }
  return is_same;
}

}  // namespace

int main(int argc, char** argv) try {
  if (argc != 2) throw std::runtime_error("Usage: reload COUNT");
  return stays_the_same_size(std::stoi(argv[1])) ? 0 : 1;
} catch (const std::exception& error) {
  std::cerr << error.what() << '\n';
  return 1;
}
