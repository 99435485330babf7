// The entry point of the module: chooses the target and the passes.
#include <llvm/Analysis/TargetLibraryInfo.h>
#include <llvm/Analysis/TargetTransformInfo.h>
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

#include <mutex>
#include <random>

#include "base/os/own_pages.hpp"
#include "jit/orc/emitter.hpp"
#include "jit/orc/link.hpp"

namespace retriever::jit::orc {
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

void initialise_llvm() {
  // Loading has read 2 MB of relocations and run constructors from all over the file. Few of those pages are needed
  // again.
  os::release_own_read_only_pages();
  llvm::InitializeNativeTarget();
  llvm::InitializeNativeTargetAsmPrinter();
  // Hoisting constants out of loops only gives the register allocator more to undo. This LLVM is the module's own.
  const char* const options[] = {"retriever", "-disable-machine-licm"};
  llvm::cl::ParseCommandLineOptions(std::size(options), options, "", &llvm::nulls());
}

llvm::Expected<std::unique_ptr<llvm::TargetMachine>> make_machine(Target target) {
  static std::once_flag initialised;
  std::call_once(initialised, initialise_llvm);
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

llvm::Expected<Code> compile_function(const ir::Function& lowered, Target target) {
  auto machine = make_machine(target);
  if (!machine) return machine.takeError();
  llvm::LLVMContext context;
  context.setDiscardValueNames(true);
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

bool compile(const ir::Function& lowered, Target target, Code& code, std::string& failure) {
  try {
    llvm::Expected<Code> compiled = compile_function(lowered, target);
    if (compiled) {
      code = std::move(*compiled);
      return true;
    }
    failure = llvm::toString(compiled.takeError());
  } catch (const std::bad_alloc&) {
    failure = "out of memory";
  }
  return false;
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
