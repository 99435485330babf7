#include "exec/fragment_plan.hpp"

#include <utility>

#include "base/align.hpp"

namespace retriever::exec {

void FragmentPlan::add(PreparedDraw& draw, const FragmentLoad& load) {
  if (load.quads == 0) return;
  if (items_.empty() || items_.back().draw != &draw) items_.push_back({&draw});
  items_.back().load += load;
}

uint64_t FragmentPlan::settle(const raster::RenderTarget& target) {
  // All the work is counted first, so that a frame of many draws starts on the code that it ends with.
  uint64_t total = 0;
  uint64_t of_code = 0;
  for (Item& item : items_) {
    const PreparedCode& code = item.draw->code();
    const uint64_t vectors = divide_up(item.load.quads, 4);
    item.candidate = code.program.fragment_variants.announce(item.draw->resources, vectors);
    total += vectors * code.program.fragment_weight;
    of_code += vectors;
    if (&item == &items_.back() || &(&item)[1].draw->code() != &code)
      code.fragment_code.add_work(std::exchange(of_code, 0));
  }
  for (const Item& item : items_) {
    PreparedDraw& draw = *item.draw;
    draw.fragment_variant = draw.code().program.fragment_variants.choose(item.candidate, hot_vectors_);
    draw.code().fragment_code.improve(draw.route, target, hot_vectors_);
  }
  FragmentLoad load;
  for (const Item& item : items_) {
    const PreparedDraw& draw = *item.draw;
    const PreparedDraw* const next = &item == &items_.back() ? nullptr : (&item)[1].draw;
    load += item.load;
    if (!next || &next->code() != &draw.code() || next->fragment_variant != draw.fragment_variant)
      draw.code().fragment_code.announce(session_, draw.route, draw.fragment_variant, std::exchange(load, {}));
  }
  items_.clear();
  return total;
}

}  // namespace retriever::exec
