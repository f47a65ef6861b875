#include "agent/peer/gauss_seidel.h"

#include <algorithm>
#include <array>
#include <chrono>
#include <utility>

#include "agent/peer/exchange.h"
#include "common/linalg/own_block.h"

namespace covey {
namespace {

constexpr int kMaxSweeps = 50;
/// A sweep takes a hop for each colour, so a team with many colours gets fewer.
constexpr int kMaxHops = 120;
constexpr int kHopsPerCheck = 30;
constexpr double kWorthwhileGain = 0.002;

/// A team with a time budget checks once early, and ends if the next check would come too late.
constexpr int kHopsToFirstCheck = 6;

/// Returns the over-relaxation factor, from 1 up to 1.9. Each sweep leaves smoother errors, for
/// which a larger factor is best; any factor below 2 still lowers the cost.
double over_relaxation(int sweep) { return std::min(1.9, (2.0 * sweep + 1) / (sweep + 2)); }

}  // namespace

void sweep_gauss_seidel(const AgentContext& agent, const BlockMatrix& a, const Matrix& b,
                        double own_cost, Matrix& x) {
  const LocalGraph& graph = agent.graph;
  const Colouring& colouring = agent.colouring;
  const Index size = a.block_size();
  const Index own_rows = graph.own * size;
  const OwnBlock block(a, graph.own);

  const int sweeps_per_check = std::max(1, kHopsPerCheck / colouring.colours);
  int next_check =
      agent.sweep_budget ? std::max(1, kHopsToFirstCheck / colouring.colours) : sweeps_per_check;
  const auto began = std::chrono::steady_clock::now();
  double gain = 0;
  const int sweeps = std::clamp(kMaxHops / colouring.colours, 1, kMaxSweeps);
  for (int sweep = 1; sweep <= sweeps; ++sweep) {
    const double over = over_relaxation(sweep);
    for (int colour = 0; colour < colouring.colours; ++colour) {
      Matrix step = Matrix::Zero(x.rows(), x.cols());
      if (colouring.of_robot[graph.member_id] == colour) {
        const Matrix residual = (b - a * x).topRows(own_rows);
        step.topRows(own_rows) = residual;
        block.solve(step);
        gain += over * (2 - over) * residual.cwiseProduct(step.topRows(own_rows)).sum();
        step *= over;
        round_public_rows(graph, size, step);
      }
      share_step(agent, colour, size, step);
      x += step;
    }
    agent.comm.observer().step();

    if (sweep != next_check || sweep == sweeps) continue;
    const bool is_early = sweep < sweeps_per_check;
    next_check = (sweep / sweeps_per_check + 1) * sweeps_per_check;
    const auto spent = std::chrono::steady_clock::now() - began;
    const bool too_slow = agent.sweep_budget && spent * next_check / sweep > *agent.sweep_budget;
    own_cost -= gain;
    std::array sums{std::exchange(gain, 0), own_cost, too_slow ? 1.0 : 0.0};
    agent.comm.add_up(sums);
    const double worthwhile = kWorthwhileGain * sums[1] + agent.totals.negligible_cost();
    if (sums[2] > 0 || (!is_early && sums[0] <= worthwhile)) return;
  }
}

}  // namespace covey
