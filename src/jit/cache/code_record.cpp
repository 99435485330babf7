#include "jit/cache/code_record.hpp"

#include <cstring>

namespace retriever::jit {
namespace {

constexpr uint32_t magic = 0x43565452;  // "RTVC"
constexpr uint32_t format_version = 1;

struct Header {
  uint32_t magic;
  uint32_t version;
  uint32_t code_bytes;
  uint32_t entry_offset;
  Hash key;
  Hash checksum;  // Of the fields above and the code.
};

Hash checksum_of(const Header& header, const std::byte* code) {
  return hash_bytes(code, header.code_bytes, hash_bytes(&header, offsetof(Header, checksum)));
}

}  // namespace

void append_record(const CodeRecord& record, std::vector<std::byte>& bytes) {
  const Code& code = record.code;
  Header header{magic, format_version, static_cast<uint32_t>(code.bytes.size()), code.entry_offset, record.key};
  header.checksum = checksum_of(header, code.bytes.data());
  const auto header_bytes = std::as_bytes(std::span(&header, 1));
  bytes.insert(bytes.end(), header_bytes.begin(), header_bytes.end());
  bytes.insert(bytes.end(), code.bytes.begin(), code.bytes.end());
}

std::optional<CodeRecord> take_record(std::span<const std::byte>& bytes) {
  Header header;
  if (bytes.size() < sizeof header) return {};
  std::memcpy(&header, bytes.data(), sizeof header);
  const std::span<const std::byte> rest = bytes.subspan(sizeof header);
  if (header.magic != magic || header.version != format_version || header.code_bytes > rest.size() ||
      header.entry_offset >= header.code_bytes || header.checksum != checksum_of(header, rest.data())) {
    return {};
  }
  bytes = rest.subspan(header.code_bytes);
  return CodeRecord{header.key, {{rest.begin(), rest.begin() + header.code_bytes}, header.entry_offset}};
}

}  // namespace retriever::jit
