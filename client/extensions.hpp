// Turns a wish for device extensions into the names and feature structs that vkCreateDevice takes.
#pragma once

#include <list>
#include <string_view>
#include <vector>

#include "client/instance.hpp"

namespace client {

class Extensions {
 public:
  // Adds an extension after those that it depends on. Throws Unsupported where the device lacks it.
  void add(const Instance& instance, const char* name);
  bool has(std::string_view name) const;
  const std::vector<const char*>& names() const { return names_; }

  // Puts in front of `chain` the supported features of each extension, except the structs that `chain` already has.
  const void* chain_features(const Instance& instance, const void* chain);

 private:
  // Every features struct is this header and some booleans.
  struct Features {
    VkBaseOutStructure header;
    VkBool32 flags[32];
  };

  std::vector<const char*> names_;
  std::list<Features> features_;
};

}  // namespace client
