// What passes share: the nesting of a function, and two ways to make a new function from it.
#pragma once

#include <span>
#include <vector>

#include "ir/builder.hpp"
#include "ir/value.hpp"

namespace retriever::ir {

// A construct is a block, a loop or a branch with both its sides, and is named by the instruction that opens it.
class Nesting {
 public:
  explicit Nesting(const Function& function);

  // The innermost construct around an instruction, or no_id. For `begin_else` and `end`, their own.
  Id parent(Id id) const { return parent_[id]; }
  Id end(Id construct) const { return end_[construct]; }
  // The `begin_else` or `end` that closes the region which `opener` (perhaps a `begin_else`) begins.
  Id region_end(Id opener) const { return region_end_[opener]; }
  bool contains(Id construct, Id id) const { return id > construct && id < end_[construct]; }
  // The last place from which `use` may run again without `definition` running first: the end of the outermost loop
  // that holds the one and not the other, or else `use` itself.
  Id reach(Id definition, Id use) const;

 private:
  const Function& function_;
  std::vector<Id> parent_;
  std::vector<Id> end_;
  std::vector<Id> region_end_;
};

// Copies a function through a new Builder, which folds what a pass's changes make foldable.
class Rewriter {
 public:
  explicit Rewriter(const Function& source);

  // The new value for an old one. Leaves are copied on first use.
  Value operator[](Id id);
  void set(Id id, Value value) { copies_[id] = value.id; }
  // The instruction with new operands.
  Instruction translate(Id id);
  Value copy(Id id) { return emit(id, translate(id)); }
  Value emit(Id id, const Instruction& instruction) { return {copies_[id] = builder_.emit(instruction)}; }

  Builder& builder() { return builder_; }
  Function finish() { return builder_.finish(); }

 private:
  const Function& source_;
  Builder builder_;
  std::vector<Id> copies_;
};

// The listed instructions alone: first the leaves, then the others in that order.
Function reorder(Function function, std::span<const Id> order);

}  // namespace retriever::ir
