#include "agent/robust/graduation.h"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "agent/cost.h"

namespace covey {
namespace {

constexpr double kGrowth = 1.6;
/// However wild an edge is, the first mu is no smaller.
constexpr double kFirstMu = 1e-7;
constexpr double kLastMu = 10;
/// From here on no edge is doubted.
constexpr double kOpenMu = 3e-3;
constexpr double kDoubtedWeight = 1e-4;
/// Stands for 0, and keeps the graph connected.
constexpr double kLeastWeight = 1e-10;

double ratio_of(const Edge& edge, const Poses& poses) {
  return edge_cost(edge, poses) / edge.ceiling;
}

}  // namespace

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
