#pragma once

#include <vector>

#include "agent/local_graph.h"

// Finds which measurements between two frames are consistent with one another.

namespace covey {

/// A pose that is known in two frames, with the weights of the measurement that links them.
struct Match {
  Pose in_mine;
  Pose in_theirs;
  double kappa = 1;
  double tau = 1;
  bool is_trusted = true;
  /// The keys of the measurement's two poses.
  Key my_key = 0;
  Key their_key = 0;
};

/// Returns the edge's second pose in the frames of its two ends. `mine` is the index of the end
/// whose frame gives `in_mine`.
Match match_of(const LocalGraph& graph, const Edge& edge, const Poses& poses, int mine);

/// Returns, for each match, whether it is trusted or agrees with another whose ends are both a few
/// poses from its own. Such a pair closes a short loop, in which drift is small and chance
/// agreement is rare.
std::vector<bool> corroborate(const std::vector<Match>& matches);

/// A set of matches, by index, that agree on the motion between the two frames.
struct Consensus {
  std::vector<std::size_t> members;
  /// One vote for each match in the set, or two if corroborate() confirms the match.
  int votes = 0;
};

/// Returns the consensus with the most votes. Each candidate is the set that agrees with one match.
Consensus largest_consensus(const std::vector<Match>& matches);

}  // namespace covey
