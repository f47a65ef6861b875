#pragma once

// What report.html draws of a solution: marks in space, before and after, and edges between them.

#include <array>
#include <cstddef>
#include <cstdint>
#include <vector>

#include "common/report/merge.h"
#include "common/report/scene_result.h"

namespace covey {

struct Sketch {
  enum class Kind : std::uint8_t { kTrajectories, kRotations, kScene };

  /// Where the marks were before the run.
  enum class Start : std::uint8_t {
    kInput,
    /// The input has no guess, so each unbroken stretch is chained from its solved first pose.
    kOdometry,
    /// Nor does odometry lead to half of the poses.
    kUnknown,
  };

  struct Mark {
    Vector3 before;
    Vector3 after;
    /// Whether odometry leads to it from the mark before.
    bool follows = false;
  };

  /// Two places in `marks`.
  using Edge = std::array<std::size_t, 2>;

  Kind kind = Kind::kTrajectories;
  Start start = Start::kInput;
  int dimension = 3;
  Vector3 up = Vector3::UnitZ();
  /// The poses robot by robot, and then the landmarks.
  std::vector<Mark> marks;
  /// How many of them each robot has.
  std::vector<std::size_t> poses;
  /// Without odometry and priors.
  std::vector<Edge> kept;
  std::vector<Edge> rejected;
};

/// A rotation alone is marked at the tip of its x axis. In the plane that axis grows from pose to
/// pose, or all would lie on one circle.
Sketch sketch_of(const PoseGraph& graph, const Result& result);

Sketch sketch_of(const SceneResult& result);

}  // namespace covey
