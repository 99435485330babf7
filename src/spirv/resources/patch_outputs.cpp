#include "spirv/resources/patch_outputs.hpp"

#include "base/align.hpp"
#include "spirv/module/limits.hpp"

namespace retriever::spirv {
namespace {

ir::PatchWord::Form form_of(const Type& scalar) {
  using enum ir::PatchWord::Form;
  if (ir::bit_width(scalar.widest) >= 32) return word;
  if (scalar.widest != ir::Type::i16) fail_invalid("an output has fewer than 16 bits");
  return scalar.is_float ? half : scalar.is_signed ? signed_short : unsigned_short;
}

// In the order of the type's slots.
void for_each_offset(const Type& type, uint32_t offset_bytes, FunctionRef<void(uint32_t)> visit) {
  if (type.kind == Type::Kind::structure) {
    for (const Member& member : type.members)
      for_each_offset(*member.type, offset_bytes + member.natural_offset_bytes, visit);
  } else if (type.kind == Type::Kind::scalar || type.is_physical_pointer()) {
    visit(offset_bytes);
  } else {
    for (uint32_t i = 0; i < type.count; ++i)
      for_each_offset(*type.element, offset_bytes + i * type.element->natural_bytes, visit);
  }
}

}  // namespace

Pointer place_in_patch(Context& context, const InterfaceVariable& variable, const Type& type) {
  ir::Shader& shader = context.shader;
  const uint32_t start = align_up(shader.shared_bytes, type.natural_alignment);
  if (uint64_t{start} + type.natural_bytes > limit::shared_bytes)
    fail_unsupported("over %u bytes of outputs for a patch", limit::shared_bytes);
  shader.shared_bytes = start + type.natural_bytes;

  const Type& element = variable.is_per_vertex ? *type.element : type;
  size_t next = 0;
  for_each_offset(element, start, [&](uint32_t offset_bytes) {
    const InterfaceSlot& slot = variable.slots.at(next++);
    for (uint32_t word = 0; word < slot.word_count(); ++word) {
      shader.patch_words.push_back({.port = slot.output_port(word),
                                    .offset_bytes = offset_bytes + word * 4,
                                    .vertex_count = variable.is_per_vertex ? type.count : 1,
                                    .stride_bytes = element.natural_bytes,
                                    .form = form_of(*slot.type)});
    }
  });
  return {.space = Pointer::Space::memory,
          .pointee = &type,
          .base = ir::input({ir::PortKind::shared_memory}, ir::Type::i64),
          .offset = U32(ir::input({ir::PortKind::patch_offset}, ir::Type::i32)),
          .displacement = start,
          .size_bytes = shader.shared_bytes,
          .has_explicit_layout = false,
          .is_shared = true,
          .checks_indices = true};
}

}  // namespace retriever::spirv
