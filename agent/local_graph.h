#pragma once

// A robot's share, numbered for solving. Its poses come in three ranges:
//
//   interior   its own, touched by no other robot's measurement: private
//   public     its own, touched by another robot's measurement
//   ghosts     copies of the neighbours' public poses that its own measurements touch
//
// Public poses and ghosts together are its separators. Within a range poses are in order of owner,
// then key.

#include <cmath>
#include <cstdint>
#include <limits>
#include <vector>

#include "common/graph/cost_model.h"
#include "common/graph/share.h"

namespace covey {

/// One pose for each index of a LocalGraph, ghosts included.
using Poses = std::vector<Pose>;

/// A Measurement between two different poses, by index.
struct Edge {
  int from = 0;
  int to = 0;
  Pose relative;
  double kappa = 1;
  double tau = 1;
  /// The max cost of the edge under the truncated cost; infinite if it is trusted. See ceilings().
  double ceiling = std::numeric_limits<double>::infinity();

  /// Returns whether the edge can never be rejected as an outlier.
  bool is_trusted() const { return std::isinf(ceiling); }
};

/// An own pose that is held fixed at `place`: the pose of a FIX line, or the world.
struct Pin {
  int pose = 0;
  Pose place;
};

/// Whether priors and FIX lines count. If they do, a robot with priors has one more private pose,
/// the world, which is pinned, and each prior is an edge from there.
enum class Grounding : std::uint8_t { kFree, kInWorld };

/// Another robot with which this one shares measurements.
struct Neighbour {
  MemberId member_id = 0;
  /// The neighbour's poses are the `ghosts` indices from `first_ghost` on.
  int first_ghost = 0;
  int ghosts = 0;
  /// The indices of this robot's poses that the neighbour holds as ghosts, in increasing order.
  std::vector<int> sent_poses;
};

/// A robot's share, indexed for solving: its private poses, then its public poses, then the ghosts.
struct LocalGraph {
  explicit LocalGraph(const Share& share, const CostModel& cost_model = {},
                      Grounding grounding = Grounding::kFree);

  int size() const { return static_cast<int>(keys.size()); }
  int public_poses() const { return own - interior; }
  /// Returns the number of public and ghost poses together.
  int separators() const { return size() - interior; }

  /// Returns the degrees of freedom of one rotation.
  int rotation_coordinates() const { return dimension == 2 ? 1 : 3; }
  int twist_coordinates() const { return degrees_of_freedom(dimension); }

  bool is_private(const Edge& edge) const { return edge.from < own && edge.to < own; }

  /// Returns whether this robot counts `edge` in team-wide sums. Both robots hold a shared edge,
  /// but only the owner of its first pose counts it.
  bool counts(const Edge& edge) const { return edge.from < own; }

  /// Derives from the team's `seed` one that no other robot has.
  std::uint64_t own_seed(std::uint64_t seed) const { return seed * 1'000'003 + member_id; }

  /// Returns the index in `neighbours` of the ghost's owner.
  std::size_t neighbour_of(int ghost) const;

  MemberId member_id = 0;
  int dimension = 3;
  /// The cost model, whose weights the edges already have.
  CostModel model;
  /// Indices below `interior` are private poses, and those below `own` are this robot's poses.
  int interior = 0;
  int own = 0;
  std::vector<Key> keys;
  std::vector<Edge> edges;
  /// Each edge's information matrix; empty unless the model has full noise.
  std::vector<Matrix6> information;
  std::vector<Pin> pins;
  /// The index of the world pose, whose key means nothing, or -1 if there is none.
  int world = -1;
  /// The numbers of priors and fixed poses in the share, whatever the Grounding.
  int priors = 0;
  int fixed = 0;
  /// The neighbours, in order of member id.
  std::vector<Neighbour> neighbours;
  /// The part of the cost that no estimate can change, as of measurements from a pose to itself.
  double constant_cost = 0;
};

/// Returns the own poses by key, and with `ghosts` the ghosts too. If `poses` is empty, each is the
/// identity.
Trajectory trajectory_of(const LocalGraph& graph, const Poses& poses, bool ghosts = false);

/// Sets to zero the pins' rows of a vector with `size` rows for each pose.
template <typename Vector>
void clear_pins(const LocalGraph& graph, Eigen::Index size, Vector& x) {
  for (const Pin& pin : graph.pins) x.middleRows(pin.pose * size, size).setZero();
}

}  // namespace covey
