#pragma once

#include <vector>

#include "agent/start/consensus.h"

// The rigid motion between two frames, from poses that are known in both.

namespace covey {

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
