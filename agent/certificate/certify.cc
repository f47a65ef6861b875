#include "agent/certificate/certify.h"

#include <algorithm>
#include <array>
#include <limits>

#include "agent/linear/team_solver.h"
#include "agent/peer/exchange.h"
#include "agent/relaxation/quadratic.h"

namespace covey {
namespace {

/// The absolute gap, in rounding allowances, and its two upper limits. The cost is a chi-square, so
/// a difference below the first means nothing to any user. The second is a fraction of the
/// stiffness of all edges in series: a twist in any loop costs 79 times that stiffness or more.
constexpr double kAllowancesInFloor = 3;
constexpr double kHighestFloor = 1e-6;
constexpr double kFloorOfSoftest = 1e-4;

/// The fraction of the gap, less rounding, that is spent on eta. The rest covers imperfect
/// translations.
constexpr double kShiftFraction = 0.6;

/// Returns this robot's part of how far tr(x' Q x) can move when every diagonal entry of Q is
/// rounded the same way. The roundings of a factorisation are more, but of either sign.
double rounding_allowance(const AgentContext& agent, const Lifted& x) {
  const LocalGraph& graph = agent.graph;
  Eigen::RowVectorXd centre = Eigen::RowVectorXd::Zero(x.cols());
  centre.head(graph.dimension) = agent.totals.centre.head(graph.dimension);
  const auto reach = [&](int pose) {
    return (x.row(pose * pose_rows(graph) + graph.dimension) - centre).squaredNorm();
  };
  double diagonal_terms = 0;
  for (const Edge& edge : graph.edges) {
    if (!graph.counts(edge)) continue;
    diagonal_terms +=
        2 * graph.dimension * edge.kappa +
        edge.tau * (edge.relative.translation.squaredNorm() + reach(edge.from) + reach(edge.to));
  }
  return std::numeric_limits<double>::epsilon() / 2 * diagonal_terms;
}

double compliance(const LocalGraph& graph) {
  double sum = 0;
  for (const Edge& edge : graph.edges)
    sum += graph.counts(edge) && edge.kappa > 0 ? 1 / edge.kappa : 0;
  return sum;
}

/// Returns (Q - Lambda + eta I) x, the pins' rows included.
Matrix half_gradient(const LocalGraph& graph, BlockDiagonal lambda, double eta, const Lifted& x) {
  for (Matrix3& block : lambda) block.diagonal().array() -= eta;
  Matrix product = multiply(graph, x).qx;
  subtract_product(graph, lambda, x, product);
  return product;
}

}  // namespace

std::optional<double> Certificate::highest_certified_cost(double gap) const {
  if (!lower_bound) return std::nullopt;
  return *lower_bound + std::max(gap * *lower_bound, absolute_gap);
}

Certificate certify(const AgentContext& agent, TranslationSolver& translations, double gap,
                    Lifted& x) {
  const LocalGraph& graph = agent.graph;
  std::array before{multiply(graph, x).counted + graph.constant_cost, rounding_allowance(agent, x),
                    compliance(graph), ghost_checksum(graph, pose_rows(graph), x)};
  translations.refine(x, before);
  agent.comm.observer().step();
  const auto [rough_cost, rounding, softness, checksum] = before;
  const bool ghosts_differed = checksum != 0;
  if (ghosts_differed) repair_ghosts(agent, pose_rows(graph), x);

  const double floor =
      std::min({kAllowancesInFloor * rounding, kHighestFloor, kFloorOfSoftest / softness});
  if (rough_cost <= floor / 2) {
    std::array cost{rough_cost};
    if (ghosts_differed) {
      cost[0] = multiply(graph, x).counted + graph.constant_cost;
      agent.comm.add_up(cost);
    }
    return {cost[0], 0.0, floor};  // No cost is negative.
  }
  const double shift =
      std::max(kShiftFraction * (gap / (1 + gap) * rough_cost - rounding), rounding);

  const Linearisation polished(graph, x);
  std::array after{polished.counted, graph.constant_cost};
  for (const Matrix3& block : polished.lambda) after[1] += block.trace();
  TeamSolver solver(agent, Slot::kCertificate, graph.dimension + 1);
  const double eta = shift / (graph.dimension * agent.totals.poses);
  solver.set_matrix(turned_dual_matrix(agent, polished.lambda, eta));
  const bool is_pinned = agent.totals.pins > 0;
  const std::optional<Solution> way_down = solver.solve_if_definite(
      is_pinned ? turned(agent, half_gradient(graph, polished.lambda, eta, x))
                : Matrix(x.rows(), 0),
      after);
  agent.comm.observer().step();

  const auto [cost, trace] = after;
  if (!way_down) return {cost};
  const double bound = is_pinned ? cost - way_down->energy : trace - shift;
  return {cost, std::max(bound - rounding, 0.0), floor};
}

}  // namespace covey
