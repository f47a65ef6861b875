#include "agent/certificate/power.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <utility>

#include "agent/peer/exchange.h"
#include "agent/relaxation/quadratic.h"

namespace covey {
namespace {

constexpr int kPlainProducts = 10;
constexpr int kMaxPlainChecks = 10;
/// The dominant eigenvalue is wanted only roughly: the momentum stays stable up to twice it.
constexpr double kDominantAccuracy = 0.05;

constexpr int kAcceleratedProducts = 40;
constexpr int kMaxAcceleratedChecks = 1000;

constexpr double kToleranceOfCost = 1e-3;
constexpr double kToleranceOfDominant = 1e-7;

class PowerIteration {
 public:
  PowerIteration(const AgentContext& agent, const Lifted& x, std::uint64_t seed)
      : agent_(agent), graph_(agent.graph), lambda_(Linearisation(graph_, x).lambda), seed_(seed) {}

  Eigenvalue dominant() {
    restart();
    // No eigenvalue is far above the problem's scale, so nothing overflows between the checks.
    const double scale = agent_.totals.cost_scale > 0 ? agent_.totals.cost_scale : 1;
    Eigenvalue estimate;
    for (int check = 0; check < kMaxPlainChecks; ++check) {
      for (int k = 0; k < kPlainProducts; ++k) advance(product_ / scale);
      estimate = measure();
      if (estimate.residual <= kDominantAccuracy * std::abs(estimate.value)) break;
    }
    return estimate;
  }

  PowerResult least(double dominant, double tolerance) {
    restart();
    PowerResult result{measure(), tolerance};
    for (int check = 0; check < kMaxAcceleratedChecks && !result.has_converged(); ++check) {
      const auto [value, residual] = result.eigenvalue;
      const double root_beta = (dominant - std::min(value + residual, dominant / 2)) / 2;
      for (int k = 0; k < kAcceleratedProducts; ++k) {
        advance((dominant * vector_ - product_) / root_beta - last_);
      }
      result.eigenvalue = measure();
    }
    return result;
  }

  const Matrix& vector() const { return vector_; }

 private:
  void restart() {
    vector_ = Matrix::Zero(graph_.size() * pose_rows(graph_), 1);
    advance(random_columns(graph_, 1, seed_++));
  }

  void advance(Matrix next) {
    last_ = std::exchange(vector_, std::move(next));
    exchange_rows(agent_, pose_rows(graph_), vector_);
    product_ = multiply_dual(graph_, lambda_, vector_);
    agent_.comm.observer().step();
  }

  /// Returns the Rayleigh quotient and its residual. Also scales the vector to unit length.
  Eigenvalue measure() {
    // Shifted by the last estimate, so that a small residual is not a difference of large numbers.
    const Matrix shifted = product_ - value_ * vector_;
    std::array sums{own_dot(graph_, vector_, vector_), own_dot(graph_, vector_, shifted),
                    own_dot(graph_, shifted, shifted)};
    agent_.comm.add_up(sums);
    const auto [square, along, shifted_square] = sums;
    if (square <= 0) return {};
    for (Matrix* each : {&vector_, &last_, &product_}) *each /= std::sqrt(square);
    const double change = along / square;
    value_ += change;
    return {value_, std::sqrt(std::max(shifted_square / square - change * change, 0.0))};
  }

  const AgentContext& agent_;
  const LocalGraph& graph_;
  BlockDiagonal lambda_;
  std::uint64_t seed_;
  Matrix vector_;
  Matrix last_;
  /// S times the vector.
  Matrix product_;
  double value_ = 0;
};

}  // namespace

Eigenpair least_eigenpair(const AgentContext& agent, const Iterate& iterate, std::uint64_t seed) {
  PowerIteration power(agent, iterate.x, seed);
  const Eigenvalue dominant = power.dominant();
  const double tolerance =
      std::max(kToleranceOfCost * iterate.cost / (agent.graph.dimension * agent.totals.poses),
               kToleranceOfDominant * std::abs(dominant.value));
  if (dominant.value <= 0) return {{dominant, tolerance}, power.vector()};
  const PowerResult least = power.least(dominant.value + dominant.residual, tolerance);
  return {least, power.vector()};
}

}  // namespace covey
