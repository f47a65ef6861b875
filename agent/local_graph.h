#pragma once

// A robot's share, numbered for solving. Its poses come in three runs:
//
//   interior   its own, touched by no other robot's measurement: private
//   public     its own, touched by another robot's measurement
//   ghosts     copies of the neighbours' public poses that its own measurements touch
//
// Public poses and ghosts together are its separators. Within a run poses are in order of owner,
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
  /// The most that it can cost; see ceilings().
  double ceiling = std::numeric_limits<double>::infinity();

  bool is_trusted() const { return std::isinf(ceiling); }
};

/// An own pose that must stay where it is put.
struct Pin {
  int pose = 0;
  Pose place;
};

/// Whether priors and FIX lines count. If they do, a robot with priors has one more private pose,
/// the world, which is pinned, and each prior is an edge from there.
enum class Grounding : std::uint8_t { kFree, kInWorld };

struct Neighbour {
  Rank rank = 0;
  /// Its poses, as held here.
  int first_ghost = 0;
  int ghosts = 0;
  /// This robot's poses that are ghosts over there, in order.
  std::vector<int> lent;
};

struct LocalGraph {
  explicit LocalGraph(const Share& share, const CostModel& cost_model = {},
                      Grounding grounding = Grounding::kFree);

  int size() const { return static_cast<int>(keys.size()); }
  int public_poses() const { return own - interior; }
  int separators() const { return size() - interior; }

  /// The coordinates of a step in rotation alone, and in rotation and translation.
  int rotation_coordinates() const { return dimension == 2 ? 1 : 3; }
  int twist_coordinates() const { return degrees_of_freedom(dimension); }

  bool is_private(const Edge& edge) const { return edge.from < own && edge.to < own; }

  /// Both robots hold a shared edge. In team-wide sums, the owner of its first pose counts it.
  bool counts(const Edge& edge) const { return edge.from < own; }

  /// From the team's seed, one that no other robot has.
  std::uint64_t own_seed(std::uint64_t seed) const { return seed * 1'000'003 + rank; }

  /// Where the ghost's owner is in `neighbours`.
  std::size_t neighbour_of(int ghost) const;

  Rank rank = 0;
  int dimension = 3;
  /// The edges have its weights.
  CostModel model;
  /// Indices below `interior` are private, and below `own` this robot's.
  int interior = 0;
  int own = 0;
  std::vector<Key> keys;
  std::vector<Edge> edges;
  /// For full noise, each edge's information matrix.
  std::vector<Matrix6> information;
  std::vector<Pin> pins;
  /// The index of the world, whose key means nothing, or else -1.
  int world = -1;
  /// In the share, whether they count or not.
  int priors = 0;
  int fixed = 0;
  /// In order of rank.
  std::vector<Neighbour> neighbours;
  /// Of measurements from a pose to itself, which no estimate can change.
  double constant_cost = 0;
};

/// The own poses by key, or with `ghosts` all. With no poses, each is the identity.
Trajectory trajectory_of(const LocalGraph& graph, const Poses& poses, bool ghosts = false);

/// Sets to zero the pins' rows of a vector with `size` rows for each pose.
template <typename Vector>
void clear_pins(const LocalGraph& graph, Eigen::Index size, Vector& x) {
  for (const Pin& pin : graph.pins) x.middleRows(pin.pose * size, size).setZero();
}

}  // namespace covey
