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
  /// What the cost would be if every measurement were wrong by its own size.
  double cost_scale = 0;
  bool any_clustered = false;
  /// A point in the midst of the map. Lever arms are taken from here, to keep them short.
  Vector3 centre = Vector3::Zero();

  /// In all robots' shares; and those of their poses that are pinned.
  double priors = 0;
  double fixed = 0;
  double pins = 0;
  /// Edges that no robust run would reject.
  double trusted = 0;
  /// Edges with no rotation. What hangs on one or two of them can swing at no cost.
  double sightings = 0;

  /// The sum over the edges of tau times the squared distance from the origin.
  double remoteness = 0;

  /// Whether the world's frame bears on the cost. One fixed pose only chooses a frame.
  bool is_grounded() const { return priors > 0 || fixed > 1; }

  /// All that rounding error leaves of the cost of an exact fit. In UTM coordinates, most of that
  /// is from the last digit of each position.
  double negligible_cost() const { return 1e-22 * cost_scale + 1e-31 * remoteness; }
};

/// What a robot knows once it has met its team. It stays the same for an epoch.
struct AgentContext {
  const LocalGraph& graph;
  Communicator& comm;
  Pieces pieces;
  /// For the peer-to-peer methods.
  Colouring colouring;
  /// If set, each Gauss-Seidel stage of the initialisation is cut short to about this long.
  std::optional<std::chrono::seconds> sweep_budget;

  /// Of every matrix on the local graph.
  BlockPattern pattern;

  /// These three are for solving through the hub, and are empty if there is none.
  Ordering ordering;
  /// Every separator is an unknown at the hub.
  Reduction exact;
  /// The same, but robots with a dense Schur complement have clusters there instead.
  Reduction compact;

  /// Own poses that hold a connected component of the team's graph still, unless pins do.
  std::vector<int> anchors;
  /// An orientation for each pose, exactly the same in all robots that hold it.
  std::vector<Matrix3> agreed_frames;
  TeamTotals totals;
};

}  // namespace covey
