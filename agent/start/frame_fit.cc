#include "agent/start/frame_fit.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "common/geometry/rotation.h"

namespace covey {
namespace {

/// How far two true matches may disagree, for the drift between them: in radians, and as a
/// fraction of their distance. Their own noise adds this many standard deviations.
constexpr double kDrift = 0.2;
constexpr double kDeviations = 5;
constexpr std::size_t kMostCandidates = 400;

/// Each kind of fit is a last resort for the one before. All fit in single precision.
constexpr double kUntrustedVariance = 1e6;
constexpr double kPointsVariance = 1e12;

Pose motion_of(const Match& match) { return match.in_mine * inverse(match.in_theirs); }

/// `motion` is that of `a`.
bool agrees(const Match& a, const Pose& motion, const Match& b) {
  const Pose expected = motion * b.in_theirs;
  const double twist = (expected.rotation - b.in_mine.rotation).norm();
  // Rotations alone often come with no measure of their noise.
  if (b.tau == 0) return twist <= std::numbers::sqrt2 * kDrift;
  const double miss = (expected.translation - b.in_mine.translation).norm();
  const double distance = (a.in_mine.translation - b.in_mine.translation).norm();
  return twist <= std::hypot(std::numbers::sqrt2 * kDrift,
                             kDeviations * std::sqrt(1 / a.kappa + 1 / b.kappa)) &&
         miss <= kDrift * distance + kDeviations * std::sqrt(1 / a.tau + 1 / b.tau);
}

std::vector<Match> largest_consensus(const std::vector<Match>& matches) {
  std::vector<Match> best;
  std::vector<Match> agreeing;
  for (std::size_t k = 0; k < matches.size(); k += 1 + matches.size() / kMostCandidates) {
    const Pose motion = motion_of(matches[k]);
    agreeing.clear();
    for (const Match& other : matches) {
      if (&other == &matches[k] || agrees(matches[k], motion, other)) agreeing.push_back(other);
    }
    if (agreeing.size() > best.size()) best.swap(agreeing);
  }
  return best;
}

FrameFit fit_by_rotations(const std::vector<Match>& matches, int dimension) {
  Matrix3 sum = Matrix3::Zero();
  Vector3 mine = Vector3::Zero();
  Vector3 theirs = Vector3::Zero();
  double weight = 0;
  for (const Match& match : matches) {
    sum += match.kappa * match.in_mine.rotation * match.in_theirs.rotation.transpose();
    mine += match.kappa * match.in_mine.translation;
    theirs += match.kappa * match.in_theirs.translation;
    weight += match.kappa;
  }
  const Matrix3 rotation = nearest_rotation(sum, dimension);
  return {{rotation, (mine - rotation * theirs) / weight}, std::min(1 / weight, 1e30)};
}

}  // namespace

Moments moments_of(const Match& match) {
  const auto& [mine, theirs, kappa, tau, is_trusted] = match;
  const Matrix3 products = kappa * mine.rotation * theirs.rotation.transpose() +
                           tau * mine.translation * theirs.translation.transpose();
  Moments moments;
  moments << products.reshaped(), tau * mine.translation, tau * theirs.translation, tau;
  return moments;
}

Pose best_motion(const Moments& moments, int dimension) {
  const double weight = moments(15);
  if (weight <= 0) return {};
  const Vector3 mine = moments.segment<3>(9) / weight;
  const Vector3 theirs = moments.segment<3>(12) / weight;
  const Matrix3 products = moments.head<9>().reshaped(3, 3);
  const Matrix3 rotation =
      nearest_rotation(products - weight * mine * theirs.transpose(), dimension);
  return {rotation, mine - rotation * theirs};
}

FrameFit fit_frames(std::vector<Match> matches, int dimension) {
  const auto is_point = [](const Match& match) { return match.kappa == 0; };
  if (std::ranges::all_of(matches, is_point)) {
    Moments moments = Moments::Zero();
    for (const Match& match : matches) moments += moments_of(match);
    return {best_motion(moments, dimension), kPointsVariance / static_cast<double>(matches.size())};
  }
  std::erase_if(matches, is_point);
  if (std::ranges::any_of(matches, &Match::is_trusted)) {
    std::erase_if(matches, [](const Match& match) { return !match.is_trusted; });
    return fit_by_rotations(matches, dimension);
  }
  matches = largest_consensus(matches);
  return {fit_by_rotations(matches, dimension).mine_from_theirs,
          kUntrustedVariance / std::pow(matches.size(), 3)};
}

}  // namespace covey
