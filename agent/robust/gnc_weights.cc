#include "agent/robust/gnc_weights.h"

#include <algorithm>
#include <cmath>
#include <tuple>

#include "agent/cost.h"

namespace covey {
namespace {

constexpr double kGrowth = 1.6;
/// The lower limit of the first mu, however gross an outlier is.
constexpr double kFirstMu = 1e-7;
constexpr double kLastMu = 10;
/// From this mu on, unsupported edges are weighed like all others.
constexpr double kOpenMu = 3e-3;
constexpr double kUnsupportedWeight = 1e-4;
/// Stands for 0, and keeps the graph connected.
constexpr double kMinWeight = 1e-10;

double ratio_of(const Edge& edge, const Poses& poses) {
  return edge_cost(edge, poses) / edge.ceiling;
}

}  // namespace

GncWeights::GncWeights(LocalGraph& graph, std::vector<bool> unsupported)
    : graph_(graph), given_(graph.edges), unsupported_(std::move(unsupported)) {
  unsupported_.resize(given_.size());
}

void GncWeights::begin(Communicator& comm, const Lifted& x) {
  const Poses poses = flatten(graph_, x);
  std::vector<double> worst(comm.team().roster().size());
  for (std::size_t k = 0; k < given_.size(); ++k) {
    if (!unsupported_[k])
      worst[graph_.member_id] = std::max(worst[graph_.member_id], ratio_of(given_[k], poses));
  }
  comm.add_up(worst);
  mu_ = std::max(1 / std::max(2 * std::ranges::max(worst) - 1, 1 / kOpenMu), kFirstMu);
}

bool GncWeights::is_over() const { return mu_ > kLastMu; }

double GncWeights::weight(double ratio, bool is_unsupported) const {
  // Where nothing else holds a robot, the unsupported edges that fit best do.
  if (is_unsupported && mu_ < kOpenMu)
    return std::max(kUnsupportedWeight / (1 + ratio), kMinWeight);
  if (mu_ == 0 || ratio == 0) return 1;
  if (is_over()) return ratio <= 1 ? 1 : kMinWeight;
  return std::clamp(std::sqrt(mu_ * (mu_ + 1) / ratio) - mu_, kMinWeight, 1.0);
}

int GncWeights::reweigh(const Lifted& x) {
  const Poses poses = flatten(graph_, x);
  int changed = 0;
  for (std::size_t k = 0; k < given_.size(); ++k) {
    const double factor = weight(ratio_of(given_[k], poses), unsupported_[k]);
    Edge& edge = graph_.edges[k];
    const std::pair weights(factor * given_[k].kappa, factor * given_[k].tau);
    if (weights != std::pair(edge.kappa, edge.tau)) ++changed;
    std::tie(edge.kappa, edge.tau) = weights;
  }
  if (!is_over()) mu_ *= kGrowth;
  return changed;
}

}  // namespace covey
