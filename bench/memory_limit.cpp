#include "bench/memory_limit.hpp"

#include <sched.h>
#include <sys/mman.h>

#include <algorithm>
#include <numeric>
#include <stdexcept>
#include <utility>

namespace bench {
namespace {

constexpr size_t huge_page_bytes = 2 << 20;
constexpr size_t chunk_words = 1 << 18;

int usable_cores() {
  cpu_set_t cores;
  return sched_getaffinity(0, sizeof cores, &cores) == 0 ? CPU_COUNT(&cores) : 1;
}

uint32_t* allocate_words(size_t size_bytes) {
  const size_t rounded = (size_bytes + huge_page_bytes - 1) / huge_page_bytes * huge_page_bytes;
  void* memory = std::aligned_alloc(huge_page_bytes, rounded);
  if (!memory) throw std::bad_alloc();
  madvise(memory, rounded, MADV_HUGEPAGE);
  return static_cast<uint32_t*>(memory);
}

#ifdef __x86_64__
[[gnu::target_clones("avx512f", "avx2", "default")]]
#endif
uint32_t sum_words(const uint32_t* words, size_t count) {
  uint32_t sum = 0;
  for (size_t i = 0; i < count; ++i) sum += words[i];
  return sum;
}

}  // namespace

MemoryLimit::MemoryLimit(Work work, size_t size_bytes)
    : word_count_(size_bytes / sizeof(uint32_t)),
      words_(allocate_words(size_bytes), std::free),
      copy_(work == Work::copy ? allocate_words(size_bytes) : nullptr, std::free),
      meeting_(usable_cores()) {
  std::iota(words_.get(), words_.get() + word_count_, 0u);
  for (int helpers = usable_cores() - 1; helpers > 0; --helpers) {
    threads_.emplace_back([this] {
      for (meeting_.arrive_and_wait(); !stopping_; meeting_.arrive_and_wait()) take_chunks();
    });
  }
}

MemoryLimit::~MemoryLimit() {
  stopping_ = true;
  meeting_.arrive_and_wait();
}

void MemoryLimit::frame() {
  next_word_ = 0;
  sum_ = 0;
  meeting_.arrive_and_wait();
  take_chunks();
  const bool right = copy_ ? std::exchange(copy_[word_count_ - 1], 0) == word_count_ - 1
                           : sum_ == uint32_t(word_count_ * (word_count_ - 1) / 2);
  if (!right) throw std::logic_error("the limit's result is wrong");
}

void MemoryLimit::take_chunks() {
  for (size_t first = 0; (first = next_word_.fetch_add(chunk_words)) < word_count_;) {
    const size_t count = std::min(chunk_words, word_count_ - first);
    if (copy_) {
      std::copy_n(&words_[first], count, &copy_[first]);
    } else {
      sum_ += sum_words(&words_[first], count);
    }
  }
  meeting_.arrive_and_wait();
}

}  // namespace bench
