#include <catch2/catch_test_macros.hpp>

#include "base/os/allowance.hpp"

using namespace retriever::os;

TEST_CASE("a cgroup quota is rounded up to whole cores") {
  CHECK(cores_of_quota("150000 100000\n") == 2U);
  CHECK(cores_of_quota("20000 100000") == 1U);
  CHECK(!cores_of_quota("max 100000"));
  CHECK(!cores_of_quota("-1 100000"));
}
