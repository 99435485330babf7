// What the host processor offers to this process.
#pragma once

#include <cstdint>
#include <optional>
#include <string_view>

namespace retriever {

// The x86-64 levels v2, v3 and v4. On another architecture `sse4` stands for its baseline.
enum class Isa : uint8_t { sse4, avx2, avx512 };

Isa best_isa();
const char* isa_name(Isa isa);

// The cores that this process may use, by its affinity and its cgroup's quota.
unsigned usable_cores();

// Whole cores, rounded up, from "QUOTA PERIOD" as cgroups write it; nothing when there is no limit.
std::optional<unsigned> cores_of_quota(std::string_view text);

}  // namespace retriever
