// The state of a fence or a semaphore: a number that rises as work ends. Other processes may share it through a file.
#pragma once

#include <atomic>
#include <memory>

#include "base/os/file.hpp"
#include "base/os/mapping.hpp"

namespace retriever::icd {

// Any thread may use it.
class Payload {
 public:
  // A binary semaphore is a timeline of its signals: each gets the next number when it is submitted, and a wait is for
  // the last one that was submitted before it.
  enum class Kind : uint8_t { fence, binary, timeline };

  Payload(Kind own_kind, uint64_t initial_value, bool is_exportable);
  // Takes the file, unless it throws because that is no exported payload of this kind.
  Payload(Kind own_kind, int descriptor);

  uint64_t value() const { return words_->value; }
  void raise_to(uint64_t value) const;
  void reset() const { words_->value = 0; }
  uint64_t last_signal() const { return words_->last_signal; }
  uint64_t number_signal() const { return ++words_->last_signal; }

  // Then it can change without the device's knowing.
  bool is_shared() const { return file_.is_open(); }
  int export_file() const;

  const Kind kind;

 private:
  struct Words {
    uint64_t tag = 0;
    std::atomic<uint64_t> value = 0;
    std::atomic<uint64_t> last_signal = 0;
  };

  Words own_words_;
  Words* words_ = &own_words_;
  os::File file_;
  os::Mapping mapping_;
};

using SharedPayload = std::shared_ptr<const Payload>;

// Those of one fence or semaphore. Its commands are externally synchronised, or else only read these.
class Payloads {
 public:
  explicit Payloads(SharedPayload permanent) : permanent_(std::move(permanent)) {}

  const SharedPayload& current() const { return temporary_ ? temporary_ : permanent_; }
  void import_file(int descriptor, bool is_temporary);
  // Returns to the permanent one.
  void restore();

 private:
  SharedPayload permanent_;
  SharedPayload temporary_;
};

}  // namespace retriever::icd
