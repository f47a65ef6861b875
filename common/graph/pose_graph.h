#pragma once

#include <cstddef>
#include <cstdint>
#include <vector>

#include "common/geometry/pose.h"
#include "common/graph/information.h"
#include "covey/pose.h"

namespace covey {

/// Where pose `to` was seen from pose `from`. Its term of the cost, with no factor 1/2, is
///
///   kappa |R_to - R_from R|_F^2 + tau |t_to - t_from - R_from t|^2,     (R, t) = relative.
///
/// A measurement of rotation alone has tau = 0 and t = 0.
struct Measurement {
  /// A sensor's offset is already folded into `relative` and `information`.
  enum class Kind : std::uint8_t {
    kRelative,
    /// `to` is a point, and t is where pose `from` saw it. R is the identity, and kappa is 0.
    kLandmark,
    /// `from` and `to` are one pose, and `relative` is where it is in the world. The term is that
    /// of an edge to it from a pose at the identity.
    kPosePrior,
    /// The same for t alone. R is the identity, and kappa is 0.
    kPositionPrior,
  };

  bool is_prior() const { return kind == Kind::kPosePrior || kind == Kind::kPositionPrior; }
  bool has_rotation() const { return kind == Kind::kRelative || kind == Kind::kPosePrior; }

  Key from = 0;
  Key to = 0;
  Pose relative;
  double kappa = 1;
  double tau = 1;
  /// The whole matrix that the weights came from, which may be singular; all zero if they were
  /// given directly. Without a rotation it has the same layout, with zeros in the rotation's rows.
  Information information{};
  Kind kind = Kind::kRelative;
};

/// The measurement's matrix, or the diagonal one with its weights if they were given directly.
Information information_of(const Measurement& measurement, int dimension);

struct PoseGraph {
  int dimension = 3;
  /// The file's own guess. It may leave out poses, or be empty.
  Trajectory vertices;
  /// In the order read. Repeats all count.
  std::vector<Measurement> measurements;
  /// Poses that stay where `vertices` puts them.
  std::vector<Key> fixed;
  /// The keys that are points, not poses, in order. A point's vertex has the identity rotation. A
  /// robot's share lists every point that it measures, whoever owns it.
  std::vector<Key> points;
};

bool is_point(const PoseGraph& graph, Key key);

/// `trajectory` less the graph's points.
Trajectory without_points(const PoseGraph& graph, Trajectory trajectory);

/// The key of every pose that a vertex or a measurement names, in order, each once.
std::vector<Key> keys_of(const PoseGraph& graph);

/// How many of `keys`, which are in order and distinct, are below `key`: its index, if it is there.
std::size_t position_of(const std::vector<Key>& keys, Key key);

/// The pose with this key, or null.
const Pose* find_pose(const Trajectory& trajectory, Key key);

/// The pose with this key. Throws InputError if there is none.
const Pose& pose_at(const Trajectory& trajectory, Key key);

}  // namespace covey
