#include "raster/tiles/deferred_quads.hpp"

#include <bit>
#include <ranges>

namespace retriever::raster {
namespace {

constexpr uint32_t quads_across = tile_size / 2;
constexpr uint32_t tile_quads = quads_across * quads_across;

uint32_t index_in_tile(uint32_t place) {
  return (place >> 17) % quads_across * quads_across + (place >> 1) % quads_across;
}

void store_four(uint32_t* words, FourWords four) { std::memcpy(words, &four, sizeof four); }

void swap_vectors(QuadList::Words& words, uint32_t a, uint32_t b) {
  const FourWords at_a = QuadList::vector_at(words, a);
  store_four(&words[a], QuadList::vector_at(words, b));
  store_four(&words[b], at_a);
}

bool is_zero(FourWords four) {
  const auto halves = std::bit_cast<std::array<uint64_t, 2>>(four);
  return (halves[0] | halves[1]) == 0;
}

}  // namespace

void DeferredQuads::test(const QuadRun& run, uint32_t samples, bool keeps_results) {
  std::array<uint16_t, size_t{tile_quads} / 4 * max_samples> passed;
  std::fill_n(passed.begin(), run.vector_count * samples, 0);
  quads_.for_each_part(run, [&](const QuadRun& part) {
    sink_.test(part, &passed[size_t{part.first_quad - run.first_quad} / 4 * samples]);
  });
  const auto keep = [&](size_t count) {
    for (size_t vector = 0; vector < run.vector_count; ++vector)
      store_four(&quads_.coverage[run.first_quad + 4 * vector], coverage_of_lanes({&passed[vector * count], count}));
  };
  // The two calls let the compiler make the usual one short.
  if (keeps_results) samples == 1 ? keep(1) : keep(samples);
}

void DeferredQuads::add(const QuadRun& run, const Route& route) {
  if (run.vector_count == 0) return;
  if (route.has_tests) test(run, route.samples->count, route.has_colours || route.is_counted);
  if (route.is_counted) sink_.count(run);
  if (!route.has_colours) return;
  const bool are_quads = run.arrangement == Arrangement::quads;
  may_have_hidden_ |= route.hides && (are_quads || !runs_.empty());
  if (are_quads && !runs_.empty()) {
    QuadRun& last = runs_.back().quads;
    if (last.arrangement == run.arrangement && last.draw == run.draw && last.end_quad() == run.first_quad) {
      last.vector_count += run.vector_count;
      return;
    }
  }
  runs_.push_back({run, &route});
}

void DeferredQuads::remove_hidden() {
  alignas(64) std::array<uint32_t, tile_quads> hidden{};
  for (const auto& [run, route] : runs_ | std::views::reverse) {
    const uint32_t if_hides = route->hides ? ~0U : 0;
    const uint32_t if_hidden = route->may_be_hidden ? ~0U : 0;
    if (run.arrangement == Arrangement::strips) {
      for (uint32_t quad = run.first_quad; quad < run.end_quad(); quad += 4) {
        uint32_t* const at = &hidden[index_in_tile(quads_.places[quad])];
        const FourWords later{at[0], at[1], at[2], at[3]};
        const FourWords own = QuadList::vector_at(quads_.coverage, quad);
        store_four(&quads_.coverage[quad], own & ~(later & if_hidden));
        store_four(at, later | (own & if_hides));
      }
      continue;
    }
    for (uint32_t quad = run.end_quad(); quad-- > run.first_quad;) {
      uint32_t& later = hidden[index_in_tile(quads_.places[quad])];
      const uint32_t own = quads_.coverage[quad];
      quads_.coverage[quad] = own & ~(later & if_hidden);
      later |= own & if_hides;
    }
  }
}

void DeferredQuads::colour_in_batches(const QuadRun& run) {
  for (uint32_t first = 0; first < run.vector_count; first += QuadSink::max_coloured_vectors)
    sink_.colour(run.part(first, std::min(run.vector_count - first, QuadSink::max_coloured_vectors)));
}

// That many from the run's first on, without those that cover nothing.
void DeferredQuads::colour_quads(QuadRun run, uint32_t quad_count) {
  uint32_t end = run.first_quad;
  for (uint32_t quad = run.first_quad; quad < run.first_quad + quad_count; ++quad) {
    const bool covers = quads_.coverage[quad] != 0;
    quads_.copy_quad(end, quad);
    end += covers ? 1 : 0;
  }
  run.vector_count = (quads_.pad(end) - run.first_quad) / 4;
  run.arrangement = Arrangement::quads;
  colour_in_batches(run);
}

// No two overlap, so their order is free: the strips that stay go to the front, and those to be repacked to the back.
void DeferredQuads::colour_strips(const Run& run) {
  const auto is_kept = [&](uint32_t quad) {
    const FourWords coverage = QuadList::vector_at(quads_.coverage, quad);
    return run.route->repacks ? is_zero(reinterpret_cast<FourWords>(coverage == 0)) : !is_zero(coverage);
  };
  uint32_t end = run.quads.first_quad;
  for (uint32_t quad = end; quad < run.quads.end_quad(); quad += 4) {
    if (!is_kept(quad)) continue;
    if (quad != end) {
      swap_vectors(quads_.places, quad, end);
      swap_vectors(quads_.coverage, quad, end);
    }
    end += 4;
  }
  const uint32_t kept_count = (end - run.quads.first_quad) / 4;
  colour_in_batches(run.quads.part(0, kept_count));
  if (run.route->repacks) colour_quads(run.quads.part(kept_count, 0), run.quads.end_quad() - end);
}

void DeferredQuads::colour() {
  if (may_have_hidden_) remove_hidden();
  for (const Run& run : runs_)
    run.quads.arrangement == Arrangement::strips ? colour_strips(run)
                                                 : colour_quads(run.quads, 4 * run.quads.vector_count);
  runs_.clear();
  may_have_hidden_ = false;
}

}  // namespace retriever::raster
