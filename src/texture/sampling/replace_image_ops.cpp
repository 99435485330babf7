#include "texture/sampling/replace_image_ops.hpp"

#include <algorithm>
#include <unordered_map>

#include "texture/sampling/image_access.hpp"
#include "texture/sampling/view_call.hpp"

namespace retriever::texture {
namespace {

using namespace ir;
using format::Texel;

// In instructions. Beyond this a shader would take too long to compile, and its remaining ops are calls.
constexpr uint32_t max_growth = 12'000;

// By instruction: whether its lanes are unlikely to be evenly spaced, as after a projection or a dependent read.
std::vector<bool> find_scattered(const Function& function) {
  std::vector<bool> is_scattered(function.size());
  for (Id id = 1; id < function.size(); ++id) {
    const Instruction& instruction = function[id];
    const Op op = instruction.op;
    const bool is_curved =
        op == Op::sqrt || op == Op::result || (op == Op::fdiv && function[instruction.operands[1]].varying);
    const bool inherits = std::ranges::any_of(instruction.operands, [&](Id operand) { return is_scattered[operand]; });
    if (inherits || (is_curved && instruction.varying))
      is_scattered[op == Op::write_variable ? instruction.operands[0] : id] = true;
  }
  return is_scattered;
}

bool can_be_inlined(const BoundImage& bound, Request request) {
  if (bound.traits.are_complete == 0) return false;
  const format::Format* const format = format::find_format(static_cast<VkFormat>(bound.format));
  return format && (request.operation != Operation::write || format->block_width == 1);
}

class Replacement {
 public:
  Replacement(const Function& source, Neighbours neighbours, FunctionRef<BoundImage(Id)> find)
      : source_(source),
        neighbours_(neighbours),
        find_(find),
        is_scattered_(find_scattered(source)),
        rewriter_(source) {}

  Function run() {
    for (Id id = 1; id < source_.size(); ++id) {
      const Instruction& instruction = source_[id];
      if (is_image_op(instruction.op)) {
        results_[id] = replace(id);
      } else if (instruction.op == Op::result) {
        rewriter_.set(id, results_.at(instruction.operands[0])[instruction.immediate]);
      } else if (instruction.op != Op::bundle && kind_of(instruction.op) != OpKind::leaf) {
        follow_regions(instruction.op);
        rewriter_.copy(id);
      }
    }
    return rewriter_.finish();
  }

 private:
  // A descriptor that has been used on the way to the current place. No other may stand for its class, since an
  // application may change those that are not used, even while the shader runs.
  struct Used {
    unsigned depth;
    BoundImage bound;
    Address descriptor;
    Address sampler;
  };

  void follow_regions(Op op) {
    if (op == Op::end || op == Op::begin_else)
      std::erase_if(used_, [&](const Used& used) { return used.depth == depth_; });
    if (op == Op::end) --depth_;
    if (opens_construct(op)) ++depth_;
  }

  const Used& first_of_class(uint8_t BoundImage::* member) const {
    return *std::ranges::find(used_, used_.back().bound.*member, [&](const Used& used) { return used.bound.*member; });
  }

  // Only upright reads of a flat picture can use a window, and not those of shadow maps.
  bool suits_window(Id id, const ImageOp& op, const ViewState& state) const {
    const Request request = op.request;
    if (is_scattered_[id] || request.dimension != Dimension::two || request.arrayed) return false;
    if (request.operation == Operation::read) return true;
    return state.has_mipmaps == 0 && !operands_from<SampleOperands>(op.operands).reference.present();
  }

  Texel replace(Id id) {
    const ImageOp op = translate_image_op(source_, id, rewriter_);
    const BoundImage bound = find_(id);
    const bool has_room = rewriter_.builder().function().size() < id + max_growth;
    if (!has_room || !can_be_inlined(bound, op.request)) return call_view(op);

    // Further taps of an image lie near the first, and find their texels in the cache.
    const bool is_first_use =
        std::ranges::none_of(used_, [&](const Used& used) { return used.descriptor.id == op.descriptor.id; });
    used_.push_back({depth_, bound, op.descriptor, op.sampler});
    const ViewState state = relevant_state(state_of(bound.format, bound.traits), bound.sampler, op.request);
    const AccessContext context{.request = op.request,
                                .state = state,
                                .sampler = relevant_state(bound.sampler, state, op.request),
                                .view = {op.descriptor, first_of_class(&BoundImage::size_class).descriptor},
                                .active_lanes = active(),
                                .neighbours = suits_window(id, op, state) ? neighbours_ : Neighbours::none,
                                .prefetches = state.is_large != 0 && !is_scattered_[id] && is_first_use};
    Texel texel;
    rewriter_.builder().emit_for_all_lanes([&] {
      texel = emit_image_access(context, first_of_class(&BoundImage::sampler_class).sampler, op.operands).texel;
    });
    for (Value& value : texel) value = value.present() ? bit_cast(value, op.type) : value;
    return texel;
  }

  const Function& source_;
  const Neighbours neighbours_;
  const FunctionRef<BoundImage(Id)> find_;
  const std::vector<bool> is_scattered_;
  Rewriter rewriter_;
  std::unordered_map<Id, Texel> results_;
  std::vector<Used> used_;
  unsigned depth_ = 0;
};

}  // namespace

Function replace_image_ops(const Function& source, Neighbours neighbours, FunctionRef<BoundImage(Id)> find) {
  return Replacement(source, neighbours, find).run();
}

}  // namespace retriever::texture
