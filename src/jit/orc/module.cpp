// The entry point of the module: chooses the target and the passes.
#include <llvm/Analysis/TargetLibraryInfo.h>
#include <llvm/Analysis/TargetTransformInfo.h>
#include <llvm/IR/DiagnosticInfo.h>
#include <llvm/IR/DiagnosticPrinter.h>
#include <llvm/IR/LegacyPassManager.h>
#include <llvm/IR/Module.h>
#include <llvm/IR/Verifier.h>
#include <llvm/MC/TargetRegistry.h>
#include <llvm/Support/CommandLine.h>
#include <llvm/Support/TargetSelect.h>
#include <llvm/Target/TargetMachine.h>
#include <llvm/TargetParser/Host.h>
#include <llvm/Transforms/Scalar.h>
#include <llvm/Transforms/Utils.h>

#include <cstdio>
#include <random>
#include <span>

#include "base/os/abandoning.hpp"
#include "base/os/own_pages.hpp"
#include "jit/orc/emitter.hpp"
#include "jit/orc/link.hpp"

namespace retriever::jit::orc {

// From constructors.ld.
using Constructor = void (*)();
extern "C" [[gnu::visibility("hidden")]] const Constructor retriever_first_constructor[],
    retriever_end_of_constructors[];

namespace {

constexpr const char* symbol = "routine";

// Code depends on the level alone, never on the model of the processor.
const char* processor_name([[maybe_unused]] Isa isa) {
#if defined(RETRIEVER_NARROW_AVX512)
  return isa >= Isa::avx2 ? "x86-64-v3" : "x86-64-v2";
#elif defined(__x86_64__)
  return isa == Isa::avx512 ? "x86-64-v4" : isa == Isa::avx2 ? "x86-64-v3" : "x86-64-v2";
#else
  return "generic";
#endif
}

bool initialise_llvm() {
  // Without these LLVM ends the process.
  const auto abandon = [](void*, const char* reason, bool) { os::abandon(reason); };
  llvm::install_fatal_error_handler(abandon);
  llvm::install_bad_alloc_error_handler([](void*, const char*, bool) { os::abandon("out of memory"); });
  for (const Constructor construct : std::span(retriever_first_constructor, retriever_end_of_constructors)) construct();
  // Loading has read 2 MB of relocations and run constructors from all over the file. Few of those pages are needed
  // again.
  os::release_own_read_only_pages();
  llvm::InitializeNativeTarget();
  llvm::InitializeNativeTargetAsmPrinter();
  // Hoisting constants out of loops only gives the register allocator more to undo. This LLVM is the module's own.
  const char* const options[] = {"retriever", "-disable-machine-licm"};
  return llvm::cl::ParseCommandLineOptions(std::size(options), options, "", &llvm::nulls());
}

llvm::Expected<std::unique_ptr<llvm::TargetMachine>> make_machine(Target target) {
  [[maybe_unused]] static const bool is_initialised = initialise_llvm();
  const std::string triple = llvm::sys::getProcessTriple();
  std::string failure;
  const llvm::Target* architecture = llvm::TargetRegistry::lookupTarget(triple, failure);
  if (!architecture) return llvm::createStringError(failure);
  llvm::TargetOptions options;
  options.AllowFPOpFusion = llvm::FPOpFusion::Strict;
  const char* features = target.gathering == Gathering::instruction ? "+fast-gather" : "";
  return std::unique_ptr<llvm::TargetMachine>(architecture->createTargetMachine(
      triple, processor_name(target.isa), features, options, llvm::Reloc::PIC_, llvm::CodeModel::Small));
}

void set_attributes(llvm::Function& function) {
  function.setDoesNotThrow();
  function.addFnAttr("frame-pointer", "all");  // Debuggers and profilers have no unwind tables for this code.
  function.addFnAttr("no-builtins");
  function.addFnAttr("probe-stack", "inline-asm");  // A frame of several pages must not step over a stack's guard.
  function.addFnAttr("warn-stack-size", std::to_string(max_stack_frame_bytes));
  function.addFnAttr("prefer-vector-width", "512");
  function.addFnAttr("min-legal-vector-width", "512");
}

// The IR has folded, shared and dropped what it can. InstCombine would cost as much as all of these, and undo the
// emitter's choice of masks and shuffles.
void optimise(llvm::Function& function, llvm::TargetMachine& machine) {
  llvm::legacy::FunctionPassManager passes(function.getParent());
  passes.add(llvm::createTargetTransformInfoWrapperPass(machine.getTargetIRAnalysis()));
  passes.add(llvm::createPromoteMemoryToRegisterPass());
  passes.add(llvm::createEarlyCSEPass());
  passes.add(llvm::createCFGSimplificationPass());
  passes.add(llvm::createLICMPass());
  passes.doInitialization();
  passes.run(function);
  passes.doFinalization();
}

// Scheduling and register allocation take time that grows with the square of a block's length.
void split_long_blocks(llvm::Function& function) {
  constexpr size_t max_instructions = 600;
  for (llvm::BasicBlock& block : function) {
    size_t count = 0;
    for (llvm::Instruction& instruction : block) {
      if (llvm::isa<llvm::PHINode, llvm::AllocaInst>(instruction) || ++count < max_instructions) continue;
      // A block whose address is taken is not merged into the one before it again.
      llvm::BlockAddress::get(block.splitBasicBlock(&instruction));
      break;
    }
  }
}

void set_failure(Outcome& outcome, Outcome::Kind kind, llvm::StringRef reason) {
  outcome.kind = kind;
  std::snprintf(outcome.reason, sizeof outcome.reason, "%.*s", static_cast<int>(reason.size()), reason.data());
}

// Without a handler LLVM prints its warnings, and exits on an error.
void take_diagnostic(const llvm::DiagnosticInfo* info, void* outcome) {
  if (const auto* frame = llvm::dyn_cast<llvm::DiagnosticInfoStackSize>(info)) {
    set_failure(*static_cast<Outcome*>(outcome), Outcome::Kind::too_large,
                "it would need " + std::to_string(frame->getStackSize()) + " bytes of stack");
  } else if (info->getSeverity() == llvm::DS_Error) {
    std::string text;
    llvm::raw_string_ostream stream(text);
    llvm::DiagnosticPrinterRawOStream printer(stream);
    info->print(printer);
    set_failure(*static_cast<Outcome*>(outcome), Outcome::Kind::failed, text);
  }
}

llvm::Expected<Code> compile_function(const ir::Function& lowered, Target target, Outcome& outcome) {
  auto machine = make_machine(target);
  if (!machine) return machine.takeError();
  llvm::LLVMContext context;
  context.setDiscardValueNames(true);
  context.setDiagnosticHandlerCallBack(take_diagnostic, &outcome);
  llvm::Module module(symbol, context);
  module.setTargetTriple((*machine)->getTargetTriple().str());
  module.setDataLayout((*machine)->createDataLayout());
  llvm::Function* function = emit_function(lowered, target, module, symbol);
  set_attributes(*function);

  // LLVM ends the process on IR that is not valid, so it is checked first.
  std::string complaint;
  llvm::raw_string_ostream complaints(complaint);
  if (llvm::verifyFunction(*function, &complaints)) return llvm::createStringError(complaint);
  optimise(*function, **machine);
  split_long_blocks(*function);
  return compile_and_link(module, **machine, symbol);
}

Outcome compile(const ir::Function& lowered, Target target, Code& code) {
  Outcome outcome;
  const char* const abandoned_for = os::run_unless_abandoned([&] {
    if (llvm::Expected<Code> compiled = compile_function(lowered, target, outcome)) {
      code = std::move(*compiled);
    } else {
      set_failure(outcome, Outcome::Kind::failed, llvm::toString(compiled.takeError()));
    }
  });
  if (abandoned_for) set_failure(outcome, Outcome::Kind::abandoned, abandoned_for);
  return outcome;
}

}  // namespace

extern "C" [[gnu::visibility("default")]] const BackEnd retriever_back_end{RETRIEVER_VERSION, compile};

// See meson.build.
extern "C" void retriever_no_compression() { llvm::report_fatal_error("the module is built without compression"); }
extern "C" uint32_t retriever_random() { return std::random_device()(); }

// The linker sends the registration of static destructors here, to be dropped: an application may exit while a
// routine is being compiled in the background.
extern "C" int ignore_destructor(void (*)(void*), void*, void*) __asm__("__wrap___cxa_atexit");
extern "C" int ignore_destructor(void (*)(void*), void*, void*) { return 0; }

}  // namespace retriever::jit::orc
