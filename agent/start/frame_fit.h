#pragma once

#include <vector>

#include "common/geometry/pose.h"

// The rigid motion between two frames, from poses that are known in both.

namespace covey {

/// One such pose, with the weights of the measurement that tells of it.
struct Match {
  Pose in_mine;
  Pose in_theirs;
  double kappa = 1;
  double tau = 1;
  bool is_trusted = true;
};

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
/// largest set that agree with one of them (Tian, 2023 thesis, section 6.4, votes by graduated
/// non-convexity instead). The more agree, the lower the variance.
FrameFit fit_frames(std::vector<Match> matches, int dimension);

}  // namespace covey
