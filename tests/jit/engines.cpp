#include "jit/engines.hpp"

#include <algorithm>
#include <catch2/catch_test_macros.hpp>
#include <cstring>

#include "ir/builder.hpp"
#include "ir/passes/passes.hpp"
#include "jit/baseline/assemble.hpp"
#include "jit/executable.hpp"
#include "jit/interpreter/interpreter.hpp"
#include "jit/interpreter/scratch.hpp"
#include "jit/module_loader.hpp"

namespace retriever::jit::test {
namespace {

template <class Call>
Engine make_engine(std::string name, const ir::Function& lowered, Call call) {
  const bool suspends = std::ranges::any_of(lowered.instructions, [](auto& i) { return i.op == ir::Op::suspend; });
  return {std::move(name), [=, size = lowered.frame_bytes + 4](const void* a, const void* b, const void* c) {
            const FloatMode float_mode;
            with_scratch(size, [&](std::byte* frame) {
              std::memset(frame, 0xA5, size);
              uint32_t state = 0;
              do {
                std::memcpy(frame, &state, sizeof state);
                call(a, b, c, frame);
                std::memcpy(&state, frame, sizeof state);
              } while (suspends && state != 0);
            });
          }};
}

}  // namespace

std::vector<Engine> engines_without_llvm(const ir::Function& lowered) {
  std::vector<Engine> engines;
  for (const Isa isa : {Isa::sse4, Isa::avx2, Isa::avx512}) {
    if (isa > best_isa()) break;
    const auto interpreter = std::make_shared<Interpreter>(lowered, isa);
    engines.push_back(make_engine(std::string("interpreter ") + isa_name(isa), lowered,
                                  [=](auto a, auto b, auto c, void* frame) { interpreter->run(frame, a, b, c); }));
    if (!baseline::is_available(isa)) continue;
    const auto assembled = std::make_shared<baseline::Assembled>(baseline::assemble(*interpreter));
    const auto executable = std::make_shared<Executable>(assembled->code, lowered.name, Settings{});
    const auto call = [interpreter, assembled, executable](auto a, auto b, auto c, void* frame) {
      interpreter->run(frame, a, b, c, executable->entry<Interpreter::Assembled>());
    };
    engines.push_back(make_engine(std::string("baseline ") + isa_name(isa), lowered, call));
  }
  return engines;
}

std::vector<Engine> every_engine(const ir::Function& lowered) {
  std::vector<Engine> engines = engines_without_llvm(lowered);
  const std::pair<Target, std::string> targets[] = {
      {{Isa::sse4}, ""},
      {{Isa::avx2}, ""},
      {{Isa::avx2, Gathering::extracted}, " with extraction"},
      {{Isa::avx2, Gathering::instruction}, " with gathers"},
      {{Isa::avx512}, ""},
      {{Isa::avx512, Gathering::extracted}, " with extraction"},
      {{Isa::avx512, Gathering::instruction}, " with gathers"},
  };
  for (const auto& [target, variant] : targets) {
    const std::string name = "jit " + (isa_name(target.isa) + variant);
    Code code;
    const Outcome outcome = open_module().compile(lowered, target, code);
    if (outcome.kind != Outcome::Kind::compiled) FAIL(name << ": " << outcome.reason);
    if (target.isa > best_isa()) continue;
    const auto executable = std::make_shared<Executable>(code, lowered.name, Settings{});
    engines.push_back(
        make_engine(name, lowered, [=](auto... arguments) { executable->entry()(arguments..., emulate); }));
  }
  return engines;
}

ir::Function source_of(FunctionRef<void()> emit) {
  ir::Builder builder("test");
  emit();
  return builder.finish();
}

ir::Function lowered_from(FunctionRef<void()> emit) { return ir::lower(source_of(emit)); }

}  // namespace retriever::jit::test
