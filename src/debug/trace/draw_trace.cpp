#include "debug/trace/draw_trace.hpp"

#include <algorithm>
#include <bit>
#include <cmath>

#include "debug/checks/input_rules.hpp"
#include "debug/text.hpp"
#include "debug/trace/trace_file.hpp"
#include "vertex_fetch/index_window.hpp"

namespace retriever::debug {
namespace {

constexpr uint32_t indices_per_record = 1024;

// Ends a list whose every item is followed by a comma.
void close_list(std::string& json) {
  if (json.back() == ',') json.pop_back();
  json += ']';
}

template <class Float>
std::string json_float(Float value) {
  if (value == 0 && std::signbit(value)) return "-0.0";  // Readers take -0 for the integer 0.
  return std::isfinite(value) ? decimal(value) : quote(decimal(value));
}

std::string json_name(const SharedRecord& object) { return object ? quote(object->name()) : "null"; }

const char* json_bool(bool value) { return value ? "true" : "false"; }

// What decides whether the primitives reach a pixel.
void append_state(std::string& json, const DrawFacts& draw) {
  constexpr const char* cull_modes[] = {"NONE", "FRONT", "BACK", "FRONT_AND_BACK"};
  constexpr const char* comparisons[] = {
      "NEVER", "LESS", "EQUAL", "LESS_OR_EQUAL", "GREATER", "NOT_EQUAL", "GREATER_OR_EQUAL", "ALWAYS"};
  const raster::PrimitiveState& primitive = draw.primitive;
  const auto [x, y, width, height, near, far] = draw.viewports[0].viewport;
  const auto [offset, extent] = draw.viewports[0].scissor;
  json += R"(,"state":{"viewport":[)";
  for (const float value : {x, y, width, height, near, far}) append(json, json_float(value), ",");
  close_list(json);
  append(json, R"(,"scissor":[)", offset.x, ",", offset.y, ",", extent.width, ",", extent.height, R"(],"cull_mode":)",
         quote(cull_modes[primitive.cull_mode & 3]), R"(,"front_face":)",
         quote(primitive.front_face == VK_FRONT_FACE_CLOCKWISE ? "CLOCKWISE" : "COUNTER_CLOCKWISE"),
         R"(,"primitive_restart":)", json_bool(primitive.primitive_restart), R"(,"rasterizer_discard":)",
         json_bool(primitive.rasterizer_discard), R"(,"depth_test":)", json_bool(draw.fragment.depth_test),
         R"(,"depth_write":)", json_bool(draw.fragment.depth_write), R"(,"depth_compare":)",
         quote(comparisons[draw.fragment.depth_compare & 7]), R"(,"stencil_test":)",
         json_bool(draw.fragment.stencil_test), "}");
}

void append_layout(std::string& json, const Subject& subject, std::span<const FetchedAttribute> attributes) {
  json += R"(,"bindings":[)";
  for (uint32_t binding = 0; binding < vertex_fetch::max_bindings; ++binding) {
    const auto user = std::ranges::find(attributes, binding, &FetchedAttribute::binding);
    if (user == attributes.end()) continue;
    const BoundBuffer& bound = subject.recorded.input->vertices[binding];
    append(
        json, R"({"binding":)", binding, R"(,"buffer":)", json_name(bound.buffer), R"(,"offset":)", bound.offset_bytes,
        R"(,"size":)", user->bound->size_bytes, R"(,"stride":)", user->bound->stride_bytes,
        user->is_instance_rate ? join(R"(,"rate":"instance","divisor":)", user->bound->divisor) : R"(,"rate":"vertex")",
        "},");
  }
  close_list(json);
  json += R"(,"attributes":[)";
  for (const FetchedAttribute& attribute : attributes) {
    append(json, R"({"location":)", attribute.location, R"(,"name":)", quote(input_name(subject, attribute.location)),
           R"(,"binding":)", attribute.binding, R"(,"format":)", quote(attribute.format->name), R"(,"offset":)",
           attribute.offset_bytes, R"(,"size":)", attribute.format->size_bytes, "},");
  }
  close_list(json);
}

void trace_indices(uint64_t number, const DrawFacts& draw) {
  const vertex_fetch::IndexStream stream(draw.call, draw.buffers.indices, draw.primitive.primitive_restart);
  std::array<uint32_t, indices_per_record> storage;
  for (uint64_t first = 0; first < draw.call.count && trace_has_room(); first += indices_per_record) {
    const auto indices = std::span(storage).first(std::min<uint64_t>(draw.call.count - first, indices_per_record));
    stream.read(static_cast<uint32_t>(first), indices);
    std::string json = join(R"({"type":"indices","draw":)", number, R"(,"vertices":[)");
    for (const uint32_t index : indices)
      append(json, index == stream.restart_index ? "null" : join(index + stream.vertex_offset), ",");
    close_list(json);
    write_trace(json + "}\n");
  }
}

// 64-bit integers are strings, which no reader rounds.
void append_value(std::string& json, const format::Format& format, const CapturedAttribute& captured, uint32_t lane) {
  for (size_t n = 0; n < (format.is_64_bit() ? format.channel_count() : 4); ++n) {
    if (format.is_64_bit()) {
      const uint64_t bits = uint64_t{captured.values[n * 2 + 1][lane]} << 32 | captured.values[n * 2][lane];
      json += !format.is_integer() ? json_float(std::bit_cast<double>(bits))
                                   : quote(format.is_signed() ? join(static_cast<int64_t>(bits)) : join(bits));
    } else {
      const uint32_t bits = captured.values[n][lane];
      json += !format.is_integer() ? json_float(std::bit_cast<float>(bits))
              : format.is_signed() ? join(static_cast<int32_t>(bits))
                                   : join(bits);
    }
    json += ',';
  }
}

void append_fetch(std::string& json, const FetchedAttribute& attribute, const CapturedAttribute& captured,
                  uint32_t lane) {
  const uint32_t element = captured.element[lane];
  append(json, R"({"location":)", attribute.location, R"(,"element":)", element, R"(,"offset":)",
         attribute.start_bytes(element), R"(,"bytes":")");
  for (uint32_t n = 0; n < attribute.format->size_bytes; ++n) {
    const uint32_t byte = captured.bytes[n / 4][lane] >> n % 4 * 8;
    for (const uint32_t digit : {byte >> 4, byte}) json += "0123456789abcdef"[digit & 15];
  }
  json += R"(","value":[)";
  append_value(json, *attribute.format, captured, lane);
  close_list(json);
  if (attribute.is_outside(element)) {
    json += R"(,"fault":"out-of-range")";
  } else if (attribute.is_misaligned(element)) {
    json += R"(,"fault":"misaligned")";
  }
  json += "},";
}

const CapturedAttribute* captured_for(std::span<const FetchedAttribute> attributes, const ShadedBatch& batch,
                                      uint32_t n) {
  return batch.captured + n / ir::lane_count * attributes.size();
}

void append_vertex(std::string& json, uint64_t draw, std::span<const FetchedAttribute> attributes,
                   const ShadedBatch& batch, uint32_t n) {
  append(json, R"({"type":"vertex","draw":)", draw, R"(,"view":)", batch.view, R"(,"instance":)",
         batch.instance_index + batch.instance_offsets[n], R"(,"vertex":)", batch.vertex_indices[n],
         R"(,"position":[)");
  for (const float value : batch.position(n)) append(json, json_float(value), ",");
  close_list(json);
  json += R"(,"attributes":[)";
  const CapturedAttribute* captured = captured_for(attributes, batch, n);
  for (const FetchedAttribute& attribute : attributes) append_fetch(json, attribute, *captured++, n % ir::lane_count);
  close_list(json);
  json += "}\n";
}

// A bit for the position, and then one for each attribute.
uint64_t fault_causes(std::span<const FetchedAttribute> attributes, const ShadedBatch& batch, uint32_t n) {
  uint64_t causes = std::ranges::all_of(batch.position(n), [](float value) { return std::isfinite(value); }) ? 0 : 1;
  const CapturedAttribute* captured = captured_for(attributes, batch, n);
  for (const FetchedAttribute& attribute : attributes) {
    const uint32_t element = captured++->element[n % ir::lane_count];
    causes = causes << 1 | (attribute.is_outside(element) || attribute.is_misaligned(element) ? 1 : 0);
  }
  return causes;
}

}  // namespace

void trace_draw(const Subject& subject, const DrawFacts& draw, std::span<const FetchedAttribute> attributes) {
  const vertex_fetch::DrawCall& call = draw.call;
  std::string json = join(R"({"type":"draw","draw":)", subject.number, R"(,"command":)", quote(subject.recorded.name),
                          R"(,"labels":[)");
  for (const std::string& label : subject.all_labels()) append(json, quote(label), ",");
  close_list(json);
  append(json, R"(,"pipeline":)", json_name(subject.recorded.pipeline->object), R"(,"topology":)",
         quote(topology_name(draw.primitive.topology)), R"(,"count":)", call.count, R"(,"first":)", call.first,
         R"(,"instance_count":)", call.instance_count, R"(,"first_instance":)", call.first_instance,
         R"(,"draw_index":)", call.draw_index);
  if (call.indexed) {
    const BoundBuffer& bound = subject.recorded.input->indices;
    append(json, R"(,"indices":{"buffer":)", json_name(bound.buffer), R"(,"offset":)", bound.offset_bytes,
           R"(,"size":)", draw.buffers.indices.size_bytes, R"(,"stride":)", draw.buffers.indices.index_bytes,
           R"(,"vertex_offset":)", call.vertex_offset, "}");
  }
  if (draw.last_shader.stage != ir::Stage::vertex)
    append(json, R"(,"last_stage":)", quote(stage_name(draw.last_shader.stage)));
  append_state(json, draw);
  append_layout(json, subject, attributes);
  begin_traced_draw(subject.number, json + "}\n");
  if (call.indexed && !subject.is_skipped) trace_indices(subject.number, draw);
}

void trace_vertices(uint64_t draw, std::span<const FetchedAttribute> attributes, const ShadedBatch& batch) {
  size_t written_count = 0;
  if (trace_has_room()) {
    std::string json;
    for (uint32_t n = 0; n < batch.vertex_count; ++n) append_vertex(json, draw, attributes, batch, n);
    written_count = write_trace(json);
  }
  for (auto n = static_cast<uint32_t>(written_count); n < batch.vertex_count; ++n) {
    const uint64_t causes = fault_causes(attributes, batch, n);
    if (causes == 0 || !trace_wants_fault(draw, causes)) continue;
    std::string json;
    append_vertex(json, draw, attributes, batch, n);
    write_faulty_vertex(draw, json);
  }
}

void trace_primitives(uint64_t draw, const raster::Batch& batch, const stages::Topology& topology, uint32_t view) {
  if (!trace_has_room()) return;
  std::string json;
  for (const raster::Primitive& primitive : batch.primitives) {
    append(json, R"({"type":"primitive","draw":)", draw, R"(,"view":)", view, R"(,"positions":[)");
    for (uint32_t corner = 0; corner < topology.corners; ++corner) {
      json += '[';
      for (const float value : position_at(batch.positions, primitive[topology.member_of(corner)]))
        append(json, json_float(value), ",");
      close_list(json);
      json += ',';
    }
    close_list(json);
    json += "}\n";
  }
  write_trace(json);
}

void trace_findings(const Subject& subject) {
  for (const Finding& finding : subject.findings) {
    write_message(subject.number, join(R"({"type":"message","draw":)", subject.number, R"(,"severity":)",
                                       quote(finding.is_note ? "note" : "error"), R"(,"rule":)", quote(finding.rule),
                                       R"(,"text":)", quote(finding.text), "}\n"));
  }
  end_traced_draw(subject.number);
}

}  // namespace retriever::debug
