// The driver's floating-point mode: round to nearest even, denormals kept, no traps.
#pragma once

#if defined(__x86_64__)
#define RETRIEVER_HAS_MXCSR 1
#else
#include <cfenv>
#endif

namespace retriever {

// Holds that mode for a scope, and then gives the thread its own mode and flags back.
class FloatMode {
 public:
#ifdef RETRIEVER_HAS_MXCSR
  FloatMode() {
    constexpr unsigned all_exceptions_masked = 0x1F80;
    asm volatile("stmxcsr %0; ldmxcsr %1" : "=m"(saved_) : "m"(all_exceptions_masked) : "memory");
  }
  ~FloatMode() { asm volatile("ldmxcsr %0" : : "m"(saved_) : "memory"); }
#else
  FloatMode() {
    std::fegetenv(&saved_);
    std::fesetenv(FE_DFL_ENV);
  }
  ~FloatMode() { std::fesetenv(&saved_); }
#endif
  FloatMode(const FloatMode&) = delete;
  FloatMode& operator=(const FloatMode&) = delete;

 private:
#ifdef RETRIEVER_HAS_MXCSR
  unsigned saved_;
#else
  std::fenv_t saved_;
#endif
};

}  // namespace retriever
