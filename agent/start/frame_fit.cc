#include "agent/start/frame_fit.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <numeric>
#include <set>
#include <utility>

#include "common/geometry/rotation.h"

namespace covey {
namespace {

/// How far two true matches may disagree, for the drift between them: in radians, and as a
/// fraction of their distance. Their own noise adds this many standard deviations.
constexpr double kDrift = 0.2;
constexpr double kDeviations = 5;
constexpr std::size_t kMostCandidates = 400;
constexpr Key kNearby = 12;

/// Each kind of fit is a last resort for the one before. All fit in single precision.
constexpr double kUntrustedVariance = 1e6;
constexpr double kPointsVariance = 1e12;

Pose motion_of(const Match& match) { return match.in_mine * inverse(match.in_theirs); }

/// `motion` is that of `a`.
bool agrees(const Match& a, const Pose& motion, const Match& b) {
  if (a.kappa == 0 || b.kappa == 0) return false;  // A point cannot tell a motion.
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

/// From one pose's key to the next, as far as the matches show: the lower quartile of the gaps.
Key usual_step(const std::vector<Match>& matches) {
  std::set<Key> keys;
  for (const Match& match : matches) keys.insert({match.my_key, match.their_key});
  if (keys.size() < 2) return 1;
  std::vector<Key> gaps;
  for (auto key = keys.begin(); std::next(key) != keys.end(); ++key)
    gaps.push_back(*std::next(key) - *key);
  std::ranges::sort(gaps);
  return gaps[gaps.size() / 4];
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

Match match_of(const LocalGraph& graph, const Edge& edge, const Poses& poses, int mine) {
  Match match{poses[edge.from] * edge.relative,
              poses[edge.to],
              edge.kappa,
              edge.tau,
              edge.is_trusted(),
              graph.keys[edge.from],
              graph.keys[edge.to]};
  if (mine == edge.to) {
    std::swap(match.in_mine, match.in_theirs);
    std::swap(match.my_key, match.their_key);
  }
  return match;
}

std::vector<bool> corroborate(const std::vector<Match>& matches) {
  const Key reach =
      kNearby * std::min(usual_step(matches), std::numeric_limits<Key>::max() / kNearby);
  const auto is_near = [&](Key a, Key b) { return std::max(a, b) - std::min(a, b) <= reach; };
  std::vector<std::size_t> order(matches.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t k) { return matches[k].my_key; });

  std::vector<bool> verdicts(matches.size());
  auto first = order.begin();
  for (const std::size_t k : order) {
    const Match& match = matches[k];
    while (!is_near(matches[*first].my_key, match.my_key)) ++first;
    verdicts[k] = match.is_trusted;
    for (auto at = first;
         !verdicts[k] && at != order.end() && is_near(matches[*at].my_key, match.my_key); ++at) {
      const Match& other = matches[*at];
      // A repeat is no second witness.
      if (other.my_key == match.my_key && other.their_key == match.their_key) continue;
      verdicts[k] =
          is_near(other.their_key, match.their_key) && agrees(other, motion_of(other), match);
    }
  }
  return verdicts;
}

Consensus largest_consensus(const std::vector<Match>& matches) {
  const std::vector<bool> is_corroborated = corroborate(matches);
  Consensus best;
  for (std::size_t k = 0; k < matches.size(); k += 1 + matches.size() / kMostCandidates) {
    const Pose motion = motion_of(matches[k]);
    Consensus candidate;
    for (std::size_t other = 0; other < matches.size(); ++other) {
      if (other != k && !agrees(matches[k], motion, matches[other])) continue;
      candidate.members.push_back(other);
      candidate.votes += is_corroborated[other] ? 2 : 1;
    }
    if (candidate.votes > best.votes) best = std::move(candidate);
  }
  return best;
}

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
