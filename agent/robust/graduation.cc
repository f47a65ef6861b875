#include "agent/robust/graduation.h"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "agent/cost.h"
#include "agent/start/frame_fit.h"

namespace covey {
namespace {

constexpr double kGrowth = 1.6;
/// However wild an edge is, the first mu is no smaller.
constexpr double kFirstMu = 1e-7;
constexpr double kLastMu = 10;
/// From here on no edge is doubted.
constexpr double kOpenMu = 3e-3;
constexpr double kDoubtedWeight = 1e-4;
constexpr std::size_t kManyEdges = 20;
/// |R - R'| at 25 degrees. A consensus that is further from the team's alignment is no evidence.
constexpr double kAligned = 0.6;
/// Stands for 0, and keeps the graph connected.
constexpr double kLeastWeight = 1e-10;

double ratio_of(const Edge& edge, const Poses& poses) {
  return edge_cost(edge, poses) / edge.ceiling;
}

}  // namespace

std::vector<bool> find_doubted(const LocalGraph& graph, const Poses& poses) {
  // The private edges, then those with each neighbour.
  std::vector<std::vector<Match>> groups(1 + graph.neighbours.size());
  const auto group_of = [&](const Edge& edge) {
    return graph.is_private(edge) ? 0 : 1 + graph.neighbour_of(std::max(edge.from, edge.to));
  };
  for (const Edge& edge : graph.edges) {
    const int lower = graph.keys[edge.from] < graph.keys[edge.to] ? edge.from : edge.to;
    groups[group_of(edge)].push_back(match_of(graph, edge, poses, lower));
  }
  std::vector<std::vector<bool>> verdicts(groups.size());
  std::ranges::transform(groups, verdicts.begin(), corroborate);
  for (std::size_t group = 1; group < groups.size(); ++group) {
    const std::vector<std::size_t> members = largest_consensus(groups[group]).members;
    // Among many false edges, two will agree by chance.
    if (members.size() < (groups[group].size() > kManyEdges ? 3 : 2)) continue;
    for (const std::size_t member : members) {
      const Match& match = groups[group][member];
      if ((match.in_mine.rotation - match.in_theirs.rotation).norm() < kAligned)
        verdicts[group][member] = true;
    }
  }

  std::vector<std::size_t> next(groups.size());
  std::vector<bool> doubted;
  doubted.reserve(graph.edges.size());
  for (const Edge& edge : graph.edges)
    doubted.push_back(!verdicts[group_of(edge)][next[group_of(edge)]++]);
  return doubted;
}

Graduation::Graduation(LocalGraph& graph, std::vector<bool> doubted)
    : graph_(graph), given_(graph.edges), doubted_(std::move(doubted)) {
  doubted_.resize(given_.size());
}

void Graduation::begin(Radio& radio, const Lifted& x) {
  const Poses poses = flatten(graph_, x);
  std::vector<double> worst(radio.team().roster().size());
  for (std::size_t k = 0; k < given_.size(); ++k) {
    if (!doubted_[k]) worst[graph_.rank] = std::max(worst[graph_.rank], ratio_of(given_[k], poses));
  }
  radio.add_up(worst);
  mu_ = std::max(1 / std::max(2 * std::ranges::max(worst) - 1, 1 / kOpenMu), kFirstMu);
}

bool Graduation::is_over() const { return mu_ > kLastMu; }

double Graduation::weight(double ratio, bool is_doubted) const {
  // Where nothing else holds a robot, the doubted edges that fit best do.
  if (is_doubted && mu_ < kOpenMu) return std::max(kDoubtedWeight / (1 + ratio), kLeastWeight);
  if (mu_ == 0 || ratio == 0) return 1;
  if (is_over()) return ratio <= 1 ? 1 : kLeastWeight;
  return std::clamp(std::sqrt(mu_ * (mu_ + 1) / ratio) - mu_, kLeastWeight, 1.0);
}

int Graduation::reweigh(const Lifted& x) {
  const Poses poses = flatten(graph_, x);
  int changed = 0;
  for (std::size_t k = 0; k < given_.size(); ++k) {
    const double factor = weight(ratio_of(given_[k], poses), doubted_[k]);
    Edge& edge = graph_.edges[k];
    const std::pair weights(factor * given_[k].kappa, factor * given_[k].tau);
    if (weights != std::pair(edge.kappa, edge.tau)) ++changed;
    std::tie(edge.kappa, edge.tau) = weights;
  }
  if (!is_over()) mu_ *= kGrowth;
  return changed;
}

}  // namespace covey
