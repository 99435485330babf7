// Seeded structured programs that can be emitted as source IR, and run one lane at a time as plain C++.
#pragma once

#include <array>
#include <cstdint>
#include <random>
#include <vector>

#include "ir/control.hpp"

namespace retriever::jit::test {

class RandomProgram {
 public:
  static constexpr unsigned variable_count = 6;
  static constexpr unsigned cell_count = 8;

  // A lane's memory. It starts as the input, and the first cells end as the variables.
  using Cells = std::array<uint32_t, variable_count + cell_count>;

  explicit RandomProgram(uint32_t seed);

  // `cells` is the address of the Cells of 16 lanes.
  void emit(ir::Address cells, ir::U32 uniform, bool suspends) const;
  void run_lane(uint32_t lane, uint32_t uniform, Cells& cells) const;

 private:
  struct Expression {
    enum Kind { constant, uniform, lane, variable, earlier_value, array_slot, cell, arithmetic, choice } kind;
    uint32_t number = 0;
    std::vector<Expression> operands;
  };

  struct Statement {
    enum Kind { assign, define, write_slot, write_cell, branch, block, loop, leave_if, suspend } kind;
    uint32_t number = 0;
    std::vector<Expression> operands;
    std::vector<Statement> body;
    std::vector<Statement> otherwise;
    bool is_label = false;  // Statements in the body may leave it.
  };

  struct Scope {
    unsigned depth = 0;
    unsigned labels = 0;
    bool is_uniform = true;  // No lane has branched away, so a barrier may stand here.
  };

  class Emitter;
  class Lane;

  uint32_t below(uint32_t limit) { return random_() % limit; }
  Expression make_expression(unsigned depth, bool is_uniform);
  Statement make_statement(Scope scope);
  std::vector<Statement> make_body(Scope scope);

  std::mt19937 random_;
  uint32_t value_count_ = 0;
  std::vector<uint32_t> visible_values_;  // Those whose definition dominates the place that is being made.
  std::vector<Statement> body_;
};

}  // namespace retriever::jit::test
