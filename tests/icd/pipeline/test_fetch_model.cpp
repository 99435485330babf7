// Vertex fetch against the scalar model: divisors, every code of every conversion, and random draws.
#include <algorithm>
#include <catch2/catch_test_macros.hpp>
#include <catch2/generators/catch_generators.hpp>

#include "icd/support/devices.hpp"
#include "icd/support/fetch.hpp"
#include "icd/support/random.hpp"

using namespace support;

namespace {

constexpr uint32_t inputs_per_type = 3;

uint32_t first_location(const Format& format) {
  if (format.numeric == Numeric::sint) return int_location;
  return format.numeric == Numeric::uint ? uint_location : float_location;
}

// Each channel of up to 16 bits takes all of its codes, in an order of its own.
Fetch every_code(const Format& format) {
  unsigned widest_bits = 0;
  for (const Format::Channel& channel : format.channels) widest_bits = std::max(widest_bits, channel.bits);
  // A shared exponent meets every mantissa.
  const bool shared_exponent = format.channels[0].name == 'E';
  const uint32_t count = shared_exponent ? 1 << 14 : widest_bits > 16 ? 1 << 10 : 1 << widest_bits;
  Bytes bytes(size_t(count) * format.size_bytes + sizeof(uint64_t));
  for (const Format::Channel& channel : format.channels) {
    for (uint32_t vertex = 0; vertex < count; ++vertex) {
      const uint32_t mixed =
          channel.name == 'E' ? vertex >> 9 : vertex * (0x9e3779b1 + 2 * channel.first_bit) + channel.name;
      uint8_t* place = &bytes[vertex * format.size_bytes + channel.first_bit / 8];
      uint64_t word = 0;
      std::memcpy(&word, place, sizeof word);
      word |= (mixed & ((uint64_t(1) << channel.bits) - 1)) << channel.first_bit % 8;
      std::memcpy(place, &word, sizeof word);
    }
  }
  bytes.resize(size_t(count) * format.size_bytes);
  return {.streams = {{{0, format.size_bytes}, bytes}},
          .attributes = {{first_location(format), 0, format.format, 0}},
          .count = count};
}

void choose_draw(Random& random, Fetch& fetch) {
  fetch.count = 1 + random.below(random.pick({4, 20, 70, 3000}));
  fetch.instances = 1 + random.below(fetch.count > 70 ? 2 : random.pick({1, 6, 90}));
  fetch.first = random.one_in(2) ? 0 : random.below(40);
  fetch.first_instance = random.one_in(3) ? 0 : random.below(40);
  fetch.indirect = random.one_in(4);
  if (random.one_in(2)) return;

  fetch.index_bytes = random.pick({1, 2, 4});
  fetch.vertex_offset = random.one_in(2) ? 0 : random.between(-20, 40);
  const uint32_t range = std::min(1 + random.below(2 * size_t(fetch.count)), fetch.index_bytes == 1 ? 256U : 4000U);
  const bool ordered = random.one_in(3);
  const uint32_t needed = fetch.first + fetch.count;
  fetch.indices.resize(random.one_in(5) ? 1 + random.below(needed) : needed);
  for (uint32_t position = 0; position < fetch.indices.size(); ++position) {
    fetch.indices[position] = ordered ? position % range : random.below(range);
  }
}

// One more than the highest element that the draw reads from a binding.
uint32_t elements_needed(const Fetch& fetch, const client::VertexBinding& binding) {
  if (binding.rate == VK_VERTEX_INPUT_RATE_INSTANCE) {
    return fetch.first_instance + 1 + (binding.divisor ? (fetch.instances - 1) / binding.divisor : 0);
  }
  if (fetch.indices.empty()) return fetch.first + fetch.count;
  return std::max(1, int32_t(std::ranges::max(fetch.indices)) + 1 + fetch.vertex_offset);
}

// Adds attributes on a binding, at locations that are still free. Returns where the furthest of them ends.
uint32_t add_attributes(Random& random, Fetch& fetch, uint32_t binding) {
  const bool packed = random.one_in(2);
  const bool mostly_floats = random.one_in(3);
  uint32_t end = 0;
  for (uint32_t attempts = 1 + random.below(4); attempts > 0; --attempts) {
    const Format& format = mostly_floats
                               ? vertex_format(random.pick({VK_FORMAT_R32_SFLOAT, VK_FORMAT_R32G32_SFLOAT,
                                                            VK_FORMAT_R32G32B32_SFLOAT, VK_FORMAT_R32G32B32A32_SFLOAT}))
                               : vertex_formats()[random.below(vertex_formats().size())];
    const uint32_t location = first_location(format) + random.below(inputs_per_type);
    if (std::ranges::count(fetch.attributes, location, &VkVertexInputAttributeDescription::location)) continue;
    const uint32_t offset = packed ? end : random.below(random.pick({8, 64, 2048}));
    fetch.attributes.push_back({location, binding, format.format, offset});
    end = std::max(end, offset + format.size_bytes);
  }
  return end;
}

void add_stream(Random& random, Fetch& fetch, uint32_t number) {
  const uint32_t end = std::max(add_attributes(random, fetch, number), 1U);
  const uint32_t stride = random.pick({end, end, end, (end + 3) & ~3U, 0U, random.below(80)});
  Stream stream{.binding = {number, std::min(stride, 256U)}};
  if (random.one_in(2)) {
    stream.binding.rate = VK_VERTEX_INPUT_RATE_INSTANCE;
    stream.binding.divisor = random.pick({0U, 1U, 1U, 2U, 3U, 7U, 16U, random.below(50), random.bits()});
  }
  // Most ranges end with the last byte that the draw needs; the others end anywhere before it.
  const uint32_t needed = (elements_needed(fetch, stream.binding) - 1) * stream.binding.stride + end;
  const uint32_t size = random.pick({needed, needed, needed, std::max(needed - 1, 1U), 1 + random.below(needed)});
  const uint32_t unbound_tail = random.one_in(4) ? 1 + random.below(64) : 0;
  if (!fetch.robust || !random.one_in(20)) {
    stream.offset = random.one_in(2) ? 0 : random.below(40);
    stream.bytes = random.bytes(stream.offset + size + unbound_tail);
    if (unbound_tail) stream.size = size;
  }
  fetch.streams.push_back(stream);
}

Fetch random_fetch(uint32_t seed) {
  Random random(seed);
  Fetch fetch{.layout = random.pick({Layout::in_pipeline, Layout::dynamic_strides, Layout::dynamic_input}),
              .robust = random.one_in(2)};
  choose_draw(random, fetch);
  const uint32_t first_number = random.below(32);
  for (uint32_t stream = 1 + random.below(4); stream > 0; --stream) {
    add_stream(random, fetch, (first_number + 7 * stream) % 32);
  }
  return fetch;
}

}  // namespace

TEST_CASE("the divisor rule holds for any divisor, firstInstance and size of instance", "[fetch]") {
  const uint32_t first_instance = GENERATE(0, 1, 5, 17);
  const uint32_t vertices = GENERATE(1, 3, 4, 17);
  Fetch fetch{.count = vertices, .instances = 1100, .first_instance = first_instance, .indirect = vertices == 3};
  const uint32_t divisors[location_count] = {0, 1, 2, 3, 7, 16, 641, 0x80000001, UINT32_MAX};
  const VkFormat formats[] = {VK_FORMAT_R32_SFLOAT, VK_FORMAT_R32_SINT, VK_FORMAT_R32_UINT};
  for (uint32_t location = 0; location < location_count; ++location) {
    fetch.streams.push_back({{location, 4, VK_VERTEX_INPUT_RATE_INSTANCE, divisors[location]}, counting_floats(1200)});
    fetch.attributes.push_back({location, location, formats[location / inputs_per_type], 0});
  }
  CAPTURE(first_instance, vertices);
  CHECK(difference_from_model(fetch) == "");
}

TEST_CASE("a divisor stays exact far from the first instance", "[fetch]") {
  Fetch fetch{.instances = 140000, .first_instance = 3};
  const uint32_t divisors[inputs_per_type] = {7, 65535, 65537};
  for (uint32_t location = 0; location < inputs_per_type; ++location) {
    fetch.streams.push_back({{location, 4, VK_VERTEX_INPUT_RATE_INSTANCE, divisors[location]}, counting_floats(20010)});
    fetch.attributes.push_back({location, location, VK_FORMAT_R32_SFLOAT, 0});
  }
  CHECK(difference_from_model(fetch) == "");
}

TEST_CASE("a firstInstance or vertexOffset near the end of 32 bits reads nothing outside the buffer", "[fetch]") {
  const uint32_t start = GENERATE(0x7ffffff8U, 0xffffffe0U);
  const Fetch fetch{
      .streams = {{{0, 4}, counting_floats(16)}, {{1, 8, VK_VERTEX_INPUT_RATE_INSTANCE, 3}, counting_floats(16)}},
      .attributes = {{0, 0, VK_FORMAT_R32_SFLOAT, 0}, {1, 1, VK_FORMAT_R32G32_SFLOAT, 0}},
      .count = 5,
      .instances = 20,
      .first_instance = start,
      .indices = {0, 31, 32, 35, 47},
      .vertex_offset = int32_t(start),
      .robust = false};
  CHECK(difference_from_model(fetch) == "");
}

TEST_CASE("every plain colour format is a vertex format", "[fetch]") {
  std::vector<std::string> missing;
  for (const Format& format : vertex_formats()) {
    const VkFormatFeatureFlags features = device().format_properties(format.format).bufferFeatures;
    if (!(features & VK_FORMAT_FEATURE_VERTEX_BUFFER_BIT)) missing.push_back(format.name);
  }
  CHECK(missing == std::vector<std::string>{});
}

TEST_CASE("every code of every conversion is correctly rounded", "[conversions]") {
  for (const Format& format : vertex_formats()) CHECK(difference_from_model(every_code(format)) == "");
}

TEST_CASE("random layouts and draws agree with the model, in buffers that end at an unmapped page", "[fetch]") {
  for (uint32_t seed = 0; seed < 150; ++seed) {
    CAPTURE(seed);
    CHECK(difference_from_model(random_fetch(seed)) == "");
  }
}
