// Shared libraries that are opened at run time. They stay open, and their symbols stay out of the process's scope.
#pragma once

#include <cstdint>
#include <string>

namespace retriever::os {

class Library {
 public:
  // Whether the library's own imports are all resolved at once, or each when it is first called.
  enum class Binding : uint8_t { now, lazy };

  explicit Library(const std::string& name, Binding binding = Binding::now);

  bool is_open() const { return handle_ != nullptr; }
  const std::string& failure() const { return failure_; }

  // Sets the pointer to the function or object of that name. False, and null, when there is none.
  template <class Pointer>
  bool find(const char* name, Pointer& pointer) const {
    pointer = reinterpret_cast<Pointer>(address_of(name));
    return pointer != nullptr;
  }

 private:
  void* address_of(const char* name) const;

  void* handle_;
  std::string failure_;
};

// The absolute path of the folder that this code was loaded from, or an empty one.
const char* own_folder();

}  // namespace retriever::os
