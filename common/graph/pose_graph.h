#pragma once

#include <cstddef>
#include <vector>

#include "common/geometry/pose.h"
#include "common/graph/information.h"
#include "common/graph/key.h"

namespace covey {

/// Where pose `to` was seen from pose `from`. Its term of the cost, with no factor 1/2, is
///
///   kappa |R_to - R_from R|_F^2 + tau |t_to - t_from - R_from t|^2,     (R, t) = relative.
struct Measurement {
  Key from = 0;
  Key to = 0;
  Pose relative;
  double kappa = 1;
  double tau = 1;
  /// The matrix that the weights came from; all zero if they were given directly.
  Information information{};
};

struct Vertex {
  Key key = 0;
  Pose pose;
};

/// Poses in order of key, each key once.
using Trajectory = std::vector<Vertex>;

struct PoseGraph {
  int dimension = 3;
  /// The file's own guess. It may leave out poses, or be empty.
  Trajectory vertices;
  /// In the order read. Repeats all count.
  std::vector<Measurement> measurements;
  /// Poses that stay where `vertices` puts them.
  std::vector<Key> fixed;
};

/// The key of every pose that a vertex or a measurement names, in order, each once.
std::vector<Key> keys_of(const PoseGraph& graph);

/// How many of `keys`, which are in order and distinct, are below `key`: its index, if it is there.
std::size_t position_of(const std::vector<Key>& keys, Key key);

/// The pose with this key, or null.
const Pose* find_pose(const Trajectory& trajectory, Key key);

/// The pose with this key. Throws InputError if there is none.
const Pose& pose_at(const Trajectory& trajectory, Key key);

}  // namespace covey
