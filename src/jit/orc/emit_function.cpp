// Walks a lowered function: its leaves, variables and control flow.
#include <llvm/IR/Module.h>

#include "jit/orc/emitter.hpp"

namespace retriever::jit::orc {
namespace {

class FunctionEmitter {
 public:
  FunctionEmitter(const ir::Function& lowered, Target target, llvm::Function& output)
      : e_(lowered, target, output), groups_(find_access_groups(lowered)), variables_(lowered.size()) {}

  void emit() {
    for (Id id = 1; id < e_.source.size(); ++id) emit_instruction(id);
    e_.CreateRetVoid();
  }

 private:
  struct Region {
    Id opener;
    llvm::BasicBlock* after;      // Where its `end` leads: for a loop, the start.
    llvm::BranchInst* condition;  // Of an `if`.
  };

  void emit_instruction(Id id) {
    const Instruction& instruction = e_.source[id];
    if (ir::family_of(instruction.op) == ir::OpFamily::variable) return emit_variable(id);
    if (instruction.varying && ir::has_trait(instruction.op, ir::trait::addressed) && instruction.op != Op::atomic) {
      const AccessGroup& group = groups_[id];
      if (!group.members.empty() && !emit_small_array(e_, group)) emit_access_group(e_, group);
      return;
    }
    switch (ir::kind_of(instruction.op)) {
      case ir::OpKind::leaf: return e_.define(id, leaf(instruction));
      case ir::OpKind::element_wise: return emit_element_wise(e_, id);
      case ir::OpKind::cross_lane: return emit_cross_lane(e_, id);
      case ir::OpKind::control: return emit_control(id);
      default: return emit_memory(e_, id);
    }
  }

  Parts leaf(const Instruction& instruction) {
    const auto address = [&](Value* start, uint64_t offset) {
      return Parts{e_.CreatePtrToInt(e_.displace(start, static_cast<int64_t>(offset)), e_.getInt64Ty())};
    };
    switch (static_cast<ir::LeafOp>(instruction.op)) {
      case ir::LeafOp::constant:
        return {e_.CreateBitCast(e_.getIntN(ir::bit_width(instruction.type), instruction.immediate),
                                 e_.scalar_type(instruction.type))};
      case ir::LeafOp::parameter: return address(e_.argument(instruction.immediate), 0);
      case ir::LeafOp::frame: return address(e_.argument(3), instruction.immediate);
      case ir::LeafOp::table:
        if (!tables_) {
          tables_ =
              e_.constant_data({reinterpret_cast<const uint8_t*>(e_.source.tables.data()), e_.source.tables.size()});
        }
        return address(tables_, instruction.immediate);
      case ir::LeafOp::lane_index:
        constexpr uint32_t lanes[] = {0, 1, 2, 3, 4, 5, 6, 7, 8, 9, 10, 11, 12, 13, 14, 15};
        return e_.regroup({llvm::ConstantDataVector::get(e_.getContext(), llvm::ArrayRef(lanes))}, e_.part_count);
    }
    llvm_unreachable("an op of another family");
  }

  void emit_variable(Id id) {
    const Instruction& instruction = e_.source[id];
    const Id variable_id = instruction.op == Op::variable ? id : instruction.operands[0];
    const Instruction& variable = e_.source[variable_id];
    const unsigned count = variable.varying ? e_.natural_parts(variable.type) : 1;
    llvm::Type* type =
        variable.varying ? e_.vector_type(variable.type, lane_count / count) : e_.scalar_type(variable.type);
    Parts& locals = variables_[variable_id];
    if (instruction.op == Op::read_variable) {
      Parts value;
      for (Value* local : locals) value.push_back(e_.CreateLoad(type, local));
      return e_.define(id, std::move(value));
    }
    Parts value(count, llvm::Constant::getNullValue(type));
    if (instruction.op == Op::variable) {
      for (unsigned i = 0; i < count; ++i) locals.push_back(e_.new_local(type));
    } else {
      value = variable.varying ? e_.parts(instruction.operands[2], count) : Parts{e_.scalar(instruction.operands[2])};
    }
    for (unsigned i = 0; i < count; ++i) e_.CreateStore(value[i], locals[i]);
  }

  // Ends the current block and starts a new one, which only what is emitted later may lead to.
  llvm::BasicBlock* leave_for(llvm::BasicBlock* destination) {
    destination ? static_cast<Value*>(e_.CreateBr(destination)) : e_.CreateRetVoid();
    e_.SetInsertPoint(e_.new_block());
    return e_.GetInsertBlock();
  }

  // Blocks stay in the order of the source, which is a good layout to start from.
  void fall_into(llvm::BasicBlock* block) {
    e_.CreateBr(block);
    block->moveAfter(e_.GetInsertBlock());
    e_.SetInsertPoint(block);
  }

  void emit_control(Id id) {
    const Instruction& instruction = e_.source[id];
    const Id a = instruction.operands[0];
    switch (static_cast<ir::ControlOp>(instruction.op)) {
      case ir::ControlOp::block: regions_.push_back({id, e_.new_block(), nullptr}); break;
      case ir::ControlOp::loop:
        regions_.push_back({id, e_.new_block(), nullptr});
        fall_into(regions_.back().after);
        break;
      case ir::ControlOp::begin_if: {
        llvm::BasicBlock* then = e_.new_block();
        llvm::BasicBlock* after = e_.new_block();
        regions_.push_back({id, after, e_.CreateCondBr(e_.scalar(a), then, after)});
        e_.SetInsertPoint(then);
        break;
      }
      case ir::ControlOp::begin_else:
        regions_.back().condition->setSuccessor(1, leave_for(regions_.back().after));
        break;
      case ir::ControlOp::end:
        if (e_.source[regions_.back().opener].op == Op::loop) {
          leave_for(regions_.back().after);
        } else {
          fall_into(regions_.back().after);
        }
        regions_.pop_back();
        break;
      case ir::ControlOp::jump:
        leave_for(llvm::find_if(regions_, [&](const Region& region) { return region.opener == a; })->after);
        break;
      case ir::ControlOp::resume:
        resume_ = e_.CreateSwitch(e_.scalar(a), e_.new_block());
        e_.SetInsertPoint(resume_->getDefaultDest());
        break;
      case ir::ControlOp::suspend: resume_->addCase(e_.getInt32(instruction.immediate), leave_for(nullptr));
    }
  }

  Emitter e_;
  const std::vector<AccessGroup> groups_;
  std::vector<Parts> variables_;
  std::vector<Region> regions_;
  Value* tables_ = nullptr;
  llvm::SwitchInst* resume_ = nullptr;
};

}  // namespace

llvm::Function* emit_function(const ir::Function& lowered, Target target, llvm::Module& module, const char* symbol) {
  llvm::Type* pointer = llvm::PointerType::get(module.getContext(), 0);
  auto* type = llvm::FunctionType::get(llvm::Type::getVoidTy(module.getContext()),
                                       {pointer, pointer, pointer, pointer, pointer}, false);
  auto* output = llvm::Function::Create(type, llvm::GlobalValue::ExternalLinkage, symbol, module);
  FunctionEmitter(lowered, target, *output).emit();
  return output;
}

}  // namespace retriever::jit::orc
