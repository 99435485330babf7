#include "jit/orc/link.hpp"

#include <llvm/ExecutionEngine/JITLink/JITLink.h>
#include <llvm/ExecutionEngine/Orc/CompileUtils.h>
#include <llvm/ExecutionEngine/Orc/ObjectLinkingLayer.h>
#include <llvm/Target/TargetMachine.h>

namespace retriever::jit::orc {
namespace {

using llvm::jitlink::JITLinkMemoryManager;
using llvm::orc::ExecutorAddr;

// The address that the code is linked for. No absolute address survives: see check_is_relative.
constexpr uint64_t link_address = 0x10000;

constexpr auto read_and_execute = static_cast<llvm::orc::MemProt>(static_cast<int>(llvm::orc::MemProt::Read) |
                                                                  static_cast<int>(llvm::orc::MemProt::Exec));

llvm::Error check_is_relative(llvm::jitlink::LinkGraph& graph) {
  for (const llvm::jitlink::Block* block : graph.blocks()) {
    for (const llvm::jitlink::Edge& edge : block->edges()) {
      if (llvm::StringRef(graph.getEdgeKindName(edge.getKind())).starts_with("Pointer")) {
        return llvm::createStringError("the code holds an absolute address");
      }
    }
  }
  return llvm::Error::success();
}

// Lays the sections out in a vector, constants first, instead of in executable memory.
class CodeMemory final : public JITLinkMemoryManager {
 public:
  explicit CodeMemory(Code& code) : code_(code) {}

  void allocate(const llvm::jitlink::JITLinkDylib*, llvm::jitlink::LinkGraph& graph,
                OnAllocatedFunction done) override {
    if (llvm::Error error = check_is_relative(graph)) return done(std::move(error));
    llvm::jitlink::BasicLayout layout(graph);
    uint64_t size = 0;
    for (const bool executable : {false, true}) {
      for (auto& [group, segment] : layout.segments()) {
        if ((group.getMemProt() == read_and_execute) != executable) continue;
        size = llvm::alignTo(size, std::max(segment.Alignment, llvm::Align(64)));
        segment.Addr = ExecutorAddr(link_address + size);
        size += segment.ContentSize + segment.ZeroFillSize;
      }
    }
    code_.bytes.resize(size);
    for (auto& [group, segment] : layout.segments()) {
      segment.WorkingMem = reinterpret_cast<char*>(code_.bytes.data()) + (segment.Addr.getValue() - link_address);
    }
    if (llvm::Error error = layout.apply()) return done(std::move(error));
    done(std::make_unique<Allocation>());
  }

  void deallocate(std::vector<FinalizedAlloc> allocations, OnDeallocatedFunction done) override {
    for (FinalizedAlloc& allocation : allocations) allocation.release();
    done(llvm::Error::success());
  }

 private:
  struct Allocation final : InFlightAlloc {
    void abandon(OnAbandonedFunction done) override { done(llvm::Error::success()); }
    void finalize(OnFinalizedFunction done) override { done(FinalizedAlloc(ExecutorAddr(link_address))); }
  };

  Code& code_;
};

}  // namespace

llvm::Expected<Code> compile_and_link(llvm::Module& module, llvm::TargetMachine& machine, const char* symbol) {
  auto object = llvm::orc::SimpleCompiler(machine)(module);
  if (!object) return object.takeError();

  Code code;
  CodeMemory memory(code);
  llvm::orc::ExecutionSession session(
      std::make_unique<llvm::orc::UnsupportedExecutorProcessControl>(nullptr, nullptr, module.getTargetTriple()));
  llvm::Error failure = llvm::Error::success();
  const auto note = [&](llvm::Error error) { failure = llvm::joinErrors(std::move(failure), std::move(error)); };
  session.setErrorReporter([&](llvm::Error error) { note(std::move(error)); });
  llvm::orc::ObjectLinkingLayer layer(session, memory);
  llvm::orc::JITDylib& library = session.createBareJITDylib("routine");
  note(layer.add(library, std::move(*object)));
  if (auto entry = session.lookup({&library}, symbol)) {
    code.entry_offset = static_cast<uint32_t>(entry->getAddress().getValue() - link_address);
  } else {
    note(entry.takeError());
  }
  note(session.endSession());
  if (failure) return failure;
  return code;
}

}  // namespace retriever::jit::orc
