#include "agent/rotations/primal_dual.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "agent/relaxation/quadratic.h"
#include "agent/rotations/eigenvectors.h"
#include "common/geometry/rotation.h"

namespace covey {
namespace {

/// The minimum shift, as a fraction of the mean degree.
constexpr double kMinShift = 1e-11;
/// The smallest eigenvalue is near minus the cost's excess for each pose. The shift is this many
/// times the estimate of that.
constexpr double kShiftMargin = 4;
constexpr int kMaxDualSetbacks = 5;
constexpr int kMaxIterations = 30;

/// Returns D - M, which takes the place of Lambda in quadratic.h.
BlockDiagonal dual_update(const LocalGraph& graph, const Poses& poses) {
  BlockDiagonal pulls(graph.size(), Matrix3::Zero());  // Y_i', the neighbours' weighted guesses.
  std::vector<double> degrees(graph.size());
  for (const Edge& edge : graph.edges) {
    pulls[edge.to] += edge.kappa * poses[edge.from].rotation * edge.relative.rotation;
    pulls[edge.from] += edge.kappa * poses[edge.to].rotation * edge.relative.rotation.transpose();
    degrees[edge.from] += edge.kappa;
    degrees[edge.to] += edge.kappa;
  }
  BlockDiagonal lambda(graph.own);
  for (int pose = 0; pose < graph.own; ++pose) {
    const Matrix3 root = nearest_rotation(pulls[pose], graph.dimension).transpose() * pulls[pose];
    lambda[pose] = degrees[pose] * Matrix3::Identity() - (root + root.transpose()) / 2;
  }
  return lambda;
}

}  // namespace

bool PrimalDual::minimise(Iterate& iterate, double tolerance, IterationCounter& counter) {
  const LocalGraph& graph = agent_.graph;
  const TeamTotals& totals = agent_.totals;
  const double min_shift = kMinShift * std::max(totals.cost_scale, 1e-100) / totals.poses;
  Eigenvectors eigenvectors(agent_, iterate.x);
  BlockDiagonal lambda(graph.own, Matrix3::Zero());
  double excess = 0;

  for (int round = 0, setbacks = 0; round < kMaxIterations && setbacks < kMaxDualSetbacks;
       ++round) {
    if (counter.exhausted()) return false;
    eigenvectors.find(lambda, min_shift + kShiftMargin * excess / totals.poses, tolerance);
    const Poses poses = flatten(graph, eigenvectors.vectors());
    lambda = dual_update(graph, poses);

    Lifted x = lift(graph, poses, graph.dimension);
    const Linearisation here(graph, x);
    std::array sums{here.counted, here.gradient.squaredNorm()};
    excess = eigenvectors.energy(here.gradient / 2, sums);
    const auto [cost, gradient_square] = sums;
    if (cost < iterate.cost) {
      iterate = {std::move(x), cost};
      setbacks = 0;
    } else {
      ++setbacks;
    }
    counter.count(iterate.cost, std::sqrt(gradient_square));
    if (excess <= tolerance * cost + totals.negligible_cost()) return true;
  }
  return fallback_.minimise(iterate, tolerance, counter);
}

}  // namespace covey
