// Watches one draw while it runs: its rules, each fetch and each position.
#pragma once

#include "debug/checks/draw_rules.hpp"
#include "debug/checks/resource_watch.hpp"
#include "debug/fetched_attribute.hpp"
#include "debug/shaded_batch.hpp"

namespace retriever::debug {

class DrawWatch {
 public:
  DrawWatch(const RecordedCommand& recorded, Labels labels, const DrawFacts& draw, const void* resources);

  bool is_skipped() const { return subject_.is_skipped; }
  const void* resources() const { return resources_.resources(); }
  // Such a draw runs alone, on one thread, after begin_trace.
  bool is_traced() const { return is_traced_; }
  void begin_trace() const;
  size_t attribute_count() const { return attributes_.size(); }

  // Any worker may call these. The second is for what an evaluation or a geometry shader gives to the rasteriser.
  void observe(const ShadedBatch& batch);
  void observe_primitives(const raster::Batch& batch, const stages::Topology& topology, uint32_t view);
  // After the draw has ended: reports.
  void finish();

 private:
  // The vertices that have one fault. The first is the lowest, whichever thread comes to it first.
  struct Occurrences {
    void add(const Occurrences& more);

    uint64_t count = 0;
    uint32_t instance = 0;
    uint32_t vertex = 0;
    uint32_t view = 0;
    std::array<float, 4> position{};
  };
  struct AttributeFaults {
    Occurrences outside;
    Occurrences misaligned;
  };

  void observe_fetches(const ShadedBatch& batch, size_t index);
  void observe_positions(const ShadedBatch& batch);
  std::string arithmetic(const FetchedAttribute& attribute, const Occurrences& first) const;
  void add_faults(const FetchedAttribute& attribute, const AttributeFaults& faults);

  Subject subject_;
  const DrawFacts draw_;
  ResourceWatch resources_;
  const bool is_traced_;
  std::vector<FetchedAttribute> attributes_;
  bool may_be_misaligned_ = false;

  std::mutex mutex_;
  std::vector<AttributeFaults> faults_;  // Empty, or one for each attribute.
  Occurrences non_finite_;
  std::atomic<uint64_t> non_finite_primitives_ = 0;
};

}  // namespace retriever::debug
