// All cores summing or copying a block of memory once: no driver can fetch or capture as many bytes in less time.
#pragma once

#include <atomic>
#include <barrier>
#include <cstdint>
#include <cstdlib>
#include <memory>
#include <thread>
#include <vector>

namespace bench {

class MemoryLimit {
 public:
  enum class Work { sum, copy };

  MemoryLimit(Work work, size_t size_bytes);
  ~MemoryLimit();

  // Throws if the result is wrong.
  void frame();

 private:
  void take_chunks();

  size_t word_count_;
  std::unique_ptr<uint32_t[], decltype(&std::free)> words_;
  // Null where the words are summed.
  std::unique_ptr<uint32_t[], decltype(&std::free)> copy_;
  std::atomic<size_t> next_word_;
  std::atomic<uint32_t> sum_;
  bool stopping_ = false;
  // All threads meet here before and after each frame.
  std::barrier<> meeting_;
  std::vector<std::jthread> threads_;
};

}  // namespace bench
