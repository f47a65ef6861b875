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
/// Stands for 0, and keeps the graph connected.
constexpr double kLeastWeight = 1e-10;

double ratio_of(const Edge& edge, const Poses& poses) {
  return edge_cost(edge, poses) / edge.ceiling;
}

double first_mu(const LocalGraph& graph, Radio& radio, const Poses& poses) {
  std::vector<double> worst(radio.team().roster().size());
  for (const Edge& edge : graph.edges)
    worst[graph.rank] = std::max(worst[graph.rank], ratio_of(edge, poses));
  radio.add_up(worst);
  return std::max(1 / std::max(2 * std::ranges::max(worst) - 1, 1 / kLastMu), kFirstMu);
}

}  // namespace

Graduation::Graduation(LocalGraph& graph, Radio& radio, const Lifted& x)
    : graph_(graph), given_(graph.edges), mu_(first_mu(graph, radio, flatten(graph, x))) {}

bool Graduation::is_over() const { return mu_ > kLastMu; }

double Graduation::weight(double ratio) const {
  if (is_over() || ratio == 0) return ratio <= 1 ? 1 : kLeastWeight;
  return std::clamp(std::sqrt(mu_ * (mu_ + 1) / ratio) - mu_, kLeastWeight, 1.0);
}

int Graduation::reweigh(const Lifted& x) {
  const Poses poses = flatten(graph_, x);
  int changed = 0;
  for (std::size_t k = 0; k < given_.size(); ++k) {
    const double factor = weight(ratio_of(given_[k], poses));
    Edge& edge = graph_.edges[k];
    const std::pair weights(factor * given_[k].kappa, factor * given_[k].tau);
    if (weights != std::pair(edge.kappa, edge.tau)) ++changed;
    std::tie(edge.kappa, edge.tau) = weights;
  }
  if (!is_over()) mu_ *= kGrowth;
  return changed;
}

}  // namespace covey
