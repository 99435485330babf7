#include <catch2/catch_test_macros.hpp>
#include <catch2/matchers/catch_matchers_string.hpp>
#include <random>

#include "base/error.hpp"
#include "flow.comp.h"
#include "matrices.comp.h"
#include "memory.comp.h"
#include "recursion.spvasm.h"
#include "spirv/harness.hpp"
#include "swap_phis.spvasm.h"
#include "vendor_shuffle.spvasm.h"

namespace retriever::spirv::test {
namespace {

using Catch::Matchers::ContainsSubstring;

TEST_CASE("an instruction that is not implemented is named") {
  CHECK_THROWS_WITH(Harness{.code = shaders::vendor_shuffle_spvasm}.translate(),
                    ContainsSubstring("OpSubgroupShuffleINTEL"));
}

TEST_CASE("a missing entry point or binding is named") {
  CHECK_THROWS_WITH(translate({.words = shaders::flow_comp, .entry_point = "other", .stage = Stage::compute}, {}),
                    ContainsSubstring("no compute entry point named \"other\""));
  CHECK_THROWS_WITH(translate({.words = shaders::flow_comp, .stage = Stage::compute}, {}),
                    ContainsSubstring("pipeline layout"));
}

TEST_CASE("recursion ends at the nesting limit") {
  CHECK_THROWS_WITH(Harness{.code = shaders::recursion_spvasm}.translate(), ContainsSubstring("nest over"));
}

TEST_CASE("a module that is cut short is refused, with the validator's explanation") {
  const std::span<const uint32_t> whole = shaders::swap_phis_spvasm;
  for (size_t size = 0; size < whole.size(); ++size)
    CHECK_THROWS_AS(Harness{.code = whole.first(size)}.translate(), Error);
  CHECK_THROWS_WITH(Harness{.code = whole.first(whole.size() - 1)}.translate(), ContainsSubstring("SPIRV-Tools: "));
}

TEST_CASE("a damaged module is translated or refused, and never crashes") {
  const std::span<const uint32_t> originals[] = {shaders::flow_comp, shaders::memory_comp, shaders::matrices_comp};
  std::mt19937 random(1);
  size_t refused = 0;
  for (size_t attempt = 0; attempt < 600; ++attempt) {
    Words words(originals[attempt % 3].begin(), originals[attempt % 3].end());
    words[5 + random() % (words.size() - 5)] ^= 1U << random() % 8;
    try {
      Harness{.code = words}.translate();
    } catch (const Error&) {
      ++refused;
    }
  }
  CHECK(refused > 100);
}

TEST_CASE("the hash of a translation covers its specialisation and its layout") {
  const Specialization one[] = {{0, 1}};
  const Source plain{.words = shaders::flow_comp, .stage = Stage::compute};
  Source specialised = plain;
  specialised.specialization = one;
  ResourceLayout layout;
  layout.sets[1].bindings.emplace_back();
  CHECK(hash_translation(plain, {}) == hash_translation(plain, {}));
  CHECK(hash_translation(plain, {}) != hash_translation(specialised, {}));
  CHECK(hash_translation(plain, {}) != hash_translation(plain, layout));
}

}  // namespace
}  // namespace retriever::spirv::test
