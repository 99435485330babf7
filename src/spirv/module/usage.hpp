// How an entry point uses variables: which it names at all, and which are only tables of constants.
#pragma once

#include <vector>

#include "spirv/module/module.hpp"

namespace retriever::spirv {

constexpr bool is_variable(spv::Op op) { return op == spv::Op::OpVariable || op == spv::Op::OpUntypedVariableKHR; }

class Usage {
 public:
  Usage(const Module& module, Id entry_function);

  bool is_used(Id variable) const { return records_[module_.position(variable)].is_used; }
  // The one constant that a variable is ever given, if it is also indexed at run time; else 0.
  Id table_of(Id variable) const;

 private:
  struct Record {
    uint32_t root = 0;  // Of a pointer: its variable's position.
    Id constant = 0;
    bool is_used = false;
    bool may_change = false;
    bool is_indexed = false;
  };

  void scan(const Instruction& in);
  void assign(Record& variable, Id value) const;
  bool is_constant(Id id) const;
  Record& root_of(Id pointer) { return records_[records_[module_.find(pointer)].root]; }

  const Module& module_;
  std::vector<Record> records_;  // By position in the module; the first absorbs what is not a variable.
  std::vector<Id> functions_;
};

}  // namespace retriever::spirv
