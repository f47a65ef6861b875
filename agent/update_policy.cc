#include "agent/update_policy.h"

#include <algorithm>
#include <map>
#include <ranges>

#include "agent/methods.h"
#include "common/graph/components.h"

namespace covey {
namespace {

/// A rough update ends when a step promises less than a thousandth of the cost. These gaps give
/// that.
constexpr double kRoughGap = 0.1;
constexpr double kRoughGapAmongPeers = 1e-3;

/// Loop closures are reclassified when a robot's outliers have doubled, and grown by this many.
constexpr std::size_t kFewOutliers = 10;

/// They are also reclassified when the outliers have doubled between two robots that no more than
/// this many inliers join: a false first closure puts a robot where all the true ones look false.
constexpr std::size_t kFewInliers = 2;

}  // namespace

SolveOptions update_options(SolveOptions options, bool rough) {
  if (options.init == Init::kInput) options.init = Init::kAuto;
  if (!rough) return options;
  options.certify = Certify::kNone;
  const bool among_peers = traits_of(options.method).is_peer_to_peer;
  options.gap = std::max(options.gap, among_peers ? kRoughGapAmongPeers : kRoughGap);
  return options;
}

PreviousEstimate UpdatePolicy::begin_update(const UpdateInput& input, bool rough) {
  Connections connections = connections_of(input);
  PreviousEstimate previous{.estimate = input.estimate, .is_settled = connections == connections_};
  connections_ = std::move(connections);
  if (!robust_) return previous;
  previous.rejected = rejected_;
  if (!rough || is_reclassification_due(input.shared_edges)) previous.is_settled = false;
  return previous;
}

void UpdatePolicy::note_outliers(const Classification& classification) {
  rejected_ = classification.rejected;
  if (classification.was_reclassified) rejected_when_reclassified_ = rejected_;
}

UpdatePolicy::Connections UpdatePolicy::connections_of(const UpdateInput& input) const {
  const Trajectory& poses = input.estimate;
  const auto index_of = [&](Key key) {
    return std::ranges::lower_bound(poses, key, {}, &Vertex::key) - poses.begin();
  };
  DisjointSets pieces(poses.size());
  for (const Measurement& edge : input.private_edges)
    pieces.unite(index_of(edge.from), index_of(edge.to));

  Connections connections{.guessed_poses = input.guessed_poses};
  for (std::size_t pose = 0; pose < poses.size(); ++pose) {
    if (pieces.find(pose) == pose) connections.links.emplace(poses[pose].key, robot_);
  }
  const auto owner_of = [&](Key key) { return ownership_.owner(key).value_or(robot_); };
  for (const Measurement& edge : input.shared_edges) {
    const auto [own, far] = owner_of(edge.from) == robot_ ? std::pair(edge.from, edge.to)
                                                          : std::pair(edge.to, edge.from);
    connections.links.emplace(poses[pieces.find(index_of(own))].key, owner_of(far));
  }
  return connections;
}

bool UpdatePolicy::is_reclassification_due(std::span<const Measurement> shared_edges) const {
  if (rejected_.size() > 2 * rejected_when_reclassified_.size() + kFewOutliers) return true;
  struct Counts {
    std::size_t inliers = 0;
    std::size_t outliers = 0;
    std::size_t earlier_outliers = 0;
  };
  std::map<std::optional<MemberId>, Counts> partners;
  for (const Measurement& edge : shared_edges) {
    const Key far = ownership_.owner(edge.from) == robot_ ? edge.to : edge.from;
    Counts& counts = partners[ownership_.owner(far)];
    ++(rejected_.contains({edge.from, edge.to}) ? counts.outliers : counts.inliers);
    if (rejected_when_reclassified_.contains({edge.from, edge.to})) ++counts.earlier_outliers;
  }
  return std::ranges::any_of(std::views::values(partners), [](const Counts& counts) {
    // The closure that has just come counts as an inlier.
    return counts.inliers <= kFewInliers + 1 && counts.outliers > 2 * counts.earlier_outliers + 1;
  });
}

}  // namespace covey
