#include "agent/peer/gauss_seidel.h"

#include <algorithm>
#include <array>
#include <utility>

#include "agent/peer/exchange.h"
#include "common/linalg/own_block.h"

namespace covey {
namespace {

constexpr int kMostSweeps = 50;
/// A sweep takes a hop for each colour, so a team with many colours gets fewer.
constexpr int kMostHops = 120;
constexpr int kHopsPerCheck = 30;
constexpr double kWorthwhileGain = 0.002;

/// From 1 up to 1.9. Each sweep leaves smoother errors, for which a larger factor is best; any
/// factor below 2 still lowers the cost.
double over_relaxation(int sweep) { return std::min(1.9, (2.0 * sweep + 1) / (sweep + 2)); }

}  // namespace

void sweep_gauss_seidel(const Robot& robot, const BlockMatrix& a, const Matrix& b, double own_cost,
                        Matrix& x) {
  const LocalGraph& graph = robot.graph;
  const Colouring& colouring = robot.colouring;
  const Index size = a.block_size();
  const Index own_rows = graph.own * size;
  const OwnBlock block(a, graph.own);

  const int sweeps_per_check = std::max(1, kHopsPerCheck / colouring.colours);
  double gain = 0;
  const int sweeps = std::clamp(kMostHops / colouring.colours, 1, kMostSweeps);
  for (int sweep = 1; sweep <= sweeps; ++sweep) {
    const double over = over_relaxation(sweep);
    for (int colour = 0; colour < colouring.colours; ++colour) {
      Matrix step = Matrix::Zero(x.rows(), x.cols());
      if (colouring.of_robot[graph.rank] == colour) {
        const Matrix residual = (b - a * x).topRows(own_rows);
        step.topRows(own_rows) = residual;
        block.solve(step);
        gain += over * (2 - over) * residual.cwiseProduct(step.topRows(own_rows)).sum();
        step *= over;
        round_public_rows(graph, size, step);
      }
      share_step(robot, colour, size, step);
      x += step;
    }
    robot.radio.observer().step();

    if (sweep % sweeps_per_check != 0 || sweep == sweeps) continue;
    own_cost -= gain;
    std::array sums{std::exchange(gain, 0), own_cost};
    robot.radio.add_up(sums);
    if (sums[0] <= kWorthwhileGain * sums[1] + robot.totals.negligible_cost()) return;
  }
}

}  // namespace covey
