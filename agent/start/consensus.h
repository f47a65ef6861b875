#pragma once

#include <vector>

#include "agent/local_graph.h"

// Which measurements between two frames bear each other out.

namespace covey {

/// A pose that is known in two frames, with the weights of the measurement that tells of it.
struct Match {
  Pose in_mine;
  Pose in_theirs;
  double kappa = 1;
  double tau = 1;
  bool is_trusted = true;
  /// Of the measurement's ends.
  Key my_key = 0;
  Key their_key = 0;
};

/// The edge's second pose, in the frames of its two ends. `mine` is one of those.
Match match_of(const LocalGraph& graph, const Edge& edge, const Poses& poses, int mine);

/// Whether each match is trusted, or agrees with another whose ends are both a few poses from its
/// own. Those two close a short loop, in which drift is small, and chance agreement is rare.
std::vector<bool> corroborate(const std::vector<Match>& matches);

struct Consensus {
  std::vector<std::size_t> members;
  /// One for each member, and two if it is corroborated.
  int votes = 0;
};

/// Of the sets of matches that agree with one of them on the motion, the one with most votes.
Consensus largest_consensus(const std::vector<Match>& matches);

}  // namespace covey
