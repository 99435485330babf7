#include "icd/pipeline/shader_binary.hpp"

#include <algorithm>
#include <cstring>

namespace retriever::icd {
namespace {

constexpr std::array<char, 8> magic{'R', 'T', 'R', 'V', 'S', 'H', 'D', 'R'};

// The constants, the words and the entry point's name follow it, and a hash of all that ends the binary.
struct Header {
  std::array<char, 8> magic;
  uint32_t version;
  uint32_t stage;
  uint32_t constant_count;
  uint32_t word_count;
  uint64_t name_bytes;
};

template <class T>
void append(std::vector<std::byte>& binary, std::span<const T> items) {
  binary.insert(binary.end(), std::as_bytes(items).begin(), std::as_bytes(items).end());
}

// Takes that many items from the front of `rest`.
template <class Container>
bool take(std::span<const std::byte>& rest, uint64_t count, Container& items) {
  if (count > rest.size() / sizeof items[0]) return false;
  items.resize(count);
  const auto bytes = std::as_writable_bytes(std::span(items));
  std::copy_n(rest.begin(), bytes.size(), bytes.begin());
  rest = rest.subspan(bytes.size());
  return true;
}

}  // namespace

std::vector<std::byte> ShaderCode::binary() const {
  const Header header{magic,
                      shader_binary_version,
                      static_cast<uint32_t>(stage),
                      static_cast<uint32_t>(specialization.size()),
                      static_cast<uint32_t>(words.size()),
                      entry_point.size()};
  std::vector<std::byte> binary;
  append<Header>(binary, {&header, 1});
  append<spirv::Specialization>(binary, specialization);
  append<uint32_t>(binary, words);
  append<char>(binary, entry_point);
  const Hash hash = hash_bytes(binary.data(), binary.size());
  append<Hash>(binary, {&hash, 1});
  return binary;
}

std::optional<ShaderCode> ShaderCode::from_binary(std::span<const std::byte> binary) {
  Header header;
  Hash hash;
  if (binary.size() < sizeof header + sizeof hash) return {};
  const std::span<const std::byte> hashed = binary.first(binary.size() - sizeof hash);
  std::memcpy(&header, binary.data(), sizeof header);
  std::memcpy(&hash, binary.data() + hashed.size(), sizeof hash);
  if (header.magic != magic || header.version != shader_binary_version ||
      header.stage > static_cast<uint32_t>(ir::Stage::compute) || hash != hash_bytes(hashed.data(), hashed.size()))
    return {};
  ShaderCode code{.stage = static_cast<ir::Stage>(header.stage)};
  std::span<const std::byte> rest = hashed.subspan(sizeof header);
  if (!take(rest, header.constant_count, code.specialization) || !take(rest, header.word_count, code.words) ||
      !take(rest, header.name_bytes, code.entry_point) || !rest.empty())
    return {};
  return code;
}

}  // namespace retriever::icd
