#include "debug/draw_watch.hpp"

#include <bit>
#include <cmath>
#include <cstring>
#include <tuple>

#include "base/align.hpp"
#include "debug/text.hpp"
#include "debug/trace/draw_trace.hpp"
#include "debug/trace/trace_file.hpp"

namespace retriever::debug {
namespace {

// Written so that it becomes vector code: it reads every position of every draw.
bool has_non_finite(std::span<const raster::PositionVector> vectors) {
  // Adding one to an exponent carries into the sign bit only when it is all ones, as for an infinity or a NaN.
  uint32_t carries = 0;
  for (const raster::PositionVector& vector : vectors) {
    for (const auto& lanes : vector.components) {
      for (const float value : lanes) carries |= (std::bit_cast<uint32_t>(value) & 0x7F800000) + 0x00800000;
    }
  }
  return carries >> 31 != 0;
}

bool is_finite(const std::array<float, 4>& position) {
  return std::ranges::all_of(position, [](float value) { return std::isfinite(value); });
}

std::string among(uint64_t count, const char* things) {
  return count == 1 ? "the only one in this draw" : join("first of ", count, " such ", things, " in this draw");
}

}  // namespace

void DrawWatch::Occurrences::add(const Occurrences& more) {
  const uint64_t total = count + more.count;
  if (more.count != 0 &&
      (count == 0 || std::tie(more.instance, more.vertex, more.view) < std::tie(instance, vertex, view)))
    *this = more;
  count = total;
}

DrawWatch::DrawWatch(const RecordedCommand& recorded, Labels labels, const DrawFacts& draw, const void* resources)
    : subject_(recorded, std::move(labels)),
      draw_(draw),
      resources_(subject_, &draw_, resources),
      is_traced_(trace_wants(subject_.number)) {
  check_draw(subject_, draw);
  attributes_.reserve(recorded.pipeline->stage(ir::Stage::vertex).description.inputs.size());
  for (uint32_t location = 0; location < vertex_fetch::max_attributes; ++location) {
    const vertex_fetch::Attribute& given = draw.fetched.attributes[location];
    if (given.format == VK_FORMAT_UNDEFINED) continue;
    const format::Format& format = format::get_format(given.format);
    const bool is_packed = std::strstr(format.name, "PACK") != nullptr;
    const FetchedAttribute& attribute = attributes_.emplace_back(
        FetchedAttribute{.location = location,
                         .binding = given.binding,
                         .offset_bytes = given.offset_bytes,
                         .alignment_bytes = is_packed ? format.size_bytes : format.size_bytes / format.channel_count(),
                         .format = &format,
                         .bound = &draw.buffers.bindings[given.binding],
                         .is_instance_rate = (draw.fetched.instance_rate_bindings >> given.binding & 1) != 0,
                         .is_packed = is_packed});
    may_be_misaligned_ |= attribute.is_misaligned(0) || attribute.is_misaligned(1);
  }
}

void DrawWatch::begin_trace() const { trace_draw(subject_, draw_, attributes_); }

void DrawWatch::observe(const ShadedBatch& batch) {
  if (!batch.is_in_bounds || may_be_misaligned_) {
    for (size_t index = 0; index < attributes_.size(); ++index) observe_fetches(batch, index);
  }
  const bool are_final = draw_.last_shader.stage == ir::Stage::vertex;
  if (are_final && has_non_finite({batch.positions, divide_up(batch.vertex_count, ir::lane_count)}))
    observe_positions(batch);
  if (is_traced_) trace_vertices(subject_.number, attributes_, batch);
}

void DrawWatch::observe_primitives(const raster::Batch& batch, const stages::Topology& topology, uint32_t view) {
  if (is_traced_) trace_primitives(subject_.number, batch, topology, view);
  if (!has_non_finite({batch.positions, divide_up(batch.vertex_count, ir::lane_count)})) return;
  non_finite_primitives_ += std::ranges::count_if(batch.primitives, [&](const raster::Primitive& primitive) {
    return !std::ranges::all_of(std::span(primitive).first(topology.corners),
                                [&](uint16_t slot) { return is_finite(position_at(batch.positions, slot)); });
  });
}

void DrawWatch::observe_fetches(const ShadedBatch& batch, size_t index) {
  const FetchedAttribute& attribute = attributes_[index];
  AttributeFaults found;
  for (uint32_t n = 0; n < batch.vertex_count; ++n) {
    const uint32_t instance = batch.instance_index + batch.instance_offsets[n];
    const uint32_t element = attribute.element(batch.vertex_indices[n], instance, draw_.call.first_instance);
    if (attribute.is_outside(element)) {
      found.outside.add({1, instance, batch.vertex_indices[n]});
    } else if (may_be_misaligned_ && attribute.is_misaligned(element)) {
      found.misaligned.add({1, instance, batch.vertex_indices[n]});
    }
  }
  const std::lock_guard lock(mutex_);
  faults_.resize(attributes_.size());
  faults_[index].outside.add(found.outside);
  faults_[index].misaligned.add(found.misaligned);
}

void DrawWatch::observe_positions(const ShadedBatch& batch) {
  Occurrences found;
  for (uint32_t n = 0; n < batch.vertex_count; ++n) {
    const std::array<float, 4> position = batch.position(n);
    if (is_finite(position)) continue;
    found.add({1, batch.instance_index + batch.instance_offsets[n], batch.vertex_indices[n], batch.view, position});
  }
  const std::lock_guard lock(mutex_);
  non_finite_.add(found);
}

std::string DrawWatch::arithmetic(const FetchedAttribute& attribute, const Occurrences& first) const {
  const uint32_t base = draw_.call.first_instance;
  const uint32_t element = attribute.element(first.vertex, first.instance, base);
  std::string text;
  if (!attribute.is_instance_rate) {
    append(text, "\n  vertex ", first.vertex, ": element = ");
    const int64_t offset = draw_.call.vertex_offset;
    if (draw_.call.indexed)
      append(text, "index ", static_cast<uint32_t>(element - offset), " + vertexOffset ", offset, " = ");
  } else if (attribute.bound->divisor == 0) {
    append(text, "\n  instance ", first.instance, ": with divisor 0, element = firstInstance = ");
  } else {
    append(text, "\n  instance ", first.instance, ": element = ", base, " + (", first.instance, " - ", base, ") / ",
           attribute.bound->divisor, " = ");
  }
  const uint64_t bind_offset = subject_.recorded.input->vertices[attribute.binding].offset_bytes;
  const uint64_t start = bind_offset + attribute.start_bytes(element);
  append(text, element, "\n  bytes ", bind_offset, " + ", element, " * ", attribute.bound->stride_bytes, " + ",
         attribute.offset_bytes, " = ", start, "..", start + attribute.format->size_bytes - 1);
  return text;
}

void DrawWatch::add_faults(const FetchedAttribute& attribute, const AttributeFaults& faults) {
  const BoundBuffer& bound = subject_.recorded.input->vertices[attribute.binding];
  // A binding without a buffer has had its message.
  if (!bound.buffer || !attribute.bound->address) return;
  const format::Format& format = *attribute.format;
  const std::string name = location_title(subject_, attribute.location);
  if (faults.outside.count != 0) {
    subject_.add("None-02721",
                 join(name, " reads past the end of ", bound.buffer->title(), arithmetic(attribute, faults.outside),
                      ", but ", attribute.bound->size_bytes, " are bound",
                      bound.offset_bytes == 0 ? "" : join(" from ", bound.offset_bytes), " (", format.name, ")\n  ",
                      among(faults.outside.count, "reads"), "; they return (0,0,0,",
                      format.has_channel(3) || format.is_64_bit() ? "0)" : "1)"),
                 bound.buffer, subject_.recorded.pipeline->stage(ir::Stage::vertex).has_robust_vertices);
  }
  if (faults.misaligned.count != 0) {
    subject_.add(attribute.is_packed ? "format-10389" : "format-10390",
                 join(name, " reads a misaligned address in ", bound.buffer->title(),
                      arithmetic(attribute, faults.misaligned), ", but ", format.name, " must start at a multiple of ",
                      attribute.alignment_bytes, "\n  ", among(faults.misaligned.count, "reads")),
                 bound.buffer, subject_.features().legacy_attributes && !format.is_64_bit());
  }
}

void DrawWatch::finish() {
  for (size_t index = 0; index < faults_.size(); ++index) add_faults(attributes_[index], faults_[index]);
  if (non_finite_.count != 0) {
    const auto [x, y, z, w] = non_finite_.position;
    subject_.findings.push_back(
        {.text = join("a position is not finite\n  instance ", non_finite_.instance, ", vertex ", non_finite_.vertex,
                      ": (", decimal(x), ", ", decimal(y), ", ", decimal(z), ", ", decimal(w), ")\n  ",
                      among(non_finite_.count, "vertices")),
         .is_note = true});
  }
  if (non_finite_primitives_ != 0) {
    subject_.findings.push_back(
        {.text = join("a position from the ", stage_name(draw_.last_shader.stage), " shader is not finite\n  ",
                      non_finite_primitives_.load(), non_finite_primitives_ == 1 ? " primitive is" : " primitives are",
                      " dropped from this draw"),
         .is_note = true});
  }
  resources_.finish();
  if (is_traced_) trace_findings(subject_);
  subject_.report();
}

}  // namespace retriever::debug
