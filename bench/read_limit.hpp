// All cores summing a block of memory once: no driver can fetch as many bytes of vertices in less time.
#pragma once

#include <atomic>
#include <barrier>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <thread>
#include <vector>

namespace bench {

class ReadLimit {
 public:
  explicit ReadLimit(size_t size_bytes);
  ~ReadLimit();

  // Throws if the sum is wrong.
  void frame();

 private:
  void sum_chunks();

  size_t word_count_;
  std::unique_ptr<uint32_t[], decltype(&std::free)> words_;
  std::atomic<size_t> next_word_;
  std::atomic<uint32_t> sum_;
  bool stopping_ = false;
  // All threads meet here before and after each frame.
  std::barrier<> meeting_;
  std::vector<std::jthread> threads_;
};

}  // namespace bench
