#include "agent/init/warm_start.h"

#include <algorithm>
#include <array>
#include <utility>

#include "agent/init/align_team.h"

namespace covey {
namespace {

/// Frame numbers are taken modulo this, so that sums of their squares are exact in a double, even
/// times the size of a team.
constexpr std::uint64_t kFrames = 32749;

/// Returns the estimate by local index, or no poses at all if it lacks any own pose.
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

AlignedAgent warm_start(const LocalGraph& graph, Communicator& comm,
                        const PreviousEstimate& previous, SolveOptions options, Poses& poses) {
  const Poses estimated = estimated_poses(graph, previous.estimate);
  if (!estimated.empty()) poses = estimated;
  if (poses.empty()) poses = Pieces(graph).chained_poses(graph.own_seed(options.seed));
  const auto frame = static_cast<double>(previous.frame % kFrames);
  std::array sums{estimated.empty() ? 0.0 : 1.0, previous.is_settled ? 0.0 : 1.0, frame,
                  frame * frame};
  AgentContext agent = align_team(graph, comm, options, poses, sums);

  const auto [estimates, unsettled, frames, squares] = sums;
  const double robots = comm.team().roster().size();
  const bool is_warm = estimates == robots && unsettled == 0 && frames * frames == robots * squares;
  if (is_warm) {
    options.init = Init::kInput;
  } else if (!options.model.robust && (estimates > 0 || options.init != Init::kInput)) {
    realign(agent, options, poses);
  }
  return {std::move(agent), is_warm ? StartKind::kWarm : StartKind::kUnsettled, options};
}

}  // namespace covey
