#include "jit/orc/access_groups.hpp"

#include <algorithm>

namespace retriever::jit::orc {
namespace {

using ir::Id;
using ir::Instruction;
using ir::Op;

// Larger groups keep more values alive than there are registers, and save only address arithmetic.
constexpr size_t max_members = 16;

int64_t end_of(const Member& member) { return member.displacement + ir::byte_size(member.type); }

void cut_into_pieces(int64_t start, int64_t end, std::vector<Piece>& pieces) {
  for (int64_t at = start; at < end;) {
    unsigned size = 16;
    while (size > end - at) size /= 2;
    // One row that overlaps the one before costs less than two short ones.
    if (end - at == 12 && at > start) return pieces.push_back({end - 16, 16});
    pieces.push_back({at, size});
    at += size;
  }
}

std::vector<Piece> plan_pieces(std::vector<Member> members) {
  std::sort(members.begin(), members.end(), [](auto& a, auto& b) { return a.displacement < b.displacement; });
  std::vector<Piece> pieces;
  int64_t start = members[0].displacement;
  int64_t end = start;
  for (const Member& member : members) {
    if (member.displacement > end || (member.displacement - start) % std::min(ir::byte_size(member.type), 4U) != 0) {
      cut_into_pieces(start, end, pieces);
      start = end = member.displacement;
    }
    end = std::max(end, end_of(member));
  }
  cut_into_pieces(start, end, pieces);
  return pieces;
}

class Grouper {
 public:
  explicit Grouper(const ir::Function& function) : function_(function), groups_(function.size()) {}

  std::vector<AccessGroup> run() {
    for (Id id = 1; id < function_.size(); ++id) visit(id);
    close_stores();
    for (AccessGroup& group : groups_) {
      if (!group.members.empty()) group.pieces = plan_pieces(group.members);
    }
    return std::move(groups_);
  }

 private:
  void visit(Id id) {
    const Instruction& instruction = function_[id];
    const Op op = instruction.op;
    const ir::OpKind kind = ir::kind_of(op);
    if (kind == ir::OpKind::control) {
      close_stores();
      open_loads_.clear();
    }
    if (ir::family_of(op) != ir::OpFamily::memory) return;
    if (kind == ir::OpKind::effect) std::erase_if(open_loads_, [&](Id load) { return !is_invariant(load); });
    if (instruction.varying && (op == Op::store || op == Op::store_strided)) return add_store(id);
    if (kind == ir::OpKind::effect || !is_invariant(id)) close_stores();
    if (instruction.varying && (op == Op::load || op == Op::load_strided)) add_load(id);
  }

  bool is_invariant(Id id) const { return function_[id].flags & ir::flag::invariant; }

  // Members never overlap, so that no byte has two meanings or two values.
  bool can_join(const std::vector<Member>& members, const Member& added) const {
    const Instruction& a = function_[members[0].id];
    const Instruction& b = function_[added.id];
    if (a.op != b.op || !std::equal(a.operands.begin(), a.operands.begin() + 3, b.operands.begin())) return false;
    if (members.size() >= max_members || is_invariant(members[0].id) != is_invariant(added.id)) return false;
    if (is_plain_vector(members[0]) || is_plain_vector(added)) return false;
    const auto far = [&](auto& m) { return std::abs(m.displacement - added.displacement) > max_group_bytes - 8; };
    if (std::any_of(members.begin(), members.end(), far)) return false;
    const auto overlaps = [&](auto& m) { return m.displacement < end_of(added) && added.displacement < end_of(m); };
    return std::none_of(members.begin(), members.end(), overlaps);
  }

  bool is_plain_vector(const Member& member) const {
    const Instruction& stride = function_[function_[member.id].operands[1]];
    return stride.op == Op::constant && stride.type == ir::Type::i32 && stride.immediate <= ir::byte_size(member.type);
  }

  // A load joins a group whose bytes it touches or nearly does: moving a far one up gains no width.
  void add_load(Id id) {
    const Member added{id, function_[id].type, static_cast<int64_t>(function_[id].immediate)};
    const auto near = [&](auto& m) {
      return m.displacement <= end_of(added) + 8 && added.displacement <= end_of(m) + 8;
    };
    for (const Id first : open_loads_) {
      std::vector<Member>& members = groups_[first].members;
      if (can_join(members, added) && std::any_of(members.begin(), members.end(), near))
        return members.push_back(added);
    }
    groups_[id].members = {added};
    constexpr size_t max_open_groups = 32;
    if (open_loads_.size() == max_open_groups) open_loads_.erase(open_loads_.begin());
    open_loads_.push_back(id);
  }

  void add_store(Id id) {
    const Member added{id, function_[function_[id].operands[3]].type, static_cast<int64_t>(function_[id].immediate)};
    if (!open_stores_.empty() && !can_join(open_stores_, added)) close_stores();
    open_stores_.push_back(added);
  }

  void close_stores() {
    if (!open_stores_.empty()) groups_[open_stores_.back().id].members = open_stores_;
    open_stores_.clear();
  }

  const ir::Function& function_;
  std::vector<AccessGroup> groups_;
  std::vector<Id> open_loads_;
  std::vector<Member> open_stores_;
};

}  // namespace

std::vector<AccessGroup> find_access_groups(const ir::Function& lowered) { return Grouper(lowered).run(); }

}  // namespace retriever::jit::orc
