#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "common/geometry/pose.h"
#include "common/graph/information.h"
#include "covey/pose.h"

namespace covey {

/// An edge of a pose graph: pose `to` as measured in the frame of pose `from`. Its term of the
/// cost, with no factor 1/2, is
///
///   kappa |R_to - R_from R|_F^2 + tau |t_to - t_from - R_from t|^2,     (R, t) = relative.
///
/// A measurement of rotation alone has tau = 0 and t = 0.
struct Measurement {
  /// What is measured. Any sensor offset is already folded into `relative` and `information`.
  enum class Kind : std::uint8_t {
    kRelative,
    /// Pose `from` saw the point `to` at t. R is the identity, and kappa is 0.
    kLandmark,
    /// A prior on a pose: `from` equals `to`, and `relative` is the pose in the world. The term is
    /// that of an edge to it from a pose at the identity.
    kPosePrior,
    /// A prior on a position: `from` equals `to`, which is at t in the world. R is the identity,
    /// and kappa is 0.
    kPositionPrior,
  };

  bool is_prior() const { return kind == Kind::kPosePrior || kind == Kind::kPositionPrior; }
  bool has_rotation() const { return kind == Kind::kRelative || kind == Kind::kPosePrior; }

  Key from = 0;
  Key to = 0;
  Pose relative;
  double kappa = 1;
  double tau = 1;
  /// The information matrix that kappa and tau came from, which may be singular; all zero if they
  /// were given directly. A measurement with no rotation has zeros in the rotation's rows.
  Information information{};
  Kind kind = Kind::kRelative;
};

/// Returns the measurement's information matrix, or if it has none the diagonal one of its weights.
Information information_of(const Measurement& measurement, int dimension);

/// A 2D or 3D pose graph, which may also have landmarks (points), priors and fixed poses.
struct PoseGraph {
  int dimension = 3;
  /// The input's initial guess. It may leave out poses, or be empty.
  Trajectory vertices;
  /// The measurements, in the order read. Repeated ones all count in the cost.
  std::vector<Measurement> measurements;
  /// Poses that stay where `vertices` puts them.
  std::vector<Key> fixed;
  /// The keys that are points, not poses, in increasing order. A point's vertex has the identity
  /// rotation. A robot's share lists every point that it measures, whoever owns it.
  std::vector<Key> points;
};

bool is_point(const PoseGraph& graph, Key key);

/// Returns `trajectory` without the graph's points.
Trajectory without_points(const PoseGraph& graph, Trajectory trajectory);

/// Returns every key that a vertex or a measurement names, in increasing order, each once.
std::vector<Key> keys_of(const PoseGraph& graph);

/// Returns the index of `key` in the sorted, distinct `keys`, or where it would be inserted.
std::size_t position_of(const std::vector<Key>& keys, Key key);

/// Returns the pose with this key, or null.
const Pose* find_pose(const Trajectory& trajectory, Key key);

/// Returns the pose with this key. Throws InputError if there is none.
const Pose& pose_at(const Trajectory& trajectory, Key key);

}  // namespace covey
