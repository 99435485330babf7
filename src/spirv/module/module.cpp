#define SPV_ENABLE_UTILITY_CODE
#include "spirv/module/module.hpp"

#include <algorithm>
#include <cstring>

#include "base/error.hpp"
#include "spirv/module/limits.hpp"

namespace retriever::spirv {
namespace {

using enum spv::Op;

constexpr size_t header_words = 5;
constexpr uint32_t newest_version = 0x10600;

void check_header(std::span<const uint32_t> words) {
  if (words.size() < header_words || words[0] != spv::MagicNumber) fail_invalid("the code is not SPIR-V");
  if (words[1] > newest_version)
    fail_unsupported("SPIR-V %u.%u is newer than 1.6", words[1] >> 16, words[1] >> 8 & 0xFF);
  if (words.size() > limit::module_words) fail_unsupported("the module has over %u words", limit::module_words);
  if (words[3] > limit::id_bound) fail_unsupported("the module's id bound is over %u", limit::id_bound);
}

Instruction decode(std::span<const uint32_t> words) {
  Instruction instruction{.op = static_cast<spv::Op>(words[0] & spv::OpCodeMask), .operands = words.subspan(1)};
  bool has_result = false;
  bool has_type = false;
  spv::HasResultAndType(instruction.op, &has_result, &has_type);
  if (has_type) instruction.type = instruction[0];
  if (has_result) instruction.result = instruction[has_type];
  instruction.operands = instruction.from(has_type + has_result);
  return instruction;
}

}  // namespace

const char* name_of(spv::Op op) { return spv::OpToString(op); }
const char* name_of(spv::BuiltIn built_in) { return spv::BuiltInToString(built_in); }
const char* name_of(spv::ExecutionMode mode) { return spv::ExecutionModeToString(mode); }
const char* name_of(spv::StorageClass storage) { return spv::StorageClassToString(storage); }

void Instruction::fail_missing_operand() const { fail_invalid("%s has too few operands", name_of(op)); }

std::string_view Instruction::string(uint32_t index) const {
  const auto words = from(index);
  const auto* text = reinterpret_cast<const char*>(words.data());
  const size_t length = strnlen(text, words.size_bytes());
  if (length == words.size_bytes()) fail_invalid("a string of %s has no end", name_of(op));
  return {text, length};
}

Module::Module(std::span<const uint32_t> words) : instructions_(1), decorations_(1) {
  check_header(words);
  ids_.resize(words[3]);
  instructions_.reserve(words.size() / 3);
  for (size_t at = header_words; at < words.size();) {
    const size_t count = words[at] >> spv::WordCountShift;
    if (count == 0 || count > words.size() - at) fail_invalid("the instruction at word %zu has a wrong length", at);
    add(decode(words.subspan(at, count)));
    at += count;
  }
  if (declaration_count_ == 0) fail_invalid("the module has no function");
  instructions_.emplace_back();
}

void Module::add(const Instruction& in) {
  if (in.result != 0) {
    if (entry(in.result).position != 0) fail_invalid("%%%u is defined twice", in.result);
    entry(in.result).position = static_cast<uint32_t>(instructions_.size());
  }
  switch (in.op) {
    case OpCapability: capabilities_.push_back(static_cast<spv::Capability>(in[0])); break;
    case OpDecorate:
    case OpDecorateId:
      decorate(in[0], {static_cast<spv::Decoration>(in[1]), no_member, in.size() > 2 ? in[2] : 0});
      break;
    case OpMemberDecorate:
      decorate(in[0], {static_cast<spv::Decoration>(in[2]), in[1], in.size() > 3 ? in[3] : 0});
      break;
    case OpGroupDecorate:
      for (const Id target : in.from(1)) apply_group(in[0], target, no_member);
      break;
    case OpGroupMemberDecorate:
      for (uint32_t i = 1; i < in.size(); i += 2) apply_group(in[0], in[i], in[i + 1]);
      break;
    case OpFunction:
      if (declaration_count_ == 0) declaration_count_ = instructions_.size();
      break;
    default: break;
  }
  instructions_.push_back(in);
}

Module::Entry& Module::entry(Id id) {
  if (id >= ids_.size()) fail_invalid("%%%u is past the module's id bound", id);
  return ids_[id];
}

void Module::decorate(Id id, Decoration decoration) {
  if (decorations_.size() > limit::decorations)
    fail_unsupported("the module has over %u decorations", limit::decorations);
  decoration.next = entry(id).first_decoration;
  entry(id).first_decoration = static_cast<uint32_t>(decorations_.size());
  decorations_.push_back(decoration);
}

void Module::apply_group(Id group, Id target, uint32_t member) {
  for_each_decoration(group,
                      [&](Decoration decoration) { decorate(target, {decoration.kind, member, decoration.value}); });
}

uint32_t Module::position(Id id) const {
  const uint32_t found = find(id);
  if (found == 0) fail_invalid("%%%u is not defined", id);
  return found;
}

std::span<const Instruction> Module::function(Id id) const {
  const auto rest = instructions().subspan(position(id));
  const auto end = std::ranges::find(rest, OpFunctionEnd, &Instruction::op);
  if (rest[0].op != OpFunction || end == rest.end()) fail_invalid("%%%u is not a whole function", id);
  return {rest.begin(), end};
}

std::optional<uint32_t> Module::decoration(Id id, spv::Decoration kind) const {
  std::optional<uint32_t> value;
  for_each_decoration(id, [&](const Decoration& decoration) {
    if (decoration.kind == kind && decoration.member == no_member) value = decoration.value;
  });
  return value;
}

bool Module::has(spv::Capability capability) const {
  return std::ranges::find(capabilities_, capability) != capabilities_.end();
}

}  // namespace retriever::spirv
