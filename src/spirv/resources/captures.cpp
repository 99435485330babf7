#include "spirv/resources/captures.hpp"

#include "base/align.hpp"

namespace retriever::spirv {
namespace {

using Kind = Type::Kind;

// A block's member inherits these from the variable.
struct Place {
  std::optional<uint32_t> buffer;
  std::optional<uint32_t> offset_bytes;
  uint32_t stride_bytes = 0;
};

// Walks a variable's type in the order of its slots.
class Capturer {
 public:
  Capturer(Context& context, const InterfaceVariable& variable) : context_(context), variable_(variable) {}

  void add_variable(Id id) {
    const Type& type = *variable_.pointer.pointee;
    const Type* block = &type;
    while (block->kind == Kind::array) block = block->element;
    Place place = decorated(id, no_member, {});
    if (!context_.module.has(block->id, spv::Decoration::Block)) return add(type, place);
    // Each block of an array goes to the next buffer.
    for (uint32_t element = 0; next_slot_ < variable_.slots.size(); ++element) {
      for (uint32_t i = 0; i < block->members.size(); ++i) {
        Place own = decorated(block->id, i, {place.buffer, {}, place.stride_bytes});
        if (own.buffer) *own.buffer += element;
        if (!own.offset_bytes) own.offset_bytes = place.offset_bytes;
        add(*block->members[i].type, own);
        if (place.offset_bytes) place.offset_bytes = own.offset_bytes;
      }
      place.offset_bytes = decorated(id, no_member, {}).offset_bytes;
    }
  }

 private:
  Place decorated(Id id, uint32_t member, Place place) const {
    context_.module.for_each_decoration(id, [&](const Decoration& decoration) {
      if (decoration.member != member) return;
      if (decoration.kind == spv::Decoration::XfbBuffer) place.buffer = decoration.value;
      if (decoration.kind == spv::Decoration::XfbStride) place.stride_bytes = decoration.value;
      if (decoration.kind == spv::Decoration::Offset) place.offset_bytes = decoration.value;
    });
    return place;
  }

  // The parts are packed tightly, but whatever holds a 64-bit value begins and ends on a multiple of 8.
  void add(const Type& type, Place& place) {
    if (!place.buffer || !place.offset_bytes) {
      next_slot_ += type.slot_count;
      return;
    }
    const uint32_t alignment = ir::bit_width(type.widest) == 64 ? 8 : 4;
    place.offset_bytes = align_up(*place.offset_bytes, alignment);
    if (type.kind == Kind::scalar || type.is_physical_pointer()) return add_slot(place);
    for (uint32_t i = 0; i < type.child_count(); ++i) add(child_of(type, i).type, place);
    place.offset_bytes = align_up(*place.offset_bytes, alignment);
  }

  void add_slot(Place& place) {
    const InterfaceSlot& slot = variable_.slots.at(next_slot_++);
    if (ir::bit_width(slot.type->widest) < 32) fail_invalid("transform feedback of fewer than 32 bits");
    if (*place.buffer >= ir::max_feedback_buffers || slot.stream >= ir::max_streams)
      fail_unsupported("transform feedback from stream %u to buffer %u", slot.stream, *place.buffer);
    if (place.stride_bytes > ir::max_feedback_stride_bytes)
      fail_unsupported("an XfbStride of over %u", ir::max_feedback_stride_bytes);
    if (uint64_t{*place.offset_bytes} + uint64_t{slot.word_count()} * 4 > place.stride_bytes)
      fail_invalid("an output at Offset %u ends past its XfbStride, %u", *place.offset_bytes, place.stride_bytes);
    ir::CapturedBuffer& buffer = context_.shader.captured_buffers[*place.buffer];
    if (buffer.stride_bytes != 0 && (buffer.stride_bytes != place.stride_bytes || buffer.stream != slot.stream))
      fail_invalid("the outputs of XfbBuffer %u differ in their strides or their streams", *place.buffer);
    buffer = {place.stride_bytes, slot.stream};
    for (uint32_t word = 0; word < slot.word_count(); ++word, *place.offset_bytes += 4)
      context_.shader.captured_words.push_back({slot.output_port(word), *place.buffer, *place.offset_bytes});
  }

  Context& context_;
  const InterfaceVariable& variable_;
  size_t next_slot_ = 0;
};

}  // namespace

void add_captures(Context& context, Id id, const InterfaceVariable& variable) {
  Capturer(context, variable).add_variable(id);
}

}  // namespace retriever::spirv
