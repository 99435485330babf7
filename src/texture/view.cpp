#include "texture/view.hpp"

#include <cstring>
#include <utility>

#include "texture/image_routine.hpp"
#include "texture/routine_cache.hpp"
#include "texture/sampling.hpp"

namespace retriever::texture {
namespace {

struct Key {
  Request request;
  SamplerState sampler;
};

// Nobody knows beforehand how often a routine will run. Each time that its calls have doubled, as many again are
// announced, and after this many it is taken to run for good.
constexpr uint32_t counted_calls = 1 << 13;
constexpr uint64_t endless_calls = uint64_t{1} << 30;

ImageDescriptor descriptor_of(const ViewData& data) {
  return {.address = data.planes[0],
          .width = data.levels.width[0],
          .height = data.levels.height[0],
          .slices = data.levels.slices[0],
          .levels = data.last_level + 1,
          .samples = data.samples,
          .row_pitch_bytes = data.levels.row_pitch_bytes[0],
          .slice_pitch_bytes = data.levels.slice_pitch_bytes[0],
          .sample_pitch_bytes = data.sample_pitch_bytes,
          .texel_bytes = data.format->size_bytes};
}

}  // namespace

struct View::Entry {
  uint64_t key;
  std::shared_ptr<jit::Routine> routine;
  const Entry* next;
  mutable std::atomic<uint32_t> calls = 0;
};

View::View(RoutineCache& routines, const ViewDescription& description)
    : description_(description), descriptor_(descriptor_of(description.data)), routines_(routines) {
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
const View::Entry* View::add_entry(uint64_t key) const {
  const ViewState& state = description_.state;
  const auto parts = std::bit_cast<Key>(key);
  const SamplerState sampler = relevant_state(parts.sampler, state, parts.request);
  const Hash hash = hash_object(state, hash_object(std::bit_cast<uint64_t>(Key{parts.request, sampler})));
  auto routine = routines_.find(hash, "image", [&] { emit_image_routine(state, sampler, parts.request); });
  routine->expect(1);
  auto* entry = new Entry{key, std::move(routine), entries_.load()};
  while (!entries_.compare_exchange_weak(entry->next, entry)) {
  }
  return entry;
}

[[gnu::noinline]] uint64_t View::run_cold(uint64_t key, const void* sampler, void* arguments) const noexcept {
  try {
    const Entry* entry = entries_.load(std::memory_order_acquire);
    while (entry != nullptr && entry->key != key) entry = entry->next;
    if (entry == nullptr) entry = add_entry(key);
    const uint32_t calls = entry->calls.fetch_add(1, std::memory_order_relaxed) + 1;
    if (std::has_single_bit(calls)) entry->routine->expect(calls < counted_calls ? calls : endless_calls);
    entry->routine->run(&description_.data, sampler, arguments);
  } catch (...) {
    routines_.record_failure(std::current_exception());
    std::memset(static_cast<std::byte*>(arguments) + vector_offset_bytes(0), 0, size_t{4} * vector_bytes);
  }
  return 0;
}

uint64_t View::run(const View* view, const void* sampler, void* arguments) noexcept {
  const SamplerState state =
      sampler != nullptr ? static_cast<const SamplerDescriptor*>(sampler)->state : SamplerState{};
  const auto key = std::bit_cast<uint64_t>(Key{static_cast<const ArgumentHeader*>(arguments)->request, state});
  const Entry* entry = view->entries_.load(std::memory_order_acquire);
  while (entry != nullptr && entry->key != key) entry = entry->next;
  if (entry == nullptr || entry->calls.load(std::memory_order_relaxed) < counted_calls) {
    return view->run_cold(key, sampler, arguments);
  }
  entry->routine->run(&view->description_.data, sampler, arguments);
  return 0;
}

}  // namespace retriever::texture
