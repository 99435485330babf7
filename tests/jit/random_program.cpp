#include "jit/random_program.hpp"

#include <algorithm>

#include "ir/memory.hpp"

namespace retriever::jit::test {
namespace {

using ir::U32;

constexpr uint32_t slot_count = 5;
constexpr uint32_t slot_mask = 7;  // Some indices are out of range.

template <class T>
T combine(uint32_t which, T a, T b) {
  using std::min;
  switch (which % 6) {
    case 0: return a + b;
    case 1: return a - b;
    case 2: return a * b;
    case 3: return a ^ (b >> 3U);
    case 4: return min(a, b);
    default: return a & b;
  }
}

template <class T>
auto holds(T value) {
  return ((value ^ (value >> 2U)) & 3U) < 2U;
}

}  // namespace

RandomProgram::RandomProgram(uint32_t seed) : random_(seed) {
  for (int i = 0; i < 6; ++i) body_.push_back(make_statement({}));
}

RandomProgram::Expression RandomProgram::make_expression(unsigned depth, bool is_uniform) {
  Expression expression{static_cast<Expression::Kind>(below(depth < 2 ? 9 : 5)), below(64)};
  if (is_uniform && expression.kind < Expression::arithmetic) expression.kind = Expression::Kind(below(2));
  if (expression.kind == Expression::earlier_value && visible_values_.empty()) expression.kind = Expression::variable;
  if (expression.kind == Expression::earlier_value) expression.number = visible_values_[below(visible_values_.size())];
  constexpr unsigned operand_counts[] = {0, 0, 0, 0, 0, 1, 1, 2, 3};
  for (unsigned i = 0; i < operand_counts[expression.kind]; ++i) {
    expression.operands.push_back(make_expression(depth + 1, is_uniform));
  }
  return expression;
}

std::vector<RandomProgram::Statement> RandomProgram::make_body(Scope scope) {
  const size_t visible = visible_values_.size();
  ++scope.depth;
  std::vector<Statement> body(1 + below(4));
  for (Statement& statement : body) statement = make_statement(scope);
  visible_values_.resize(visible);
  return body;
}

RandomProgram::Statement RandomProgram::make_statement(Scope scope) {
  Statement statement{static_cast<Statement::Kind>(below(scope.depth < 4 ? 9 : 4)), below(64)};
  if (statement.kind == Statement::leave_if && scope.labels == 0) statement.kind = Statement::loop;
  if (statement.kind == Statement::suspend && !scope.is_uniform) statement.kind = Statement::leave_if;
  if (statement.kind == Statement::leave_if && scope.labels == 0) statement.kind = Statement::assign;
  const bool is_uniform = below(3) == 0;
  statement.operands = {make_expression(0, is_uniform), make_expression(1, false)};
  scope.is_uniform &= is_uniform;
  switch (statement.kind) {
    case Statement::define: visible_values_.push_back(statement.number = value_count_++); break;
    case Statement::leave_if: statement.number %= scope.labels; break;
    case Statement::branch:
      statement.body = make_body(scope);
      if (below(2)) statement.otherwise = make_body(scope);
      break;
    case Statement::block:
    case Statement::loop:
      statement.is_label = !scope.is_uniform;
      scope.labels += statement.is_label;
      // A loop's first value dominates its exits, so it can be used after the loop.
      if (statement.kind == Statement::loop) visible_values_.push_back(statement.number = value_count_++);
      statement.body = make_body(scope);
      break;
    default: break;
  }
  return statement;
}

class RandomProgram::Emitter {
 public:
  Emitter(const RandomProgram& program, ir::Address cells, U32 uniform, bool suspends)
      : cells_(cells), uniform_(uniform), suspends_(suspends), values_(program.value_count_) {
    for (uint32_t i = 0; i < variable_count / 2; ++i) variables_[i].set(ir::load<U32>(cell(i)));
    emit(program.body_);
    for (uint32_t i = 0; i < variable_count; ++i) ir::store(cell(i), variables_[i].get());
  }

 private:
  ir::Access cell(U32 index) const { return {cells_, ir::lane_index() * U32(sizeof(Cells)) + index * 4U}; }

  U32 value(const Expression& expression) {
    std::vector<U32> in;
    for (const Expression& operand : expression.operands) in.push_back(value(operand));
    switch (expression.kind) {
      case Expression::constant: return expression.number;
      case Expression::uniform: return uniform_ + expression.number;
      case Expression::lane: return ir::lane_index();
      case Expression::variable: return variables_[expression.number % variable_count].get();
      case Expression::earlier_value: return values_[expression.number];
      case Expression::array_slot: return U32(ir::read_variable(array_, ir::Type::i32, in[0] & slot_mask));
      case Expression::cell: return ir::load<U32>(cell(in[0] % cell_count + variable_count));
      case Expression::arithmetic: return combine(expression.number, in[0], in[1]);
      default: return select(holds(in[0]), in[1], in[2]);
    }
  }

  void emit_labelled(const Statement& statement, ir::Label label) {
    if (statement.is_label) labels_.push_back(label);
    emit(statement.body);
    if (statement.is_label) labels_.pop_back();
  }

  void emit_loop(const Statement& statement, U32 count) {
    const ir::Variable<U32> round(0U);
    ir::loop([&](ir::Label exit) {
      values_[statement.number] = round.get() + variables_[statement.number % variable_count].get();
      ir::jump_if(round.get() >= count, exit);
      round.set(round.get() + 1U);
      emit_labelled(statement, exit);
    });
  }

  void emit(const std::vector<Statement>& body) {
    for (const Statement& statement : body) {
      const U32 a = value(statement.operands[0]);
      const U32 b = value(statement.operands[1]);
      switch (statement.kind) {
        case Statement::assign: variables_[statement.number % variable_count].set(a); break;
        case Statement::define: values_[statement.number] = a; break;
        case Statement::write_slot: ir::write_variable(array_, a & slot_mask, b); break;
        case Statement::write_cell: ir::store(cell(a % cell_count + variable_count), b); break;
        case Statement::branch:
          ir::when(holds(a), [&] { emit(statement.body); }, [&] { emit(statement.otherwise); });
          break;
        case Statement::block:
          emit_labelled(statement, ir::begin_block());
          ir::end();
          break;
        case Statement::loop: emit_loop(statement, a & 3U); break;
        case Statement::leave_if: ir::jump_if(holds(a), labels_[statement.number]); break;
        case Statement::suspend:
          if (suspends_) ir::emit(ir::Op::suspend, ir::Type::none);
      }
    }
  }

  const ir::Address cells_;
  const U32 uniform_;
  const bool suspends_;
  ir::Variable<U32> variables_[variable_count];
  const ir::Value array_ = ir::make_variable(ir::Type::i32, slot_count);
  std::vector<U32> values_;
  std::vector<ir::Label> labels_;
};

class RandomProgram::Lane {
 public:
  Lane(const RandomProgram& program, uint32_t lane, uint32_t uniform, Cells& cells)
      : lane_(lane), uniform_(uniform), cells_(cells), values_(program.value_count_) {
    std::copy_n(cells.begin(), variable_count / 2, variables_);
    run(program.body_, 0);
    std::copy_n(variables_, variable_count, cells.begin());
  }

 private:
  static constexpr uint32_t no_label = ~0U;

  uint32_t value(const Expression& expression) {
    uint32_t in[3] = {};
    for (size_t i = 0; i < expression.operands.size(); ++i) in[i] = value(expression.operands[i]);
    switch (expression.kind) {
      case Expression::constant: return expression.number;
      case Expression::uniform: return uniform_ + expression.number;
      case Expression::lane: return lane_;
      case Expression::variable: return variables_[expression.number % variable_count];
      case Expression::earlier_value: return values_[expression.number];
      case Expression::array_slot: return (in[0] & slot_mask) < slot_count ? array_[in[0] & slot_mask] : 0;
      case Expression::cell: return cells_[in[0] % cell_count + variable_count];
      case Expression::arithmetic: return combine(expression.number, in[0], in[1]);
      default: return holds(in[0]) ? in[1] : in[2];
    }
  }

  uint32_t run_loop(const Statement& statement, uint32_t count, uint32_t labels) {
    for (uint32_t round = 0;; ++round) {
      values_[statement.number] = round + variables_[statement.number % variable_count];
      if (round >= count) return no_label;
      if (const uint32_t left = run(statement.body, labels); left != no_label) return left;
    }
  }

  // Returns the label that the lane is leaving for. `labels` counts those around the body.
  uint32_t run(const std::vector<Statement>& body, uint32_t labels) {
    for (const Statement& statement : body) {
      const uint32_t a = value(statement.operands[0]);
      const uint32_t b = value(statement.operands[1]);
      uint32_t left = no_label;
      switch (statement.kind) {
        case Statement::assign: variables_[statement.number % variable_count] = a; break;
        case Statement::define: values_[statement.number] = a; break;
        case Statement::write_slot: array_[a & slot_mask] = b; break;
        case Statement::write_cell: cells_[a % cell_count + variable_count] = b; break;
        case Statement::branch: left = run(holds(a) ? statement.body : statement.otherwise, labels); break;
        case Statement::block: left = run(statement.body, labels + statement.is_label); break;
        case Statement::loop: left = run_loop(statement, a & 3, labels + statement.is_label); break;
        case Statement::leave_if: left = holds(a) ? statement.number : no_label; break;
        case Statement::suspend: break;
      }
      if (left < labels) return left;
    }
    return no_label;
  }

  const uint32_t lane_;
  const uint32_t uniform_;
  Cells& cells_;
  uint32_t variables_[variable_count] = {};
  uint32_t array_[slot_mask + 1] = {};
  std::vector<uint32_t> values_;
};

void RandomProgram::emit(ir::Address cells, U32 uniform, bool suspends) const {
  const Emitter emitter(*this, cells, uniform, suspends);
}

void RandomProgram::run_lane(uint32_t lane, uint32_t uniform, Cells& cells) const {
  const Lane model(*this, lane, uniform, cells);
}

}  // namespace retriever::jit::test
