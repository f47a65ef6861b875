#pragma once

#include <chrono>
#include <optional>
#include <vector>

#include "agent/communicator.h"
#include "agent/init/pieces.h"
#include "agent/linear/reduction.h"
#include "agent/local_graph.h"
#include "agent/peer/team_map.h"
#include "common/linalg/block_pattern.h"
#include "common/linalg/ordering.h"

namespace covey {

/// A change of less than this fraction of a cost is rounding error.
inline constexpr double kFinestTolerance = 1e-14;

/// Figures for the whole team, the same in every agent.
struct TeamTotals {
  double poses = 0;
  /// The scale of the cost: what it would be if every measurement were wrong by its own size.
  double cost_scale = 0;
  /// Whether the hub's linear solves can use clustered summaries: some robot has one, and no pose
  /// is pinned.
  bool any_clustered = false;
  /// A point near the middle of the map. Lever arms are measured from here, to keep them short.
  Vector3 centre = Vector3::Zero();

  /// The numbers of priors, of fixed poses and of pinned poses (see Pin) in all robots.
  double priors = 0;
  double fixed = 0;
  double pins = 0;
  /// The number of edges that cannot be rejected as outliers.
  double trusted = 0;
  /// The number of edges with no rotation, such as landmark observations. A part of the graph that
  /// only one or two of them attach can rotate at no cost.
  double sightings = 0;

  /// The sum over the edges of tau times the squared distance from the origin, for
  /// negligible_cost().
  double remoteness = 0;

  /// Returns whether the cost depends on the world's frame. One fixed pose only chooses a frame.
  bool is_grounded() const { return priors > 0 || fixed > 1; }

  /// Returns the cost that rounding error alone gives an exact fit. In UTM coordinates, most of
  /// that is from the last digit of each position.
  double negligible_cost() const { return 1e-22 * cost_scale + 1e-31 * remoteness; }
};

/// What an agent's methods share during one solve: its graph, its communicator, and what
/// align_team() found out about the team.
struct AgentContext {
  const LocalGraph& graph;
  Communicator& comm;
  Pieces pieces;
  /// A colouring in which neighbouring robots differ. Set only for the peer-to-peer methods.
  Colouring colouring;
  /// If set, each Gauss-Seidel stage of the initialisation is cut short to about this long.
  std::optional<std::chrono::seconds> sweep_budget;

  /// The block sparsity pattern of every matrix on the local graph.
  BlockPattern pattern;

  /// The order in which the poses are eliminated. Like `exact` and `compact`, it is for solving
  /// through the hub, and is empty if there is none.
  Ordering ordering;
  /// The reduction in which every public and ghost pose is an unknown at the hub.
  Reduction exact;
  /// The reduction in which robots with a dense Schur complement have clusters of poses as their
  /// unknowns at the hub, and the others their public poses.
  Reduction compact;

  /// The own poses that fix the gauge of a connected component of the team's graph that has no pin.
  std::vector<int> anchors;
  /// An orientation for each pose, the same up to rounding in all robots that hold it.
  std::vector<Matrix3> agreed_frames;
  TeamTotals totals;
};

}  // namespace covey
