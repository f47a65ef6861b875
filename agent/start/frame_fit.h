#pragma once

#include <vector>

#include "agent/local_graph.h"

// The rigid motion between two frames, from poses that are known in both.

namespace covey {

/// One such pose, with the weights of the measurement that tells of it.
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

/// All that the least-squares fit needs of a match. They add up over matches, and over robots.
using Moments = Eigen::Vector<double, 16>;

Moments moments_of(const Match& match);

/// mine_from_theirs with the least cost (Procrustes); the identity if there were no matches.
Pose best_motion(const Moments& moments, int dimension);

struct FrameFit {
  Pose mine_from_theirs;
  /// For choosing among fits: lower is better.
  double variance = 0;
};

/// By the matches' rotations if any has one, since positions drift more.
///
/// If some are trusted it takes those alone. If none is, most may be false, and it takes the
/// largest consensus. The more votes that has, the lower the variance.
FrameFit fit_frames(std::vector<Match> matches, int dimension);

}  // namespace covey
