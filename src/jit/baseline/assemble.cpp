#include "jit/baseline/assemble.hpp"

#include "jit/baseline/step_encoder.hpp"

namespace retriever::jit::baseline {
namespace {

constexpr uint8_t push = 0x50;
constexpr uint8_t pop = 0x58;

class Assembler {
 public:
  explicit Assembler(const Interpreter& program)
      : steps_(program.steps()),
        end_of_variables_(program.end_of_variables()),
        a_(program),
        result_{.constants = make_constants(program)},
        is_destination_(steps_.size() + 1),
        starts_(steps_.size()) {}

  Assembled run() {
    for (size_t index = 0; index < steps_.size(); ++index) {
      if (is_control(index) && steps_[index].shape.op != Op::suspend) is_destination_[destination_of(index)] = true;
    }
    // Three pushes leave the stack aligned for calls.
    a_.bytes({push + rbx, push + rbp, push + rax});
    a_.general(general::load, true, rbx, rdi);
    a_.load_address(rbp, result_.constants.data());
    a_.vector(vex::bit_xor, spare, spare, spare);
    for (uint32_t at = slot::first_free; at < end_of_variables_; at += 32)
      a_.vector(vex::store, spare, 0, memory(rbx, at));
    for (size_t index = 0; index < steps_.size(); ++index) add_step(index);
    for (const auto& [jump, destination] : jumps_) a_.aim(jump, starts_[destination]);
    result_.code.bytes = std::move(a_.code());
    return std::move(result_);
  }

 private:
  bool is_control(size_t index) const { return ir::kind_of(steps_[index].shape.op) == ir::OpKind::control; }
  size_t destination_of(size_t index) const { return index + static_cast<int32_t>(steps_[index].result); }

  void add_step(size_t index) {
    if (is_destination_[index]) {
      a_.write_back_all();
      a_.forget_all();
    }
    starts_[index] = a_.here();
    if (index == 0 || is_destination_[index] || is_control(index - 1)) count_work_from(index);
    a_.start_step(index);
    const Op op = steps_[index].shape.op;
    if (is_control(index)) return add_control(index);
    const bool is_memory = ir::family_of(op) == ir::OpFamily::memory;
    if (is_memory ? assemble_memory_step(a_)
                  : assemble_vector_step(a_) || assemble_narrow_step(a_) || assemble_scalar_step(a_)) {
      a_.release_dying_operands();
    } else {
      call_handler();
    }
  }

  void count_work_from(size_t index) {
    uint32_t work = work_of(steps_[index].shape);
    while (!is_control(index) && !is_destination_[++index]) work += work_of(steps_[index].shape);
    constexpr Register add = 0;
    a_.general(general::with_constant, true, add, memory(rbx, slot::work));
    a_.word(work);
  }

  void call_handler() {
    constexpr Register call = 2;
    a_.write_back_all();
    a_.forget_all();
    a_.put_constants_in_slots();
    result_.handled_steps.push_back({a_.step(), {.handler = stop}});
    a_.load_address(rdi, result_.handled_steps.back().data());
    a_.general(general::load, true, rsi, rbx);
    a_.general(general::indirect, false, call, memory(rdi, offsetof(Step, handler)));
  }

  void add_control(size_t index) {
    const Op op = steps_[index].shape.op;
    if (op == Op::suspend) {
      const std::initializer_list<uint8_t> zero_upper_halves = {0xC5, 0xF8, 0x77};
      constexpr uint8_t return_to_caller = 0xC3;
      a_.bytes(zero_upper_halves);
      a_.bytes({pop + rax, pop + rbp, pop + rbx, return_to_caller});
      return a_.forget_all();
    }
    a_.write_back_all();
    // The second operand of a plain condition is zero, so both kinds of branch are taken on equality.
    if (op != Op::jump) {
      a_.load_rax(false, a_.in_memory(0));
      a_.general(general::compare, false, rax, a_.in_memory(1));
    }
    jumps_.emplace_back(a_.jump(op == Op::jump ? always : equal), destination_of(index));
  }

  const std::vector<Step>& steps_;
  const uint32_t end_of_variables_;
  StepEncoder a_;
  Assembled result_;
  std::vector<bool> is_destination_;
  std::vector<size_t> starts_;
  std::vector<std::pair<size_t, size_t>> jumps_;
};

}  // namespace

bool is_available(Isa isa) { return isa >= Isa::avx2; }

Assembled assemble(const Interpreter& program) { return Assembler(program).run(); }

}  // namespace retriever::jit::baseline
