#include "agent/rbcd/rbcd.h"

#include <algorithm>
#include <cmath>
#include <numeric>
#include <utility>

#include "agent/peer/exchange.h"
#include "agent/relaxation/plateau.h"
#include "agent/relaxation/quadratic.h"

namespace covey {
namespace {

/// The shortest window for convergence, in iterations per colour. It is long enough for even a
/// random selection to reach every colour.
constexpr std::size_t kTurnsInShortestPlateau = 10;

double total(const std::vector<double>& terms) {
  return std::accumulate(terms.begin(), terms.end(), 0.0);
}

}  // namespace

Rbcd::Rbcd(const AgentContext& agent, const SolveOptions& options, Acceleration acceleration)
    : agent_(agent),
      options_(options),
      acceleration_(acceleration),
      block_(agent),
      random_(options.seed) {}

bool Rbcd::minimise(Iterate& iterate, double tolerance, IterationCounter& counter) {
  Point point = evaluate(iterate.x);
  iterate.cost = point.cost;
  Momentum momentum{point.x};
  Plateau plateau(kTurnsInShortestPlateau * agent_.colouring.colours);
  while (!plateau.is_within(tolerance * iterate.cost + agent_.totals.negligible_cost())) {
    if (counter.exhausted()) return false;
    const int colour = select(point);
    point = acceleration_ == Acceleration::kNesterov ? accelerate(colour, point, momentum)
                                                     : evaluate(update(colour, point.x));
    if (point.cost < iterate.cost) iterate = {point.x, point.cost};
    plateau.add(iterate.cost);
    counter.count(point.cost, std::sqrt(total(point.gradients)));
  }
  return true;
}

Rbcd::Point Rbcd::accelerate(int colour, const Point& point, Momentum& momentum) const {
  auto& [v, gamma, age] = momentum;
  const double blocks = agent_.colouring.colours;
  gamma = (1 + std::sqrt(1 + 4 * blocks * blocks * gamma * gamma)) / (2 * blocks);
  const double alpha = 1 / (gamma * blocks);

  const Lifted y = projected((1 - alpha) * point.x + alpha * v);
  Point next = evaluate(update(colour, y));
  v = projected(v + gamma * (next.x - y));

  const bool restart = options_.restart ? ++age >= *options_.restart : next.cost > point.cost;
  if (restart) {
    if (!options_.restart) next = evaluate(update(colour, point.x));
    momentum = {next.x};
  }
  return next;
}

int Rbcd::select(const Point& point) {
  const std::vector<double>& weights = point.gradients;
  if (options_.selection == Selection::kUniform)
    return static_cast<int>(random_.below(weights.size()));
  if (options_.selection == Selection::kGreedy) {
    return static_cast<int>(std::ranges::max_element(weights) - weights.begin());
  }
  double rest = random_.uniform(0, total(weights));
  int colour = 0;
  while (colour + 1 < std::ssize(weights) && (rest -= weights[colour]) >= 0) ++colour;
  return colour;
}

Lifted Rbcd::update(int colour, Lifted x) const {
  const LocalGraph& graph = agent_.graph;
  const Index rows = pose_rows(graph);
  const bool is_my_turn = agent_.colouring.of_robot[graph.member_id] == colour;
  Matrix step = is_my_turn ? block_.update(x) : Matrix::Zero(x.rows(), x.cols());
  share_step(agent_, colour, rows, step);
  for (int ghost = graph.own; ghost < graph.size(); ++ghost) {
    if (step.middleRows(ghost * rows, rows).isZero(0)) continue;
    x.middleRows(ghost * rows, rows) += step.middleRows(ghost * rows, rows);
    project_to_manifold(graph, x, ghost, 1);
  }
  return x;
}

Rbcd::Point Rbcd::evaluate(Lifted x) const {
  const Linearisation here(agent_.graph, x);
  std::vector<double> sums(agent_.colouring.colours + 1, 0);
  sums[agent_.colouring.of_robot[agent_.graph.member_id]] = here.gradient.squaredNorm();
  sums.back() = here.counted;
  agent_.comm.add_up(sums);
  const double cost = sums.back();
  sums.pop_back();
  return {std::move(x), cost, std::move(sums)};
}

Lifted Rbcd::projected(Lifted x) const {
  project_to_manifold(agent_.graph, x, 0, agent_.graph.size());
  return x;
}

}  // namespace covey
