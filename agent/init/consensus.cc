#include "agent/init/consensus.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>
#include <numeric>
#include <set>
#include <utility>

namespace covey {
namespace {

/// How far two true matches may disagree, for the drift between them: in radians, and as a
/// fraction of their distance. Their own noise adds this many standard deviations.
constexpr double kDrift = 0.2;
constexpr double kDeviations = 5;
constexpr std::size_t kMaxCandidates = 400;
constexpr Key kNearby = 12;

Pose motion_of(const Match& match) { return match.in_mine * inverse(match.in_theirs); }

/// Returns whether `b` fits `motion`, which is motion_of(a).
bool agrees(const Match& a, const Pose& motion, const Match& b) {
  if (a.kappa == 0 || b.kappa == 0) return false;  // A point cannot determine a motion.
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

/// Estimates the step from one pose's key to the next: the lower quartile of the matches' gaps.
Key typical_key_step(const std::vector<Match>& matches) {
  std::set<Key> keys;
  for (const Match& match : matches) keys.insert({match.my_key, match.their_key});
  if (keys.size() < 2) return 1;
  std::vector<Key> gaps;
  for (auto key = keys.begin(); std::next(key) != keys.end(); ++key)
    gaps.push_back(*std::next(key) - *key);
  std::ranges::sort(gaps);
  return gaps[gaps.size() / 4];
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
      kNearby * std::min(typical_key_step(matches), std::numeric_limits<Key>::max() / kNearby);
  const auto is_near = [&](Key a, Key b) { return std::max(a, b) - std::min(a, b) <= reach; };
  std::vector<std::size_t> order(matches.size());
  std::iota(order.begin(), order.end(), 0);
  std::ranges::sort(order, {}, [&](std::size_t k) { return matches[k].my_key; });

  std::vector<bool> is_supported(matches.size());
  auto first = order.begin();
  for (const std::size_t k : order) {
    const Match& match = matches[k];
    while (!is_near(matches[*first].my_key, match.my_key)) ++first;
    is_supported[k] = match.is_trusted;
    for (auto at = first;
         !is_supported[k] && at != order.end() && is_near(matches[*at].my_key, match.my_key);
         ++at) {
      const Match& other = matches[*at];
      // A repeated measurement is not independent evidence.
      if (other.my_key == match.my_key && other.their_key == match.their_key) continue;
      is_supported[k] =
          is_near(other.their_key, match.their_key) && agrees(other, motion_of(other), match);
    }
  }
  return is_supported;
}

Consensus largest_consensus(const std::vector<Match>& matches) {
  const std::vector<bool> is_corroborated = corroborate(matches);
  Consensus best;
  for (std::size_t k = 0; k < matches.size(); k += 1 + matches.size() / kMaxCandidates) {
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

}  // namespace covey
