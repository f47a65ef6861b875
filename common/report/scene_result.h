#pragma once

// From what each member of a team leaves to one adjusted scene.

#include <optional>
#include <vector>

#include "common/report/merge.h"
#include "common/scene/scene.h"

namespace covey {

inline constexpr const char* kSolutionStem = "solution";

struct SceneResult {
  Report report;
  /// The input's own values.
  Estimate start;
  Scene solution;
  /// Robot by robot.
  std::vector<Trajectory> trajectories;
};

/// The frames' poses, with their ids as keys.
Trajectory trajectory_of(const Scene& scene);

/// `members` are arranged. The cost is worked out afresh. Throws InputError if their estimates are
/// not of this scene, and std::runtime_error if a member failed or the cost is not finite.
SceneResult merge(Scene scene, const std::vector<MemberOutput>& members,
                  std::optional<double> huber);

}  // namespace covey
