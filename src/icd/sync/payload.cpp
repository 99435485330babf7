#include "icd/sync/payload.hpp"

#include "icd/failure.hpp"
#include "icd/shared_file.hpp"

namespace retriever::icd {
namespace {

static_assert(std::atomic<uint64_t>::is_always_lock_free, "or it would not work between processes");

// "Retriev", and the kind.
uint64_t tag_of(Payload::Kind kind) { return 0x5265'7472'6965'7600 | static_cast<uint8_t>(kind); }

}  // namespace

Payload::Payload(Kind own_kind, uint64_t initial_value, bool is_exportable) : kind(own_kind) {
  if (is_exportable) {
    mapping_ = map_new_file(file_, "retriever-payload", sizeof(Words), VK_ERROR_OUT_OF_HOST_MEMORY);
    words_ = new (mapping_.data()) Words{.tag = tag_of(kind)};
  }
  words_->value = initial_value;
}

Payload::Payload(Kind own_kind, int descriptor)
    : kind(own_kind), mapping_(map_imported_file(descriptor, sizeof(Words))) {
  words_ = reinterpret_cast<Words*>(mapping_.data());
  if (words_->tag != tag_of(kind)) refuse_file(descriptor, "it was exported from another kind of object");
  file_ = os::File(descriptor);
}

void Payload::raise_to(uint64_t value) const {
  for (uint64_t old = words_->value; old < value && !words_->value.compare_exchange_weak(old, value);) {
  }
}

int Payload::export_file() const { return export_descriptor(file_); }

void Payloads::import_file(int descriptor, bool is_temporary) {
  auto imported = std::make_shared<const Payload>(permanent_->kind, descriptor);
  restore();
  (is_temporary ? temporary_ : permanent_) = std::move(imported);
}

// Another thread may be reading a timeline's or a fence's, which then has no temporary one.
void Payloads::restore() {
  if (temporary_) temporary_.reset();
}

}  // namespace retriever::icd
