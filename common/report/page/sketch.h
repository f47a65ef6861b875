#pragma once

// What report.html draws of a solution.

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "common/report/merge.h"
#include "common/report/scene_result.h"

namespace covey {

/// The drawing of a solution: a mark for each pose and landmark, before and after the run, and the
/// edges between marks.
struct Sketch {
  enum class Kind : std::uint8_t { kTrajectories, kRotations, kScene };

  /// Where the marks' positions before the run come from.
  enum class Start : std::uint8_t {
    kInput,
    /// The input has no guess, so each stretch of odometry is chained from its solved first pose.
    kOdometry,
    /// The input has no guess, and odometry reaches fewer than half of the poses.
    kUnknown,
  };

  struct Mark {
    Vector3 before;
    Vector3 after;
    /// Whether odometry leads to this mark from the previous one.
    bool follows = false;
  };

  /// The indices in `marks` of an edge's two ends.
  using Edge = std::array<std::size_t, 2>;

  Kind kind = Kind::kTrajectories;
  Start start = Start::kInput;
  int dimension = 3;
  Vector3 up = Vector3::UnitZ();
  /// The poses robot by robot, and then the landmarks.
  std::vector<Mark> marks;
  /// The number of pose marks of each robot.
  std::vector<std::size_t> poses;
  /// The inlier edges, without odometry and priors.
  std::vector<Edge> kept;
  std::vector<Edge> rejected;
};

/// Returns the drawing of a solved graph. With rotations only, a pose is marked at the tip of its x
/// axis; in 2D that axis lengthens from pose to pose, or all marks would lie on one circle.
Sketch sketch_of(const PoseGraph& graph, const Result& result);

Sketch sketch_of(const SceneResult& result);

}  // namespace covey
