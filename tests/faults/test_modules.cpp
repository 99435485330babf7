// Modules past each limit, written word by word, since no compiler would make them.
#include <catch2/catch_test_macros.hpp>
#include <catch2/matchers/catch_matchers_string.hpp>
#include <spirv/unified1/spirv.hpp11>

#include "client/pipeline.hpp"
#include "faults/driver_lines.hpp"

using Catch::Matchers::ContainsSubstring;
using enum spv::Op;

namespace {

// The start of a compute shader whose entry point is the function `entry`.
class Module {
 public:
  static constexpr uint32_t entry = 1, nothing = 2, procedure = 3, word = 4, one = 5, boolean = 6, yes = 7;

  Module() {
    add(OpCapability, {1});
    add(OpMemoryModel, {0, 1});
    add(OpEntryPoint, {5, entry, 0x6E69616D, 0});
    add(OpExecutionMode, {entry, 17, 1, 1, 1});
    add(OpTypeVoid, {nothing});
    add(OpTypeFunction, {procedure, nothing});
    add(OpTypeInt, {word, 32, 0});
    add(OpConstant, {word, one, 1});
    add(OpTypeBool, {boolean});
    add(OpConstantTrue, {boolean, yes});
  }

  uint32_t new_id() { return words[3]++; }
  void add(spv::Op op, const std::vector<uint32_t>& operands = {}) {
    words.push_back(static_cast<uint32_t>(operands.size() + 1) << 16 | static_cast<uint32_t>(op));
    words.insert(words.end(), operands.begin(), operands.end());
  }
  void add_function(uint32_t id, const std::function<void()>& body = [] {}) {
    add(OpFunction, {nothing, id, 0, procedure});
    add(OpLabel, {new_id()});
    body();
    add(OpReturn);
    add(OpFunctionEnd);
  }

  std::vector<uint32_t> words{spv::MagicNumber, 0x10300, 0, 8, 0};
};

// How creating a pipeline ends, and the driver's line.
std::string outcome(const Module& module) {
  const client::Device device;
  const faults::DriverLines lines;
  try {
    client::Pipeline::compute(device, {module.words});
  } catch (const client::Error& error) {
    return (error.result == VK_ERROR_FEATURE_NOT_PRESENT ? "unsupported " : "invalid ") + lines.text();
  }
  return "accepted" + lines.text();
}

auto is_unsupported(const char* why) {
  return Catch::Matchers::RegexMatcher(std::string("unsupported .*") + why + ".*\n", Catch::CaseSensitive::Yes);
}

Module nested_types(uint32_t depth) {
  Module module;
  for (uint32_t inner = Module::word; depth-- > 0; inner = module.words[3] - 1)
    module.add(OpTypeStruct, {module.new_id(), inner});
  module.add_function(Module::entry);
  return module;
}

Module nested_branches(uint32_t depth) {
  Module module;
  module.add_function(Module::entry, [&] {
    std::vector<uint32_t> merges;
    while (merges.size() < depth) {
      const uint32_t inner = module.new_id();
      module.add(OpSelectionMerge, {merges.emplace_back(module.new_id()), 0});
      module.add(OpBranchConditional, {Module::yes, inner, merges.back()});
      module.add(OpLabel, {inner});
    }
    for (; !merges.empty(); merges.pop_back()) {
      module.add(OpBranch, {merges.back()});
      module.add(OpLabel, {merges.back()});
    }
  });
  return module;
}

// Each function calls the one before it twice.
Module doubling_calls(uint32_t depth) {
  Module module;
  uint32_t callee = module.new_id();
  module.add_function(callee);
  while (depth-- > 0) {
    const uint32_t caller = depth == 0 ? Module::entry : module.new_id();
    module.add_function(caller, [&] {
      for (int call = 0; call < 2; ++call) module.add(OpFunctionCall, {Module::nothing, module.new_id(), callee});
    });
    callee = caller;
  }
  return module;
}

}  // namespace

TEST_CASE("a malformed module gets an error code and the validator's explanation", "[modules]") {
  Module module;
  module.add_function(Module::entry, [&] { module.add(OpIAdd, {Module::word, module.new_id(), Module::one, 0}); });
  CHECK_THAT(outcome(module), ContainsSubstring("invalid retriever: vkCreateComputePipelines: SPIR-V: ") &&
                                  ContainsSubstring("OpIAdd") && ContainsSubstring("(SPIRV-Tools: "));
}

TEST_CASE("a module may be large, and not larger than the limit", "[modules]") {
  Module module;
  module.add_function(Module::entry);
  module.words[3] = 1 << 22;
  CHECK(outcome(module) == "accepted");
  module.words[3] += 1;
  CHECK_THAT(outcome(module), is_unsupported("id bound"));
  module.words[3] = 100;
  module.words.resize((1 << 24) + 1);
  CHECK_THAT(outcome(module), is_unsupported("words"));
}

TEST_CASE("types and control flow may nest deeply, and not without end", "[modules]") {
  CHECK(outcome(nested_types(1000)) == "accepted");
  CHECK_THAT(outcome(nested_types(50'000)), is_unsupported("nest over 1024"));
  CHECK(outcome(nested_branches(1000)) == "accepted");
  CHECK_THAT(outcome(nested_branches(50'000)), is_unsupported("nest over 1024"));
}

TEST_CASE("a small module that is huge once inlined is refused", "[modules]") {
  CHECK(outcome(doubling_calls(12)) == "accepted");
  CHECK_THAT(outcome(doubling_calls(60)), is_unsupported("too large once its functions are inlined"));
}

TEST_CASE("a cycle of blocks without a loop header is malformed", "[modules]") {
  Module module;
  module.add_function(Module::entry, [&] {
    const uint32_t blocks[] = {module.new_id(), module.new_id(), module.new_id()};
    for (const uint32_t block : blocks) {
      module.add(OpBranch, {block});
      module.add(OpLabel, {block});
    }
    module.add(OpBranch, {blocks[0]});
    module.add(OpLabel, {module.new_id()});
  });
  CHECK_THAT(outcome(module), ContainsSubstring("invalid ") && ContainsSubstring("cycle that has no loop header"));
}

TEST_CASE("a value from the other side of a branch is malformed", "[modules]") {
  const auto store_in_second_side = [](bool uses_first_side) {
    constexpr auto shared = static_cast<uint32_t>(spv::StorageClass::Workgroup);
    Module module;
    const uint32_t pointer = module.new_id(), variable = module.new_id(), before = module.new_id();
    const uint32_t condition = module.new_id(), inside = module.new_id();
    const uint32_t first = module.new_id(), second = module.new_id(), merge = module.new_id();
    module.add(OpTypePointer, {pointer, shared, Module::word});
    module.add(OpVariable, {pointer, variable, shared});
    module.add_function(Module::entry, [&] {
      module.add(OpLoad, {Module::word, before, variable});
      module.add(OpIEqual, {Module::boolean, condition, before, Module::one});
      module.add(OpSelectionMerge, {merge, 0});
      module.add(OpBranchConditional, {condition, first, second});
      module.add(OpLabel, {first});
      module.add(OpIAdd, {Module::word, inside, before, Module::one});
      module.add(OpBranch, {merge});
      module.add(OpLabel, {second});
      module.add(OpStore, {variable, uses_first_side ? inside : before});
      module.add(OpBranch, {merge});
      module.add(OpLabel, {merge});
    });
    return outcome(module);
  };
  CHECK(store_in_second_side(false) == "accepted");
  CHECK_THAT(store_in_second_side(true), ContainsSubstring("invalid ") && ContainsSubstring("a value from the other"));
}

TEST_CASE("a huge value is refused", "[modules]") {
  Module module;
  const uint32_t count = module.new_id();
  const uint32_t array = module.new_id();
  module.add(OpConstant, {Module::word, count, ~0U});
  module.add(OpTypeArray, {array, Module::word, count});
  module.add(OpConstantNull, {array, module.new_id()});
  module.add_function(Module::entry);
  CHECK_THAT(outcome(module), is_unsupported("scalars"));
}
