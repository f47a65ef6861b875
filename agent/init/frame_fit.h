#pragma once

#include <vector>

#include "agent/init/consensus.h"

// Fits the rigid motion between two frames, from poses that are known in both.

namespace covey {

/// The sufficient statistics of matches for best_motion(). They add up over matches and robots.
using Moments = Eigen::Vector<double, 16>;

Moments moments_of(const Match& match);

/// Returns the least-squares mine_from_theirs (Procrustes); the identity if there were no matches.
/// If the matches leave a rotation free, as points on a line do, all processors choose the same.
Pose best_motion(const Moments& moments, int dimension);

struct FrameFit {
  Pose mine_from_theirs;
  /// A measure of the fit's uncertainty, for choosing among fits: lower is better.
  double variance = 0;
};

/// Fits the motion between two frames to `matches`. It uses their rotations if any match has one,
/// since positions drift more.
///
/// If some matches are trusted, only they are used. Otherwise most may be outliers, and the largest
/// consensus is used; the more votes it has, the lower the variance.
FrameFit fit_frames(std::vector<Match> matches, int dimension);

}  // namespace covey
