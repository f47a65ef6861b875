#include "agent/relaxation/escape.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "agent/relaxation/quadratic.h"

namespace covey {
namespace {

constexpr int kHalvings = 20;

}  // namespace

bool escape_saddle(const AgentContext& agent, const Matrix& direction, Iterate& iterate) {
  const LocalGraph& graph = agent.graph;
  std::array tilt{0.0};
  for (const Matrix3& block : symmetric_products(graph, direction, direction)) {
    tilt[0] += block.trace();
  }
  agent.comm.add_up(tilt);
  if (tilt[0] <= 0) return false;

  // The longest step tips the poses out of their space by 45 degrees on average.
  const double longest = std::sqrt(agent.totals.poses / tilt[0]);
  const auto stepped = [&](int halvings) {
    Lifted x(iterate.x.rows(), iterate.x.cols() + 1);
    x << iterate.x, std::ldexp(longest, -halvings) * direction;
    project_to_manifold(graph, x, 0, graph.size());
    return x;
  };
  std::array<double, kHalvings> costs{};
  for (int k = 0; k < kHalvings; ++k) {
    costs[k] = multiply(graph, stepped(k)).counted + graph.constant_cost;
  }
  agent.comm.add_up(costs);

  const auto* least = std::ranges::min_element(costs);
  if (*least >= iterate.cost * (1 - kFinestTolerance)) return false;
  iterate = {stepped(static_cast<int>(least - costs.begin())), *least};
  return true;
}

}  // namespace covey
