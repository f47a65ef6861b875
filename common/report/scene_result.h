#pragma once

// Merges the outputs of a team's members into one adjusted scene.

#include <optional>
#include <vector>

#include "common/report/merge.h"
#include "common/scene/scene.h"

namespace covey {

inline constexpr const char* kSolutionStem = "solution";

/// The whole team's solution of a bundle adjustment, and the report of its run.
struct SceneResult {
  Report report;
  /// The values of the unknowns in the input, before adjustment.
  Estimate start;
  Scene solution;
  /// The solved poses of each robot's frames.
  std::vector<Trajectory> trajectories;
};

/// Returns the poses of the scene's frames, with their ids as keys.
Trajectory trajectory_of(const Scene& scene);

/// Merges `members`, as arrange() leaves them, into the solution of `scene`, and recomputes the
/// cost. Throws InputError if their estimates are not of this scene, and std::runtime_error if a
/// member failed or the cost is not finite.
SceneResult merge(Scene scene, const std::vector<MemberOutput>& members,
                  std::optional<double> huber);

}  // namespace covey
