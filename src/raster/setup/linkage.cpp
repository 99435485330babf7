#include "raster/setup/linkage.hpp"

#include <algorithm>
#include <bit>
#include <bitset>

namespace retriever::raster {
namespace {

using ir::PortKind;

std::bitset<ir::max_fragment_words> words_read(const ir::Shader& fragment) {
  std::bitset<ir::max_fragment_words> words;
  for (const ir::Instruction& instruction : fragment.body.instructions) {
    if (instruction.op != ir::Op::input) continue;
    const ir::Port port = ir::Port::of(instruction);
    if (port.kind == PortKind::location || port.kind == PortKind::location_at_centroid ||
        port.kind == PortKind::location_at_sample || port.kind == PortKind::location_at_offset) {
      words.set(port.index);
    }
  }
  return words;
}

uint32_t count_written(const ir::Shader& vertex, PortKind kind) {
  uint32_t count = ir::max_distances;
  while (count > 0 && !writes(vertex, {kind, count - 1})) --count;
  return count;
}

// As in most 2D drawing. Perspective correction would then multiply and divide by 1.
bool w_is_one(const ir::Shader& vertex) {
  const auto is_other_w = [&](const ir::Instruction& instruction) {
    if (instruction.op != ir::Op::output || ir::Port::of(instruction) != ir::Port{PortKind::position, 3}) return false;
    const ir::Instruction& w = vertex.body[instruction.operands[0]];
    return w.op != ir::Op::constant || w.immediate != std::bit_cast<uint32_t>(1.0F);
  };
  return writes(vertex, {PortKind::position, 3}) && std::ranges::none_of(vertex.body.instructions, is_other_w);
}

}  // namespace

Linkage::Linkage(const ir::Shader& vertex, const ir::Shader* fragment)
    : clip_distance_count(count_written(vertex, PortKind::clip_distance)),
      cull_distance_count(count_written(vertex, PortKind::cull_distance)) {
  if (fragment) {
    const bool is_flat_on_screen = w_is_one(vertex);
    const auto read = words_read(*fragment);
    const auto dependence = find_output_dependence(vertex);
    for (uint32_t word = 0; word < read.size(); ++word) {
      const bool is_weight = word >= ir::max_location_words;
      if (!read[word] || !(is_weight || writes(vertex, {PortKind::location, word}))) continue;
      const ir::Interpolation& how = fragment->interpolation[word];
      add({PortKind::location, word}, how.flat                                  ? Smoothing::flat
                                      : how.no_perspective || is_flat_on_screen ? Smoothing::linear
                                                                                : Smoothing::perspective);
      if (!how.flat && !is_weight) varyings_.back().dependence = dependence[word];
      has_corner_words |= is_weight;
    }
    if (reads_any(*fragment, PortKind::location_at_corner)) add_corner_words(vertex, *fragment);
    if (reads_any(*fragment, PortKind::primitive_id))
      primitive_id_word = add({PortKind::primitive_id}, Smoothing::flat);
    if (reads_any(*fragment, PortKind::point_coord)) {
      for (uint32_t n = 0; n < 3; ++n) point_coord_word = add({PortKind::point_coord, n}, Smoothing::flat) - n;
    }
  }
  for (uint32_t n = 0; n < clip_distance_count; ++n) add({PortKind::clip_distance, n}, Smoothing::perspective);
  for (uint32_t n = 0; n < cull_distance_count; ++n) {
    cull_distance_word = add({PortKind::cull_distance, n}, Smoothing::perspective) - n;
  }
  const auto add_if_written = [&](PortKind kind) { return writes(vertex, {kind}) ? add({kind}, Smoothing::flat) : 0; };
  point_size_word = add_if_written(PortKind::point_size);
  viewport_word = add_if_written(PortKind::viewport_index);
  layer_word = add_if_written(PortKind::layer);
  record_bytes_ = align_up(header_words + static_cast<uint32_t>(varyings_.size()), 4) * 4;
}

uint32_t Linkage::add(ir::Port port, Smoothing smoothing) {
  varyings_.push_back({port, smoothing});
  return header_words + static_cast<uint32_t>(varyings_.size()) - 1;
}

void Linkage::add_corner_words(const ir::Shader& vertex, const ir::Shader& fragment) {
  for (uint32_t word = 0; word < ir::max_location_words; ++word) {
    const auto at = [&](uint32_t corner) { return ir::Port{PortKind::location_at_corner, 3 * word + corner}; };
    const bool is_read = reads(fragment, at(0)) || reads(fragment, at(1)) || reads(fragment, at(2));
    if (!is_read || !writes(vertex, {PortKind::location, word})) continue;
    add({PortKind::location, word}, Smoothing::flat);
    for (uint32_t corner = 0; corner < 3; ++corner) add(at(corner), Smoothing::flat);
    has_corner_words = true;
  }
}

ConstantWords Linkage::constant_words(uint32_t vertex_rate_locations) const {
  ConstantWords words{};
  for (const Varying& varying : varyings_) {
    if ((varying.dependence & (depends_on_vertex | vertex_rate_locations)) != 0) continue;
    words[varying.port.index / 32] |= 1U << varying.port.index % 32;
  }
  return words;
}

std::optional<uint32_t> Linkage::word_of(ir::Port port) const {
  const auto found = std::ranges::find(varyings_, port, &Varying::port);
  if (found == varyings_.end()) return {};
  return header_words + static_cast<uint32_t>(found - varyings_.begin());
}

}  // namespace retriever::raster
