#include "exec/watcher.hpp"

namespace retriever::exec {
namespace {

constexpr size_t max_watches = 8192;
// Labels that an application never closes must not pile up.
constexpr size_t max_labels = 16;

}  // namespace

void Watcher::label(const Label& label) {
  if (!label.text && label_depth_ == 0) return;
  const size_t level = label.text ? ++label_depth_ : label_depth_--;
  if (level > max_labels) return;
  auto labels = labels_ ? *labels_ : std::vector<std::string>();
  labels.resize(level - 1);
  if (label.text) labels.emplace_back(label.text);
  labels_ = std::make_shared<std::vector<std::string>>(std::move(labels));
}

void Watcher::draw(const debug::RecordedCommand& recorded, const DrawState& state, const vertex_fetch::DrawCall& call) {
  if (watches_.size() == max_watches) finish();
  if (graphics_ != state.graphics) {
    graphics_ = state.graphics;
    fetched_ = &graphics_->program->routines().for_layout(graphics_->vertex_layout).layout();
  }
  const GraphicsProgram::Routines& program = graphics_->program->routines();
  const debug::DrawFacts facts{
      .layout = graphics_->vertex_layout,
      .fetched = *fetched_,
      .buffers = *state.buffers,
      .primitive = graphics_->primitive,
      .fragment = graphics_->fragment,
      .values = state.values->fragment,
      .viewports = state.values->viewports,
      .call = call,
      .last_shader = program.last,
      .tessellated_corners = program.tessellates() ? stages::output_corners(program.tessellation) : 0,
      .corners = program.output_topology(graphics_->primitive).corners,
      .feeds_back = renderer_.feedback.has_value()};
  debug::DrawWatch& watch = watches_.emplace_back(recorded, labels_, facts, state.resources);
  if (watch.is_traced()) {
    renderer_.finish();
    watch.begin_trace();
  }
  if (!watch.is_skipped())
    renderer_.draw({state.graphics, state.values, state.buffers, watch.resources()}, call, &watch);
  if (watch.is_traced()) finish();
}

uint64_t Watcher::dispatch(const debug::RecordedCommand& recorded, Dispatch work, Dispatcher& dispatcher) {
  debug::Subject subject(recorded, labels_);
  subject.check_alive(recorded.arguments[0], "the source of its arguments");
  debug::ResourceWatch resources(subject, nullptr, work.resources);
  work.resources = resources.resources();
  const uint64_t invocations = subject.is_skipped ? 0 : dispatcher.run(work);
  resources.finish();
  subject.report();
  return invocations;
}

void Watcher::finish() {
  renderer_.finish();
  for (debug::DrawWatch& watch : watches_) watch.finish();
  watches_.clear();
  graphics_ = nullptr;
}

}  // namespace retriever::exec
