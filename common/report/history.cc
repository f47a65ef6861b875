#include "common/report/history.h"

#include <algorithm>
#include <bit>
#include <utility>

namespace covey {

void append(MemberRecord solve, std::uint32_t number, const std::vector<MemberId>& member_ids,
            MemberRecord& run) {
  const TracePoint before{.iteration = run.trace.empty() ? 0 : run.trace.back().iteration,
                          .hops = run.hops,
                          .seconds = run.seconds};
  for (TracePoint& point : solve.trace) {
    point.iteration += before.iteration;
    point.hops += before.hops;
    point.seconds += before.seconds;
    run.trace.push_back(point);
  }
  for (const PhaseRecord& phase : solve.phases) {
    auto sum = std::ranges::find(run.phases, phase.name, &PhaseRecord::name);
    if (sum == run.phases.end()) sum = run.phases.insert(sum, {.name = phase.name});
    sum->iterations += phase.iterations;
    sum->hops += phase.hops;
    sum->seconds += phase.seconds;
  }
  run.hops += solve.hops;
  run.sparsity.kept += solve.sparsity.kept;
  run.sparsity.entries += solve.sparsity.entries;

  run.outcome = std::move(solve.outcome);
  run.poses = solve.poses;
  run.public_poses = solve.public_poses;
  run.solved_poses = solve.solved_poses;
  run.team.hub = solve.team.hub ? std::optional(member_ids.at(*solve.team.hub)) : std::nullopt;
  run.epochs = number;
  note_missing(member_ids, run);
}

void note_missing(const std::vector<MemberId>& member_ids, MemberRecord& run) {
  run.missing.clear();
  for (MemberId id = 0; id < run.team.members(); ++id) {
    if (!std::ranges::binary_search(member_ids, id)) run.missing.push_back(id);
  }
}

void thin_trace(MemberRecord& run) {
  constexpr std::size_t kMaxPoints = 2000;
  if (run.trace.size() <= kMaxPoints) return;
  const std::uint64_t stride = std::bit_ceil(2 * run.trace.back().iteration / kMaxPoints + 1);
  const std::uint64_t last = run.trace.back().iteration;
  std::erase_if(run.trace, [&](const TracePoint& point) {
    return point.iteration % stride != 0 && point.iteration != last;
  });
}

Progress last_progress(const MemberRecord& record) {
  Progress progress{.phase = record.missing.empty() ? "finished" : "lingering"};
  for (const net::TrafficRow& row : record.traffic.rows) progress.bytes += row.sent;
  if (record.trace.empty()) return progress;
  progress.iteration = record.trace.back().iteration;
  progress.cost = record.trace.back().cost;
  return progress;
}

}  // namespace covey
