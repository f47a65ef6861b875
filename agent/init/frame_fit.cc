#include "agent/init/frame_fit.h"

#include <algorithm>
#include <cmath>

#include "common/geometry/rotation.h"

namespace covey {
namespace {

/// The variances put fits in order: trusted matches, untrusted ones, then points alone. All fit in
/// single precision.
constexpr double kUntrustedVariance = 1e6;
constexpr double kPointsVariance = 1e12;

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
  const auto& [mine, theirs, kappa, tau, is_trusted, my_key, their_key] = match;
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
  const Consensus consensus = largest_consensus(matches);
  std::vector<Match> agreeing;
  agreeing.reserve(consensus.members.size());
  for (const std::size_t k : consensus.members) agreeing.push_back(matches[k]);
  return {fit_by_rotations(agreeing, dimension).mine_from_theirs,
          kUntrustedVariance / std::pow(consensus.votes, 3)};
}

}  // namespace covey
