#include "spirv/resources/descriptor.hpp"

#include <algorithm>

#include "ir/memory.hpp"
#include "spirv/resources/access_checks.hpp"
#include "spirv/resources/describe.hpp"
#include "texture/sampling/descriptor.hpp"

namespace retriever::spirv {
namespace {

using Kind = Type::Kind;

const BindingLayout& binding_of(const Pointer& pointer) {
  if (pointer.binding == nullptr) fail_invalid("the pipeline layout lacks the binding of %%%u", pointer.variable);
  return *pointer.binding;
}

// An index past the end reaches the last element that the set was allocated with, or with none a null descriptor.
// So a descriptor can always be loaded, even ahead of the branch that guards its use.
U32 element_of(const Pointer& pointer) {
  if (!pointer.offset.present()) return 0U;
  const BindingLayout& binding = binding_of(pointer);
  if (binding.is_cut == 0 || pointer.offset.constant_bits() == 0U) return min(pointer.offset, U32(binding.count - 1));
  return min(pointer.offset, ir::load_field<U32>(Address(pointer.base), binding.offset_bytes - sizeof(uint32_t)));
}

ir::Access descriptor_field(const Pointer& pointer, size_t offset_bytes) {
  const BindingLayout& binding = binding_of(pointer);
  return {.base = Address(pointer.base),
          .offset = element_of(pointer) * binding.stride_bytes,
          .displacement = static_cast<int64_t>(binding.offset_bytes + offset_bytes),
          .flags = ir::flag::invariant};
}

Address dynamic_offset(const Pointer& pointer) {
  const auto offsets =
      ir::load_field<Address>(resources(), offsetof(ShaderResources, dynamic_offsets) + pointer.set * sizeof(void*));
  const U32 index = element_of(pointer) + binding_of(pointer).first_dynamic_offset;
  return ir::convert<Address>(ir::load<U32>({.base = offsets, .offset = index * 4U, .flags = ir::flag::invariant}));
}

Pointer open_buffer(const Context& context, const Pointer& descriptor) {
  const BindingLayout& binding = binding_of(descriptor);
  const auto storage = static_cast<spv::StorageClass>(context.module.definition(descriptor.variable)[0]);
  Pointer buffer{.space = Pointer::Space::memory, .pointee = descriptor.pointee, .is_buffer = true};
  buffer.is_invariant =
      storage == spv::StorageClass::Uniform && !context.module.has(buffer.pointee->id, spv::Decoration::BufferBlock);
  if (binding.kind == DescriptorKind::inline_block) {
    buffer.base = Address(descriptor.base) + uint64_t{binding.offset_bytes};
    buffer.size_bytes = binding.count;
    return buffer;
  }
  Address address = ir::load<Address>(descriptor_field(descriptor, offsetof(BufferDescriptor, address)));
  if (binding.kind == DescriptorKind::dynamic_buffer) address = address + dynamic_offset(descriptor);
  buffer.base = address;
  buffer.fault = descriptor.fault;
  buffer.is_helper = descriptor.is_helper;
  buffer.size_bytes = ir::load<U32>(descriptor_field(descriptor, offsetof(BufferDescriptor, size_bytes)));
  return buffer;
}

bool suits(DescriptorKind kind, const Type& type) {
  if (type.is_array()) return kind != DescriptorKind::inline_block && suits(kind, *type.element);
  switch (kind) {
    case DescriptorKind::any: return false;
    case DescriptorKind::image: return type.kind == Kind::image;
    case DescriptorKind::sampler: return type.kind == Kind::sampler;
    case DescriptorKind::image_sampler:
      return type.kind == Kind::image || type.kind == Kind::sampler || type.kind == Kind::sampled_image;
    default: return type.kind == Kind::structure;
  }
}

// A uniform texel buffer may be declared as a sampled image.
bool is_texel_buffer(const Context& context, const Type& type) {
  if (type.is_array() || type.kind == Kind::sampled_image) return is_texel_buffer(context, *type.element);
  return type.kind == Kind::image && static_cast<spv::Dim>(context.module.definition(type.id)[1]) == spv::Dim::Buffer;
}

// Of a mutable binding. Its kind stays `any` if its elements are too small for the type.
BindingLayout as_declared(const Context& context, BindingLayout binding, const Type& type) {
  if (type.is_array()) return as_declared(context, binding, *type.element);
  const auto take = [&](DescriptorKind kind, size_t size_bytes) {
    if (binding.stride_bytes >= size_bytes) binding.kind = kind;
  };
  // Where samplers come only with images, a variable for a sampler means that of such a pair.
  if (type.kind == Kind::sampler && binding.sampler_offset_bytes == 0) {
    take(DescriptorKind::sampler, sizeof(texture::SamplerDescriptor));
  } else if (type.kind == Kind::image || is_texel_buffer(context, type)) {
    take(DescriptorKind::image, sizeof(texture::ImageDescriptor));
  } else if (type.kind == Kind::structure) {
    take(DescriptorKind::buffer, sizeof(BufferDescriptor));
  } else {
    take(DescriptorKind::image_sampler, sizeof(texture::ImageDescriptor) + sizeof(texture::SamplerDescriptor));
    binding.sampler_offset_bytes = sizeof(texture::ImageDescriptor);
  }
  return binding;
}

}  // namespace

Pointer point_at_binding(Context& context, Id variable, const Type& pointee) {
  Pointer pointer{.space = Pointer::Space::descriptor, .pointee = &pointee, .variable = variable};
  pointer.set = context.module.decoration(variable, spv::Decoration::DescriptorSet).value_or(0);
  if (pointer.set >= max_descriptor_sets) return pointer;
  const auto& bindings = context.layout.sets[pointer.set].bindings;
  const uint32_t number = context.module.decoration(variable, spv::Decoration::Binding).value_or(0);
  const auto found = std::ranges::find(bindings, number, &BindingLayout::binding);
  if (found == bindings.end() || found->count == 0) return pointer;
  const BindingLayout* binding = &*found;
  if (binding->kind == DescriptorKind::any)
    binding = context.arena.make<BindingLayout>(as_declared(context, *binding, pointee));
  if (!suits(binding->kind, pointee) && !(binding->kind == DescriptorKind::image && is_texel_buffer(context, pointee)))
    return pointer;
  pointer.binding = binding;
  if (const bool checks = context.source.options.checks_accesses; checks || context.source.description) {
    if (const auto buffer = describe_descriptor(context, pointer); buffer && checks)
      watch_buffer(context, pointer, *buffer);
  }
  pointer.base = ir::load_field<Address>(resources(), offsetof(ShaderResources, sets) + pointer.set * sizeof(void*));
  return pointee.kind == Kind::structure ? open_buffer(context, pointer) : pointer;
}

Pointer point_at_push_constants(const Type& pointee) {
  return {.space = Pointer::Space::memory,
          .pointee = &pointee,
          .base = resources(),
          .displacement = offsetof(ShaderResources, push_constants),
          .size_bytes = static_cast<uint32_t>(offsetof(ShaderResources, push_constants) + max_push_constant_bytes),
          .is_invariant = true};
}

Pointer index_descriptors(Context& context, Pointer pointer, U32 index) {
  binding_of(pointer);
  // Without that capability the index is dynamically uniform, and saying so makes the descriptor's fields scalars.
  if (!index.constant_bits() && !context.module.has(spv::Capability::ShaderNonUniform)) index = ir::first(index);
  if (context.source.options.checks_accesses) index = checked_index(context, pointer, index);
  pointer.offset = pointer.offset.present() ? pointer.offset * pointer.pointee->count + index : index;
  pointer.pointee = pointer.pointee->element;
  return pointer.pointee->kind == Kind::structure ? open_buffer(context, pointer) : pointer;
}

void load_descriptor(const Pointer& pointer, Values& values) {
  const BindingLayout& binding = binding_of(pointer);
  const auto address = [&](uint32_t offset_bytes) {
    return Address(pointer.base) +
           ir::convert<Address>(element_of(pointer) * binding.stride_bytes + (binding.offset_bytes + offset_bytes));
  };
  const Kind kind = pointer.pointee->kind;
  if (kind != Kind::sampler) values.push_back(address(0));
  if (kind != Kind::image)
    values.push_back(address(binding.kind == DescriptorKind::image_sampler ? binding.sampler_offset_bytes : 0));
}

}  // namespace retriever::spirv
