#include "agent/start/resume.h"

#include <algorithm>
#include <array>

#include "agent/start/meet.h"

namespace covey {
namespace {

/// Sums of squares of numbers below this are exact, even times the size of a team.
constexpr std::uint64_t kFrames = 32749;

/// Empty unless the estimate has every own pose.
Poses estimated_poses(const LocalGraph& graph, const Trajectory& estimate) {
  Poses poses(graph.size());
  for (int pose = 0; pose < graph.own; ++pose) {
    const Pose* known = find_pose(estimate, graph.keys[pose]);
    if (known == nullptr) return {};
    poses[pose] = *known;
  }
  return poses;
}

}  // namespace

Reunion meet_again(const LocalGraph& graph, Radio& radio, const Resumption& resumption,
                   SolveOptions& options, Poses& poses) {
  const Poses estimated = estimated_poses(graph, resumption.estimate);
  if (!estimated.empty()) poses = estimated;
  if (poses.empty()) poses = Pieces(graph).chained_poses(graph.own_seed(options.seed));
  const auto frame = static_cast<double>(resumption.frame % kFrames);
  std::array sums{estimated.empty() ? 0.0 : 1.0, resumption.is_settled ? 0.0 : 1.0, frame,
                  frame * frame};
  Robot robot = meet_team(graph, radio, options, poses, sums);

  const auto [estimates, unsettled, frames, squares] = sums;
  const double robots = radio.team().roster().size();
  const bool is_warm = estimates == robots && unsettled == 0 && frames * frames == robots * squares;
  if (is_warm) {
    options.init = Init::kInput;
  } else if (!options.model.robust && (estimates > 0 || options.init != Init::kInput)) {
    realign(robot, options, poses);
  }
  return {std::move(robot), is_warm};
}

}  // namespace covey
