// A SPIR-V module, split into instructions and indexed by id. Every look-up checks its bounds.
#pragma once

#include <cstdint>
#include <optional>
#include <span>
#include <spirv/unified1/spirv.hpp11>
#include <string_view>
#include <vector>

namespace retriever::spirv {

using Id = uint32_t;

const char* name_of(spv::Op op);
const char* name_of(spv::BuiltIn built_in);
const char* name_of(spv::ExecutionMode mode);
const char* name_of(spv::StorageClass storage);

struct Instruction {
  spv::Op op = spv::Op::OpNop;
  Id type = 0;
  Id result = 0;
  std::span<const uint32_t> operands;  // The words after the result.

  uint32_t size() const { return static_cast<uint32_t>(operands.size()); }
  uint32_t operator[](uint32_t index) const {
    if (index >= size()) fail_missing_operand();
    return operands[index];
  }
  std::span<const uint32_t> from(uint32_t index) const {
    if (index > size()) fail_missing_operand();
    return operands.subspan(index);
  }
  std::string_view string(uint32_t index) const;
  // The same instruction as `inner`, without the operands that select it.
  Instruction unwrap(spv::Op inner, uint32_t selector_count) const {
    return {inner, type, result, from(selector_count)};
  }

  [[noreturn]] void fail_missing_operand() const;
};

constexpr uint32_t no_member = ~uint32_t{0};

struct Decoration {
  spv::Decoration kind;
  uint32_t member = no_member;
  uint32_t value = 0;  // The first operand, if there is one.
  uint32_t next = 0;
};

class Module {
 public:
  // The words outlive the module.
  explicit Module(std::span<const uint32_t> words);

  // An OpNop stands before the first instruction and after the last.
  std::span<const Instruction> instructions() const { return instructions_; }
  // Those before the first function.
  std::span<const Instruction> declarations() const { return instructions().first(declaration_count_); }
  // From its OpFunction up to its OpFunctionEnd.
  std::span<const Instruction> function(Id id) const;

  // Where among the instructions the id is defined; 0 if nowhere.
  uint32_t find(Id id) const { return id < ids_.size() ? ids_[id].position : 0; }
  uint32_t position(Id id) const;
  const Instruction& definition(Id id) const { return instructions_[position(id)]; }

  std::optional<uint32_t> decoration(Id id, spv::Decoration kind) const;
  bool has(Id id, spv::Decoration kind) const { return decoration(id, kind).has_value(); }
  bool has(spv::Capability capability) const;

  // Visits those of the id's members too.
  template <class Visitor>
  void for_each_decoration(Id id, const Visitor& visit) const {
    for (uint32_t at = id < ids_.size() ? ids_[id].first_decoration : 0; at != 0; at = decorations_[at].next) {
      visit(decorations_[at]);
    }
  }

 private:
  struct Entry {
    uint32_t position = 0;
    uint32_t first_decoration = 0;
  };

  void add(const Instruction& instruction);
  void decorate(Id id, Decoration decoration);
  void apply_group(Id group, Id target, uint32_t member);
  Entry& entry(Id id);

  std::vector<Instruction> instructions_;
  size_t declaration_count_ = 0;
  std::vector<Entry> ids_;
  std::vector<Decoration> decorations_;
  std::vector<spv::Capability> capabilities_;
};

}  // namespace retriever::spirv
