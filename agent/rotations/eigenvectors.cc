#include "agent/rotations/eigenvectors.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <stdexcept>
#include <utility>
#include <vector>

#include "agent/relaxation/quadratic.h"
#include "common/geometry/rotation.h"
#include "common/linalg/ritz.h"

namespace covey {
namespace {

constexpr int kMaxEigenvectorSteps = 50;
constexpr int kMaxShifts = 40;
constexpr double kShiftGrowth = 8;

}  // namespace

Eigenvectors::Eigenvectors(const AgentContext& agent, Lifted start)
    : agent_(agent),
      components_(agent),
      solver_(agent, Slot::kMethod, agent.graph.dimension + 1),
      vectors_(std::move(start)) {
  translation_rows(agent.graph, vectors_).setZero();
}

void Eigenvectors::find(const BlockDiagonal& lambda, double shift, double tolerance) {
  last_step_.setZero(vectors_.rows(), vectors_.cols());
  Matrix residual = combine(lambda, last_step_);
  for (int step = 0; step < kMaxEigenvectorSteps; ++step) {
    const Matrix b = turned(agent_, residual);
    std::array cost{multiply(agent_.graph, vectors_).counted};
    const Solution inverted =
        step == 0 ? invert_first(lambda, shift, b, cost) : solver_.solve(b, cost);
    residual = combine(lambda, turned_back(agent_, inverted.x));
    if (inverted.energy <= tolerance * cost[0] + agent_.totals.negligible_cost()) break;
  }
  orient();
}

double Eigenvectors::energy(const Matrix& b, std::span<double> sums) {
  return solver_.solve(turned(agent_, b), sums).energy;
}

Solution Eigenvectors::invert_first(const BlockDiagonal& lambda, double shift, const Matrix& b,
                                    std::span<double> sums) {
  const std::vector<double> terms(sums.begin(), sums.end());
  for (int attempt = 0; attempt < kMaxShifts; ++attempt, shift *= kShiftGrowth) {
    solver_.set_matrix(turned_dual_matrix(agent_, lambda, shift));
    if (std::optional<Solution> solution = solver_.solve_if_definite(b, sums))
      return std::move(*solution);
    std::ranges::copy(terms, sums.begin());
  }
  throw std::runtime_error("No shift made the matrix positive definite");
}

/// The Rayleigh-Ritz step, in one round. Returns the new vectors' residual.
Matrix Eigenvectors::combine(const BlockDiagonal& lambda, const Matrix& inverted) {
  const LocalGraph& graph = agent_.graph;
  const Index d = graph.dimension;
  const Index width = 3 * d;
  const auto rows = [&](auto& x, int pose) { return x.middleRows(pose * pose_rows(graph), d); };
  Matrix basis(vectors_.rows(), width);
  basis << vectors_, inverted, last_step_;
  const Matrix product = multiply_dual(graph, lambda, basis);

  Matrix grams = Matrix::Zero(2 * width * width, components_.count());
  const auto gram = [&](Index part, Index which) {
    return Eigen::Map<Matrix>(&grams(which * width * width, part), width, width);
  };
  for (int pose = 0; pose < graph.own; ++pose) {
    gram(components_.of(pose), 0) += rows(basis, pose).transpose().lazyProduct(rows(product, pose));
    gram(components_.of(pose), 1) += rows(basis, pose).transpose().lazyProduct(rows(basis, pose));
  }
  components_.add_up(grams);

  std::vector<RitzPairs> best;
  for (Index part = 0; part < components_.count(); ++part) {
    best.push_back(lowest_ritz_pairs(gram(part, 0), gram(part, 1), d));
    best.back().weights *= std::sqrt(gram(part, 1)(0, 0));
  }
  Matrix residual = Matrix::Zero(vectors_.rows(), d);
  for (int pose = 0; pose < graph.size(); ++pose) {
    const auto& [values, weights] = best[components_.of(pose)];
    rows(vectors_, pose) = rows(basis, pose).lazyProduct(weights);
    rows(last_step_, pose) =
        rows(basis, pose).rightCols(2 * d).lazyProduct(weights.bottomRows(2 * d));
    rows(residual, pose) =
        rows(product, pose).lazyProduct(weights) - rows(vectors_, pose) * values.asDiagonal();
  }
  return residual;
}

void Eigenvectors::orient() {
  const LocalGraph& graph = agent_.graph;
  const Index d = graph.dimension;
  Matrix volumes = Matrix::Zero(1, components_.count());
  for (int pose = 0; pose < graph.own; ++pose) {
    Matrix3 block = Matrix3::Identity();
    block.topLeftCorner(d, d) = vectors_.middleRows(pose * pose_rows(graph), d);
    volumes(components_.of(pose)) += block.col(2).dot(hat(block.col(0)) * block.col(1));
  }
  components_.add_up(volumes);
  for (int pose = 0; pose < graph.size(); ++pose) {
    if (volumes(components_.of(pose)) < 0)
      vectors_.col(0).segment(pose * pose_rows(graph), d) *= -1;
  }
}

}  // namespace covey
