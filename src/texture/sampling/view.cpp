#include "texture/sampling/view.hpp"

#include <algorithm>
#include <cstring>
#include <utility>

#include "texture/sampling/routine_cache.hpp"
#include "texture/sampling/sampling.hpp"
#include "texture/sampling/view_call.hpp"

namespace retriever::texture {
namespace {

struct Key {
  Request request;
  SamplerState sampler;
};

// Each place in a shader has its own arguments in the frame, but a frame lasts only for a few vectors.
uint32_t& level_guess_for(const ArgumentHeader& header) {
  thread_local std::array<uint32_t, 64> guesses{};
  return guesses[reinterpret_cast<uintptr_t>(&header) / sizeof header % guesses.size()];
}

}  // namespace

struct View::Entry {
  uint64_t key;
  std::shared_ptr<jit::Routine> routine;
  bool guesses_level;
  unsigned offset_vectors;
  const Entry* next;
};

View::View(RoutineCache& routines, const ViewDescription& description)
    : ViewData(description.data), state_(description.state), descriptor_(description.descriptor), routines_(routines) {
  descriptor_.run = run;
  descriptor_.view = this;
}

View::View(RoutineCache& routines, const Image& image, const VkImageViewCreateInfo& info,
           const VkSamplerYcbcrConversionCreateInfo* conversion)
    : View(routines, describe_view(image, info, conversion)) {}

View::View(RoutineCache& routines, VkFormat format, std::byte* address, uint64_t size_bytes)
    : View(routines, describe_view(format, address, size_bytes)) {}

View::~View() {
  for (const Entry* entry = entries_; entry != nullptr;) delete std::exchange(entry, entry->next);
}

// Two threads may add the same key, which does no harm.
[[gnu::noinline]] const View::Entry* View::add_entry(uint64_t key) const {
  const auto parts = std::bit_cast<Key>(key);
  const ViewState state = relevant_state(state_, parts.sampler, parts.request);
  const SamplerState sampler = relevant_state(parts.sampler, state, parts.request);
  const Hash hash = hash_object(state, hash_object(std::bit_cast<uint64_t>(Key{parts.request, sampler})));
  auto routine = routines_.find(hash, "image", [&] { emit_image_routine(state, sampler, parts.request); });
  auto* entry = new Entry{key, std::move(routine), guesses_level(state, parts.request),
                          read_offset_vectors(sampler, state, parts.request), entries_.load()};
  while (!entries_.compare_exchange_weak(entry->next, entry)) {
  }
  return entry;
}

// Nobody knows beforehand how often a routine will run, so it is left to find out by itself when it has turned hot.
uint64_t View::run(const ImageDescriptor* image, const void* sampler, void* arguments) noexcept {
  const auto* view = static_cast<const View*>(image->view);
  const SamplerState state =
      sampler != nullptr ? static_cast<const SamplerDescriptor*>(sampler)->state : SamplerState{};
  const auto key = std::bit_cast<uint64_t>(Key{static_cast<const ArgumentHeader*>(arguments)->request, state});
  try {
    const Entry* entry = view->entries_.load(std::memory_order_acquire);
    while (entry != nullptr && entry->key != key) entry = entry->next;
    if (entry == nullptr) entry = view->add_entry(key);
    auto& header = *static_cast<ArgumentHeader*>(arguments);
    uint32_t* const guess = entry->guesses_level ? &level_guess_for(header) : nullptr;
    if (guess) header.level_guess = *guess;
    entry->routine->run(image, sampler, arguments);
    if (guess) *guess = header.level_guess;
    prefetch_below(image->address, arguments, entry->offset_vectors);
  } catch (...) {
    view->routines_.record_failure(std::current_exception());
    std::memset(static_cast<std::byte*>(arguments) + vector_offset_bytes(0), 0, size_t{4} * vector_bytes);
  }
  return 0;
}

}  // namespace retriever::texture
