#include "common/report/merge.h"

#include <fmt/format.h>

#include <algorithm>
#include <cmath>
#include <map>
#include <set>
#include <span>
#include <stdexcept>
#include <utility>

#include "common/base/errors.h"
#include "common/graph/copies.h"
#include "common/graph/cost_terms.h"
#include "common/graph/diagnosis.h"
#include "common/graph/gauge.h"
#include "common/graph/ownership.h"
#include "common/graph/subgraph.h"
#include "common/report/central.h"
#include "common/report/tally.h"

namespace covey {
namespace {

/// Gives each pose to the robot that estimated it, numbered by its index in `members`.
Ownership owners_of(const std::vector<MemberOutput>& members) {
  std::vector<KeyRange> ranges;
  for (MemberId robot = 0; robot < members.size(); ++robot) {
    for (const Vertex& vertex : members[robot].trajectory)
      ranges.push_back({vertex.key, vertex.key, robot});
  }
  return Ownership(std::move(ranges));
}

MemberId owner_of(Key key, const Ownership& ownership) {
  if (const std::optional<MemberId> owner = ownership.owner(key)) return *owner;
  throw InputError(fmt::format("pose {} is measured, but no robot has estimated it", key));
}

/// Joins the inputs' measurements. A shared one is taken from the robot with the lower member id.
std::vector<Measurement> join_measurements(const std::vector<PoseGraph>& inputs,
                                           const Ownership& ownership) {
  std::vector<Measurement> joined;
  // For each pair of poses, the number of first copies minus the number of second copies.
  std::map<std::pair<Key, Key>, int> unmatched;
  for (MemberId robot = 0; robot < inputs.size(); ++robot) {
    for (const Measurement& edge : inputs[robot].measurements) {
      const MemberId from = owner_of(edge.from, ownership);
      const MemberId to = owner_of(edge.to, ownership);
      const bool first_copy = robot == std::min(from, to);
      if (first_copy) joined.push_back(edge);
      if (from != to) unmatched[{edge.from, edge.to}] += first_copy ? 1 : -1;
    }
  }
  for (const auto& [poses, surplus] : unmatched) {
    if (surplus == 0) continue;
    throw InputError(fmt::format("two robots' inputs disagree on the edges from pose {} to pose {}",
                                 poses.first, poses.second));
  }
  return joined;
}

Trajectory whole_trajectory(const std::vector<MemberOutput>& members) {
  Trajectory whole;
  for (const MemberOutput& member : members) {
    whole.insert(whole.end(), member.trajectory.begin(), member.trajectory.end());
  }
  if (!std::ranges::is_sorted(whole, {}, &Vertex::key)) std::ranges::sort(whole, {}, &Vertex::key);
  return whole;
}

bool never_began(const std::vector<MemberOutput>& members) {
  const MemberRecord& first = members.front().record;
  return first.outcome.status == Status::kStopped && first.trace.empty();
}

/// A team that is stopped before its first iteration may not even have joined its frames. The
/// input's own vertices are then the best estimate, if they are complete and cost less.
Trajectory best_trajectory(const PoseGraph& graph, const std::vector<MemberOutput>& members,
                           const CostModel& model) {
  Trajectory whole = whole_trajectory(members);
  if (never_began(members) &&
      std::ranges::equal(whole, graph.vertices, {}, &Vertex::key, &Vertex::key) &&
      cost(graph, graph.vertices, model) < cost(graph, whole, model)) {
    return graph.vertices;
  }
  return whole;
}

/// The poses of `solution` that have the keys of `part`.
Trajectory select(const Trajectory& solution, const Trajectory& part) {
  Trajectory selected;
  selected.reserve(part.size());
  for (const Vertex& vertex : part) {
    if (const Pose* pose = find_pose(solution, vertex.key)) selected.push_back({vertex.key, *pose});
  }
  return selected;
}

void add_up(const std::vector<Term>& terms, const CostModel& model, Report& report) {
  LoopClosures loops;
  for (const Term& term : terms) {
    report.cost += term.cost();
    if (std::isinf(term.ceiling)) continue;
    ++loops.total;
    if (term.is_kept()) ++loops.kept;
  }
  if (model.robust) report.loop_closures = loops;
}

PoseGraph kept_part(const PoseGraph& graph, const Result& result) {
  PoseGraph kept{graph.dimension, result.solution, {}, graph.fixed, graph.points};
  auto edge = graph.measurements.begin();
  for (const Term& term : cost_terms(graph, result.solution, result.model, result.ownership)) {
    if (term.is_kept()) kept.measurements.push_back(*edge);
    ++edge;
  }
  return kept;
}

void diagnose(const PoseGraph& graph, Result& result) {
  Report& report = result.report;
  const Placement placement =
      find_placement(result.model.robust ? kept_part(graph, result) : graph, result.trajectories);
  report.components = placement.components;
  for (const MemberId robot : placement.unplaced)
    report.unplaced.push_back(report.agents.at(robot).name);
  // Far from the optimum, large residuals say nothing about the measurements.
  if (result.model.robust || report.outcome.status == Status::kStopped) return;
  if (const std::size_t suspects = count_suspects(graph, result.solution, result.model)) {
    report.hint = fmt::format(
        "{} of {} edges fit far worse than the rest, as if loop closures were false; try --robust",
        suspects, graph.measurements.size());
  }
}

void withdraw_unless_proved(Outcome& outcome, double cost) {
  if (outcome.status != Status::kCertified || certifies(outcome, cost)) return;
  outcome.status = Status::kConverged;
  outcome.reason =
      fmt::format("The merged solution costs {:.9g}, which the team's proof does not cover.", cost);
}

}  // namespace

PoseGraph join_inputs(const std::vector<PoseGraph>& inputs,
                      const std::vector<MemberOutput>& members) {
  PoseGraph graph{.dimension = inputs.front().dimension};
  std::set<Key> points;
  std::vector<std::span<const Measurement>> lists;
  for (MemberId robot = 0; robot < inputs.size(); ++robot) {
    const PoseGraph& input = inputs[robot];
    if (input.dimension != graph.dimension) {
      throw InputError(fmt::format("{} is in {}D and {} in {}D", members[0].record.name(),
                                   graph.dimension, members[robot].record.name(), input.dimension));
    }
    graph.vertices.insert(graph.vertices.end(), input.vertices.begin(), input.vertices.end());
    graph.fixed.insert(graph.fixed.end(), input.fixed.begin(), input.fixed.end());
    points.insert(input.points.begin(), input.points.end());
    lists.emplace_back(input.measurements);
  }
  std::ranges::sort(graph.vertices, {}, &Vertex::key);
  std::ranges::sort(graph.fixed);
  graph.points.assign(points.begin(), points.end());
  // A team that was stopped may not yet have agreed on what it shares, or with whom.
  const Ownership owners = owners_of(members);
  const bool was_cut_short = std::ranges::any_of(members, [](const MemberOutput& member) {
    return member.record.outcome.status == Status::kStopped;
  });
  graph.measurements = was_cut_short ? without_copies(lists) : join_measurements(inputs, owners);
  if (!was_cut_short && members.front().record.missing.empty()) return graph;
  return subgraph(graph, [&](Key key) { return owners.owner(key).has_value(); });
}

Result merge(const PoseGraph& graph, const std::vector<MemberOutput>& members,
             const CostModel& model) {
  std::optional<PoseGraph> rotations;
  if (model.rotations_only) rotations = relative_rotations(graph, [](Key) { return true; });
  const PoseGraph& solved = rotations ? *rotations : graph;
  Result result{.solution = fix_gauge(solved, best_trajectory(graph, members, model)),
                .model = model};
  if (model.rotations_only) {
    for (Vertex& vertex : result.solution) vertex.pose.translation.setZero();
  }
  std::vector<MemberRecord> records;
  for (const auto& [record, trajectory, scene] : members) {
    throw_if_failed(record);
    records.push_back(record);
    if (record.team.is_agent(record.member_id)) {
      result.trajectories.push_back(without_points(graph, select(result.solution, trajectory)));
    }
  }
  result.report = tally(records);
  result.report.central_bytes = central_bytes(solved, result.solution.size(), model);
  if (model.robust) result.ownership = owners_of(members);
  add_up(cost_terms(graph, result.solution, model, result.ownership), model, result.report);
  if (!std::isfinite(result.report.cost)) {
    throw std::runtime_error("the cost of the team's solution is not finite");
  }
  withdraw_unless_proved(result.report.outcome, result.report.cost);
  diagnose(solved, result);
  result.report.outcome = reported_outcome(records.front(), result.report.outcome);
  return result;
}

}  // namespace covey
