#include "common/report/recorder.h"

#include <algorithm>
#include <utility>

namespace covey {

Recorder::Recorder(MemberRecord& record, net::Transport& transport,
                   std::function<std::uint32_t()> hops, SolveCallbacks callbacks)
    : record_(record),
      transport_(transport),
      hops_(std::move(hops)),
      callbacks_(std::move(callbacks)) {
  for (const std::string_view name : {phase::kStart, phase::kOptimise, phase::kCertify}) {
    record_.phases.push_back({.name = std::string(name)});
  }
}

void Recorder::begin_phase(std::string_view name) {
  book_phase();
  std::vector<PhaseRecord>& phases = record_.phases;
  phase_ = std::ranges::find(phases, name, &PhaseRecord::name) - phases.begin();
  if (phase_ == phases.size()) phases.push_back({.name = std::string(name)});
  transport_.set_phase(name);
  announce();
}

void Recorder::step() {
  ++record_.phases[phase_].iterations;
  if (std::chrono::steady_clock::now() - announced_at_ >= ProgressLine::kInterval) announce();
}

void Recorder::iteration(double cost, double gradient_norm) {
  record_.trace.push_back({.iteration = record_.phases[phase_].iterations + 1,
                           .hops = hops_(),
                           .bytes = bytes(),
                           .seconds = seconds(),
                           .cost = cost,
                           .gradient_norm = gradient_norm});
  step();
}

void Recorder::sparsified(std::uint64_t kept, std::uint64_t entries) {
  record_.sparsity.kept += kept;
  record_.sparsity.entries += entries;
}

bool Recorder::wants_estimate() const {
  return callbacks_.wants_estimate && callbacks_.wants_estimate();
}

void Recorder::offer(const Trajectory& poses) {
  if (callbacks_.on_poses) callbacks_.on_poses(poses);
}

void Recorder::offer(const Scene& unknowns) {
  if (callbacks_.on_scene) callbacks_.on_scene(unknowns);
}

void Recorder::finish() { book_phase(); }

double Recorder::seconds() const {
  return std::chrono::duration<double>(std::chrono::steady_clock::now() - start_).count();
}

std::uint64_t Recorder::bytes() const {
  // The server keeps no trace, so each agent also counts what the server sent it.
  std::uint64_t total = 0;
  for (const net::TrafficRow& row : transport_.traffic().rows) {
    total += row.sent + (record_.team.is_agent(row.peer) ? 0 : row.received);
  }
  return total;
}

void Recorder::book_phase() {
  const std::uint32_t hops = hops_();
  const double now = seconds();
  record_.phases[phase_].hops += hops - std::exchange(booked_hops_, hops);
  record_.phases[phase_].seconds += now - std::exchange(booked_seconds_, now);
}

void Recorder::announce() {
  announced_at_ = std::chrono::steady_clock::now();
  if (!callbacks_.on_progress) return;
  const PhaseRecord& current = record_.phases[phase_];
  Progress progress{.phase = current.name, .iteration = current.iterations, .bytes = bytes()};
  if (!record_.trace.empty()) progress.cost = record_.trace.back().cost;
  callbacks_.on_progress(progress);
}

}  // namespace covey
