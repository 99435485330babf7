// How much of the machine this process may use.
#pragma once

#include <optional>
#include <string_view>

namespace retriever::os {

// By its affinity and its cgroup's quota.
unsigned usable_cores();

// Whole cores, rounded up, from "QUOTA PERIOD" as cgroups write it; nothing when there is no limit.
std::optional<unsigned> cores_of_quota(std::string_view text);

}  // namespace retriever::os
